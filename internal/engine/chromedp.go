package engine

import (
	"context"
	"sync"

	"github.com/chromedp/chromedp"
)

// bridge is a page's chromedp context. It is made on first use, because the DOM and CSS domains
// that chromedp enables slow every navigation.
type bridge struct {
	mu     sync.Mutex
	ctx    context.Context
	cancel context.CancelFunc
}

func (b *bridge) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.cancel != nil {
		b.cancel()
	}
}

// allocator gives chromedp a browser, or the reason why there is none.
type allocator func(context.Context, ...chromedp.BrowserOption) (*chromedp.Browser, error)

func (a allocator) Allocate(ctx context.Context, opts ...chromedp.BrowserOption) (*chromedp.Browser, error) {
	return a(ctx, opts...)
}
func (allocator) Wait()          {}
func (allocator) Attaches() bool { return true }

// Chromedp gives chromedp's state for the page; ctx bounds only the attaching. If that fails, every
// chromedp call on the result returns the reason.
func (p *Page) Chromedp(ctx context.Context) *chromedp.Context {
	p.bridge.mu.Lock()
	defer p.bridge.mu.Unlock()
	if p.bridge.ctx != nil && p.bridge.ctx.Err() == nil {
		return chromedp.FromContext(p.bridge.ctx)
	}
	err := p.Usable()
	if err == nil {
		err = p.attachChromedp(ctx)
	}
	if err == nil {
		return chromedp.FromContext(p.bridge.ctx)
	}
	err = p.DiagnoseError(err)
	failing, cancel := chromedp.NewAllocatorContext(context.Background(),
		allocator(func(context.Context, ...chromedp.BrowserOption) (*chromedp.Browser, error) { return nil, err }))
	defer cancel()
	failing, _ = chromedp.NewContext(failing)
	return chromedp.FromContext(failing)
}

func (p *Page) attachChromedp(ctx context.Context) error {
	p.context.reuse.MarkNotReusable("chromedp was used on the tab's Context")
	transport, err := p.browser.conn.NewBridge(ctx)
	if err != nil {
		return err
	}
	life, end := chromedp.NewAllocatorContext(p.life,
		allocator(func(ctx context.Context, opts ...chromedp.BrowserOption) (*chromedp.Browser, error) {
			return chromedp.NewBrowserTransport(ctx, transport, opts...)
		}))
	cancel := func() { end(); _ = transport.Close() }
	tab, _ := chromedp.NewContext(life, chromedp.WithTargetID(p.main.TargetID), chromedp.WithDetachOnCancel(),
		chromedp.WithErrorf(func(string, ...any) {}))
	// chromedp ends the session when the context of its first call ends, so that call cannot be given
	// ctx's deadline. Instead everything is cancelled if ctx ends before the call returns.
	defer context.AfterFunc(ctx, cancel)()
	if err := chromedp.Do(tab); err != nil {
		cancel()
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return err
	}
	chromedp.FromContext(tab).BrowserContextID = p.context.id
	p.bridge.ctx, p.bridge.cancel = tab, cancel
	return nil
}
