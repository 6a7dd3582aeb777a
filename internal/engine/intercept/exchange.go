package intercept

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
	"unicode/utf8"

	"github.com/chromedp/cdproto/fetch"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/keep"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Exchange is a request that Chrome holds until it is answered. Only the first answer counts.
type Exchange struct {
	Method, URL string
	Header      http.Header
	// Kind is Chrome's resource type.
	Kind cdpnetwork.ResourceType
	// Arrived is when Chrome paused the request. It orders requests as Chrome did.
	Arrived time.Time
	// Redirected marks a later hop of a request that the same rule has already seen.
	Redirected bool

	ctx    context.Context
	cancel context.CancelFunc
	router *Router
	target *target.Target
	// id names the request in the Fetch domain, and networkID in the Network domain.
	id, networkID string
	body          []byte
	// bodyComplete is false when Chrome has left a file out of body.
	bodyComplete bool
	rule         Rule
	journey      journey
	// kept is nil unless the cache is kept.
	kept     *keep.Request
	answered atomic.Bool
	// panicked is set when a handler has failed after its response had begun.
	panicked atomic.Bool
	// flushed is set when a handler has flushed, and handlerDone when its response is complete.
	flushed, handlerDone atomic.Bool
	failure              atomic.Value // Chrome's error, as a string
	// response gets the event for the paused response, after AwaitResponse has asked for it.
	response chan pausedEvent
	// served is closed when the rule has returned.
	served chan struct{}
	// released is set once the response has left for the page, and nothing waits on response any more.
	released atomic.Bool
	// ownHeader is Header as Chrome paused it.
	ownHeader      http.Header
	referrerPolicy string
	// statusLine is the status and phrase that a handler has sent, such as "200 OK".
	statusLine string
	// fragment is the end of the URL that no server sees, with its #.
	fragment string
	// frameOrigin is that of the document in the frame that the request is for.
	frameID, frameOrigin string
	// earlierHops are the URLs that have redirected the request, the latest first.
	earlierHops []string
}

