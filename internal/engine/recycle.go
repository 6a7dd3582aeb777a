package engine

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/wire"
)

// inPlaceDeadline is how long cleaning in place may take before the page is given up as stuck.
const inPlaceDeadline = 2 * time.Second

// frozenDeadline is how long Chrome itself may take to answer before the connection is given up.
const frozenDeadline = 3 * time.Second

// Recycled is the page for the next spec.
type Recycled struct {
	Page *Page
	// Why is the reason for which the old page could not be used again, or nil.
	Why error
}

// Recycle closes every page but root, and gives a blank page that shows nothing of what went
// before: root itself where that is certain, and otherwise a page in a new realm. With keepState
// the realm stays, with its cookies, storage and caches.
func (b *Browser) Recycle(ctx context.Context, root *Page, keepState bool) (Recycled, error) {
	realm := root.realm
	for _, p := range realm.openPages() {
		p.retiring.Store(true)
	}
	for _, other := range b.allRealms() {
		if other != realm && other.inUse.Load() {
			other.dispose()
		}
	}
	root.bridge.close()
	realm.routing.reset()

	quick, cancel := WithDeadline(ctx, inPlaceDeadline)
	why := root.cleanInPlace(quick, keepState)
	cancel()
	if why == nil {
		return Recycled{Page: root}, nil
	}
	probe, cancel := WithDeadline(ctx, frozenDeadline)
	defer cancel()
	if err := b.conn.Root().Call(probe, "Browser.getVersion", nil, nil); err != nil {
		return Recycled{}, err
	}
	if !keepState {
		realm.dispose()
		page, err := b.NewPage(ctx)
		return Recycled{page, why}, err
	}
	realm.killStuckProcesses(ctx)
	for _, p := range realm.openPages() {
		p.end(ErrClosed)
		if err := p.close(ctx); err != nil {
			return Recycled{}, err
		}
	}
	realm.lift()
	realm.forget(ctx)
	page, err := realm.newPage(ctx)
	return Recycled{page, why}, err
}

func (p *Page) cleanInPlace(ctx context.Context, keepState bool) error {
	if err := p.Usable(); err != nil {
		return err
	}
	p.Dialogs.reset()
	if p.viewport.touched.Load() {
		return errors.New("touch emulation, after which Chrome no longer reports a mouse")
	}
	if err := p.certain(); err != nil && !keepState {
		return err
	}
	// The blank page must not get the scripts, and the old one must not get the real network.
	commands := p.realm.undo(func(key string) bool { return key == scriptsKey })
	used := p.cleanAt.Load() != int64(p.main.Sent()) || p.realm.residue.snapshot() != residueState{}
	if used {
		var err error
		if keepState {
			err = p.leaveKeepingState(ctx)
		} else {
			err = p.leaveWithPopups(ctx, func() { commands = append(commands, p.clearData()...) })
		}
		if err != nil {
			return err
		}
	}
	commands = slices.Concat(commands, p.realm.lift(), p.resetViewport(), p.resetMouse())
	if used {
		if err := p.callSettled(ctx, "Page.resetNavigationHistory", nil, nil); err != nil {
			return err
		}
	}
	if err := wire.WaitAll(ctx, commands...); err != nil {
		return err
	}
	if used && !p.loading.snapshot().blank() {
		return errRestless
	}
	if len(p.Spawned()) > 0 {
		return errors.New("the page opened a popup while it was being cleaned")
	}
	if err := p.certain(); err != nil && !keepState { // The page may have done more as it left.
		return err
	}
	p.realm.forget(ctx)
	if !keepState {
		p.realm.origins.reset()
	}
	p.frames.reset()
	p.Console.reset()
	p.Errors.reset()
	p.Invalid.reset()
	p.Dialogs.reset()
	p.cleanAt.Store(int64(p.main.Sent()))
	p.retiring.Store(false)
	return nil
}

// clearData removes what the realm's documents have stored.
func (p *Page) clearData() (commands []*wire.Pending) {
	left := p.realm.residue.snapshot()
	if left.network {
		commands = append(commands, p.main.Send("Network.clearBrowserCookies", nil), p.main.Send("Network.clearBrowserCache", nil))
	}
	if left.origin != "" {
		commands = append(commands, p.main.Send("Storage.clearDataForOrigin", wire.Params{"origin": left.origin, "storageTypes": "all"}))
	}
	return commands
}

// certain tells why cleaning in place might miss something, or is nil.
func (p *Page) certain() error {
	if reason := p.realm.residue.snapshot().tainted; reason != "" {
		return errors.New(reason)
	}
	if p.realm.downloads.unfinished() {
		return errors.New("an unfinished download")
	}
	return nil
}

// killStuckProcesses crashes the renderers that do not answer. A service worker would keep one
// alive after its pages are closed, and the site's next page would be put in it.
func (r *Realm) killStuckProcesses(ctx context.Context) {
	var kills sync.WaitGroup
	for _, t := range r.targets() {
		kills.Go(func() {
			if t.hasDocuments() && !answeredWithin(t.ping(), probeDeadline) {
				awaitBriefly(ctx, []*wire.Pending{t.Send("Page.crash", nil)}) // The crash ends the command.
			}
		})
	}
	kills.Wait()
}

// lift undoes the settings of the last spec.
func (r *Realm) lift() []*wire.Pending {
	r.scripts.reset()
	return append(r.undo(func(string) bool { return true }), r.resetEmulation()...)
}

// forget empties the realm's own records.
func (r *Realm) forget(ctx context.Context) {
	r.cancelDownloads(ctx)
	r.requests.reset()
	r.sockets.reset()
	r.residue.reset()
	if r.browser.config.Isolated {
		r.routing.reopen()
	}
}
