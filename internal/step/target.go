package step

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/testrunner"
	"github.com/onsi/biloba/internal/view"
)

// Session is what a step needs of the connection and the spec in which it runs.
type Session interface {
	// T is where failures are reported.
	T() testrunner.T
	// Active is false once the test has ended and another test has taken over its connection.
	Active() bool
	// Observe hears of each attempt before it is made, for the trace and for shaking.
	Observe(Attempt) Record
	// EnterCall and LeaveCall enclose each attempt. LeaveCall gives any failure of the spec that no
	// call asked about, such as a failed console.assert, and the attempt then fails with that.
	EnterCall(repeat bool)
	LeaveCall() error
	// Conclude ends a failure's message with the state of the page, and makes it safe to print.
	Conclude(page *engine.Page, message string) string
	// Redact removes the known secrets from a message.
	Redact(message string) string
	// Learn remembers the secrets of an attempt, and LearnFrom those that a page has now.
	Learn(Attempt, Record) Record
	LearnFrom(page *engine.Page)
}

// Attempt is one try at a step.
type Attempt struct {
	View  view.View
	Step  Step
	Query *query.Query
	Site  ginkgohook.CallSite
	// Repeat marks a second or later try, in a poll of Gomega's or within the view's timeout.
	Repeat bool
}

// Record hears how an attempt ended.
type Record interface {
	// End hears the step's value or error.
	End(value any, err error)
	// Judge hears a matcher's verdict on the value. negated says that the spec wants a mismatch.
	Judge(matched, negated bool)
}

// Target is where a step runs: a view, within a session.
type Target struct {
	View    view.View
	Session Session
}

// Do runs a step, retrying within the view's timeout. If the step cannot be done, Do fails the spec
// and gives nil.
func (t Target) Do(s Step, q *query.Query) any {
	t.Session.T().Helper()
	value, failed := t.retry(s, q)
	if failed != nil {
		t.Session.T().Fatalf("%s", failed.Error())
	}
	return value
}

// Try is Do, but returns the step's failure for the caller to judge. That error neither stops a poll
// nor describes the page. A failure of the spec itself, from LeaveCall, still fails the spec.
func (t Target) Try(s Step, q *query.Query) (any, error) {
	t.Session.T().Helper()
	value, failed := t.retry(s, q)
	if failed == nil {
		return value, nil
	}
	if failed.ofSpec {
		t.Session.T().Fatalf("%s", failed.Error())
	}
	return nil, &failure{step: failed.step, err: failed.err, retryable: true}
}

// Peek makes one attempt that the trace does not list, for a filter. A tab that has closed or cannot
// answer just gives false. A mistake in the call, such as an invalid selector, fails the spec.
func (t Target) Peek(s Step, q *query.Query) (value any, ok bool) {
	t.Session.T().Helper()
	value, failed := t.attempt(s, q, false)
	if failed != nil && (failed.ofSpec || !failed.retryable && explain.AsProblem(failed.err) != nil) {
		t.Session.T().Fatalf("%s", failed.Error())
	}
	return value, failed == nil
}

// Refuse fails the spec because the method with this name was called wrongly.
func Refuse(t testrunner.T, name string, err error) {
	t.Helper()
	t.Fatalf("%s", (&failure{step: name, err: err}).Error())
}

const (
	firstRetryPause = 2 * time.Millisecond
	maxRetryPause   = 25 * time.Millisecond
)

// retry attempts a step until it succeeds, fails for good, or the view's timeout has passed.
func (t Target) retry(s Step, q *query.Query) (any, *failure) {
	start, site, timeout := time.Now(), ginkgohook.Here(), t.View.Timeout
	for pause := firstRetryPause; ; pause = min(pause*3/2, maxRetryPause) {
		value, failed, _ := t.observed(s, q, site, site.Repeat || pause > firstRetryPause)
		if failed == nil || !failed.retryable || timeout <= 0 {
			return value, failed
		}
		left := timeout - time.Since(start)
		if left <= 0 {
			failed.step += fmt.Sprintf(" timed out after %s", timeout)
			return nil, failed
		}
		_ = wait.Sleep(ginkgohook.NodeContext(), min(pause, left)) // If this is interrupted, the next attempt says so.
	}
}

// observed is attempt, with the session told of it.
func (t Target) observed(s Step, q *query.Query, site ginkgohook.CallSite, repeat bool) (any, *failure, Record) {
	a := Attempt{View: t.View, Step: s, Query: q, Site: site, Repeat: repeat}
	record := t.Session.Learn(a, t.Session.Observe(a))
	t.View.Waits = site.Poll != nil || t.View.Timeout > 0
	value, failed := t.attempt(s, q, repeat)
	if failed != nil {
		failed.negated = site.Negated
	}
	record.End(value, failed.cause())
	return value, failed, record
}

// attempt runs a step once, within the command timeout.
func (t Target) attempt(s Step, q *query.Query, repeat bool) (any, *failure) {
	ctx, cancel := engine.WithDeadline(ginkgohook.NodeContext(), t.View.CommandTimeout)
	defer cancel()
	t.Session.EnterCall(repeat)
	value, err := t.runUnlessEnded(ctx, s, q)
	if err != nil {
		err = t.View.Page().DiagnoseError(err)
	}
	if alarm := t.Session.LeaveCall(); alarm != nil {
		return nil, &failure{step: s.Name, err: alarm, ofSpec: true, target: t}
	}
	if err == nil {
		return value, nil
	}
	if q != nil && explain.AsProblem(err) == nil { // A problem names the selector itself.
		err = fmt.Errorf("on %s: %w", q, err)
	}
	// A read of a crashed frame is worth retrying, since the page may load the frame again.
	retryable := explain.IsNotYet(err) || !s.Acts && errors.Is(err, engine.ErrFrameCrashed)
	return nil, &failure{step: s.Name, err: err, retryable: retryable, target: t}
}

func (t Target) runUnlessEnded(ctx context.Context, s Step, q *query.Query) (any, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if !t.Session.Active() {
		return nil, t.View.Page().Err()
	}
	t.View.SendsInput = s.input != nil && !s.input.ByScript
	if t.View.Waits && s.input != nil {
		return s.runWhenReady(ctx, t.View, q)
	}
	return s.Run(ctx, t.View, q)
}

func (t Target) diagnose(code string, q *query.Query) string {
	return t.View.Diagnose(ginkgohook.NodeContext(), code, q)
}

func (t Target) conclude(message string) string {
	t.Session.LearnFrom(t.View.Page())
	return t.Session.Redact(t.Session.Conclude(t.View.Page(), message))
}
