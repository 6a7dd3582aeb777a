package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/wire"
)

const (
	// maxInlineBody bounds the body that Chrome sends with a request's first event.
	maxInlineBody = 256 << 10
	// maxBody is the size of the largest body that Chrome's renderers keep.
	maxBody = 20_000_000
	// maxRequestBodies bounds the request bodies that a browser context keeps in one spec.
	maxRequestBodies = 128 << 20
	// maxPromptBody is the size up to which a body is asked for before a spec wants it, if Chrome
	// would drop it when the page navigates.
	maxPromptBody = 1 << 20
)

var (
	errBodyNotHere   = errors.New("it has yet to come from Chrome, which is busy with the page")
	errBodiesTooMany = fmt.Errorf("the spec's request bodies are past their cap of %d MiB in all", maxRequestBodies>>20)
	errBodyDropped   = fmt.Errorf("it is a stream or past the cap of %d MB, or else its page had gone before Chrome handed it over", maxBody/1_000_000)
)

func errTooLarge(size int) error {
	return fmt.Errorf("it is too large: %d bytes, and the cap for a body is %d MB", size, maxBody/1_000_000)
}

// keepBody gives a request its body, if there is room. The caller holds l.mu.
func (l *Log) keepBody(r *Request, body []byte) {
	l.handlers.Secrets().Sent(body)
	l.bodyBytes -= len(r.Body)
	if l.bodyBytes+len(body) > maxRequestBodies {
		r.Body, r.BodyErr = nil, errBodiesTooMany
		return
	}
	l.bodyBytes += len(body)
	r.Body, r.BodyErr = body, nil
}

// statedLength is the request's Content-Length, or -1 until Chrome has sent it.
func (r *Request) statedLength() int {
	length, err := strconv.Atoi(r.Header().Get("Content-Length"))
	if err != nil {
		return -1
	}
	return length
}

// bodyIsMissing reports a body that did not come with the request's event, and that Chrome may still have.
func (r *Request) bodyIsMissing() bool { return errors.Is(r.BodyErr, errBodyNotHere) }

// askForBody asks Chrome, once, for a missing body. It does not wait. sent is nil if it has asked before.
// The caller does not hold l.mu.
func (l *Log) askForBody(r *Request) (answered <-chan struct{}, sent *wire.Pending) {
	l.mu.Lock()
	asked, t := r.bodyAsked != nil, r.target
	if !asked {
		r.bodyAsked = make(chan struct{})
	}
	done := r.bodyAsked
	l.mu.Unlock()
	if asked {
		return done, nil
	}
	params := cdpnetwork.GetRequestPostDataParams{RequestID: cdpnetwork.RequestID(r.id)}
	return done, t.SendThen(cdpnetwork.CommandGetRequestPostData, params, func(reply jsonv2.Value, err error) {
		defer close(done)
		var body []byte
		if err == nil {
			body = wire.DecodeReply[cdpnetwork.GetRequestPostDataResult](t.Session, cdpnetwork.CommandGetRequestPostData, reply).PostData
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		switch length := r.statedLength(); {
		case !r.bodyIsMissing(): // A route has got it meanwhile.
		case len(body) > 0 || length == 0:
			l.keepBody(r, body)
		case length > maxBody:
			r.BodyErr = errTooLarge(length)
		default:
			r.BodyErr = errBodyDropped
		}
	})
}

// askForSmallBody calls askForBody for a request that is known to have a small one.
func (l *Log) askForSmallBody(requestID string) (sent *wire.Pending) {
	l.mu.Lock()
	r := cmp.Or(l.inFlight[requestID], l.ended[requestID]) // Its raw headers, with the length, can come after its end.
	small := r != nil && r.bodyIsMissing() && r.statedLength() >= 0 && r.statedLength() <= maxPromptBody
	l.mu.Unlock()
	if small {
		_, sent = l.askForBody(r)
	}
	return sent
}

// FetchMissingBodies gets the request bodies that did not come with their events.
func (l *Log) FetchMissingBodies(ctx context.Context) {
	for _, r := range l.requests.All() {
		l.awaitBody(ctx, r)
	}
}

func (l *Log) awaitBody(ctx context.Context, r *Request) {
	l.mu.Lock()
	missing := r.bodyIsMissing()
	l.mu.Unlock()
	if missing {
		answered, _ := l.askForBody(r)
		select {
		case <-answered:
		case <-ctx.Done():
		}
	}
}

// RequestBody gives the body that the page sent, or says why it is not known. Unlike the field Body,
// it asks Chrome if it has to.
func (r Request) RequestBody(ctx context.Context) ([]byte, error) {
	r.log.awaitBody(ctx, r.live)
	r = r.Latest()
	return r.Body, r.BodyErr
}
