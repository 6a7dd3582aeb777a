// Package session is one test process's use of Chrome: its connection and root page, the start and
// end of each spec, and the failures that come from a page with no call asking about them.
package session

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/clock"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/evidence"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/launch"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/shaker"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/testrunner"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/watch"
)

// Session is what the tabs of one ConnectToChrome, or of one Open, share.
type Session struct {
	// Config does not change after the session is made.
	Config *Config
	// Evidence records the running spec.
	Evidence *evidence.Recorder
	// Clocks and Watchers are those that the running spec has started.
	Clocks   clock.Table
	Watchers watch.Table

	t    testrunner.T
	conn atomic.Pointer[connection]
	root atomic.Pointer[engine.Page]
	// life ends with the session.
	life context.Context
	end  context.CancelFunc

	spec   specState
	alarms alarms
	audits audits
	input  inputLog
	// shaker is nil unless the spec's timing is being disturbed.
	shaker atomic.Pointer[shaker.Shaker]
	// allowedErrors match the messages of the page errors that the spec has excused.
	allowedErrors lists.Synced[*allowedError]
}

const (
	// setUpTimeout is the least time allowed for opening a tab, however short the command timeout.
	setUpTimeout = 30 * time.Second
	// cleanUpTimeout bounds work whose failure nobody needs to hear of, such as closing the connection.
	cleanUpTimeout = 2 * time.Second
)

func newSession(t testrunner.T, config *Config) *Session {
	config.Evidence.TestID = config.TestIDAttribute
	s := &Session{t: t, Config: config, Evidence: evidence.NewRecorder(t, config.Evidence)}
	s.life, s.end = context.WithCancel(context.Background())
	s.alarms.t, s.alarms.specRunning = t, s.spec.running
	return s
}

// Connect opens a root page for the specs of a Ginkgo process, until the running node is cleaned up.
// endpointIndex chooses among several remote browsers.
func Connect(t testrunner.T, config *Config, endpointIndex int) (*Session, error) {
	s := newSession(t, config)
	if err := s.connect(context.Background(), endpointIndex); err != nil {
		return nil, err
	}
	ginkgohook.Listeners.Add(s)
	return s, nil
}

// connect makes the first connection, unless wanted ends before.
func (s *Session) connect(wanted context.Context, endpointIndex int) error {
	endpoint, err := launch.Find(s.Config.ChromeURL, s.t.ParallelTotal() > 1, endpointIndex)
	if err != nil {
		return err
	}
	ctx, cancel := s.SetUpContext()
	defer cancel()
	defer context.AfterFunc(wanted, cancel)()
	page, err := s.dial(ctx, endpoint, func() {})
	if err != nil && endpoint.Dir != "" && ctx.Err() == nil { // Chrome may have died since it was started.
		page, err = s.reconnect(ctx, endpoint)
	}
	s.root.Store(page)
	return err
}

// Close ends the session and closes its pages. It never fails: a suite that has passed stays passed.
func (s *Session) Close() {
	ginkgohook.Listeners.Remove(s)
	s.spec.end()
	s.conn.Load().close()
	s.end()
}

// T is the running spec or test.
func (s *Session) T() testrunner.T { return s.t }

// Root is the root tab's present page. Prepare may replace it.
func (s *Session) Root() *engine.Page { return s.root.Load() }

// Pages lists the session's open pages, the root first.
func (s *Session) Pages() []*engine.Page { return s.conn.Load().browser.Pages() }

// NewPage opens a blank page in a browser context of its own.
func (s *Session) NewPage() (*engine.Page, error) {
	ctx, cancel := s.SetUpContext()
	defer cancel()
	page, err := s.conn.Load().browser.NewPage(ctx)
	if err != nil {
		return nil, err
	}
	for _, audit := range s.audits.all() {
		audit.OnNewPage(page)
	}
	return page, s.shaker.Load().Disturb(ctx, page)
}

// Life ends when the session does.
func (s *Session) Life() context.Context { return s.life }

// ChromeURL is the address of the Chrome in use. It changes when Chrome is restarted.
func (s *Session) ChromeURL() string { return s.conn.Load().endpoint.URL }

// Connected reports whether the connection to Chrome is still open.
func (s *Session) Connected() bool { return s.conn.Load().alive() }

// Remote reports a Chrome that Biloba did not start, and which may be on another machine.
func (s *Session) Remote() bool { return s.conn.Load().remote() }

// SetUpContext bounds work that must not fail just because the command timeout is short.
func (s *Session) SetUpContext() (context.Context, context.CancelFunc) {
	return engine.WithDeadline(ginkgohook.NodeContext(), max(s.Config.CommandTimeout, setUpTimeout))
}

// Active is false once the session's test has ended and another test has its connection.
func (s *Session) Active() bool { return s.conn.Load().owner.Load() == s }

// Observe comes before each attempt at a step. It may pause, for shaking, and it starts the step's
// entry in the trace.
func (s *Session) Observe(a step.Attempt) step.Record {
	after := s.shaker.Load().Before(a)
	if err := s.shaker.Load().GiveUp(a); err != nil {
		s.Raise(err)
	}
	if a.Site.Repeat { // The poll goes on, so a message of its previous attempt did not end the spec.
		s.Evidence.NoteMessage("")
	}
	record := s.Evidence.Begin(a)
	if a.Step.Acts || a.Step.Navigates {
		record = s.input.begin(a, len(s.Pages()), record)
	}
	return s.shaker.Load().NoteMisses(shaker.Ending(record, after))
}

// Conclude ends a failure's message with the state of the page, and makes it safe to print.
func (s *Session) Conclude(page *engine.Page, message string) string {
	message = text.Safe(s.conn.Load().withCauseOfLoss(message) + s.strayInput(page) + s.Clocks.Note(page) + "\n" + explain.Page(page, message) +
		s.Evidence.LoggedErrors(s.Pages()))
	s.Evidence.NoteMessage(message)
	return message
}

// printf writes a line to the spec's output, with a page's control characters made harmless.
func (s *Session) printf(format string, args ...any) {
	s.t.Printf("%s\n", text.Safe(fmt.Sprintf(format, args...)))
}
