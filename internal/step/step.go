// Package step runs the calls that a spec makes on a tab. A call is described once, as a Step. Its
// immediate form, its retries and its matcher form all derive from that description.
package step

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

// Step describes one thing that a spec asks of a tab.
type Step struct {
	// Name is the public method's name.
	Name string
	// Args are the user's arguments after the selector, for the trace.
	Args []any
	// Run makes one attempt.
	Run Runner
	// Acts marks a step that may change the page. A trace takes its snapshot before such a step.
	Acts bool
	// Navigates marks a step that loads a page. A trace takes its snapshot after such a step.
	Navigates bool
	// OnlyReads marks a step whose commands all go through View.Send and leave the page as it is, so
	// that Each may run them on all matches at once.
	OnlyReads bool
	// OnAll marks a step whose value is about all matches together.
	OnAll bool

	// input is set by AsInput.
	input *Input
	// oneCommand marks a step that is one action of the page code, and twoTracks one that is not so
	// in a Realistic view.
	oneCommand, twoTracks bool
}

// Runner makes one attempt at a step in a view. q is nil unless the step is on elements. An error
// that is marked with explain.NotYet is retried; any other ends a wait.
type Runner func(ctx context.Context, v view.View, q *query.Query) (any, error)

// Read describes a step that is one read of the page code. op names the page's function.
func Read(name, op string, args ...any) Step {
	return Command(name, engine.Command{Op: op, Args: args})
}

// ReadAsync is Read for a page function that gives a promise.
func ReadAsync(name, op string, args ...any) Step {
	return Command(name, engine.Command{Op: op, Args: args, Awaits: true})
}

// Act describes a step that is one action of the page code.
func Act(name, op string, args ...any) Step {
	return Command(name, engine.Command{Op: op, Args: args, Acts: true})
}

// ActAsync is Act for an action that gives a promise, such as one that lets the page's microtasks run
// between its events.
func ActAsync(name, op string, args ...any) Step {
	return Command(name, engine.Command{Op: op, Args: args, Acts: true, Awaits: true})
}

// Command describes a step that is one command to the page code.
func Command(name string, command engine.Command) Step {
	misplacedJSVar := command.Acts && jsvalue.HoldsExpression(command.Args)
	return Step{Name: name, Args: command.Args, Acts: command.Acts, OnlyReads: !command.Acts, oneCommand: command.Acts, Run: func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		if misplacedJSVar {
			return nil, errors.New("a JSVar is evaluated only by JSFunc.Invoke, InvokeWith and InvokeWithEach")
		}
		asking := command
		asking.Ready = TakeQuestion(ctx)
		return v.Command(ctx, q, asking)
	}}
}

// OnView describes a step that takes no selector.
func OnView(name string, run func(context.Context, view.View) (any, error), args ...any) Step {
	return Step{Name: name, Args: args, Run: func(ctx context.Context, v view.View, _ *query.Query) (any, error) { return run(ctx, v) }}
}

// OnPage describes a step on the tab's page as a whole, without a result.
func OnPage(name string, run func(context.Context, *engine.Page) error, args ...any) Step {
	return OnView(name, func(ctx context.Context, v view.View) (any, error) { return nil, run(ctx, v.Page()) }, args...)
}

// AsAction gives the step with Acts set.
func (s Step) AsAction() Step {
	s.Acts = true
	return s
}

// AsNavigation gives the step with Navigates set.
func (s Step) AsNavigation() Step {
	s.Navigates = true
	return s
}

// Map gives the step with its result passed through convert.
func (s Step) Map(convert func(any) any) Step {
	run := s.Run
	s.Run = func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		value, err := run(ctx, v, q)
		if err != nil {
			return nil, err
		}
		return convert(value), nil
	}
	return s
}

// UnlessServerDecides gives an action that succeeds in spite of the problem with this code, which says
// that the page has not responded, if the page is waiting for the answer to a request that the action
// made. A spec may be holding that answer back in order to look at the page meanwhile.
func (s Step) UnlessServerDecides(code string) Step {
	// A request younger than minAge began too long after the action to be its doing. An answer
	// that has just come is given renderTime to show.
	const minAge, renderTime = 500 * time.Millisecond, 250 * time.Millisecond
	run := s.Run
	s.Run = func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		start := time.Now()
		value, err := run(ctx, v, q)
		if explain.HasProblem(err, code) && slices.ContainsFunc(v.Page().Network().Requests(), func(r network.Request) bool {
			return (r.Kind == "Fetch" || r.Kind == "XHR") && r.Started.After(start) && time.Since(r.Started) > minAge &&
				(r.Pending() || time.Since(r.Ended) < renderTime)
		}) {
			return nil, nil
		}
		return value, err
	}
	return s
}

// WhenRealistic gives the step with another runner for the views that send trusted input.
func (s Step) WhenRealistic(trusted Runner) Step {
	synthetic := s.Run
	s.twoTracks = true
	s.Run = func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		if v.Realistic {
			return trusted(ctx, v, q)
		}
		return synthetic(ctx, v, q)
	}
	return s
}
