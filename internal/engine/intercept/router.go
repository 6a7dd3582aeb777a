// Package intercept pauses the requests of a browser context and lets rules answer, change or delay
// them, also with an http.Handler. For a browser that cannot reach this machine's loopback addresses,
// it makes those requests from this process.
package intercept

import (
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/chromedp/cdproto/fetch"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/cookie"
	"github.com/onsi/biloba/internal/engine/keep"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/proxy"
	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Rule takes charge of the requests that it wants. Its methods are called on a goroutine for each
// request, so they may block.
type Rule interface {
	Wants(url string) bool
	// Serve must answer the request before it returns, or the request is aborted.
	Serve(*Exchange)
}

// Config is what a Router needs from its browser context.
type Config struct {
	Overrides *target.Overrides
	Reuse     *reuse.Tracker
	Log       *network.Log
	// Cache is nil unless assets are kept from spec to spec. Every request is then paused for it.
	Cache *keep.Cache
	// Targets lists the present targets.
	Targets func() []*target.Target
	// Cookies gives the cookie jar, as reached through a page.
	Cookies func(target.Page) cookie.Jar
	// FrameOrigin gives the origin on whose behalf a frame of a target makes requests, or "".
	FrameOrigin func(t *target.Target, frameID string) string
	// Offline reports whether the network is emulated as cut.
	Offline func() bool
	// Network reaches real servers as Chrome would.
	Network http.RoundTripper
	// Proxy is nil if the browser context can have no proxy, and WhyNoProxy then names the obstacle.
	Proxy      *proxy.Proxy
	WhyNoProxy error
	// Isolated marks a browser that cannot reach this machine's loopback addresses. This process
	// makes those requests for it, and tells OnUnsupported of any that cannot work that way.
	Isolated      bool
	OnUnsupported func(error)
}

// Router holds a browser context's rules, and the requests that they are serving.
type Router struct {
	config  Config
	proxied proxiedState
	history history
	spec    specState

	mu    sync.Mutex
	rules []Rule // the latest first; never changed in place
	live  map[*Exchange]struct{}
	// followers are the rules that wait for the end of a redirect, by the id of its last hop.
	followers map[string]Rule
	// delayFor, if set, says how long to delay each request.
	delayFor func(*Exchange) Lateness
	// closed is set between specs, when requests are refused.
	closed bool
	// enabled is set from a spec's first rule or delay until BeginSpec.
	enabled bool
}

// NewRouter makes a router with no rules.
func NewRouter(config Config) *Router {
	r := &Router{config: config}
	config.Proxy.SetRoutes(proxyRoutes{r})
	return r
}

// Drop takes a rule out and reports whether it was there. Unlike Routes.Remove, it leaves what the
// rule has served in the renderers' memory caches.
func (r *Router) Drop(rule Rule) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	before := len(r.rules)
	r.rules = slices.DeleteFunc(slices.Clone(r.rules), func(other Rule) bool { return other == rule })
	return len(r.rules) < before
}

// handlerGrace is how long a handler has to return once its spec is over.
const handlerGrace = time.Second

// Rules lists the rules, the latest first.
func (r *Router) Rules() []Rule {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.rules
}

// Reset drops the rules, cancels the requests under way and waits briefly for their handlers. From
// then on every intercepted request is refused, until a rule is added or Reopen is called.
func (r *Router) Reset() {
	r.spec.reset()
	r.mu.Lock()
	live := r.live
	r.rules, r.live, r.followers, r.delayFor = nil, nil, nil, nil
	r.closed = !r.onlyForCache()
	r.mu.Unlock()
	for x := range live {
		x.cancel()
	}
	r.history.reset()
	r.config.Proxy.EndRoutes()
	deadline := time.Now().Add(handlerGrace)
	for x := range live {
		select {
		case <-x.served:
		case <-time.After(time.Until(deadline)):
		}
	}
}

// Reopen lets requests pass again, although no rule has been added.
func (r *Router) Reopen() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = false
}

// BeginSpec follows Reset once the last spec's pages have left.
func (r *Router) BeginSpec() {
	r.config.Cache.Reset()
	r.config.Proxy.Reset()
	r.proxied.reset()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.enabled = false
	if r.config.Isolated || r.config.Cache != nil { // Requests are then paused even when there is no rule.
		r.closed = false
	}
}

// onlyForCache reports whether no request would be paused but for the cache. The caller holds r.mu.
func (r *Router) onlyForCache() bool {
	return r.config.Cache != nil && !r.enabled && !r.config.Isolated
}

func (r *Router) find(is func(*Exchange) bool) *Exchange {
	r.mu.Lock()
	defer r.mu.Unlock()
	for x := range r.live {
		if is(x) {
			return x
		}
	}
	return nil
}

// Cancel ends the handler of a request that the page has given up.
// The failure is Chrome's error, if it gave one.
func (r *Router) Cancel(networkID, failure string) {
	if x := r.serving(networkID); x != nil {
		x.failure.Store(failure)
		x.cancel()
	}
}

// IsServing reports whether a handler is still answering a request.
func (r *Router) IsServing(networkID string) bool { return r.serving(networkID) != nil }

