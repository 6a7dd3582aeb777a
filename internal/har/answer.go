package har

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"io/fs"
	"maps"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/onsi/biloba/internal/engine/network"
)

// outcome is what an entry has to offer.
type outcome int

const (
	// whole is a response with its body.
	whole outcome = iota
	// failed is a network error.
	failed
	// unanswered is a request that was cancelled, blocked or still pending.
	unanswered
	// bodiless is a response whose body was not saved.
	bodiless
)

// answer is an entry's response, ready to be sent.
type answer struct {
	outcome outcome
	status  int
	header  http.Header
	body    []byte
	// origin is the Origin of the request that was recorded.
	origin string
	// unconditional takes the place of a 304 for a request that has nothing to validate.
	unconditional *answer
}

func headerOf(pairs []savedPair) http.Header {
	header := http.Header{}
	for _, pair := range pairs {
		if !strings.HasPrefix(pair.Name, ":") { // A pseudo-header of HTTP/2.
			for value := range strings.SplitSeq(pair.Value, "\n") { // Firefox's way to repeat a header.
				header.Add(pair.Name, strings.TrimSpace(value))
			}
		}
	}
	return header
}

// isBase64 reports whether Text has to be decoded.
func (b *savedBody) isBase64() bool {
	return strings.EqualFold(cmp.Or(b.Encoding, b.OwnEncoding), "base64")
}

// bytes gives the body, or nil if the entry has none.
func (b *savedBody) bytes(beside fs.FS) ([]byte, error) {
	switch {
	case b.File != "":
		data, err := readFrom(beside, b.File)
		if err != nil {
			return nil, fmt.Errorf("its _file, %s, cannot be read: %w", b.File, err)
		}
		return data, nil
	case b.Text == nil:
		return nil, nil
	case b.isBase64():
		data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(*b.Text, "=\r\n "))
		if err != nil {
			return nil, fmt.Errorf("its text is not base64: %w", err)
		}
		return data, nil
	}
	return []byte(*b.Text), nil
}

// connectionHeaders describe the connection that was recorded rather than the response.
var connectionHeaders = []string{"Alt-Svc", "Connection", "Keep-Alive", "Proxy-Connection", "Trailer", "Transfer-Encoding", "Upgrade"}

func newAnswer(e savedEntry, beside fs.FS) (*answer, error) {
	r := cmp.Or(e.Response, &savedResponse{})
	if r.Status > 999 {
		return nil, fmt.Errorf("response.status is %d", r.Status)
	}
	body, err := r.Content.bytes(beside)
	if err != nil {
		return nil, fmt.Errorf("response.content: %w", err)
	}
	a := &answer{status: r.Status, header: headerOf(r.Headers), body: body, origin: headerOf(e.Request.Headers).Get("Origin")}
	if a.header["Location"] == nil && r.RedirectURL != "" {
		a.header.Set("Location", r.RedirectURL)
	}
	failure, isHead := cmp.Or(r.Error, r.FailureText), strings.EqualFold(e.Request.Method, http.MethodHead)
	length, _ := strconv.Atoi(a.header.Get("Content-Length"))
	switch {
	case len(body) > 0 && a.status >= http.StatusOK:
	case a.status < http.StatusBadRequest && failure != "" && !strings.Contains(failure, "ABORTED"):
		a.outcome = failed
	case a.status < http.StatusOK:
		a.outcome = unanswered
	case isHead || a.status == http.StatusNoContent || network.IsRedirect(a.status, a.header):
	case a.status == http.StatusNotModified || r.Content.Size > 0 || body == nil && (length > 0 || r.Content.Comment != ""):
		a.outcome = bodiless
	}
	for _, name := range connectionHeaders {
		a.header.Del(name)
	}
	if !isHead {
		a.describeBody(r.Content)
	}
	return a, nil
}

// describeBody makes the headers fit the body as it was saved: decompressed and, if it is text, in UTF-8.
func (a *answer) describeBody(content savedBody) {
	a.header.Del("Content-Length")
	if stillPacked := a.header.Get("Content-Encoding") == "gzip" && bytes.HasPrefix(a.body, []byte("\x1f\x8b\x08")); !stillPacked {
		a.header.Del("Content-Encoding")
	}
	if a.header["Content-Type"] == nil && strings.Contains(content.MimeType, "/") {
		a.header.Set("Content-Type", content.MimeType)
	}
	// Playwright's files have text as Chrome decoded it, too. UTF-16 can pass for UTF-8 but for its zeros.
	decoded := !content.isBase64() && (content.File == "" || utf8.Valid(a.body) && bytes.IndexByte(a.body, 0) < 0)
	if kind := a.header.Get("Content-Type"); decoded && charsetMatters(kind, a.body) {
		essence, _, _ := strings.Cut(kind, ";")
		a.header.Set("Content-Type", essence+"; charset=utf-8")
	}
}

// charsetMatters reports whether a Content-Type names a charset in which body would not read as it does in UTF-8.
func charsetMatters(contentType string, body []byte) bool {
	_, params, _ := mime.ParseMediaType(contentType)
	charset := strings.ToLower(params["charset"])
	if charset == "" || charset == "utf-8" || charset == "utf8" {
		return false
	}
	return strings.HasPrefix(charset, "utf-16") || bytes.ContainsFunc(body, func(r rune) bool { return r >= utf8.RuneSelf })
}

func (a *answer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if a.outcome == failed || a.outcome == unanswered {
		panic(http.ErrAbortHandler)
	}
	header := w.Header()
	maps.Copy(header, a.header.Clone())
	if origin := r.Header.Get("Origin"); origin != "" && a.origin != "" && header.Get("Access-Control-Allow-Origin") == a.origin {
		header.Set("Access-Control-Allow-Origin", origin) // The app may be on another port than it was.
	}
	if a.status == http.StatusNotModified || a.status == http.StatusNoContent || r.Method == http.MethodHead {
		w.WriteHeader(a.status)
		return
	}
	header.Set("Content-Length", strconv.Itoa(len(a.body)))
	w.WriteHeader(a.status)
	_, _ = w.Write(a.body)
}
