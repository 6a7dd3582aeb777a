package biloba

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onsi/biloba/internal/engine"
)

// step describes one thing that a spec asks of a tab. Its immediate form, its matcher form and
// its retries all derive from this description.
type step struct {
	// name is the public method's.
	name string
	// args are the user's arguments after the selector.
	args []any
	// run makes one attempt. The query is nil unless the step is on elements.
	run runner
	// acts and navigates say when the trace takes a snapshot: before the one, after the other.
	acts, navigates bool
}

type runner func(ctx context.Context, b *Biloba, q *query) (any, error)

// attempt runs a step once, within the command timeout. again marks a later attempt of a wait.
func (b *Biloba) attempt(s step, q *query, again bool) (any, *failure) {
	c := b.client()
	ctx, cancel := engine.WithDeadline(nodeContext(), c.config.commandTimeout)
	defer cancel()
	c.alarms.enter(again)
	value, err := s.runUnlessDone(ctx, b, q)
	if err != nil {
		err = b.page().Explain(err)
	}
	if alarm := c.alarms.leave(); alarm != nil {
		return nil, &failure{step: s.name, err: alarm, alarmed: true, b: b}
	}
	if err == nil {
		return value, nil
	}
	if q != nil && !errors.As(err, new(*problem)) {
		err = fmt.Errorf("on %s: %w", q, err)
	}
	retryable := errors.As(err, new(notYet)) || !s.acts && errors.Is(err, engine.ErrFrameCrashed) // The page may load it again.
	return nil, &failure{step: s.name, err: err, retryable: retryable, b: b}
}

// traced is attempt, as a step of the spec's trace.
func (b *Biloba) traced(s step, q *query, site callSite, retrying bool) (any, *failure, *tracedStep) {
	if !site.repeat && !retrying {
		b.client().shaker.Load().pause(s, q, site)
	}
	if site.repeat { // A message of the poll's last attempt did not end the spec.
		b.client().spec.noteMessage("")
	}
	entry := b.client().tracer.begin(b, s, q, site, retrying)
	value, failed := b.attempt(s, q, site.repeat || retrying)
	entry.end(value, failed)
	if failed != nil {
		failed.negated = site.negated
	}
	return value, failed, entry
}

func (s step) runUnlessDone(ctx context.Context, b *Biloba, q *query) (any, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if c := b.client(); c.link.Load().owner.Load() != c { // Another test has its link.
		return nil, b.page().Err()
	}
	return s.run(ctx, b, q)
}

const (
	firstRetryPause = 2 * time.Millisecond
	maxRetryPause   = 25 * time.Millisecond
)

// retry attempts a step until it succeeds, fails for good, or the view's patience runs out.
func (b *Biloba) retry(s step, q *query) (any, *failure) {
	start, site := time.Now(), here()
	for pause := firstRetryPause; ; pause = min(pause*3/2, maxRetryPause) {
		value, failed, _ := b.traced(s, q, site, pause > firstRetryPause)
		if failed == nil || !failed.retryable || b.view.patience <= 0 {
			return value, failed
		}
		left := b.view.patience - time.Since(start)
		if left <= 0 {
			failed.step += fmt.Sprintf(" timed out after %s", b.view.patience)
			return nil, failed
		}
		_ = engine.Sleep(nodeContext(), min(pause, left)) // The next attempt reports an interruption.
	}
}

// do is a step's immediate form: it fails the spec, and gives nil, if the step cannot be done.
func (b *Biloba) do(s step, q *query) any {
	b.t().Helper()
	value, failed := b.retry(s, q)
	if failed != nil {
		b.t().Fatalf("%s", failed.Error())
	}
	return value
}

// doOn is do for a step on elements.
func (b *Biloba) doOn(selector any, s step) any {
	b.t().Helper()
	q, err := b.newQuery(selector)
	if err != nil {
		b.refuse(s.name, err)
		return nil
	}
	return b.do(s, q)
}

// refuse fails the spec for a wrong call.
func (b *Biloba) refuse(name string, err error) {
	b.t().Helper()
	b.t().Fatalf("%s", (&failure{step: name, err: err}).Error())
}

// tabStep describes a step on the tab as a whole.
func tabStep(name string, run func(context.Context, *Biloba) (any, error), args ...any) step {
	return step{name: name, args: args, run: func(ctx context.Context, b *Biloba, _ *query) (any, error) { return run(ctx, b) }}
}

// tabAction is tabStep for a step without a result.
func tabAction(name string, run func(context.Context, *engine.Page) error, args ...any) step {
	return tabStep(name, func(ctx context.Context, b *Biloba) (any, error) { return nil, run(ctx, b.page()) }, args...)
}

func (s step) asAction() step {
	s.acts = true
	return s
}

func (s step) asNavigation() step {
	s.navigates = true
	return s
}

// as gives a step's result, or the zero value after a failure.
func as[T any](value any) T {
	typed, _ := value.(T)
	return typed
}
