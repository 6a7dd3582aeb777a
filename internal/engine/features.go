package engine

import (
	"context"

	"github.com/onsi/biloba/internal/engine/capture"
	"github.com/onsi/biloba/internal/engine/cookie"
	"github.com/onsi/biloba/internal/engine/download"
	"github.com/onsi/biloba/internal/engine/emulate"
	"github.com/onsi/biloba/internal/engine/initscript"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/target"
)

// Network gives the requests and WebSocket messages of the page and of those that it opened. Call
// CatchUp first to be sure that they include all that the page has done so far.
func (p *Page) Network() network.PageLog { return p.context.traffic.For(p.view()) }

// Routes gives the rules for the requests of the page's browser context.
func (p *Page) Routes() intercept.Routes { return p.context.router.For(p.view()) }

// CookieJar gives the cookies of the page's browser context.
func (p *Page) CookieJar() cookie.Jar { return p.context.cookieJar(p.view()) }

// Emulation gives the emulated settings of the page's browser context.
func (p *Page) Emulation() emulate.Emulation { return p.context.emulation.For(p.view()) }

// InitScripts gives the scripts that run in each new document of the page's browser context.
func (p *Page) InitScripts() initscript.Scripts { return p.context.scripts.For(p.view()) }

// Screen gives the page's viewport.
func (p *Page) Screen() *emulate.Screen { return p.screen }

// Screenshots takes pictures of the page.
func (p *Page) Screenshots() capture.Screenshots { return capture.New(p.view(), p.screen) }

// Input gives the page's mouse, keyboard and touch screen.
func (p *Page) Input() *input.Devices { return p.input }

// Downloads lists the downloads of the page and its frames, oldest first.
func (p *Page) Downloads() []*download.Download { return p.context.downloads.Of(p.view()) }

// DownloadLimiter gives what keeps the page under Chrome's limit on downloads per second.
func (p *Page) DownloadLimiter() *download.Limiter { return &p.downloadLimiter }

// pageView is a Page as its features see it. It is a type of its own so that the methods that only
// they need are not part of Page.
type pageView struct{ page *Page }

func (p *Page) view() target.Page { return pageView{p} }

func (v pageView) Main() *target.Target  { return v.page.main.Target }
func (v pageView) Life() context.Context { return v.page.life }
func (v pageView) Err() error            { return v.page.Err() }
func (v pageView) Usable() error         { return v.page.Usable() }
func (v pageView) BeingCleaned() bool    { return v.page.beingCleaned.Load() }
func (v pageView) Muted() bool           { return v.page.muted() }
func (v pageView) Notify()               { v.page.context.changed.Notify() }

func (v pageView) Await(ctx context.Context, done func() bool) error { return v.page.await(ctx, done) }

func (v pageView) Owns(other target.Page) bool {
	view, ok := other.(pageView)
	return ok && v.page.Owns(view.page)
}