func (r *Router) serving(networkID string) *Exchange {
	return r.find(func(x *Exchange) bool { return x.networkID == networkID && x.ctx.Err() == nil })
}

// pausedEvent is cdproto's EventRequestPaused with a request that tells a missing part of the body from an empty one.
type pausedEvent struct {
	ID           string                  `json:"requestId"`
	NetworkID    string                  `json:"networkId"`
	FrameID      string                  `json:"frameId"`
	RedirectedID string                  `json:"redirectedRequestId"`
	Kind         cdpnetwork.ResourceType `json:"resourceType"`
	Request      pausedRequest           `json:"request"`
	Status       int                     `json:"responseStatusCode"`
	Failure      string                  `json:"responseErrorReason"`
	Headers      []fetch.HeaderEntry     `json:"responseHeaders"`
}

type pausedRequest struct {
	network.RequestData
	Fragment       string `json:"urlFragment"`
	ReferrerPolicy string `json:"referrerPolicy"`
}

// OnRequestPaused handles Fetch.requestPaused, which comes for a request and, if asked for, again for its response.
func (r *Router) OnRequestPaused(t *target.Target, e wire.Event) {
	event := wire.Decode[pausedEvent](e)
	if event.Status != 0 || event.Failure != "" {
		if !r.config.Cache.OnResponse(t, event.ID, event.Status, event.Failure, event.Headers) && !r.handOver(t, event) {
			endUnwanted(t, event)
		}
		return
	}
	r.config.Log.NotePaused(t, event.NetworkID, event.ID, event.Kind, event.Request.RequestData)
	kept, answered := r.config.Cache.Begin(keep.Paused{
		Target: t, ID: event.ID, NetworkID: event.NetworkID, FrameID: event.FrameID,
		Method: event.Request.Method, URL: event.Request.URL, Kind: event.Kind, Headers: event.Request.Headers,
	})
	if answered {
		return
	}
	r.mu.Lock()
	passes := r.onlyForCache() && !kept.HoldsLargeScript() && !kept.MustWait()
	r.mu.Unlock()
	if passes { // At once, so that a page's leaving cannot cancel its beacons.
		var params continueParams
		params.RequestID = fetch.RequestID(event.ID)
		params.Headers = kept.Outgoing(&params.ContinueRequestParams, nil)
		t.Send(fetch.CommandContinueRequest, params)
		return
	}
	x := newExchange(r, t, event, kept)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		x.cancel()
		x.Abort()
		return
	}
	if r.live == nil {
		r.live, r.followers = map[*Exchange]struct{}{}, map[string]Rule{}
	}
	r.live[x] = struct{}{}
	follower := r.followers[event.RedirectedID]
	delete(r.followers, event.RedirectedID)
	go r.serve(x, r.delayFor, follower)
}

func (r *Router) serve(x *Exchange, delayFor func(*Exchange) Lateness, follower Rule) {
	defer func() {
		x.Abort() // Unless it has been answered: a page is never left waiting.
		x.cancel()
		r.mu.Lock()
		delete(r.live, x)
		r.mu.Unlock()
		select {
		case event := <-x.response: // It came as the request was cancelled, as when Chrome blocks a response and hangs up.
			endUnwanted(x.target, event)
		default:
		}
		close(x.served)
	}()
	if upgraded := r.proxied.endEarlierHop(x); upgraded != nil {
		follower = upgraded
	}
	x.kept.Wait(x.ctx)
	var delay Lateness
	if delayFor != nil {
		delay = delayFor(x)
	}
	if r.isOver(x) {
		return
	}
	if delay != (Lateness{}) && x.Method == http.MethodGet && r.ruleFor(x, follower) == nil {
		if response := x.AwaitResponse(); response != nil && delay.wait(x.ctx, time.Now()) {
			_ = response.Deliver(Changes{})
		}
		return
	}
	if delay.wait(x.ctx, x.Arrived); r.isOver(x) {
		return
	}
	if x.rule = r.ruleFor(x, follower); x.rule == nil { // Chosen after the delay, during which a rule may have been removed.
		if !x.mayConfirm() || !x.confirmKept() && x.ctx.Err() == nil {
			_ = x.Continue(Changes{})
		}
		return
	}
	x.Redirected, x.journey.follower = x.rule == follower, follower
	x.rule.Serve(x)
}

// isOver reports whether a request need go no further. One that sends something goes on until the
// spec ends, since Chrome reports the beacon of a leaving page as cancelled and yet sends it.
func (r *Router) isOver(x *Exchange) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, live := r.live[x]
	return !live || x.ctx.Err() != nil && x.Method == http.MethodGet
}

// ruleFor is the latest rule that wants the request, or else fallback.
func (r *Router) ruleFor(x *Exchange, fallback Rule) Rule {
	for _, rule := range r.Rules() {
		if rule.Wants(x.URL) {
			return rule
		}
	}
	return fallback
}

// follow has a rule also serve the request that x is redirected to.
func (r *Router) follow(x *Exchange, rule Rule) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.followers != nil {
		r.followers[x.id] = rule
	}
}
