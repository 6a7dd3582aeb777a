package biloba

import (
	"context"
	"fmt"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/engine"
)

// SetWindowSize resizes the tab's viewport until the spec ends.
func (b *Biloba) SetWindowSize(width, height int, opts ...chromedp.EmulateViewportOption) {
	b.t().Helper()
	if width <= 0 || height <= 0 {
		b.refuse("SetWindowSize", fmt.Errorf("the size must be positive, not %dx%d", width, height))
		return
	}
	viewport := engine.NewViewport(width, height)
	for _, option := range opts {
		option(&viewport.Metrics, &viewport.Touch)
	}
	c, page := b.client(), b.page()
	before, spec := page.Viewport(), c.spec.current()
	b.do(tabAction("SetWindowSize", func(ctx context.Context, p *engine.Page) error { return p.SetViewport(ctx, viewport) }, width, height), nil)
	if inCleanUp() {
		return
	}
	// Prepare also restores the size, but it does not run between the specs of an Ordered container.
	c.t.DeferCleanup(func() {
		if c.spec.current() == spec {
			ctx, cancel := context.WithTimeout(nodeContext(), closeDeadline)
			defer cancel()
			_ = page.SetViewport(ctx, before)
		}
	})
}

// WindowSize is the width and height of the tab's viewport.
func (b *Biloba) WindowSize() (int, int) {
	metrics := b.page().Viewport().Metrics
	return int(metrics.Width), int(metrics.Height)
}
