package engine

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/chromedp/cdproto/cdp/jsonv2"

	"github.com/onsi/biloba/internal/wire"
)

// Realm is a browser context: one tab that Biloba opened, and the popups and workers that share
// its cookies and storage.
type Realm struct {
	browser *Browser
	id      string
	inUse   atomic.Bool // false while the realm is a spare, and once it is disposed of
	changed notifier

	residue   residue
	requests  requestLog
	downloads downloadLog
	sockets   socketLog
	overrides overrides
	scripts   scriptList
	emulation emulationState
	routing   routing
	origins   originSet

	mu    sync.Mutex
	pages []*Page
	first *Page // the page that Biloba opened
}

// plainName matches an id that is safe as the name of a folder.
var plainName = regexp.MustCompile(`^[\w-]+$`)

func (b *Browser) newRealm(ctx context.Context) (*Page, error) {
	var created struct {
		ID string `json:"browserContextId"`
	}
	// disposeOnDetach frees the realm of a test process that is killed.
	err := b.conn.Root().Call(ctx, "Target.createBrowserContext", wire.Params{"disposeOnDetach": true}, &created)
	if err != nil {
		return nil, err
	}
	if !plainName.MatchString(created.ID) {
		return nil, fmt.Errorf("the browser gave a context the unusable id %q", created.ID)
	}
	r := &Realm{browser: b, id: created.ID}
	b.mu.Lock()
	b.realms = append(b.realms, r)
	b.mu.Unlock()
	downloads := b.conn.Root().Send("Browser.setDownloadBehavior", wire.Params{
		"browserContextId": r.id, "behavior": "allowAndName", "downloadPath": r.downloadDir(), "eventsEnabled": true,
	})
	page, err := r.newPage(ctx)
	if err == nil {
		err = downloads.Wait(ctx, nil)
	}
	if err != nil {
		r.dispose()
		return nil, err
	}
	return page, nil
}

// newPage opens the realm's first page, or one that takes its place.
func (r *Realm) newPage(ctx context.Context) (*Page, error) {
	r.mu.Lock()
	r.first = nil
	r.mu.Unlock()
	page, err := r.openPage(ctx)
	r.mu.Lock()
	r.first = page
	r.mu.Unlock()
	return page, err
}

func (r *Realm) openPage(ctx context.Context) (*Page, error) {
	var created struct {
		ID string `json:"targetId"`
	}
	// A window of its own keeps the page visible, and so keeps its animation frames running.
	err := r.browser.conn.Root().Call(ctx, "Target.createTarget",
		wire.Params{"url": "about:blank", "browserContextId": r.id, "newWindow": true, "left": windowOffset, "top": windowOffset}, &created)
	if err != nil {
		return nil, err
	}
	var page *Page
	if err := r.await(ctx, func() bool { page = r.page(created.ID); return page != nil }); err != nil {
		return nil, err
	}
	page.cleanAt.Store(int64(page.main.Sent()))
	return page, wire.WaitAll(ctx, page.main.setUp...)
}

// await blocks until done, which is asked again after each event that concerns the realm.
func (r *Realm) await(ctx context.Context, done func() bool) error {
	for {
		changed := r.changed.next()
		if done() {
			return nil
		}
		select {
		case <-changed:
		case <-r.browser.Lost():
			return ErrChromeGone
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// downloadDir joins names as the browser's machine does, which need not be of this one's kind.
func (r *Realm) downloadDir(names ...string) string {
	dir := filepath.Join(r.browser.config.DownloadDir, r.id, filepath.Join(names...))
	switch {
	case !r.browser.config.Foreign:
		return dir
	case strings.HasPrefix(dir, "C:"):
		return strings.ReplaceAll(dir, "/", `\`)
	}
	return filepath.ToSlash(dir)
}

func (r *Realm) openPages() []*Page {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.pages)
}

func (r *Realm) firstPage() *Page {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.first
}

func (r *Realm) page(id string) *Page {
	for _, p := range r.openPages() {
		if p.id == id {
			return p
		}
	}
	return nil
}

func (r *Realm) add(p *Page) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pages = append(r.pages, p)
}

func (r *Realm) remove(p *Page) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pages = slices.DeleteFunc(r.pages, func(other *Page) bool { return other == p })
}

// dispose destroys the realm with all that is in it. It does not wait for Chrome.
func (r *Realm) dispose() *wire.Pending {
	b := r.browser
	r.inUse.Store(false)
	r.routing.reset()
	b.mu.Lock()
	b.realms = slices.DeleteFunc(b.realms, func(other *Realm) bool { return other == r })
	b.mu.Unlock()
	for _, p := range r.openPages() {
		p.end(ErrClosed)
	}
	return b.conn.Root().SendThen("Target.disposeBrowserContext", wire.Params{"browserContextId": r.id},
		func(jsonv2.Value, error) { _ = os.RemoveAll(r.downloadDir()) })
}
