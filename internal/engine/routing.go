package engine

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/cdp/jsonv2"

	"github.com/onsi/biloba/internal/wire"
)

// Rule takes charge of the requests that it wants. Its methods run off the event loop.
type Rule interface {
	Wants(url string) bool
	// Serve ends with one of the Exchange's answers.
	Serve(*Exchange)
}

// routing holds a realm's rules, and the requests that they are serving.
type routing struct {
	mu    sync.Mutex
	rules []Rule // the latest first
	live  map[*Exchange]struct{}
	// followers are the rules that wait for the end of a redirect, by the id of its last hop.
	followers map[string]Rule
	// lateness, if set, says by how much to hold up each request.
	lateness func(*Exchange) time.Duration
	// closed is set between specs, when requests are refused.
	closed bool
}

const fetchKey = "fetch"

// AddRule puts a rule before the realm's earlier ones. It is in force on return.
func (p *Page) AddRule(ctx context.Context, rule Rule) error {
	return p.intercept(ctx, func(r *routing) { r.rules = append([]Rule{rule}, r.rules...) })
}

// DelayRequests has each request of the realm answered late. A read from the network is held on its
// way back, so that its answer may be stale. Anything else is held on its way out.
func (p *Page) DelayRequests(ctx context.Context, lateness func(*Exchange) time.Duration) error {
	return p.intercept(ctx, func(r *routing) { r.lateness = lateness })
}

func (p *Page) intercept(ctx context.Context, change func(*routing)) error {
	r := &p.realm.routing
	r.mu.Lock()
	change(r)
	r.closed = false
	r.mu.Unlock()
	p.realm.evictMemoryCache()
	kinds := []string{"page", "iframe", "service_worker", "shared_worker"} // A worker's requests are its page's.
	return p.override(ctx, &override{fetchKey, sendTo("Fetch.enable", urlPattern("*"), kinds...), func(t *target) []*wire.Pending {
		if t.armInterception() {
			return nil
		}
		return sendTo("Fetch.disable", nil, kinds...)(t)
	}})
}

func urlPattern(pattern string) wire.Params {
	return wire.Params{"patterns": []wire.Params{{"urlPattern": pattern}}}
}

// armInterception sets the patterns that a target has without any rule, and reports whether it has some.
// An isolated browser's hold loopback requests. A shared worker gets one that nothing matches:
// Chrome decides once, as such a worker starts, whether its requests can ever be intercepted.
// It does so when the worker's script arrives, which nothing but a rule holds back.
func (t *target) armInterception() bool {
	if t.page.realm.browser.config.Isolated && t.kind != "worker" {
		t.Send("Fetch.enable", loopbackPatterns)
		return true
	}
	if t.kind == "shared_worker" {
		t.Send("Fetch.enable", urlPattern("biloba:nothing"))
	}
	return t.kind == "shared_worker"
}

// releaseScript ends a page's session with a service worker. Only such a session holds back the
// request for the worker's script, and the browser's own session has been equipped a round trip later.
// Leaving releases the request. A word to resume could also start the worker ahead of its equipment.
func (t *target) releaseScript(b *Browser, parent *target) {
	b.conn.Root().SendThen("Browser.getVersion", nil, func(jsonv2.Value, error) {
		parent.Send("Target.detachFromTarget", wire.Params{"sessionId": t.ID()})
		t.End(wire.ErrDetached)
	})
}

// RemoveRule takes a rule out. Requests that it is serving are finished.
func (p *Page) RemoveRule(rule Rule) {
	if p.realm.routing.remove(rule) {
		p.realm.evictMemoryCache()
	}
}

func (r *routing) remove(rule Rule) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	before := len(r.rules)
	r.rules = slices.DeleteFunc(slices.Clone(r.rules), func(other Rule) bool { return other == rule })
	return len(r.rules) < before
}

// Rules lists the realm's rules, the latest first.
func (p *Page) Rules() []Rule { return p.realm.routing.current() }

// evictMemoryCache makes renderers ask again for what they hold, since only a request can be
// intercepted. Leaving the cache off instead would add no-cache headers to untouched requests.
func (r *Realm) evictMemoryCache() {
	if !r.residue.snapshot().network {
		return
	}
	for _, t := range r.targets() {
		if t.hasDocuments() {
			t.Send("Network.setCacheDisabled", wire.Params{"cacheDisabled": true})
			t.Send("Network.setCacheDisabled", wire.Params{"cacheDisabled": false})
		}
	}
}

// handlerGrace is how long a handler has to return once its spec is over.
const handlerGrace = time.Second

