package session

import (
	"context"
	"time"

	"github.com/onsi/biloba/internal/chromedphook"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/ginkgohook"
)

// minAttachTimeout is the least time allowed for attaching chromedp to a page.
const minAttachTimeout = 5 * time.Second

// ChromedpContext gives a context that ends with life, and with which plain chromedp calls run on a
// tab. It asks page for the tab's page on each use, so it stays valid when Prepare replaces that.
func (s *Session) ChromedpContext(life context.Context, page func() *engine.Page) context.Context {
	return &chromedpContext{life, page, max(s.Config.CommandTimeout, minAttachTimeout)}
}

type chromedpContext struct {
	context.Context
	page    func() *engine.Page
	timeout time.Duration
}

// Value attaches chromedp to the page when chromedp looks for its state.
func (c *chromedpContext) Value(key any) any {
	if key != chromedphook.ContextKey() {
		return c.Context.Value(key)
	}
	ctx, cancel := engine.WithDeadline(ginkgohook.NodeContext(), c.timeout)
	defer cancel()
	return c.page().Chromedp(ctx)
}
