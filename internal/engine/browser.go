package engine

import (
	"context"
	"os"
	"slices"
	"sync"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	cdptarget "github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/cover"
	"github.com/onsi/biloba/internal/engine/download"
	"github.com/onsi/biloba/internal/engine/proxy"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/secret"
	"github.com/onsi/biloba/internal/wire"
)

// Config is what every page of a Browser starts with. Its callbacks run on the connection's reader
// unless they say otherwise, and must not block.
type Config struct {
	// Script defines _biloba in each new document.
	Script string
	// WorkerScript runs at the start of each dedicated worker, and evaluates to a function that stops it.
	WorkerScript string
	// PasteModule is the on-demand module that reads and pastes the clipboard.
	PasteModule   string
	Width, Height int
	// DownloadDir holds one folder for each browser context.
	DownloadDir string
	// Foreign marks a browser that Biloba did not start, which may not share this machine's files.
	// DownloadDir is then ignored in favour of a folder that is valid on the browser's machine.
	Foreign bool
	// Isolated marks a browser that cannot reach this machine's loopback addresses. This process makes
	// those requests for it, and tells OnUnsupported, from any goroutine, of one that cannot work that way.
	Isolated      bool
	OnUnsupported func(error)
	// Network is how the browser reaches servers, as far as that is known.
	Network proxy.Settings
	// KeepCache has scripts and style sheets outlast the cleaning of a browser context.
	KeepCache bool
	// Coverage is nil unless the lines that run are counted.
	Coverage *cover.Config
	// OnConsole, OnPageError and OnSignal get the console messages, uncaught errors and signals of
	// pages that have not ended and are not being cleaned.
	OnConsole   func(console.Message)
	OnPageError func(console.PageError)
	OnSignal    func(Signal)
	// Secrets, if set, gives the vault that learns from the pages' fields and traffic.
	Secrets func() *secret.Vault
	// OnPicture, if set, gets a picture whenever such a page paints.
	OnPicture func(*Page, Picture)
	// OnDecodeError, if set, is told, from any goroutine, of each message from Chrome that cannot be
	// decoded and has no caller to return the error to. An event is still handled as far as it was read.
	OnDecodeError func(error)
	// Observer is nil unless a person drives the pages.
	Observer Observer
}

// Browser is one process's connection to a Chrome that other processes may share.
type Browser struct {
	conn      *wire.Conn
	config    Config
	prewarmed prewarmer
	network   *proxy.Network
	// proxies is nil if the browser contexts can have no proxy, and whyNoProxy then names the obstacle.
	proxies    *proxy.Server
	whyNoProxy error

	mu          sync.Mutex
	contexts    []*BrowserContext
	attachments map[cdptarget.SessionID]*attachment
}

// Connect starts to use transport, which the Browser owns from then on.
func Connect(ctx context.Context, transport chromedp.Transport, config Config) (*Browser, error) {
	if config.Secrets == nil {
		config.Secrets = func() *secret.Vault { return new(secret.Vault) }
	}
	b := &Browser{config: config, attachments: map[cdptarget.SessionID]*attachment{}}
	b.network = proxy.NewNetwork(config.Network)
	b.proxies, b.whyNoProxy = proxy.Listen(b.network)
	b.conn = wire.NewConn(transport, b.onEvent, wire.OnDecodeError(config.OnDecodeError))
	go func() {
		<-b.conn.Lost()
		b.proxies.Close()
		for _, p := range b.pages() {
			p.end(ErrChromeGone)
		}
	}()
	// Every new target starts paused, so that it has _biloba and its settings before its first script.
	err := wire.Send(b.session(), cdptarget.SetAutoAttach, autoAttach(target.KindPage, target.KindServiceWorker, target.KindSharedWorker)).Wait(ctx, nil)
	if err == nil && config.Foreign {
		b.catchEscapes()
		b.config.DownloadDir, err = download.ChooseRemoteDir(ctx, b.session())
	}
	if err != nil {
		b.conn.Close()
		return nil, err
	}
	return b, nil
}

// Lost is closed when the connection has ended.
func (b *Browser) Lost() <-chan struct{} { return b.conn.Lost() }

// Close disposes of the browser contexts that it made, as far as ctx allows, and ends the
// connection. Chrome keeps running.
func (b *Browser) Close(ctx context.Context) {
	b.prewarmed.close()
	var disposals []*wire.Pending
	for _, c := range b.allContexts() {
		disposals = append(disposals, c.dispose())
	}
	_ = wire.WaitAll(ctx, disposals...)
	b.conn.Close()
	b.proxies.Close()
	if b.config.Foreign { // The browser's machine may be this one.
		_ = os.RemoveAll(b.config.DownloadDir)
	}
}

// Abandon ends the connection to a Chrome that no longer answers.
func (b *Browser) Abandon() {
	b.prewarmed.close()
	go b.conn.Close()
}

// Pages lists the open pages that a spec can see, by browser context, oldest first.
func (b *Browser) Pages() []*Page {
	return slices.DeleteFunc(b.pages(), func(p *Page) bool { return !p.context.inUse.Load() })
}

// EndRoutes drops every rule, refuses the requests that would have met one, and waits briefly for
// the handlers that are running. Coverage comes first, since its source maps may be behind a rule.
func (b *Browser) EndRoutes() {
	b.CollectCoverage()
	for _, c := range b.allContexts() {
		if c.inUse.Load() && len(c.router.Rules()) > 0 {
			c.router.Reset()
		}
	}
}

func (b *Browser) pages() (pages []*Page) {
	for _, c := range b.allContexts() {
		pages = append(pages, c.openPages()...)
	}
	return pages
}

func (b *Browser) allContexts() []*BrowserContext {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.contexts)
}

// findContext gives nil for a browser context that is not this process's.
func (b *Browser) findContext(id cdp.BrowserContextID) *BrowserContext {
	for _, c := range b.allContexts() {
		if c.id == id {
			return c
		}
	}
	return nil
}

// session is that of the browser itself, for commands that belong to no target.
func (b *Browser) session() *wire.Session { return b.conn.Root() }

// ping sends a command that the browser process answers by itself.
func (b *Browser) ping() *wire.Pending { return b.session().Send(cdpbrowser.CommandGetVersion, nil) }

// readRemoteFile reads a file on the browser's machine, through a page that no spec can see.
func (b *Browser) readRemoteFile(ctx context.Context, file string) ([]byte, error) {
	page, err := b.newContext(ctx)
	if err != nil {
		return nil, err
	}
	defer page.context.dispose()
	return download.ReadThroughPage(ctx, page.main.Session, file)
}
