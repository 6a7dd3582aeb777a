package explain

import (
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/text"
)

// AwaitedRequests has a line for each request in flight that IgnorePending has not named. withStreams
// includes those whose response has begun and may never end.
func AwaitedRequests(page *engine.Page, withStreams bool) []string {
	return requestLines(awaited(page, withStreams))
}

func awaited(page *engine.Page, withStreams bool) (requests []network.Request) {
	for _, r := range page.Network().Awaited(page.Network().InFlight()) {
		if withStreams || !r.IsOpenStream() {
			requests = append(requests, r)
		}
	}
	return requests
}

func requestLines(requests []network.Request) (lines []string) {
	for _, r := range requests {
		lines = append(lines, r.Method+" "+text.Clip(r.URL, 200))
	}
	return lines
}

// longPollAge is how long a script's request has to be open to look like a long poll.
const longPollAge = 200 * time.Millisecond

// LongPollHint suggests IgnorePending, on a line of its own, if one of AwaitedRequests may be meant to stay open.
func LongPollHint(page *engine.Page, withStreams bool) string {
	for _, r := range awaited(page, withStreams) {
		if r.IsOpenStream() || (r.Kind == "Fetch" || r.Kind == "XHR") && time.Since(r.Started) > longPollAge {
			if address, err := url.Parse(r.URL); err == nil && address.Host != "" {
				return fmt.Sprintf("\nIf a request is meant to stay open, as a long poll is, leave it out with IgnorePending(%q).", text.Clip(address.EscapedPath(), 200))
			}
		}
	}
	return ""
}

// CertificateHint gives a sentence to append to an error of Chrome's, if it is about a certificate.
func CertificateHint(failure string) string {
	if !strings.Contains(failure, "net::ERR_CERT_") {
		return ""
	}
	return ". To accept a test server's certificate, such as that of httptest.NewTLSServer, pass chromedp.IgnoreCertErrors to SpinUpChrome"
}
