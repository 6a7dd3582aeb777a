package intercept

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

	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// MaxBodySize is the largest body or upload that fits in one command, once it is encoded.
const MaxBodySize = 64 << 20

// A response that has begun is taken for a stream if it has not ended after this long.
const (
	eventStreamGrace = 2 * time.Second
	streamGrace      = 5 * time.Second
)

const directConnectionAdvice = "Serve it at an address that the browser can reach, or set BILOBA_CHROME_LOCALHOST=browser if it shares the tests' network"

// An isolated browser reaches this process only through the DevTools connection. These errors name
// what that connection cannot carry.
var (
	errStream      = errors.New("the response is a stream or has stalled, and the DevTools connection carries only whole responses. " + directConnectionAdvice)
	errSocket      = errors.New("the DevTools connection cannot carry it to the tests' localhost. " + directConnectionAdvice)
	errBodyMissing = errors.New("the request's body is a stream or a file on the browser's machine, which Chrome does not hand over. " + directConnectionAdvice)
	errTooLarge    = fmt.Errorf("the response is larger than %d MiB. %s", MaxBodySize>>20, directConnectionAdvice)
)

// OnSocketError handles Network.webSocketFrameError. It explains a WebSocket that failed because it
// looked for the tests' server on the browser's machine.
func (r *Router) OnSocketError(page target.Page, e wire.Event) {
	event := wire.Decode[cdpnetwork.EventWebSocketFrameError](e)
	address := r.config.Log.SocketURL(string(event.RequestID))
	if r.config.Isolated && isLoopback(address) && strings.Contains(event.ErrorMessage, "net::ERR_CONNECTION_REFUSED") {
		r.reportUnsupported(page, "the WebSocket to "+address, errSocket)
	}
}

func (r *Router) reportUnsupported(page target.Page, what string, why error) {
	if !page.Muted() {
		r.config.OnUnsupported(fmt.Errorf("%s cannot work in a remote browser: %w", text.Clip(what, 300), why))
	}
}

// refuse fails the request, and tells the spec why unless the page no longer wants it.
func (x *Exchange) refuse(why error) {
	if x.ctx.Err() == nil && !x.answered.Load() {
		x.router.reportUnsupported(x.target.Page, x.Method+" "+x.URL, why)
	}
	x.Abort()
	x.cancel()
}

// limitStream starts a timer that refuses a response as a stream. Stop it when the response ends.
func limitStream(header http.Header, refuse func(error)) *time.Timer {
	grace := streamGrace
	if strings.Contains(header.Get("Content-Type"), "event-stream") {
		grace = eventStreamGrace
	}
	return time.AfterFunc(grace, func() { refuse(errStream) })
}

// decompress undoes the Content-Encoding, in the header too: Chrome decodes only what comes over the network.
func decompress(header http.Header, body []byte) (_ []byte, err error) {
	if len(body) > MaxBodySize {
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
		body, err = io.ReadAll(io.LimitReader(reader, MaxBodySize+1))
	}
	if err != nil {
		return nil, fmt.Errorf("the response's Content-Encoding %q cannot be decoded: %w", encoding, err)
	}
	header.Del("Content-Encoding")
	header.Del("Content-Length")
	return decompress(header, body)
}
