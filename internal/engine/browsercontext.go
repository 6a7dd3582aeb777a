package engine

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpnetwork "github.com/chromedp/cdproto/network"
	cdptarget "github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/engine/cookie"
	"github.com/onsi/biloba/internal/engine/cover"
	"github.com/onsi/biloba/internal/engine/download"
	"github.com/onsi/biloba/internal/engine/emulate"
	"github.com/onsi/biloba/internal/engine/initscript"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/engine/keep"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/proxy"
	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/wire"
)

// BrowserContext is Chrome's unit of isolation, like an incognito profile. It holds one tab that
// Biloba opened, and the popups and workers that share that tab's cookies and storage.
type BrowserContext struct {
	browser *Browser
	id      cdp.BrowserContextID
	// inUse is false until NewPage hands the context's page out, and again once it is disposed of.
	inUse atomic.Bool
	// changed is notified after each event of any of the context's targets.
	changed wait.Notifier

	reuse     reuse.Tracker
	origins   originSet
	clipboard clipboard
	overrides *target.Overrides
	traffic   *network.Log
	router    *intercept.Router
	cache     *keep.Cache  // nil unless the cache is kept
	proxy     *proxy.Proxy // nil if the browser can have none
	downloads *download.List
	scripts   *initscript.List
	emulation *emulate.Settings
	coverage  *cover.Counter // nil unless coverage is on

	mu    sync.Mutex
	pages []*Page
	first *Page // the page that Biloba opened
}

// newBrowserContext makes the features of a browser context and connects them. It sends nothing.
func newBrowserContext(b *Browser, id cdp.BrowserContextID, contextProxy *proxy.Proxy) *BrowserContext {
	c := &BrowserContext{browser: b, id: id, proxy: contextProxy, coverage: cover.New(b.config.Coverage)}
	c.overrides = target.NewOverrides(c.targets)
	c.scripts = initscript.NewList(c.overrides)
	c.downloads = download.NewList(download.Config{
		Browser: b.session(), ContextID: id, Dir: b.config.DownloadDir, Remote: b.config.Foreign, ReadRemote: b.readRemoteFile,
	})
	c.emulation = emulate.NewSettings(emulate.Config{
		Browser: b.session(), ContextID: id, Overrides: c.overrides, Reuse: &c.reuse,
		Viewport: emulate.NewViewport(b.config.Width, b.config.Height), Screens: c.screens,
	})
	c.traffic = network.NewLog(&c.reuse, network.Handlers{
		Cancel:    func(requestID, failure string) { c.router.Cancel(requestID, failure) },
		Failure:   func(address, reported string) string { return c.router.Failure(address, reported) },
		IsServing: func(requestID string) bool { return c.router.IsServing(requestID) },
		Secrets:   b.config.Secrets,
	})
	if b.config.KeepCache {
		c.cache = keep.New(c.traffic, c.targets, b.evictMemoryCaches)
	}
	c.router = intercept.NewRouter(intercept.Config{
		Overrides: c.overrides, Reuse: &c.reuse, Log: c.traffic, Cache: c.cache, Targets: c.targets, Cookies: c.cookieJar,
		FrameOrigin: c.frameOrigin, Offline: c.emulation.Offline, Isolated: b.config.Isolated, OnUnsupported: b.config.OnUnsupported,
		Network: b.network, Proxy: contextProxy, WhyNoProxy: b.whyNoProxy,
	})
	return c
}

// evictionDeadline bounds evictMemoryCaches, for which a navigation waits.
const evictionDeadline = 10 * time.Second

// evictMemoryCaches empties the memory cache of every renderer. Chrome does that whenever an HTTP
// cache is cleared. It is that of a spare context, because a page needs its own to return to a form's result.
func (b *Browser) evictMemoryCaches() {
	ctx, cancel := context.WithTimeout(context.Background(), evictionDeadline)
	defer cancel()
	if spare, err := b.newContext(ctx); err == nil {
		_ = spare.main.Call(ctx, cdpnetwork.CommandClearBrowserCache, nil, nil)
		spare.context.dispose()
	}
}

// plainName matches an id that is safe as the name of a folder.
var plainName = regexp.MustCompile(`^[\w-]+$`)

