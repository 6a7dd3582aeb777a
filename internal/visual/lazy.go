package visual

import (
	"context"
	"slices"
	"time"

	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/wait"
)

// maxLazyWait is how long one attempt waits for lazy content.
const maxLazyWait = 5 * time.Second

// lazyContent is what came of loading the content that a page puts off until it is in view.
type lazyContent struct {
	// Pending names what had not loaded in time.
	Pending   []string `json:"pending"`
	HasFrames bool     `json:"hasFrames"`
}

// loadLazy loads the lazy content in the picture's area.
func (t *take) loadLazy(ctx context.Context) (lazyContent, error) {
	deadline := time.Now().Add(min(maxLazyWait, t.view.CommandTimeout/4))
	subject := t.subject
	if t.view.InFrame() {
		subject = t.view.Frames[0]
	}
	all, err := ask[lazyContent](ctx, t.chain[0], subject, "loadLazy", time.Until(deadline).Milliseconds())
	// Each round may load further frames.
	for asked := t.chain[:1:1]; err == nil && all.HasFrames; {
		frames := slices.DeleteFunc(t.view.Page().FrameDocuments(), func(d *engine.Document) bool { return slices.Contains(asked, d) })
		asked, t.touched = append(asked, frames...), append(t.touched, frames...)
		var answers []lazyContent
		answers, err = askAll[lazyContent](ctx, frames, "loadLazy", time.Until(deadline).Milliseconds())
		all.HasFrames = false
		for _, answer := range answers {
			all.Pending = append(all.Pending, answer.Pending...)
			all.HasFrames = all.HasFrames || answer.HasFrames && time.Now().Before(deadline)
		}
	}
	if err != nil || len(all.Pending) > 0 {
		return all, err
	}
	all.Pending, err = t.awaitImages(ctx, deadline)
	return all, err
}

// awaitImages waits for the images that were requested during the attempt, and gives the URLs of those
// that are late. The page code cannot see them all: a background is not an element.
func (t *take) awaitImages(ctx context.Context, deadline time.Time) ([]string, error) {
	for waited := false; ; waited = true {
		var loading []string
		for _, r := range t.view.Page().Network().InFlight() {
			if r.Kind == cdpnetwork.ResourceTypeImage && r.Started.After(t.started) {
				loading = append(loading, r.URL)
			}
		}
		if len(loading) == 0 && waited {
			_, err := ask[any](ctx, t.chain[0], nil, "painted")
			return nil, err
		}
		if len(loading) == 0 || time.Now().After(deadline) {
			return loading, nil
		}
		if err := wait.Sleep(ctx, pollPause); err != nil {
			return nil, err
		}
	}
}
