package session

import (
	"errors"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/testrunner"
	"github.com/onsi/biloba/internal/text"
)

// Raise fails the running spec for something that no call asked about, such as a failed
// console.assert or a panic in a route's handler. It is safe on any goroutine and does not block.
func (s *Session) Raise(err error) { s.alarms.raise(redactedError{err, s}) }

// redactedError leaves the secrets out of its message.
type redactedError struct {
	error
	session *Session
}

func (e redactedError) Error() string { return e.session.Redact(e.error.Error()) }
func (e redactedError) Unwrap() error { return e.error }

// EnterCall begins one attempt at a step. repeat marks a later attempt of a wait.
func (s *Session) EnterCall(repeat bool) { s.alarms.enterCall(repeat) }

// LeaveCall ends the attempt, and gives the errors from Raise with which it must fail.
func (s *Session) LeaveCall() error { return s.alarms.leaveCall() }

// alarms holds the errors from Raise until they can be reported. The call that is under way, or that
// comes next, fails with them, so that the failure has the user's line. If no call comes soon, they
// fail the spec directly.
type alarms struct {
	t           testrunner.T
	specRunning func() bool
	// flushing is held throughout flush. The flush at a spec's end thus waits for one that a timer
	// began, which could otherwise fail the next spec.
	flushing sync.Mutex

	mu sync.Mutex
	// calls counts the attempts that are under way.
	calls   int
	pending []error
	// flushed is the error with which flush failed the spec. If a poll was between two attempts then,
	// its next attempt fails with it too, which stops the poll.
	flushed error
}

const (
	maxPendingAlarms = 10
	// flushDelay leaves time for the next attempt of a poll to take an alarm.
	flushDelay = 50 * time.Millisecond
)

func (a *alarms) enterCall(repeat bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.calls++
	if repeat && a.flushed != nil {
		a.pending = append(a.pending, a.flushed)
	}
	a.flushed = nil
}

func (a *alarms) leaveCall() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.calls--
	pending := a.pending
	a.pending = nil
	return errors.Join(pending...)
}

func (a *alarms) discard() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.pending, a.flushed = nil, nil
}

// listening reports whether there is a spec, or a call, to which a page's doings now belong. Between
// specs there is none, and what the old page still reports is dropped.
func (a *alarms) listening() bool {
	a.mu.Lock()
	inCall := a.calls > 0
	a.mu.Unlock()
	return inCall || a.specRunning()
}

func (a *alarms) raise(err error) {
	if !a.listening() {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.pending) == 0 {
		time.AfterFunc(flushDelay, a.flush)
	}
	if len(a.pending) < maxPendingAlarms {
		a.pending = append(a.pending, err)
	}
}

// flush fails the spec with the pending alarms, unless a call is under way that will take them.
func (a *alarms) flush() {
	a.flushing.Lock()
	defer a.flushing.Unlock()
	a.mu.Lock()
	var alarm error
	if a.calls == 0 && len(a.pending) > 0 {
		alarm, a.pending = errors.Join(a.pending...), nil
		a.flushed = alarm
	}
	a.mu.Unlock()
	if alarm != nil && a.specRunning() {
		testrunner.FailFromAnyGoroutine(a.t, text.Safe(alarm.Error()))
	}
}
