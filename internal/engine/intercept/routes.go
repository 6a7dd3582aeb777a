package intercept

import (
	"context"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/fetch"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/wire"
)

// Routes changes a browser context's rules on behalf of one page.
type Routes struct {
	router *Router
	page   target.Page
}

// For gives the Routes of one of the browser context's pages.
func (r *Router) For(page target.Page) Routes { return Routes{r, page} }

// Add puts a rule before the earlier ones. It is in force on return.
func (r Routes) Add(ctx context.Context, rule Rule) error {
	return r.router.enable(ctx, r.page, func() { r.router.rules = append([]Rule{rule}, r.router.rules...) })
}

// Remove takes a rule out. The requests that it is serving run to their end.
func (r Routes) Remove(rule Rule) {
	if r.router.Drop(rule) {
		r.router.evictMemoryCache()
	}
}

// Rules lists the rules, the latest first.
func (r Routes) Rules() []Rule { return r.router.Rules() }

// Lateness says how late a request is answered: by a duration, or else once a channel is closed.
type Lateness struct {
	By    time.Duration
	Until <-chan struct{}
}

// wait waits out a lateness that began at start, and reports whether ctx has lasted.
func (l Lateness) wait(ctx context.Context, start time.Time) bool {
	if l.Until == nil {
		return wait.Sleep(ctx, time.Until(start.Add(l.By))) == nil
	}
	select {
	case <-l.Until:
		return true
	case <-ctx.Done():
		return false
	}
}

// Delay has each request answered late, by what delayFor says. A GET that goes to the network is
// held on its way back, so that its answer may be stale. Anything else is held on its way out.
func (r Routes) Delay(ctx context.Context, delayFor func(*Exchange) Lateness) error {
	return r.router.enable(ctx, r.page, func() { r.router.delayFor = delayFor })
}

// intercepting lists the kinds of target that pause requests. A dedicated worker's are paused by its page.
var intercepting = []target.Kind{target.KindPage, target.KindFrame, target.KindServiceWorker, target.KindSharedWorker}

// enable calls change with r.mu held, and then has Chrome pause every request until the next spec.
func (r *Router) enable(ctx context.Context, page target.Page, change func()) error {
	r.mu.Lock()
	change()
	r.closed, r.enabled = false, true
	r.mu.Unlock()
	r.evictMemoryCache()
	r.dropPrefetched(ctx, page)
	params := pausing("*")
	params.HandleAuthRequests = wire.Ptr(r.spec.credentials.Load() != nil)
	return r.config.Overrides.Set(ctx, page, &target.Override{
		Key:   fetch.CommandEnable,
		Apply: target.SendTo(fetch.Enable, params, intercepting...),
		Undo: func(t *target.Target) []*wire.Pending {
			if r.SetDefaultPatterns(t) {
				return nil
			}
			return target.SendTo(fetch.Disable, cdp.Empty{}, intercepting...)(t)
		},
	})
}

// pausing gives the parameters that pause the requests whose URLs match any of the patterns.
func pausing(patterns ...string) (params fetch.EnableParams) {
	for _, pattern := range patterns {
		params.Patterns = append(params.Patterns, &fetch.RequestPattern{URLPattern: pattern})
	}
	return params
}

// SetDefaultPatterns tells a target which requests to pause while there is no rule, and reports
// whether there are any such patterns.
//
// A kept cache needs every request, and an isolated browser those to loopback addresses.
// Otherwise a shared worker gets a pattern that nothing matches,
// because Chrome decides only once whether its requests can ever be intercepted. It does so when the
// worker's script arrives, which may be before this call unless a rule has paused that request.
func (r *Router) SetDefaultPatterns(t *target.Target) bool {
	switch {
	case r.config.Cache != nil && t.Kind != target.KindWorker:
		wire.Send(t, fetch.Enable, pausing("http*"))
	case r.config.Isolated && t.Kind != target.KindWorker:
		wire.Send(t, fetch.Enable, loopbackPatterns)
	case t.Kind == target.KindSharedWorker:
		wire.Send(t, fetch.Enable, pausing("biloba:nothing"))
	default:
		return false
	}
	return true
}

// evictMemoryCache makes renderers ask again for what they hold, since only a request can be
// intercepted. With a kept cache they always do.
func (r *Router) evictMemoryCache() {
	if r.config.Cache != nil || !r.config.Reuse.Snapshot().UsedNetwork {
		return
	}
	for _, t := range r.config.Targets() {
		t.EvictMemoryCache()
	}
}
