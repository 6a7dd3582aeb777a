package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/wire"
)

// A response's body stays where it is until a spec asks for it. That is in one of three places:
//
//   - Chrome's network service has what came over a connection or from the HTTP cache, as "durable
//     messages". There is one store for each DevTools connection, which any of its targets can read.
//   - The log has what this process handed to Chrome through the protocol.
//   - A renderer has, until it navigates, what it got in another way, as from a service worker.

// maxResponseBodies bounds each of the first two. The oldest bodies make room.
const maxResponseBodies = 64 << 20

var errEvicted = fmt.Errorf("it is no longer kept. The cap is %d MiB for the latest bodies in all, "+
	"and a large one from a service worker lasts only as long as its page", maxResponseBodies>>20)

var errNotDurable = errors.New("it is no longer kept. This version of Chrome drops a body when its page, frame or worker goes, " +
	"and Biloba can save only the small ones of documents and calls. Read it sooner, or use a newer Chrome")

// Enable has a target report its requests and keep their bodies. A Chrome without durable messages
// keeps them until the page navigates. Network.configureDurableMessages would stop the renderer from
// keeping any. The reply must not be awaited while the target is paused.
func Enable(t *target.Target) *wire.Pending {
	return wire.Send(t, cdpnetwork.Enable, cdpnetwork.EnableParams{
		MaxPostDataSize: wire.Ptr[int64](maxInlineBody), EnableDurableMessages: wire.Ptr(true),
		MaxTotalBufferSize: wire.Ptr[int64](maxResponseBodies), MaxResourceBufferSize: wire.Ptr[int64](maxBody),
	})
}

// givenBody is a response's body that the log holds.
type givenBody struct {
	data []byte
	err  error
}

