package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/onsi/biloba/internal/wire"
)

var errRestless = errors.New("the page navigated while it was being cleaned")

// leaveWithPopups is leave for the page and all that it opened, which it then closes. A popup that
// was simply closed would unload at a time that cannot be known, and could write after the clearing.
func (p *Page) leaveWithPopups(ctx context.Context, onGone func()) error {
	left := map[*Page]loadState{}
	for _, popup := range p.Spawned() {
		popup.Dialogs.reset()
		if err := popup.leave(ctx, false, func() {}); err != nil {
			return fmt.Errorf("a popup: %w", err)
		}
		left[popup] = popup.loading.snapshot()
	}
	if err := p.leave(ctx, false, onGone); err != nil {
		return err
	}
	// No script is left now, but one may have opened or sent off a popup before it went.
	for _, popup := range p.Spawned() {
		if state, known := left[popup]; !known || !state.blank() || state != popup.loading.snapshot() {
			return fmt.Errorf("a popup: %w", errRestless)
		}
		popup.emptied.Store(true)
		if err := popup.close(ctx); err != nil {
			return err
		}
	}
	return nil
}

// leaveKeepingState closes the popups last, when the page can open no more.
func (p *Page) leaveKeepingState(ctx context.Context) error {
	if err := p.leave(ctx, true, func() {}); err != nil {
		return err
	}
	for _, popup := range p.Spawned() {
		if err := popup.close(ctx); err != nil {
			return err
		}
	}
	return nil
}

// leave replaces the page's document with about:blank. Only a document can clear its origin's
// session storage, so each one is first told to do that as its very last act. onGone is called
// once the old document has unloaded, while the blank one is still being built.
func (p *Page) leave(ctx context.Context, keepState bool, onGone func()) error {
	if err := p.Usable(); err != nil {
		return err
	}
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

	if err := p.main.Call(ctx, "Page.navigate", wire.Params{"url": "about:blank"}, nil); err != nil {
		return err
	}
	newProcess := p.main.Send("Runtime.getIsolateId", nil)
	if err := p.await(ctx, func() bool { return p.loading.snapshot().commits > before.commits }); err != nil {
		return err
	}
	onGone()
	if err := p.await(ctx, func() bool { return p.loading.snapshot().settled() }); err != nil {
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
		return errRestless
	}
	return nil
}
