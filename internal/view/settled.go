package view

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/text"
)

// Unsettled lists what the whole tab is still busy with: requests, short timers, animations and
// changes to the DOM. The list is empty once the tab has settled.
func (v View) Unsettled(ctx context.Context) ([]string, error) {
	page := v.Page()
	if err := page.CatchUp(ctx); err != nil {
		return nil, err
	}
	if pending := explain.AwaitedRequests(page, false); len(pending) > 0 {
		return pending, nil
	}
	watched := time.Now()
	pending, err := unsettledDocuments(ctx, page)
	pending = append(pending, explain.AwaitedRequests(page, false)...)
	// A request that began and ended while the documents were watched may have effects yet to come.
	begun := slices.DeleteFunc(page.Network().Requests(), func(r network.Request) bool { return r.Started.Before(watched) })
	if begun = page.Network().Awaited(begun); len(pending) == 0 && len(begun) > 0 {
		pending = append(pending, "what follows from the request to "+text.Clip(begun[len(begun)-1].URL, 200))
	}
	return pending, err
}

// unsettledWords has a format for each kind of activity that the page reports.
var unsettledWords = map[string]string{
	"late":      "a timer that shaking has made late%s",
	"loading":   "a document to load%s",
	"dom":       "changes to %s to stop",
	"timer":     "a timer of %s ms",
	"animation": "an animation of %s",
}

// unsettledDocuments watches all of a tab's documents at once.
func unsettledDocuments(ctx context.Context, page *engine.Page) (pending []string, err error) {
	documents := page.Documents()
	values, errs := make([]any, len(documents)), make([]error, len(documents))
	var wg sync.WaitGroup
	for i, d := range documents {
		wg.Go(func() {
			outcome, err := d.Do(ctx, engine.Command{Op: "unsettled", Awaits: true})
			values[i], errs[i] = ValueOf(outcome, err, nil)
		})
	}
	wg.Wait()
	for i, value := range values {
		if DocumentGone(errs[i]) || errors.Is(errs[i], engine.ErrClosed) {
			pending, errs[i] = append(pending, "a navigation"), nil
		}
		for _, item := range jsvalue.As[[]any](value) {
			kindAndDetail := jsvalue.ListOf[string](item)
			pending = append(pending, fmt.Sprintf(unsettledWords[kindAndDetail[0]], kindAndDetail[1]))
		}
	}
	if len(documents) == 0 {
		pending = append(pending, "a navigation")
	}
	return pending, errors.Join(append(errs, page.Err())...)
}