// EndRoutes drops every rule, refuses the requests that would have met one, and waits for the
// handlers that are running.
func (b *Browser) EndRoutes() {
	for _, r := range b.allRealms() {
		if r.inUse.Load() && len(r.routing.current()) > 0 {
			r.routing.reset()
		}
	}
}

func (r *routing) current() []Rule {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.rules
}

// reset drops the rules and cancels the requests under way.
func (r *routing) reset() {
	r.mu.Lock()
	live := r.live
	r.rules, r.live, r.followers, r.lateness, r.closed = nil, nil, nil, nil, true
	r.mu.Unlock()
	for x := range live {
		x.cancel()
	}
	deadline := time.Now().Add(handlerGrace)
	for x := range live {
		select {
		case <-x.served:
		case <-time.After(time.Until(deadline)):
		}
	}
}

// reopen lets requests pass again, although no rule has been added.
func (r *routing) reopen() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.closed = false
}

func (r *routing) find(is func(*Exchange) bool) *Exchange {
	r.mu.Lock()
	defer r.mu.Unlock()
	for x := range r.live {
		if is(x) {
			return x
		}
	}
	return nil
}

// cancel ends the handler of a request that the page has given up.
// The failure is Chrome's error, if it gave one.
func (r *routing) cancel(networkID, failure string) {
	if x := r.serving(networkID); x != nil {
		x.failure.Store(failure)
		x.cancel()
	}
}

func (r *routing) serving(networkID string) *Exchange {
	return r.find(func(x *Exchange) bool { return x.networkID == networkID && x.ctx.Err() == nil })
}

type headerEntry struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

type pausedEvent struct {
	ID           string        `json:"requestId"`
	NetworkID    string        `json:"networkId"`
	RedirectedID string        `json:"redirectedRequestId"`
	Kind         string        `json:"resourceType"`
	Request      wireRequest   `json:"request"`
	Status       int           `json:"responseStatusCode"`
	Failure      string        `json:"responseErrorReason"`
	Headers      []headerEntry `json:"responseHeaders"`
}

func (t *target) onRequestPaused(e wire.Event) {
	event, r := wire.Decode[pausedEvent](e), &t.page.realm.routing
	if event.Status != 0 || event.Failure != "" {
		if x := r.find(func(x *Exchange) bool { return x.id == event.ID && x.target == t }); x != nil {
			x.response <- event
		} else {
			t.Send("Fetch.failRequest", wire.Params{"requestId": event.ID, "errorReason": "Aborted"})
		}
		return
	}
	x := newExchange(t, event)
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
	go r.serve(x, r.lateness, follower)
}

func (r *routing) serve(x *Exchange, lateness func(*Exchange) time.Duration, follower Rule) {
	defer func() {
		x.Abort() // Unless it has been answered: a page is never left waiting.
		x.cancel()
		r.mu.Lock()
		delete(r.live, x)
		r.mu.Unlock()
		close(x.served)
	}()
	var delay time.Duration
	if lateness != nil {
		delay = lateness(x)
	}
	if x.ctx.Err() != nil {
		return
	}
	if delay > 0 && x.Method == http.MethodGet && r.ruleFor(x, follower) == nil {
		if response := x.AwaitResponse(); response != nil && Sleep(x.ctx, delay) == nil {
			_ = response.Deliver(Changes{})
		}
		return
	}
	if _ = Sleep(x.ctx, time.Until(x.Arrived.Add(delay))); x.ctx.Err() != nil {
		return
	}
	if x.rule = r.ruleFor(x, follower); x.rule == nil { // After the delay, in which a rule may have gone.
		_ = x.Continue(Changes{})
		return
	}
	x.Redirected = x.rule == follower
	x.rule.Serve(x)
}

// ruleFor is the latest rule that wants the request, or else fallback.
func (r *routing) ruleFor(x *Exchange, fallback Rule) Rule {
	for _, rule := range r.current() {
		if rule.Wants(x.URL) {
			return rule
		}
	}
	return fallback
}

func (r *routing) follow(x *Exchange) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.followers != nil {
		r.followers[x.id] = x.rule
	}
}

func toHeader(headers map[string]string) http.Header {
	header := make(http.Header, len(headers))
	for name, values := range headers {
		for value := range strings.SplitSeq(values, "\n") { // Chrome's way to repeat a header.
			header.Add(name, value)
		}
	}
	return header
}

func toEntries(header http.Header) []headerEntry {
	entries := []headerEntry{}
	for name, values := range header {
		for _, value := range values {
			entries = append(entries, headerEntry{name, strings.NewReplacer("\n", " ", "\r", " ").Replace(value)})
		}
	}
	slices.SortStableFunc(entries, func(a, b headerEntry) int { return strings.Compare(a.Name, b.Name) })
	return entries
}