func newExchange(r *Router, t *target.Target, event pausedEvent, kept *keep.Request) *Exchange {
	x := &Exchange{
		Method: event.Request.Method, URL: event.Request.URL, Header: network.ToHeader(event.Request.Headers), Kind: event.Kind, Arrived: time.Now(),
		router: r, target: t, kept: kept, id: event.ID, networkID: event.NetworkID, response: make(chan pausedEvent, 1), served: make(chan struct{}),
	}
	x.fragment, x.frameID, x.earlierHops = event.Request.Fragment, event.FrameID, r.history.noteHop(event)
	x.ownHeader, x.referrerPolicy = x.Header, event.Request.ReferrerPolicy
	x.frameOrigin = r.config.FrameOrigin(t, event.FrameID)
	x.body, x.bodyComplete = event.Request.Body()
	life := t.Page.Life()
	if !t.HasDocuments() {
		life = context.Background() // A service worker outlives the page that it counts as part of.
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

// IsOwn reports whether the request is Biloba's own, for a placeholder page.
func (x *Exchange) IsOwn() bool { return strings.HasSuffix(x.URL, network.PlaceholderPath) }

func (x *Exchange) noteRouted() { x.router.config.Log.NoteRouted(x.networkID, x.URL, x.Header, x.body) }

// NoteTakenBy records in the log which rule answers the request, for messages about the answer.
func (x *Exchange) NoteTakenBy(rule Rule) { x.router.config.Log.NoteRule(x.networkID, x.URL, rule) }

// answer sends the command that ends the pause, unless one has been sent. It waits for Chrome's
// reply, and fails the request if Chrome refuses the answer.
func (x *Exchange) answer(method string, params any) error {
	if x.answered.Swap(true) {
		return nil
	}
	pending := x.target.Send(method, params)
	if method == fetch.CommandFailRequest {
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
func (x *Exchange) Abort() { x.fail(cdpnetwork.ErrorReasonFailed) }

func (x *Exchange) fail(reason cdpnetwork.ErrorReason) {
	if x.ctx.Err() != nil {
		reason = cdpnetwork.ErrorReasonAborted // Unlike a failure, it brings up no error page.
	}
	if !x.answered.Load() && x.kept.Fail(string(reason)) {
		x.answered.Store(true)
	}
	_ = x.answer(fetch.CommandFailRequest, fetch.FailRequestParams{RequestID: fetch.RequestID(x.id), ErrorReason: reason})
}

// Changes are what a rule alters in a request or a response. The zero value alters nothing.
type Changes struct {
	URL, Method string
	Status      int
	Header      http.Header
	Body        *[]byte
}

// continueParams keeps an empty body or header, which cdproto leaves out. Chrome would then send the original.
type continueParams struct {
	fetch.ContinueRequestParams
	PostData *[]byte             `json:"postData,omitzero"`
	Headers  []fetch.HeaderEntry `json:"headers,omitzero"`
}

// Continue sends the request on to the network.
func (x *Exchange) Continue(c Changes) error {
	x.beforeContinuing(c)
	if x.forwards(c) {
		if r := x.forward(c); r != nil {
			return r.Deliver(Changes{})
		}
		return nil
	}
	params := continueParams{PostData: c.Body}
	params.RequestID, params.URL, params.Method = fetch.RequestID(x.id), c.URL, c.Method
	if x.kept != nil {
		params.Headers = x.kept.Outgoing(&params.ContinueRequestParams, c.Header)
	} else if len(c.Header) > 0 {
		header := x.Header.Clone()
		maps.Copy(header, c.Header)
		params.Headers = network.ToEntries(header)
	}
	return x.answer(fetch.CommandContinueRequest, params)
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

// withCORS lets the page read a cross-origin response, unless the header already says which origin may.
func (x *Exchange) withCORS(header http.Header) http.Header {
	origin := x.Header.Get("Origin")
	if x.journey.keepServersCORS(header) || origin == "" || strings.HasPrefix(x.URL, origin+"/") || x.Kind == cdpnetwork.ResourceTypeDocument || header["Access-Control-Allow-Origin"] != nil {
		return header
	}
	if header["Access-Control-Expose-Headers"] == nil && len(header) > 0 {
		header.Set("Access-Control-Expose-Headers", strings.Join(slices.Sorted(maps.Keys(header)), ", "))
	}
	header.Set("Access-Control-Allow-Origin", origin)
	header.Set("Access-Control-Allow-Credentials", "true")
	return header
}

// responseParams are those of Fetch.fulfillRequest and, without a body, of Fetch.continueResponse.
// cdproto's types leave out an empty body or header, which Chrome does not treat as an empty one.
type responseParams struct {
	RequestID string              `json:"requestId"`
	Status    int                 `json:"responseCode"`
	Phrase    string              `json:"responsePhrase"`
	Headers   []fetch.HeaderEntry `json:"responseHeaders,omitzero"`
	// RawHeaders take the place of Headers that are not UTF-8.
	RawHeaders []byte  `json:"binaryResponseHeaders,omitzero"`
	Body       *[]byte `json:"body,omitzero"`
}

func (x *Exchange) responseParams(status int, header http.Header) responseParams {
	x.router.config.Log.NoteAnswer(x.networkID, x.URL, status, header)
	params := responseParams{RequestID: x.id, Status: status, Headers: network.ToEntries(header)}
	params.Phrase = cmp.Or(http.StatusText(status), fmt.Sprint("Status ", status))
	if phrase, same := strings.CutPrefix(x.statusLine, fmt.Sprint(status, " ")); same && phrase != "" {
		params.Phrase = phrase
	}
	if slices.ContainsFunc(params.Headers, func(h fetch.HeaderEntry) bool { return !utf8.ValidString(h.Value) }) {
		for _, h := range params.Headers {
			params.RawHeaders = append(params.RawHeaders, h.Name+": "+h.Value+"\x00"...)
		}
		params.Headers = nil
	}
	return params
}

func (x *Exchange) fulfil(status int, header http.Header, body []byte) error {
	x.router.config.Log.NoteAnswerBody(x.networkID, x.URL, status, body)
	status, header, body = x.kept.Answer(status, header, body)
	params := x.responseParams(status, header)
	params.Body = &body
	return x.answer(fetch.CommandFulfillRequest, params)
}
