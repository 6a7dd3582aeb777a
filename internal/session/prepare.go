package session

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/shaker"
	"github.com/onsi/biloba/internal/text"
)

// Prepare ends the previous spec, gives the root tab a clean page, and begins the next spec.
func (s *Session) Prepare() error {
	s.t.Helper()
	s.flushAudits()
	s.endAudits()
	s.spec.end()
	s.alarms.discard()
	s.Evidence.EndLog(s.Pages)
	if err := s.reset(s.Config.KeepState); err != nil {
		return err
	}
	if ginkgohook.InCleanup() { // Called from DeferCleanup: there is no next spec to set up.
		return nil
	}
	detach := func() {}
	if !s.Config.Evidence.OnProgress.Disabled {
		detach = s.t.AttachProgressReporter(func() string { return s.Evidence.ProgressReport(s.Pages()) })
	}
	s.spec.begin(detach)
	s.startRecord()
	// Clean-ups run last first. Ginkgo knows of a failure only once its node has ended, so the last
	// alarms get a node of their own, before the one that saves the evidence.
	s.t.DeferCleanup(s.untilNextPrepare(func() {
		s.endAudits()
		s.endRecord()
		s.conn.Load().browser.EndRoutes() // An assertion in a route's handler must not fail whatever runs next.
		s.alarms.flush()
		s.spec.end()
	}))
	s.t.DeferCleanup(s.untilNextPrepare(s.flushPageErrors))
	return nil
}

// SpecNumber counts the calls of Prepare. State that belongs to one spec can tell by it that the
// spec is over.
func (s *Session) SpecNumber() int { return s.spec.current() }

// UndoAfterSpec runs undo when the running spec ends, unless Prepare has been called again by then.
// It is for settings that must not reach the next spec of an Ordered container, where no Prepare
// comes between. In a DeferCleanup it does nothing.
func (s *Session) UndoAfterSpec(undo func(context.Context)) {
	s.t.Helper()
	if ginkgohook.InCleanup() {
		return
	}
	s.t.DeferCleanup(s.untilNextPrepare(func() {
		ctx, cancel := context.WithTimeout(ginkgohook.NodeContext(), cleanUpTimeout)
		defer cancel()
		undo(ctx)
	}))
}

// untilNextPrepare gives a function that does work, or nothing once Prepare has been called again.
func (s *Session) untilNextPrepare(work func()) func() {
	number := s.spec.current()
	return func() {
		if s.spec.current() == number {
			work()
		}
	}
}

// reset gives the root tab a clean page, in a restarted Chrome if need be.
func (s *Session) reset(keepState bool) error {
	ctx, cancel := s.SetUpContext()
	defer cancel()
	page, err := s.cleanPage(ctx, keepState)
	if err != nil {
		return err
	}
	s.root.Store(page)
	s.Watchers.Reset()
	s.Clocks.Reset()
	return nil
}

func (s *Session) cleanPage(ctx context.Context, keepState bool) (*engine.Page, error) {
	old := s.conn.Load()
	if old.alive() && old.lease.Due(!keepState) { // State that is to be kept is not given up on a guess.
		if keepState {
			s.t.AddReportEntryVisibilityFailureOrVerbose("Biloba connected anew", "The remote browser's session limit was near, so the kept state is lost.")
		}
		old.close() // First, since the new connection may need its seat.
		return s.dial(ctx, old.endpoint, func() {})
	}
	page, err := s.recycle(ctx, old.browser, keepState)
	if err != nil && ctx.Err() == nil {
		if !old.alive() {
			old.causeOfLoss() // While the loss still counts as the other side's doing.
		}
		old.closing.Store(true)
		old.browser.Abandon()
		if page, err = s.reconnect(ctx, old.endpoint); err == nil {
			old.release()
		} else {
			old.closing.Store(false)
		}
	}
	return page, err
}

func (s *Session) recycle(ctx context.Context, browser *engine.Browser, keepState bool) (*engine.Page, error) {
	root := s.Root()
	if errors.Is(root.Err(), engine.ErrChromeGone) {
		return nil, engine.ErrChromeGone
	}
	recycled, err := browser.Recycle(ctx, root, keepState)
	if recycled.Why != nil {
		s.t.AddReportEntryVisibilityFailureOrVerbose("Biloba replaced the browser context", text.Safe("It could not be cleaned in place: "+s.Redact(recycled.Why.Error())))
	}
	return recycled.Page, err
}

// startShaking begins the spec's disturbances, in all the tabs that it starts with.
func (s *Session) startShaking() {
	if s.Config.Shake == nil {
		return
	}
	fresh := shaker.New(s.Config.Shake.For(s.t.Name()))
	s.shaker.Store(fresh)
	ctx, cancel := s.SetUpContext()
	defer cancel()
	for _, page := range s.Pages() {
		if err := fresh.Disturb(ctx, page); err != nil && page.Usable() == nil {
			s.Raise(fmt.Errorf("%s: %w", shake.SeedVariable, err))
			return
		}
	}
}

// specState knows whether a spec is running, so that nothing is reported in the wrong one.
type specState struct {
	mu     sync.Mutex
	number int
	ended  bool
	// reported is set once the spec's evidence has been saved.
	reported bool
	// detach removes the spec's progress reporter.
	detach func()
}

func (s *specState) begin(detach func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.number++
	s.ended, s.detach = false, detach
}

func (s *specState) end() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.detach != nil {
		s.detach()
	}
	s.ended, s.detach = true, nil
}

func (s *specState) current() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.number
}

// running is also true before the first Prepare, so that a BeforeSuite can fail too.
func (s *specState) running() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return !s.ended
}

// claimReport is true the first time that it is called in a spec that Prepare began.
func (s *specState) claimReport() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	first := !s.reported && !s.ended && s.number > 0
	s.reported = true
	return first
}

// allowReport lets claimReport be true once more.
func (s *specState) allowReport() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reported = false
}
