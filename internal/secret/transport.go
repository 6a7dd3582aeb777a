package secret

import (
	"io"
	"net/http"
	"strings"
)

// Transport gives a RoundTripper that remembers the secrets in what passes through next.
func (v *Vault) Transport(next http.RoundTripper) http.RoundTripper { return transport{v, next} }

type transport struct {
	vault *Vault
	next  http.RoundTripper
}

func (t transport) RoundTrip(r *http.Request) (*http.Response, error) {
	t.vault.Scan(r.URL.String())
	t.learn(r.Header)
	if r.GetBody != nil {
		if body, err := r.GetBody(); err == nil {
			start, _ := io.ReadAll(io.LimitReader(body, MaxScan)) // The request itself reports a body that fails.
			_ = body.Close()
			t.vault.Sent(start)
		}
	}
	response, err := t.next.RoundTrip(r)
	if err == nil {
		t.learn(response.Header)
		if response.StatusCode != http.StatusSwitchingProtocols && response.Body != nil && response.Body != http.NoBody {
			response.Body = &watchedBody{ReadCloser: response.Body, vault: t.vault}
		}
	}
	return response, err
}

func (t transport) learn(header http.Header) {
	for name, values := range header {
		for _, value := range values {
			t.vault.header(name, value)
		}
	}
}

// watchedBody scans the beginning of a response as it is read.
type watchedBody struct {
	io.ReadCloser
	vault *Vault
	start []byte
	// scanned is how much of start has been scanned, and scans how often.
	scanned, scans int
}

func (b *watchedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	b.start = append(b.start, p[:min(n, MaxScan-len(b.start))]...)
	// A JSON decoder stops at the end of its value, and never sees the end of the body.
	last := strings.TrimSpace(string(p[max(0, n-4):n]))
	const maxScans = 8 // Each piece of a stream may look like the end.
	mayBeWhole := b.scans < maxScans && (strings.HasSuffix(last, "}") || strings.HasSuffix(last, "]"))
	if len(b.start) > b.scanned && (err != nil || len(b.start) == MaxScan || mayBeWhole) {
		b.scanned, b.scans = len(b.start), b.scans+1
		b.vault.Received(b.start)
	}
	return n, err
}
