package intercept

import (
	"cmp"
	"maps"
	"net/http"

	"github.com/chromedp/cdproto/fetch"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Response is a server's response that Chrome holds.
type Response struct {
	x      *Exchange
	status int
	header http.Header
	// forwarded is the body of a response that this process fetched for an isolated browser.
	forwarded *[]byte
}

func (r *Response) isRedirect() bool { return network.IsRedirect(r.status, r.header) }

// release lets a response that Chrome holds go on as it is.
func (r *Response) release(failure string) error {
	x := r.x
	if x.kept == nil {
		return x.Continue(Changes{})
	}
	if !x.answered.Swap(true) {
		x.kept.Release(r.status, failure, r.header)
	}
	return nil
}

// handOver gives a paused response to the Exchange that has asked for it, and reports whether there
// is one. It holds the lock meanwhile, so that an Exchange that has ended gets nothing more.
func (r *Router) handOver(t *target.Target, event pausedEvent) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	for x := range r.live {
		if x.id == event.ID && x.target == t && !x.released.Load() {
			select {
			case x.response <- event:
				return true
			default:
			}
		}
	}
	return false
}

// endUnwanted ends the pause of a response that nobody waits for. A failure goes on to the page as it is.
func endUnwanted(t *target.Target, event pausedEvent) {
	id := fetch.RequestID(event.ID)
	if event.Failure != "" {
		wire.Send(t, fetch.ContinueRequest, fetch.ContinueRequestParams{RequestID: id})
	} else {
		wire.Send(t, fetch.FailRequest, fetch.FailRequestParams{RequestID: id, ErrorReason: cdpnetwork.ErrorReasonAborted})
	}
}

// AwaitResponse sends the request on and holds its response. It gives nil if there is none to act
// on: after a failure, and after a redirect, whose next hop is served by the same rule.
func (x *Exchange) AwaitResponse() *Response {
	x.beforeContinuing(Changes{})
	if x.forwards(Changes{}) {
		r := x.forward(Changes{})
		if r == nil || !r.isRedirect() {
			return r
		}
		x.router.follow(x, x.rule)
		_ = r.Deliver(Changes{})
		return nil
	}
	var params continueParams
	params.RequestID, params.InterceptResponse = fetch.RequestID(x.id), wire.Ptr(true)
	params.Headers = x.kept.Outgoing(&params.ContinueRequestParams, nil)
	if x.answer(fetch.CommandContinueRequest, params) != nil {
		return nil
	}
	var event pausedEvent
	select {
	case event = <-x.response:
		x.answered.Store(false)
	case <-x.ctx.Done():
		return nil
	}
	r := &Response{x: x, status: event.Status, header: network.FromEntries(event.Headers)}
	if event.Failure == "" && !r.isRedirect() {
		return r
	}
	if r.isRedirect() {
		x.router.follow(x, x.rule)
	}
	_ = r.release(event.Failure)
	return nil
}

// Deliver hands the response to the page. Unless its body is replaced, it streams as it would have.
func (r *Response) Deliver(c Changes) error {
	if c.Status == 0 && len(c.Header) == 0 && c.Body == nil && r.forwarded == nil {
		return r.release("")
	}
	if c.Status != 0 {
		r.status = c.Status
	}
	if c.Status == http.StatusNoContent { // Chrome would pass the real body on.
		c.Body = &[]byte{}
	}
	if c.Body != nil {
		r.header.Del("Content-Length")
		r.header.Del("Content-Encoding")
	}
	maps.Copy(r.header, c.Header)
	if body := cmp.Or(c.Body, r.forwarded); body != nil {
		return r.x.fulfil(r.status, r.header, *body)
	}
	return r.x.answer(fetch.CommandContinueResponse, r.x.responseParams(r.x.kept.Expire(r.status, r.header)))
}
