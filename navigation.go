package biloba

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// Navigate goes to the URL and waits for the page to load. The final document, after redirects,
// must have status 200. A relative URL resolves against BilobaConfigBaseURL, else the current page.
func (b *Biloba) Navigate(url string) *Biloba {
	b.t().Helper()
	b.do(b.navigation("Navigate", url, http.StatusOK))
	return b
}

// NavigateWithStatus is Navigate for a page with another status.
func (b *Biloba) NavigateWithStatus(url string, status int) *Biloba {
	b.t().Helper()
	b.do(b.navigation("NavigateWithStatus", url, status))
	return b
}

// StartNavigation is Navigate, but returns as soon as the tab shows the new document, which may still
// be empty. It follows the server's redirects, and does not wait for those of a script.
func (b *Biloba) StartNavigation(url string) *Biloba {
	b.t().Helper()
	b.do(step.OnView("StartNavigation", func(ctx context.Context, v view.View) (any, error) {
		return nil, v.StartNavigation(ctx, b.session().Config.BaseURL, url)
	}, url).AsNavigation())
	return b
}

func (b *Biloba) navigation(name, url string, status int) step.Step {
	return step.OnView(name, func(ctx context.Context, v view.View) (any, error) {
		return nil, v.Navigate(ctx, b.session().Config.BaseURL, url, status)
	}, url).AsNavigation()
}

// Back goes to the previous page in the tab's history and waits for it to load.
func (b *Biloba) Back() {
	b.t().Helper()
	b.do(step.OnPage("Back", func(ctx context.Context, p *engine.Page) error { return p.Traverse(ctx, -1) }).AsNavigation())
}

// Forward goes to the next page in the tab's history and waits for it to load.
func (b *Biloba) Forward() {
	b.t().Helper()
	b.do(step.OnPage("Forward", func(ctx context.Context, p *engine.Page) error { return p.Traverse(ctx, 1) }).AsNavigation())
}

// Reload loads the page again and waits for it.
func (b *Biloba) Reload() {
	b.t().Helper()
	b.do(step.OnView("Reload", func(ctx context.Context, v view.View) (any, error) { return nil, v.Reload(ctx) }).AsNavigation())
}

func readLocation(name string) step.Step {
	return step.OnView(name, func(ctx context.Context, v view.View) (any, error) { return v.Location(ctx) })
}

// Location is the page's URL.
func (b *Biloba) Location() string {
	b.t().Helper()
	return jsvalue.As[string](b.do(readLocation("Location")))
}

// Title is the page's title.
func (b *Biloba) Title() string {
	b.t().Helper()
	return jsvalue.As[string](b.do(step.Read("Title", "title")))
}

// HaveURL matches the URL of the tab that is its subject.
func (b *Biloba) HaveURL(url any) types.GomegaMatcher {
	return step.Has(aTab, readLocation("HaveURL"), match.For(url))
}

// HaveTitle matches the title of the tab that is its subject.
func (b *Biloba) HaveTitle(title any) types.GomegaMatcher {
	return step.Has(aTab, step.Read("HaveTitle", "title"), match.For(title))
}

// BeNetworkIdle matches a tab with no request in flight, streams included.
func (b *Biloba) BeNetworkIdle() types.GomegaMatcher {
	return step.Is(aTab, step.OnView("BeNetworkIdle", func(ctx context.Context, v view.View) (any, error) {
		err := v.Page().CatchUp(ctx)
		return nothingPending(explain.AwaitedRequests(v.Page(), true), explain.LongPollHint(v.Page(), true)), err
	}), "have an idle network")
}

// BeSettled matches a tab that has finished reacting: no request in flight, no timer of up to a
// second, no finite animation, and a DOM that stays unchanged for 50 ms. Open streams and
// repeating timers do not count.
func (b *Biloba) BeSettled() types.GomegaMatcher {
	return step.Is(aTab, step.OnView("BeSettled", func(ctx context.Context, v view.View) (any, error) {
		pending, err := v.Unsettled(ctx)
		return nothingPending(pending, explain.LongPollHint(v.Page(), false)), err
	}), "be settled")
}

func nothingPending(pending []string, hint string) any {
	if len(pending) == 0 {
		return true
	}
	return explain.No("it is waiting for:\n  " + strings.Join(explain.Few(slices.Compact(pending)), "\n  ") + hint)
}
