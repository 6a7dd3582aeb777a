package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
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
	if keepState {
		for _, popup := range p.Spawned() {
			if err := popup.close(ctx); err != nil {
				return err
			}
		}
	} else if err := p.certain(); err != nil {
		return err
	}
	// The blank page must not get the scripts, and the old one must not get the real network.
	commands := p.realm.undo(func(key string) bool { return key == scriptsKey })
	used := p.cleanAt.Load() != int64(p.main.Sent()) || p.realm.residue.snapshot() != residueState{}
	if used {
		if err := p.leave(ctx, keepState); err != nil {
			return err
		}
		commands = append(commands, p.main.Send("Page.resetNavigationHistory", nil))
	}
	commands = slices.Concat(commands, p.realm.lift(), p.resetViewport(), p.resetMouse())
	if left := p.realm.residue.snapshot(); !keepState {
		if left.network {
			commands = append(commands, p.main.Send("Network.clearBrowserCookies", nil), p.main.Send("Network.clearBrowserCache", nil))
		}
		if left.origin != "" {
			commands = append(commands, p.main.Send("Storage.clearDataForOrigin", wire.Params{"origin": left.origin, "storageTypes": "all"}))
		}
	}
	if err := wire.WaitAll(ctx, commands...); err != nil {
		return err
	}
	if s := p.loading.snapshot(); used && (s.url != "about:blank" || s.pendingLoader != "") {
		return errors.New("the page navigated while it was being cleaned")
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
	p.Dialogs.reset()
	p.cleanAt.Store(int64(p.main.Sent()))
	p.retiring.Store(false)
	return nil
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

// leave replaces the page's document with about:blank. Only a document can clear its origin's
// session storage, so each one is first told to do that as its very last act.
func (p *Page) leave(ctx context.Context, keepState bool) error {
	before := p.loading.snapshot()
	if before.pendingLoader != "" { // Chrome holds commands back while a navigation is pending.
		p.main.Send("Page.stopLoading", nil)
	}
	main, _ := p.frames.get(p.id)
	origin := p.realm.residue.snapshot().origin
	if !keepState && (main == nil || origin != "" && main.origin != origin) {
		return errors.New("the page has left the origin that it used")
	}
	var farewells []*wire.Pending
	for _, d := range p.frames.all() {
		farewells = append(farewells, d.target.Send("Runtime.callFunctionOn", wire.Params{
			"functionDeclaration": "keep=>_biloba.leave(keep)", "arguments": []wire.Params{{"value": keepState}}, "uniqueContextId": d.unique,
		}))
	}
	oldProcess := p.main.Send("Runtime.getIsolateId", nil)
	for _, farewell := range farewells {
		var result evaluation
		err := farewell.Wait(ctx, &result)
		if err == nil && result.Exception != nil {
			err = errors.New(result.Exception.describe())
		}
		if err != nil {
			return fmt.Errorf("the page could not be told to leave: %w", err)
		}
	}
	told := p.realm.requests.frameCommits()

	var nav navigation
	if err := p.main.Call(ctx, "Page.navigate", wire.Params{"url": "about:blank"}, &nav); err != nil {
		return err
	}
	newProcess := p.main.Send("Runtime.getIsolateId", nil)
	if err := p.await(ctx, func() bool { s := p.loading.snapshot(); return s.commits > before.commits && s.settled() }); err != nil {
		return err
	}
	var processes [2]struct {
		ID string `json:"id"`
	}
	if err := errors.Join(oldProcess.Wait(ctx, &processes[0]), newProcess.Wait(ctx, &processes[1])); err != nil || keepState {
		return err
	}
	if processes[0] != processes[1] {
		return errors.New("the old document unloads in another process, at a time that cannot be known")
	}
	if p.realm.requests.frameCommits() != told+1 || p.loading.snapshot().commits != before.commits+1 {
		return errors.New("the page navigated while it was being cleaned")
	}
	return nil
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
