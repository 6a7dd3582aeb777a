// Package target is what the engine's features have in common: Chrome's targets (pages, frames in
// other processes, and workers), a narrow view of the page that each is part of, and the settings
// that hold in all targets of a browser context.
package target

import (
	"context"
	"errors"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	cdptarget "github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/wire"
)

// ErrClosed is the error of a page that has been closed.
var ErrClosed = errors.New("the tab was closed")

// Kind is Chrome's type of a target.
type Kind string

// The kinds of target.
const (
	KindBrowser Kind = "browser"
	KindPage    Kind = "page"
	// KindFrame is a frame in another process than its parent. Other frames are part of their parent's target.
	KindFrame         Kind = "iframe"
	KindWorker        Kind = "worker"
	KindServiceWorker Kind = "service_worker"
	KindSharedWorker  Kind = "shared_worker"
)

// Target is a page, a frame in a process of its own, or a worker, with the session that talks to it.
type Target struct {
	*wire.Session
	TargetID cdptarget.ID
	Kind     Kind
	// Page is the page that the target is part of. A service worker or a shared worker counts as
	// part of the first page of its browser context.
	Page Page

	applied map[string]*Override // guarded by the mutex of the browser context's Overrides
}

// Page is all that a feature knows of a tab or popup. Two values are equal if they are the same page.
type Page interface {
	// Main is the target of the page's main frame. Its id is also that of the frame.
	Main() *Target
	// Life ends, with Err as its cause, when the page is closed, crashes or loses its browser.
	Life() context.Context
	// Err tells why Life has ended, or is nil.
	Err() error
	// Usable is Err, and is also an error while the page is known to be stuck.
	Usable() error
	// Owns reports whether other is this page, or was opened by it directly or not.
	Owns(other Page) bool
	// BeingCleaned reports whether the page's spec is over and its document is being removed.
	BeingCleaned() bool
	// Muted reports whether the page is being cleaned or has ended. What it does then is not
	// reported in any spec.
	Muted() bool
	// Await blocks until done reports true, or until the page or ctx ends. It calls done again after
	// each event of the page's browser context, and after each Notify.
	Await(ctx context.Context, done func() bool) error
	// Notify wakes the calls of Await, after a change that no event announces.
	Notify()
}

// HasDocuments reports whether the target is a page or a frame, rather than a worker.
func (t *Target) HasDocuments() bool { return t.Kind == KindPage || t.Kind == KindFrame }

// EvictMemoryCache empties the memory cache of a page's or a frame's renderer. Leaving the cache off
// instead would add no-cache headers to requests.
func (t *Target) EvictMemoryCache() {
	if t.HasDocuments() {
		wire.Send(t, network.SetCacheDisabled, network.SetCacheDisabledParams{CacheDisabled: true})
		wire.Send(t, network.SetCacheDisabled, network.SetCacheDisabledParams{CacheDisabled: false})
	}
}

// Ping sends a script that does nothing. Its reply shows that the target is responsive, and comes
// after the events of all that the target did before.
func (t *Target) Ping() *wire.Pending {
	return wire.Send(t, runtime.Evaluate, runtime.EvaluateParams{Expression: "0"})
}

// CallWhenActive is Call for a command that Chrome refuses in the instant when it swaps a page's
// documents. It repeats the command until the new document is in place.
func (t *Target) CallWhenActive(ctx context.Context, method string, params, result any) error {
	for {
		err := t.Call(ctx, method, params, result)
		if wire.Refused(err) != "Not attached to an active page" {
			return err
		}
		if err := t.Ping().Wait(ctx, nil); err != nil && wire.Refused(err) == "" {
			return err
		}
	}
}
