package download

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Config is what a List needs.
type Config struct {
	// Browser is the browser's own session.
	Browser   *wire.Session
	ContextID cdp.BrowserContextID
	// Dir is a folder on the browser's machine. Each browser context has a folder in it.
	Dir string
	// Remote marks a browser that may not share this machine's files. ReadRemote reads one of its files.
	Remote     bool
	ReadRemote func(ctx context.Context, path string) ([]byte, error)
}

// List holds the downloads of one browser context.
type List struct {
	config Config

	mu  sync.Mutex
	all []*Download
	// expected counts the downloads that a page has asked for and Chrome has yet to announce.
	expected int
}

// NewList makes an empty list.
func NewList(config Config) *List { return &List{config: config} }

// Enable has Chrome save the browser context's downloads in its folder, and announce them.
func (l *List) Enable() *wire.Pending {
	return wire.Send(l.config.Browser, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
		BrowserContextID: l.config.ContextID, Behavior: cdpbrowser.SetDownloadBehaviorBehaviorAllowAndName,
		DownloadPath: l.path(), EventsEnabled: wire.Ptr(true),
	})
}

// RemoveDir deletes the browser context's folder, if it is on this machine.
func (l *List) RemoveDir() { _ = os.RemoveAll(l.path()) }

// path names a file in the browser context's folder, with the separators of the browser's machine.
func (l *List) path(names ...string) string {
	dir := filepath.Join(l.config.Dir, string(l.config.ContextID), filepath.Join(names...))
	switch {
	case !l.config.Remote:
		return dir
	case strings.HasPrefix(dir, "C:"):
		return strings.ReplaceAll(dir, "/", `\`)
	}
	return filepath.ToSlash(dir)
}

// Expect records that a page has asked for a download, which Chrome announces a little later.
func (l *List) Expect() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.expected++
}

// OnBegin records a download of page, and reports whether Expect had been called for it.
func (l *List) OnBegin(page target.Page, event cdpbrowser.EventDownloadWillBegin) (expected bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.all = append(l.all, &Download{GUID: event.GUID, URL: event.URL, Filename: event.SuggestedFilename, list: l, page: page})
	expected = l.expected > 0
	l.expected = max(0, l.expected-1)
	return expected
}

// OnProgress reports whether the event ended one of the list's downloads.
func (l *List) OnProgress(event cdpbrowser.EventDownloadProgress) (ended bool) {
	var state State
	switch event.State {
	case cdpbrowser.DownloadProgressStateCompleted:
		state = Complete
	case cdpbrowser.DownloadProgressStateCanceled:
		state = Cancelled
	default:
		return false
	}
	for _, d := range l.snapshot() {
		if d.GUID == event.GUID {
			d.state.Store(int32(state))
			ended = true
		}
	}
	return ended
}

func (l *List) snapshot() []*Download {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.all)
}

// Of lists the downloads of a page and its frames, oldest first.
func (l *List) Of(page target.Page) []*Download {
	return slices.DeleteFunc(l.snapshot(), func(d *Download) bool { return d.page != page })
}

// FirstActive gives the oldest download that is under way, or nil.
func (l *List) FirstActive() *Download {
	for _, d := range l.snapshot() {
		if d.State() == Active {
			return d
		}
	}
	return nil
}

// Unfinished reports whether a download is under way or expected.
func (l *List) Unfinished() bool {
	l.mu.Lock()
	expected := l.expected
	l.mu.Unlock()
	return expected > 0 || l.FirstActive() != nil
}

// Reset cancels and forgets the downloads, and removes their files.
func (l *List) Reset(ctx context.Context) {
	l.mu.Lock()
	all := l.all
	l.all, l.expected = nil, 0
	l.mu.Unlock()
	for _, d := range all {
		if d.state.CompareAndSwap(int32(Active), int32(Cancelled)) {
			params := cdpbrowser.CancelDownloadParams{GUID: d.GUID, BrowserContextID: l.config.ContextID}
			_ = wire.Send(l.config.Browser, cdpbrowser.CancelDownload, params).Wait(ctx, nil)
		}
		d.removed.Store(true)
		_ = os.Remove(d.path())
	}
}
