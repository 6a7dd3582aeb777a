package engine

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp"
	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/wire"
)

// departure follows the attempts to navigate away from one document, so that an action is never lost
// in one, or run twice.
//
// While a navigation is under way, Chrome holds back the commands for that frame's process. If the
// navigation then changes process, Chrome fails them with the same error as a command that it had
// already delivered, and which may have run. Two things tell those apart:
//
//   - A command that must not be repeated is not sent while the document is known to be leaving.
//   - For a navigation that Go has yet to hear of, the page counts those that it starts, and signals
//     each. An action carries the count that Go had heard, and does nothing if the page's is higher.
//     So if a signal comes with no token before it, the action has not run and never will.
type departure struct {
	mu    sync.Mutex
	state departureState
}

type departureState struct {
	// signals is how many navigations the page has said that it starts.
	signals int
	// requested is when the page asked for a navigation that Chrome has not begun. It is zero if there is none.
	requested time.Time
	// begun counts the navigations that Chrome has begun, and survived those that the document is known to have outlived.
	begun, survived int
	// unproven is set after a pause in beforeunload, in which the document answers although it may be leaving.
	unproven bool
}

// maxRequestDelay is how long Chrome is given to begin a navigation that the page has asked for. It
// drops some with no event, such as going back from the first entry of the history.
const maxRequestDelay = 250 * time.Millisecond

func (d *departure) update(change func(*departureState)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	change(&d.state)
}

func (d *departure) snapshot() departureState {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.state
}

// onCount hears the page's count, as text: in a signal, or in its refusal to act.
func (d *departure) onCount(text string) {
	count, _ := strconv.Atoi(text) // Only Biloba's own script can send it.
	d.update(func(s *departureState) {
		if count > s.signals {
			s.signals, s.requested = count, time.Now()
		}
	})
}

func (d *departure) onRequested() { d.update(func(s *departureState) { s.requested = time.Now() }) }

func (d *departure) onBegun() {
	d.update(func(s *departureState) { s.begun, s.requested = s.begun+1, time.Time{} })
}

// onPausedToLeave hears that the document has paused in beforeunload, or is about to go on from there.
func (d *departure) onPausedToLeave() {
	d.update(func(s *departureState) { s.requested, s.unproven = time.Now(), true })
}

// onStayed hears that a requested navigation was cancelled, or kept the document.
func (d *departure) onStayed() { d.update(func(s *departureState) { s.requested = time.Time{} }) }

// rootDocument is the document of the target's outermost frame, or nil. Only that frame's navigations
// hold back the target's commands.
func (t *attachment) rootDocument() *Document {
	return t.page.frames.in(t, cdp.FrameID(t.TargetID))
}

// onNavigationEvent passes an event of the target's outermost frame to its document's departure.
func (t *attachment) onNavigationEvent(e wire.Event) {
	root := t.rootDocument()
	if root == nil {
		return
	}
	switch e.Method {
	case cdproto.EventPageFrameRequestedNavigation:
		event := wire.Decode[cdppage.EventFrameRequestedNavigation](e)
		if event.FrameID == root.frameID && event.Disposition == cdppage.ClientNavigationDispositionCurrentTab && !strings.HasPrefix(event.URL, "javascript:") {
			root.departure.onRequested()
		}
	case cdproto.EventPageFrameStartedNavigating:
		if wire.Decode[cdppage.EventFrameStartedNavigating](e).FrameID == root.frameID {
			root.departure.onBegun()
		}
	case cdproto.EventPageNavigatedWithinDocument:
		if wire.Decode[cdppage.EventNavigatedWithinDocument](e).FrameID == root.frameID {
			root.departure.onStayed()
		}
	}
}

// awaitStaying waits until no navigation is known to be taking d's process from it. It returns
// ErrStale if one has done so.
func (d *Document) awaitStaying(ctx context.Context) error {
	root := d.target.rootDocument()
	for root != nil {
		s := root.departure.snapshot()
		switch left := maxRequestDelay - time.Since(s.requested); {
		case s.begun > s.survived:
			// Chrome holds this back like any command, but it is safe to lose.
			if err := root.post("0", false).Wait(ctx, nil); wire.Refused(err) != "" || errors.Is(err, wire.ErrDetached) {
				d.page.frames.drop(func(other *Document) bool { return other == root || other == d })
				return ErrStale
			} else if err != nil {
				return err
			}
			root.departure.update(func(now *departureState) { now.survived = max(now.survived, s.begun) })
		case left > 0:
			brief, cancel := context.WithTimeout(ctx, left)
			_ = d.page.await(brief, func() bool { return root.departure.snapshot() != s || d.target.rootDocument() != root })
			cancel()
			if s.unproven && d.page.Err() == nil && d.target.rootDocument() != root {
				return ErrStale
			}
			if ctx.Err() != nil || d.page.Err() != nil || d.target.rootDocument() != root {
				return nil // The command itself will say what has happened.
			}
		case s.unproven:
			root.departure.update(func(now *departureState) { now.begun, now.unproven = now.begun+1, false })
		default:
			return nil
		}
	}
	return nil
}
