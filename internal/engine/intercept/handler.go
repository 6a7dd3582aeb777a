package intercept

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"sync/atomic"

	"github.com/chromedp/cdproto/cdp"

	"github.com/onsi/biloba/internal/engine/network"
)

// ServeWith answers the request with a handler, which a net/http server runs. If the handler
// panics or ends its goroutine, the page gets a 500. onPanic is called before the page gets it,
// since the page's reaction may end the spec.
func (x *Exchange) ServeWith(handler http.Handler, onPanic func(any)) error {
	wrapped := x.wrap(handler, onPanic)
	if taken, err := x.serveProxied(wrapped); taken || err != nil {
		return err
	}
	server := &replayServer{x: x, handler: wrapped}
	defer server.close()
	var conn *localConn
	var sent http.Header
	deliver := x.deliver
	if !x.bodyComplete && x.isolated() {
		x.refuse(errBodyMissing)
		return nil
	}
	// Only a connection gets the files of a form, and the Last-Event-ID of an event source.
	if !x.bodyComplete || x.mayConnect() && x.Header.Get("Accept") == "text/event-stream" && x.Method == http.MethodGet {
		var err error
		switch conn, err = x.openLocalConn(); {
		case errors.Is(err, errGaveUp):
			return nil
		case err == nil:
			sent = conn.request.Header
			if x.body, err = io.ReadAll(conn.request.Body); err != nil {
				return conn.relay(nil) // The page gave up.
			}
		case !x.bodyComplete || x.ctx.Err() != nil:
			return err
		default:
			deliver = func(response *http.Response) error { return x.deliverWhole(response, err) }
		}
	}
	x.Header = x.completeHeader(sent)
	response := server.replay()
	if x.takesChallenge(response) {
		response = server.replay()
	}
	switch {
	case conn != nil:
		return conn.relay(response)
	case response == nil:
		x.Abort()
		return nil
	}
	return deliver(response)
}

// deliver hands Chrome the response to a request that it still holds: in one command if the
// response ends promptly, and otherwise over a connection.
func (x *Exchange) deliver(response *http.Response) error {
	if network.IsRedirect(response.StatusCode, response.Header) {
		return x.fulfilWhole(response, nil)
	}
	if x.Header.Get("Service-Worker") != "" {
		return x.deliverWhole(response, errOnlyWhole)
	} else if !x.mayConnect() {
		return x.deliverWhole(response, errNoConnection)
	}
	if body, whole := x.readPromptly(response); whole && !x.needsPolicyCheck(response.Header) {
		if content, err := decompress(response.Header.Clone(), body); err == nil {
			return x.fulfilWhole(response, content)
		}
	}
	conn, err := x.openLocalConn()
	switch {
	case errors.Is(err, errGaveUp):
		return nil
	case errors.Is(err, errNoConnection) && x.ctx.Err() == nil:
		return x.deliverWhole(response, err)
	case err != nil:
		return err
	}
	_, _ = io.Copy(io.Discard, conn.request.Body)
	return conn.relay(response)
}

// needsPolicyCheck reports whether a resource policy forbids the use of a response by the origin that has asked for it.
// Chrome checks that only for what comes over a connection.
func (x *Exchange) needsPolicyCheck(header http.Header) bool {
	if mode, _ := x.modeAndDestination(); mode != "no-cors" || x.site() == "same-origin" {
		return false
	}
	switch policy := header.Get("Cross-Origin-Resource-Policy"); policy {
	case "same-origin", "same-site":
		return x.site() != policy
	case "cross-origin":
		return false
	}
	document := x.router.config.Log.LatestDocumentRequest(cdp.FrameID(x.frameID))
	return strings.HasPrefix(document.ResponseHeader().Get("Cross-Origin-Embedder-Policy"), "require-corp")
}

var errOnlyWhole = errors.New("Chrome takes a service worker's script only whole, and with no encoding other than gzip or deflate") //nolint:staticcheck // A name.

// deliverWhole waits for the end of a response that cannot be streamed. It gives whyNot for one
// that does not end or cannot be decoded, unless the browser is isolated, which has reasons of its own.
func (x *Exchange) deliverWhole(response *http.Response, whyNot error) error {
	var refused atomic.Bool
	refuse := x.refuse
	if !x.isolated() {
		refuse = func(error) {
			refused.Store(x.ctx.Err() == nil)
			x.Abort()
			x.cancel()
		}
	}
	body, err := readBody(response, refuse)
	if err != nil {
		x.Abort()
	} else if body, err = decompress(response.Header.Clone(), body); err != nil {
		refuse(err)
	} else {
		return x.fulfilWhole(response, body)
	}
	if refused.Load() {
		return whyNot
	}
	return nil
}

func (x *Exchange) fulfilWhole(response *http.Response, body []byte) error {
	x.clearSiteData(response.Header)
	if response.StatusCode == http.StatusResetContent { // Chrome reads no body after it.
		body = nil
	}
	return x.fulfil(response.StatusCode, response.Header, body)
}
