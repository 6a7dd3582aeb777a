package engine

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/wire"
)

// Exchange is a request that Chrome holds until it is answered. Only the first answer counts.
type Exchange struct {
	Method, URL string
	Header      http.Header
	// Kind is Chrome's resource type.
	Kind string
	// Arrived is in the order in which Chrome held the requests.
	Arrived time.Time
	// Redirected marks a later hop of a request that the same rule has already seen.
	Redirected bool

	ctx           context.Context
	cancel        context.CancelFunc
	target        *target
	id, networkID string
	body          []byte
	// whole is false when Chrome has left a file out of body.
	whole    bool
	rule     Rule
	answered atomic.Bool
	failure  atomic.Value // Chrome's error, as a string
	response chan pausedEvent
	served   chan struct{}
	// streamLimit runs from the first Flush of a response that cannot be streamed.
	streamLimit *time.Timer
}

func newExchange(t *target, event pausedEvent) *Exchange {
	x := &Exchange{
		Method: event.Request.Method, URL: event.Request.URL, Header: toHeader(event.Request.Headers), Kind: event.Kind, Arrived: time.Now(),
		target: t, id: event.ID, networkID: event.NetworkID, response: make(chan pausedEvent, 1), served: make(chan struct{}),
	}
	x.body, x.whole = event.Request.body()
	life := t.page.life
	if !t.hasDocuments() {
		life = context.Background() // A service worker outlives the page that it is charged to.
	}
	x.ctx, x.cancel = context.WithCancel(life)
	return x
}

// Context ends when the page gives the request up, or the spec is over.
func (x *Exchange) Context() context.Context { return x.ctx }

// IsPreflight reports whether Chrome is asking if it may send a cross-origin request.
func (x *Exchange) IsPreflight() bool {
	return x.Method == http.MethodOptions && x.Header.Get("Access-Control-Request-Method") != ""
}

// answer waits for Chrome's reply, and fails the request if Chrome refuses the answer.
func (x *Exchange) answer(method string, params wire.Params) error {
	if x.answered.Swap(true) {
		return nil
	}
	params["requestId"] = x.id
	pending := x.target.Send(method, params)
	if method == "Fetch.failRequest" {
		return nil
	}
	err := pending.Wait(x.ctx, nil)
	if refusal := wire.Refused(err); refusal == "" || strings.Contains(refusal, "InterceptionId") || strings.Contains(refusal, "not enabled") {
		return nil // The request, or its page, is gone.
	}
	x.answered.Store(false)
	x.Abort()
	return err
}

// Abort fails the request as a broken network would.
func (x *Exchange) Abort() { x.fail("Failed") }

func (x *Exchange) fail(reason string) {
	if x.ctx.Err() != nil {
		reason = "Aborted" // Unlike a failure, it brings up no error page.
	}
	_ = x.answer("Fetch.failRequest", wire.Params{"errorReason": reason})
}

// Changes are what a rule alters in a request or a response. The zero value alters nothing.
type Changes struct {
	URL, Method string
	Status      int
	Header      http.Header
	Body        *[]byte
}

// Continue sends the request on to the network.
func (x *Exchange) Continue(c Changes) error {
	if x.forwards(c) {
		if r := x.forward(c); r != nil {
			return r.Deliver(Changes{})
		}
		return nil
	}
	params := wire.Params{}
	if c.URL != "" {
		params["url"] = c.URL
	}
	if c.Method != "" {
		params["method"] = c.Method
	}
	if c.Body != nil {
		params["postData"] = *c.Body
	}
	if len(c.Header) > 0 {
		header := x.Header.Clone()
		maps.Copy(header, c.Header)
		params["headers"] = toEntries(header)
	}
	return x.answer("Fetch.continueRequest", params)
}

// AllowPreflight tells Chrome that the request may be sent, this once.
func (x *Exchange) AllowPreflight() {
	header := http.Header{
		"Access-Control-Allow-Methods": x.Header["Access-Control-Request-Method"],
		"Access-Control-Allow-Headers": x.Header["Access-Control-Request-Headers"],
		"Access-Control-Max-Age":       {"0"},
	}
	_ = x.fulfil(http.StatusNoContent, x.withCORS(header), nil)
}

// withCORS lets the page read a cross-origin response, unless the header has its own say on that.
func (x *Exchange) withCORS(header http.Header) http.Header {
	origin := x.Header.Get("Origin")
	if origin == "" || strings.HasPrefix(x.URL, origin+"/") || x.Kind == "Document" || header["Access-Control-Allow-Origin"] != nil {
		return header
	}
	if header["Access-Control-Expose-Headers"] == nil && len(header) > 0 {
		header.Set("Access-Control-Expose-Headers", strings.Join(slices.Sorted(maps.Keys(header)), ", "))
	}
	header.Set("Access-Control-Allow-Origin", origin)
	header.Set("Access-Control-Allow-Credentials", "true")
	return header
}

func responseParams(status int, header http.Header) wire.Params {
	phrase := http.StatusText(status)
	if phrase == "" {
		phrase = fmt.Sprint("Status ", status)
	}
	return wire.Params{"responseCode": status, "responsePhrase": phrase, "responseHeaders": toEntries(header)}
}

func (x *Exchange) fulfil(status int, header http.Header, body []byte) error {
	params := responseParams(status, header)
	params["body"] = body
	return x.answer("Fetch.fulfillRequest", params)
}

// Response is a server's response that Chrome holds.
type Response struct {
	x      *Exchange
	status int
	header http.Header
	// forwarded is the body of a response that this process holds in Chrome's place.
	forwarded *[]byte
}

func (r *Response) isRedirect() bool {
	return slices.Contains([]int{301, 302, 303, 307, 308}, r.status) && r.header.Get("Location") != ""
}

// AwaitResponse sends the request on and holds its response. It gives nil if there is none to act
// on: after a failure, and after a redirect, whose next hop is served by the same rule.
func (x *Exchange) AwaitResponse() *Response {
	if x.forwards(Changes{}) {
		r := x.forward(Changes{})
		if r == nil || !r.isRedirect() {
			return r
		}
		x.target.page.realm.routing.follow(x)
		_ = r.Deliver(Changes{})
		return nil
	}
	if x.answer("Fetch.continueRequest", wire.Params{"interceptResponse": true}) != nil {
		return nil
	}
	var event pausedEvent
	select {
	case event = <-x.response:
		x.answered.Store(false)
	case <-x.ctx.Done():
		return nil
	}
	r := &Response{x: x, status: event.Status, header: http.Header{}}
	for _, entry := range event.Headers {
		r.header.Add(entry.Name, entry.Value)
	}
	if event.Failure == "" && !r.isRedirect() {
		return r
	}
	if r.isRedirect() {
		x.target.page.realm.routing.follow(x)
	}
	_ = x.Continue(Changes{})
	return nil
}

// Deliver hands the response to the page. Unless its body is replaced, it streams as it would have.
func (r *Response) Deliver(c Changes) error {
	if c.Status == 0 && len(c.Header) == 0 && c.Body == nil && r.forwarded == nil {
		return r.x.Continue(Changes{})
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
	return r.x.answer("Fetch.continueResponse", responseParams(r.status, r.header))
}
