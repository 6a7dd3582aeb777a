package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"sync"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpnetwork "github.com/chromedp/cdproto/network"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/storage"

	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/wire"
)

var errNavigatedWhileCleaning = errors.New("the page navigated while it was being cleaned")

// leaveWithPopups calls leave for the page and all its popups, and then closes those. A popup that
// was simply closed would unload at a time that cannot be known, and could write after the clearing.
func leaveWithPopups(ctx context.Context, p *Page, onGone func()) error {
	if err := stopWorkers(ctx, p); err != nil {
		return err
	}
	left := map[*Page]loadState{}
	for _, popup := range p.Spawned() {
		popup.Dialogs.Reset()
		if err := leave(ctx, popup, false, func() {}); err != nil {
			return fmt.Errorf("a popup: %w", err)
		}
		left[popup] = popup.loading.snapshot()
	}
	if err := leave(ctx, p, false, onGone); err != nil {
		return err
	}
	if err := clearAfterStragglers(ctx, p, onGone); err != nil {
		return err
	}
	// No script is left now, but one may have opened or navigated a popup before it went.
	for _, popup := range p.Spawned() {
		if state, known := left[popup]; !known || !state.blank() || state != popup.loading.snapshot() {
			return fmt.Errorf("a popup: %w", errNavigatedWhileCleaning)
		}
		popup.unloaded.Store(true)
		if err := popup.close(ctx); err != nil {
			return err
		}
	}
	return nil
}

// clearAfterStragglers calls clear again if a cancelled request or a lost worker may have written
// after the first time. Each has sent its last message to Chrome's network or storage process by
// now, and a round trip through those processes lets them take it in.
func clearAfterStragglers(ctx context.Context, p *Page, clear func()) error {
	left := p.context.reuse.Snapshot()
	if !left.Cancelled && left.LostWorker == "" {
		return nil
	}
	if err := awaitLostWorkers(ctx, p); err != nil {
		return err
	}
	trips := []*wire.Pending{p.main.Send(cdpnetwork.CommandClearBrowserCookies, nil)}
	if left.LostWorker != "" && left.Origin != "" {
		trips = append(trips, wire.Send(p.main, storage.ClearDataForOrigin, storage.ClearDataForOriginParams{Origin: left.Origin, StorageTypes: "all"}))
	}
	if err := wire.WaitAll(ctx, trips...); err != nil {
		return err
	}
	clear()
	return nil
}

// leaveKeepingState calls leave for the page without clearing anything. It closes the popups last,
// when the page can open no more.
func leaveKeepingState(ctx context.Context, p *Page) error {
	if err := leave(ctx, p, true, func() {}); err != nil {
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
//
// Going straight to the next spec's page would save a navigation, but the old page could then write
// after the clearing, and would be in the new page's history.
func leave(ctx context.Context, p *Page, keepState bool, onGone func()) error {
	if err := p.Usable(); err != nil {
		return err
	}
	before := p.loading.snapshot()
	if before.pendingLoader != "" { // Chrome holds commands back while a navigation is pending.
		p.main.Send(cdppage.CommandStopLoading, nil)
	}
	main, _ := p.frames.get(p.frameID())
	origin := p.context.reuse.Snapshot().Origin
	if !keepState && (main == nil || origin != "" && main.origin != origin) {
		return fmt.Errorf("the page had left %s, whose session storage only a document of that origin can clear", origin)
	}
	cleared, _ := json.Marshal(p.context.reuse.ClearedKeys()) // Strings always marshal.
	arguments := []*runtime.CallArgument{{Value: jsonv2.Value(strconv.FormatBool(keepState))}, {Value: cleared}}
	oldProcess := p.main.Send(runtime.CommandGetIsolateID, nil)
	commitsWhenTold := p.context.traffic.FrameCommits()
	var notices []*wire.Pending
	for _, d := range p.frames.all() {
		notices = append(notices, wire.Send(d.target, runtime.CallFunctionOn, runtime.CallFunctionOnParams{
			FunctionDeclaration: "(keep,cleared)=>_biloba.leave(keep,cleared)", Arguments: arguments, UniqueContextID: d.uniqueID,
		}))
	}
	toBlank := sync.OnceValue(func() *wire.Pending {
		return wire.Send(p.main, cdppage.Navigate, cdppage.NavigateParams{URL: "about:blank"})
	})
	// In a frame that stays, the commit reaches the renderer after the notices, so the browser process can
	// prepare it meanwhile. Not so if the notices are being held back. And with keepState a stuck page is
	// killed rather than disposed of, by a command that a pending navigation would hold back.
	early := p.keepsFrame.Load() && before.pendingLoader == "" && !keepState
	if early {
		toBlank()
	}
	for _, notice := range notices {
		var result evaluation
		err := notice.Wait(ctx, &result)
		if err == nil && result.ExceptionDetails != nil {
			err = errors.New(console.DescribeException(result.ExceptionDetails))
		}
		if early && wire.Refused(err) != "" {
			return errors.New("the old document had navigated, or unloads in another process")
		}
		if err != nil {
			return fmt.Errorf("the page could not be told to leave: %w", err)
		}
	}

	if err := toBlank().Wait(ctx, nil); err != nil {
		return err
	}
	if err := p.await(ctx, func() bool { return p.loading.snapshot().commits > before.commits }); err != nil {
		return err
	}
	unloaded := main != nil && main.unloaded.Load()
	p.keepsFrame.Store(unloaded)
	onGone()
	if err := p.await(ctx, func() bool { return p.loading.snapshot().settled() }); err != nil || keepState {
		return err
	}
	if !unloaded { // A document is not heard if its scripts are off, or if Chrome has replaced its frame.
		if err := requireSameProcess(ctx, p, oldProcess); err != nil {
			return err
		}
	}
	if p.context.traffic.FrameCommits() != commitsWhenTold+1 || p.loading.snapshot().commits != before.commits+1 {
		return errNavigatedWhileCleaning
	}
	return nil
}

// requireSameProcess fails unless the page is in the process that answered old, a Runtime.getIsolateId.
func requireSameProcess(ctx context.Context, p *Page, old *wire.Pending) error {
	var processes [2]runtime.GetIsolateIDResult
	if err := errors.Join(old.Wait(ctx, &processes[0]), p.main.Call(ctx, runtime.CommandGetIsolateID, nil, &processes[1])); err != nil {
		return err
	}
	if processes[0] != processes[1] {
		return errors.New("the old document unloads in another process, at a time that cannot be known")
	}
	return nil
}