// newContext creates a browser context in Chrome, and returns its first page.
func (b *Browser) newContext(ctx context.Context) (*Page, error) {
	contextProxy := b.proxies.NewProxy()
	// DisposeOnDetach frees the context of a test process that is killed.
	created, err := wire.Call(ctx, b.session(), cdptarget.CreateBrowserContext, cdptarget.CreateBrowserContextParams{
		DisposeOnDetach: wire.Ptr(true), ProxyServer: contextProxy.Flag(), ProxyBypassList: contextProxy.BypassList(),
	})
	if err != nil {
		contextProxy.Close()
		return nil, err
	}
	if !plainName.MatchString(string(created.BrowserContextID)) {
		return nil, fmt.Errorf("the browser gave a context the unusable id %q", created.BrowserContextID)
	}
	c := newBrowserContext(b, created.BrowserContextID, contextProxy)
	b.mu.Lock()
	b.contexts = append(b.contexts, c)
	b.mu.Unlock()
	downloads := c.downloads.Enable()
	c.emulation.GrantDefaults()
	page, err := c.openFirstPage(ctx)
	if err == nil {
		err = downloads.Wait(ctx, nil)
	}
	if err != nil {
		c.dispose()
		return nil, err
	}
	return page, nil
}

// openFirstPage opens the browser context's first page, or one that takes its place.
func (c *BrowserContext) openFirstPage(ctx context.Context) (*Page, error) {
	c.mu.Lock()
	c.first = nil
	c.mu.Unlock()
	page, err := c.openPage(ctx)
	c.mu.Lock()
	c.first = page
	c.mu.Unlock()
	return page, err
}

func (c *BrowserContext) openPage(ctx context.Context) (*Page, error) {
	// A window of its own keeps the page visible, and so keeps its animation frames running.
	created, err := wire.Call(ctx, c.browser.session(), cdptarget.CreateTarget, cdptarget.CreateTargetParams{
		URL: "about:blank", BrowserContextID: c.id, NewWindow: wire.Ptr(true), Left: wire.Ptr(emulate.WindowOffset), Top: wire.Ptr(emulate.WindowOffset),
	})
	if err != nil {
		return nil, err
	}
	var page *Page
	if err := c.await(ctx, func() bool { page = c.page(created.TargetID); return page != nil }); err != nil {
		return nil, err
	}
	page.cleanAt.Store(int64(page.main.Sent()))
	return page, wire.WaitAll(ctx, page.main.setUp...)
}

// await blocks until done reports true. It calls done again after each event of the browser context.
func (c *BrowserContext) await(ctx context.Context, done func() bool) error {
	for {
		changed := c.changed.Next()
		if done() {
			return nil
		}
		select {
		case <-changed:
		case <-c.browser.Lost():
			return ErrChromeGone
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func (c *BrowserContext) attachments() []*attachment {
	return c.browser.attachmentsWhere(func(t *attachment) bool { return t.page.context == c })
}

func (c *BrowserContext) targets() (targets []*target.Target) {
	for _, t := range c.attachments() {
		targets = append(targets, t.Target)
	}
	return targets
}

func (c *BrowserContext) screens() (screens []*emulate.Screen) {
	for _, p := range c.openPages() {
		screens = append(screens, p.screen)
	}
	return screens
}

func (c *BrowserContext) cookieJar(page target.Page) cookie.Jar {
	return cookie.NewJar(page, c.browser.session(), c.id, &c.reuse)
}

func (c *BrowserContext) openPages() []*Page {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.pages)
}

func (c *BrowserContext) firstPage() *Page {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.first
}

func (c *BrowserContext) page(id cdptarget.ID) *Page {
	for _, p := range c.openPages() {
		if p.main.TargetID == id {
			return p
		}
	}
	return nil
}

func (c *BrowserContext) add(p *Page) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.pages = append(c.pages, p)
}

func (c *BrowserContext) remove(p *Page) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.pages = slices.DeleteFunc(c.pages, func(other *Page) bool { return other == p })
}

// dispose destroys the browser context with all that is in it. It does not wait for Chrome.
func (c *BrowserContext) dispose() *wire.Pending {
	b := c.browser
	c.inUse.Store(false)
	c.router.Reset()
	c.proxy.Close()
	b.mu.Lock()
	b.contexts = slices.DeleteFunc(b.contexts, func(other *BrowserContext) bool { return other == c })
	b.mu.Unlock()
	for _, p := range c.openPages() {
		p.end(ErrClosed)
	}
	return b.session().SendThen(cdptarget.CommandDisposeBrowserContext, cdptarget.DisposeBrowserContextParams{BrowserContextID: c.id},
		func(jsonv2.Value, error) { c.downloads.RemoveDir() })
}
