// Package engine drives Chrome for one test process: its browser contexts, their pages, and what
// those pages do. It returns errors and never fails a test.
//
// Event handlers, named on…, all run on the connection's reader: they never wait for a reply.
package engine

import (
	"context"
	"os"
	"slices"
	"sync"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/wire"
)

// Config is what every page of a Browser starts with.
type Config struct {
	// Script defines _biloba in each new document.
	Script        string
	Width, Height int
	// DownloadDir holds one folder for each realm.
	DownloadDir string
	// Foreign marks a browser that may not share this machine's files. It gets a DownloadDir of its own.
	Foreign bool
	// Isolated marks one that does not share its loopback: this process makes those requests for it.
	// OnUnsupported hears of what cannot be done that way.
	Isolated      bool
	OnUnsupported func(error)
	// OnConsole hears the console of live pages. It must not block.
	OnConsole func(ConsoleMessage)
	// OnSignal hears their signals, OnPageError their uncaught errors, and OnSecret what is entered into their password fields.
	OnSignal    func(Signal)
	OnPageError func(PageError)
	OnSecret    func(string)
}

// Browser is one process's connection to a Chrome that other processes may share.
type Browser struct {
	conn   *wire.Conn
	config Config
	spare  spare

	mu      sync.Mutex
	realms  []*Realm
	targets map[string]*target // by session
}

// Connect takes over transport.
func Connect(ctx context.Context, transport chromedp.Transport, config Config) (*Browser, error) {
	b := &Browser{config: config, targets: map[string]*target{}}
	b.conn = wire.NewConn(transport, b.onEvent)
	go func() {
		<-b.conn.Lost()
		for _, p := range b.pages() {
			p.end(ErrChromeGone)
		}
	}()
	// Every new target waits for us, so that it has _biloba and its handlers before its first script.
	err := b.conn.Root().Call(ctx, "Target.setAutoAttach", autoAttach("page", "service_worker", "shared_worker"), nil)
	if err == nil && config.Foreign {
		err = b.chooseDownloadDir(ctx)
	}
	if err != nil {
		b.conn.Close()
		return nil, err
	}
	return b, nil
}

// Lost is closed when the connection has ended.
func (b *Browser) Lost() <-chan struct{} { return b.conn.Lost() }

// Close disposes of the browser's realms, as far as ctx allows, and ends the connection.
// Chrome keeps running.
func (b *Browser) Close(ctx context.Context) {
	b.spare.close()
	var disposals []*wire.Pending
	for _, r := range b.allRealms() {
		disposals = append(disposals, r.dispose())
	}
	_ = wire.WaitAll(ctx, disposals...)
	b.conn.Close()
	if b.config.Foreign { // It may be on this machine after all.
		_ = os.RemoveAll(b.config.DownloadDir)
	}
}

// Abandon ends the connection to a Chrome that no longer answers.
func (b *Browser) Abandon() {
	b.spare.close()
	go b.conn.Close()
}

// Pages lists the open pages that a spec can see, oldest realm first.
func (b *Browser) Pages() []*Page {
	return slices.DeleteFunc(b.pages(), func(p *Page) bool { return !p.realm.inUse.Load() })
}

func (b *Browser) pages() (pages []*Page) {
	for _, r := range b.allRealms() {
		pages = append(pages, r.openPages()...)
	}
	return pages
}

func (b *Browser) allRealms() []*Realm {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.realms)
}

func (b *Browser) realm(id string) *Realm {
	for _, r := range b.allRealms() {
		if r.id == id {
			return r
		}
	}
	return nil
}

func (b *Browser) onEvent(e wire.Event) {
	switch e.Method {
	case "Target.attachedToTarget":
		b.onAttached(nil, wire.Decode[attached](e))
	case "Target.detachedFromTarget":
		b.onDetached(wire.Decode[attached](e).SessionID)
	case "Browser.downloadWillBegin":
		b.onDownloadBegins(e)
	case "Browser.downloadProgress":
		b.onDownloadProgress(e)
	}
}
