package engine

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/text"
)

// MaxCarried is the largest body or upload that fits in one command, once it is encoded.
const MaxCarried = 64 << 20

// A response that has begun is taken for a stream if it has not ended after this long.
const (
	eventStreamGrace = 2 * time.Second
	streamGrace      = 5 * time.Second
)

const ownConnection = "Serve it at an address that the browser can reach, or set BILOBA_CHROME_LOCALHOST=browser if it shares the tests' network"

// What the DevTools connection, an isolated browser's only way to this process, cannot carry.
var (
	errStream      = errors.New("the response is a stream or has stalled, and the DevTools connection carries only whole responses. " + ownConnection)
	errSocket      = errors.New("the DevTools connection cannot carry it to the tests' localhost. " + ownConnection)
	errBodyMissing = errors.New("the request's body is a stream or a file on the browser's machine, which Chrome does not hand over. " + ownConnection)
	errTooLarge    = fmt.Errorf("the response is larger than %d MiB. %s", MaxCarried>>20, ownConnection)
)

func (p *Page) unsupported(what string, why error) {
	if !p.silent() {
		p.realm.browser.config.OnUnsupported(fmt.Errorf("%s cannot work in a remote browser: %w", text.Clip(what, 300), why))
	}
}

// refuse fails the request, and tells the spec why unless the page no longer wants it.
func (x *Exchange) refuse(why error) {
	if x.ctx.Err() == nil && !x.answered.Load() {
		x.target.page.unsupported(x.Method+" "+x.URL, why)
	}
	x.Abort()
	x.cancel()
}

// limitStream refuses a response that has begun, unless the timer is stopped at its end.
func (x *Exchange) limitStream(header http.Header) *time.Timer {
	grace := streamGrace
	if strings.Contains(header.Get("Content-Type"), "event-stream") {
		grace = eventStreamGrace
	}
	return time.AfterFunc(grace, func() { x.refuse(errStream) })
}

// decode undoes the Content-Encoding, in the header too: Chrome decodes only what comes over the network.
func decode(header http.Header, body []byte) (_ []byte, err error) {
	if len(body) > MaxCarried {
		return nil, errTooLarge
	}
	encoding := strings.ToLower(strings.Join(header.Values("Content-Encoding"), ", "))
	if len(body) == 0 || encoding == "" || encoding == "identity" {
		return body, nil
	}
	var reader io.Reader
	switch encoding {
	case "gzip", "x-gzip":
		reader, err = gzip.NewReader(bytes.NewReader(body))
	case "deflate":
		reader, err = zlib.NewReader(bytes.NewReader(body))
	default:
		err = errors.New("only gzip and deflate are supported")
	}
	if err == nil {
		body, err = io.ReadAll(io.LimitReader(reader, MaxCarried+1))
	}
	if err != nil {
		return nil, fmt.Errorf("the response's Content-Encoding %q cannot be decoded: %w", encoding, err)
	}
	header.Del("Content-Encoding")
	header.Del("Content-Length")
	return decode(header, body)
}

// holdBack is Flush where nothing can be streamed: the response is delivered when it ends.
func (w *responseWriter) holdBack() error {
	w.WriteHeader(http.StatusOK)
	if w.body.Len() > MaxCarried {
		w.x.refuse(errTooLarge)
	} else if w.x.streamLimit == nil {
		w.x.streamLimit = w.x.limitStream(w.sent)
	}
	return w.x.ctx.Err()
}

// makeWhole readies a finished response for one command.
func (w *responseWriter) makeWhole() {
	if w.x.streamLimit != nil {
		w.x.streamLimit.Stop()
	}
	if w.broken {
		return
	}
	body, err := decode(w.sent, w.body.Bytes())
	if err != nil {
		w.x.refuse(err)
	}
	w.body = *bytes.NewBuffer(body)
	w.sent.Del("Content-Encoding")
}
