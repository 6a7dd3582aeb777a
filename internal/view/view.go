// Package view sends commands to the page code of a tab, or of one frame in it. It finds the frame
// afresh for each command, and repeats a command that a navigation cut off when that is safe.
package view

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/query"
)

// Tab is what the views of one tab share.
type Tab interface {
	// Page is the tab's present page. Prepare may replace the root tab's.
	Page() *engine.Page
}

// View is a tab with the options that say where and how its steps run. It is a value: a copy with
// other options is another view of the same tab.
type View struct {
	Tab
	// Frames lead from the main frame to the one in which the view works.
	Frames []*query.Query
	// Timeout is how long actions and getters keep trying. With zero they try once.
	Timeout time.Duration
	// CommandTimeout bounds one attempt.
	CommandTimeout time.Duration
	// Realistic makes actions trusted input.
	Realistic bool
	// Waits is set during an attempt that is part of a wait: a poll, or a call with a Timeout.
	Waits bool
	// SendsInput is set during a step that stands for a person's pointer or keys.
	SendsInput bool
	// Answer, if set, stands in for Send. Each uses it to answer from one read of all its matches.
	Answer func(context.Context, View, *query.Query, engine.Command) (engine.Outcome, error)
	// forInput is set for the command of such a step that acts. It is then a problem if one of the
	// Frames is inert or clipped away.
	forInput bool
}

// InFrame reports whether the view works in an iframe rather than in the main frame.
func (v View) InFrame() bool { return len(v.Frames) > 0 }

// Into gives the view of the iframe that q finds in this view.
func (v View) Into(q *query.Query) View {
	v.Frames = append(slices.Clip(v.Frames), q)
	return v
}

// Documents gives the main frame's document, and then that of each of the view's frames.
func (v View) Documents(ctx context.Context) ([]*engine.Document, error) {
	document, err := v.Page().Document(ctx)
	if err != nil {
		return nil, err
	}
	chain := []*engine.Document{document}
	for _, frame := range v.Frames {
		var outcome engine.Outcome
		if document, outcome, err = document.Child(ctx, engine.Command{Op: "frame", Selector: frame.Selector, Args: []any{v.forInput}}); err != nil {
			return nil, err
		}
		if outcome.Problem == "missing" {
			outcome.Problem = "missingFrame"
		}
		if err := explain.ProblemIn(outcome, frame); err != nil {
			return nil, err
		}
		chain = append(chain, document)
	}
	return chain, nil
}

// InDocument runs work in the view's document. If the page navigates meanwhile, it runs work again
// in the new document, unless work is not repeatable and may already have run.
func (v View) InDocument(ctx context.Context, repeatable bool, work func(*engine.Document) (engine.Outcome, error)) (engine.Outcome, error) {
	for {
		var outcome engine.Outcome
		chain, err := v.Documents(ctx)
		if err == nil {
			outcome, err = work(chain[len(chain)-1])
		}
		if !errors.Is(err, engine.ErrStale) && (!repeatable || !errors.Is(err, engine.ErrInterrupted)) {
			return outcome, err
		}
	}
}

// Send runs a command in the view's document, on q unless that is nil, and gives its raw outcome.
func (v View) Send(ctx context.Context, q *query.Query, command engine.Command) (engine.Outcome, error) {
	if v.Answer != nil {
		return v.Answer(ctx, v, q, command)
	}
	if q != nil {
		command.Selector = q.Selector
	}
	command.Waits = v.Waits
	v.forInput = command.Acts && q != nil && v.SendsInput
	return v.InDocument(ctx, !command.Acts, func(d *engine.Document) (engine.Outcome, error) { return d.Do(ctx, command) })
}

// Command is Send, but decodes the value, and returns a problem as an error.
func (v View) Command(ctx context.Context, q *query.Query, command engine.Command) (any, error) {
	outcome, err := v.Send(ctx, q, command)
	return ValueOf(outcome, err, q)
}

// Diagnose asks the page why q has the problem with this code, as explain.Diagnose does.
func (v View) Diagnose(ctx context.Context, code string, q *query.Query) string {
	ask := func(ctx context.Context, frames []*query.Query, q *query.Query, command engine.Command) (any, error) {
		other := v
		other.Frames = frames
		return other.Command(ctx, q, command)
	}
	return explain.Diagnose(ctx, ask, v.Frames, code, q)
}

// ValueOf decodes the outcome of a command on q, unless there is an error or a problem.
func ValueOf(outcome engine.Outcome, err error, q *query.Query) (any, error) {
	if err == nil {
		err = explain.ProblemIn(outcome, q)
	}
	if err != nil {
		return nil, err
	}
	return jsvalue.Decode(outcome.Value)
}

// Ask runs a command in one given document, on q unless that is nil, and decodes its value as a T.
func Ask[T any](ctx context.Context, d *engine.Document, q *query.Query, command engine.Command) (value T, err error) {
	if q != nil {
		command.Selector = q.Selector
	}
	outcome, err := d.Do(ctx, command)
	if err == nil {
		err = explain.ProblemIn(outcome, q)
	}
	if err == nil {
		err = json.Unmarshal(outcome.Value, &value)
	}
	return value, err
}

// DocumentGone reports whether err means that the page navigated before or during a command.
func DocumentGone(err error) bool {
	return errors.Is(err, engine.ErrStale) || errors.Is(err, engine.ErrInterrupted)
}