// NoteAnswerBody records a body that is about to be handed to Chrome, and will not be changed.
func (l *Log) NoteAnswerBody(requestID, address string, status int, body []byte) {
	if status == http.StatusNotModified {
		return // The page gets the body in its cache.
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	given := l.hold(body)
	l.amendHop(requestID, address, func(r *Request) { r.given = given })
}

// hold keeps a response's body in the log, at the cost of the oldest ones. The caller holds l.mu.
func (l *Log) hold(body []byte) *givenBody {
	l.handlers.Secrets().Received(body)
	if len(body) > maxBody {
		return &givenBody{err: errTooLarge(len(body))}
	}
	given := &givenBody{data: body}
	if len(body) > 0 {
		l.given, l.givenBytes = append(l.given, given), l.givenBytes+len(body)
	}
	for l.givenBytes > maxResponseBodies {
		l.givenBytes -= len(l.given[0].data)
		*l.given[0] = givenBody{err: errEvicted}
		l.given = l.given[1:]
	}
	return given
}

// rescueResponse takes a small body that has just ended from the renderer, if that
// is the only one to have it. It does not wait, and gives the command that it has sent, if any.
func (l *Log) rescueResponse(requestID string) *wire.Pending {
	l.mu.Lock()
	r := l.ended[requestID]
	if r == nil || !r.complete || !l.rescues.wanted(r) || r.decoded > maxPromptBody {
		l.mu.Unlock()
		return nil
	}
	t := r.target
	l.mu.Unlock()
	params := cdpnetwork.GetResponseBodyParams{RequestID: cdpnetwork.RequestID(requestID)}
	return t.SendThen(cdpnetwork.CommandGetResponseBody, params, func(reply jsonv2.Value, err error) {
		if err != nil {
			return
		}
		body := wire.DecodeReply[cdpnetwork.GetResponseBodyResult](t.Session, cdpnetwork.CommandGetResponseBody, reply).Body
		l.mu.Lock()
		defer l.mu.Unlock()
		if len(body) > 0 && r.spec == l.spec {
			r.given = l.hold(body)
		}
	})
}

// unfinishedError says that a response has not ended.
type unfinishedError string

func (e unfinishedError) Error() string { return string(e) }

// ResponseBody gives the body that the page got, without its Content-Encoding, or says why there is
// none to give. It does not wait for a response to end.
func (r Request) ResponseBody(ctx context.Context) ([]byte, error) {
	l := r.log
	l.mu.Lock()
	r = r.live.copyFor(r.listedBy)
	stale, unread := r.spec != l.spec, l.unread(&r)
	var given givenBody
	if r.given != nil {
		given = *r.given
	}
	l.mu.Unlock()
	header := r.ResponseHeader()
	switch {
	case stale:
		return nil, errors.New("the request was made before the latest Prepare, which drops the bodies")
	case r.Status == 0 && r.Pending():
		return nil, unfinishedError("the response has not begun")
	case r.Status == 0:
		return nil, fmt.Errorf("the request got no response (%s)", r.Failure)
	case IsRedirect(r.Status, header):
		return nil, fmt.Errorf("the response is a redirect to %s, and Chrome does not read the body of one. The next hop is a request of its own", header.Get("Location"))
	case r.Status == http.StatusNotModified && r.cachedFrom != nil:
		return r.cachedBody(ctx)
	case r.hasNoBody():
		return []byte{}, nil
	case r.given != nil:
		return append([]byte{}, given.data...), given.err
	case r.decoded > maxBody:
		return nil, errTooLarge(r.decoded)
	case r.Pending() && !unread:
		return nil, unfinishedError("the response is still streaming")
	case r.Failure != "" && !r.Cancelled:
		return nil, fmt.Errorf("the response failed (%s)", r.Failure)
	}
	return r.storedBody(ctx, header)
}

// hasNoBody reports a response that is empty by its status, its method or its length.
func (r *Request) hasNoBody() bool {
	return r.Method == http.MethodHead || r.Status == http.StatusNoContent || r.Status == http.StatusResetContent ||
		r.Status != http.StatusNotModified && r.given == nil && r.ResponseHeader().Get("Content-Length") == "0"
}

// storedBody gets a body from Chrome, and makes sure that it is whole.
func (r Request) storedBody(ctx context.Context, header http.Header) ([]byte, error) {
	length, err := strconv.Atoi(header.Get("Content-Length"))
	if err != nil || header.Get("Content-Encoding") != "" {
		length = -1
	}
	if length > maxBody {
		return nil, errTooLarge(length)
	}
	body, err := r.askForResponse(ctx)
	refused := wire.Refused(err) != ""
	switch {
	case err != nil && !refused:
		return nil, err
	case len(body) > maxBody:
		return nil, errTooLarge(len(body))
	case !refused && (r.complete || len(body) == length || length < 0 && !r.Cancelled) && (len(body) > 0 || r.decoded == 0 && length <= 0):
		return append([]byte{}, body...), nil
	case r.Pending():
		return nil, unfinishedError("the response is still streaming, or is too large for Chrome to read before the page does")
	case !r.complete:
		return nil, errors.New("the page gave the response up, or went away, before it had ended")
	case r.cachedFrom != nil:
		return r.cachedBody(ctx)
	case r.decoded == 0 && (r.Status == http.StatusNotModified && r.isCall() || length <= 0 && r.Kind == cdpnetwork.ResourceTypePreflight):
		return []byte{}, nil
	case r.log.rescues.notDurable.Load():
		return nil, errNotDurable
	}
	return nil, errEvicted
}

// cachedBody gives the body of the request that filled the renderer's cache.
func (r Request) cachedBody(ctx context.Context) ([]byte, error) {
	return Request{log: r.log, live: r.cachedFrom, listedBy: r.listedBy}.ResponseBody(ctx)
}

// askForResponse asks the target that made the request or, if that is gone, the page that listed it.
func (r Request) askForResponse(ctx context.Context) (body []byte, err error) {
	for _, t := range []*target.Target{r.target, cmp.Or(r.listedBy, r.target.Page).Main()} {
		if err = t.Page.Usable(); err != nil {
			continue
		}
		var reply cdpnetwork.GetResponseBodyResult
		err = wire.Send(t, cdpnetwork.GetResponseBody, cdpnetwork.GetResponseBodyParams{RequestID: cdpnetwork.RequestID(r.id)}).Wait(ctx, &reply)
		if err == nil || wire.Refused(err) != "" || ctx.Err() != nil {
			return reply.Body, err
		}
	}
	return nil, err
}

// AwaitResponseBody is ResponseBody, but first gives a response the time to end. It stops waiting
// for an event stream at once, and for any other response when nothing has come for the time of quiet.
func (r Request) AwaitResponseBody(ctx context.Context, quiet time.Duration) ([]byte, error) {
	const interval = 5 * time.Millisecond // No event says that a body which the page ignores is whole.
	began := time.Now()
	for {
		body, err := r.ResponseBody(ctx)
		if unfinished := unfinishedError(""); !errors.As(err, &unfinished) {
			return body, err
		}
		now := r.Latest()
		stalled := min(time.Since(began), time.Since(now.Responded), time.Since(now.lastChunk)) > quiet
		if stalled || strings.Contains(now.ResponseHeader().Get("Content-Type"), "event-stream") || wait.Sleep(ctx, interval) != nil {
			return nil, err
		}
	}
}

// OnServedFromMemory handles Network.requestServedFromCache. Such a request never reaches the network
// service, which has its body only under the id of the request that filled the renderer's cache.
func (l *Log) OnServedFromMemory(e wire.Event) {
	id := string(wire.Decode[cdpnetwork.EventRequestServedFromCache](e).RequestID)
	l.mu.Lock()
	defer l.mu.Unlock()
	if r := l.inFlight[id]; r != nil {
		r.cachedFrom = l.lastLoaded[r.URL]
	}
}
