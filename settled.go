package biloba

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// BeNetworkIdle matches a tab with no request in flight, streams included.
func (b *Biloba) BeNetworkIdle() types.GomegaMatcher {
	return b.is(tabStep("BeNetworkIdle", func(ctx context.Context, b *Biloba) (any, error) {
		err := b.page().CatchUp(ctx)
		return nothingPending(pendingRequests(b.page(), true)), err
	}), "have an idle network").of(subjectTab)
}

// BeSettled matches a tab that has finished reacting: no request in flight, no timer of up to a
// second, no finite animation, and a DOM that stays unchanged for 50 ms. Open streams and
// repeating timers do not count.
func (b *Biloba) BeSettled() types.GomegaMatcher {
	return b.is(tabStep("BeSettled", func(ctx context.Context, b *Biloba) (any, error) {
		page := b.page()
		if err := page.CatchUp(ctx); err != nil {
			return nil, err
		}
		if pending := pendingRequests(page, false); len(pending) > 0 {
			return nothingPending(pending), nil
		}
		before := len(page.Requests()) + page.RequestsDropped()
		pending, err := unsettledDocuments(ctx, page)
		pending = append(pending, pendingRequests(page, false)...)
		if requests := page.Requests(); len(pending) == 0 && len(requests)+page.RequestsDropped() > before {
			pending = append(pending, "what follows from the request to "+text.Clip(requests[len(requests)-1].URL, 200))
		}
		return nothingPending(pending), err
	}), "be settled").of(subjectTab)
}

func nothingPending(pending []string) any {
	if len(pending) == 0 {
		return true
	}
	return no("it is waiting for:\n  " + strings.Join(few(slices.Compact(pending)), "\n  "))
}

func pendingRequests(page *engine.Page, withStreams bool) (lines []string) {
	for _, r := range page.InFlight() {
		if withStreams || !r.IsOpenStream() {
			lines = append(lines, r.Method+" "+text.Clip(r.URL, 200))
		}
	}
	return lines
}

var unsettledWords = map[string]string{
	"late": "a timer that shaking has made late%s", "loading": "a document to load%s", "dom": "changes to %s to stop", "timer": "a timer of %s ms", "animation": "an animation of %s",
}

// unsettledDocuments watches all of a tab's documents at once.
func unsettledDocuments(ctx context.Context, page *engine.Page) (pending []string, err error) {
	documents := page.Documents()
	values, errs := make([]any, len(documents)), make([]error, len(documents))
	var wg sync.WaitGroup
	for i, d := range documents {
		wg.Go(func() {
			outcome, err := d.Do(ctx, engine.Command{Op: "unsettled", Awaits: true})
			values[i], errs[i] = valueOf(outcome, err, nil)
		})
	}
	wg.Wait()
	for i, value := range values {
		if errors.Is(errs[i], engine.ErrStale) || errors.Is(errs[i], engine.ErrInterrupted) || errors.Is(errs[i], engine.ErrClosed) {
			pending, errs[i] = append(pending, "a navigation"), nil
		}
		for _, item := range as[[]any](value) {
			kindAndDetail := listOf[string](item)
			pending = append(pending, fmt.Sprintf(unsettledWords[kindAndDetail[0]], kindAndDetail[1]))
		}
	}
	if len(documents) == 0 {
		pending = append(pending, "a navigation")
	}
	return pending, errors.Join(append(errs, page.Err())...)
}
