package biloba

import (
	"context"
	"errors"

	"github.com/onsi/biloba/internal/engine"
)

// reading describes a step that js/biloba.js does as one of its reads.
func reading(name, op string, args ...any) step {
	return commandStep(name, engine.Command{Op: op, Args: args})
}

// acting describes a step that js/biloba.js does as one of its actions.
func acting(name, op string, args ...any) step {
	return commandStep(name, engine.Command{Op: op, Args: args, Acts: true})
}

func commandStep(name string, command engine.Command) step {
	misplacedVar := command.Acts && holdsJSVar(command.Args)
	return step{name: name, args: command.Args, acts: command.Acts, run: func(ctx context.Context, b *Biloba, q *query) (any, error) {
		if misplacedVar {
			return nil, errors.New("a JSVar is evaluated only by JSFunc.Invoke, InvokeWith and InvokeWithEach")
		}
		return b.command(ctx, q, command)
	}}
}

// awaiting describes a read whose value may come later.
func awaiting(name, op string, args ...any) step {
	return commandStep(name, engine.Command{Op: op, Args: args, Awaits: true})
}

// giving converts the step's result.
func (s step) giving(convert func(any) any) step {
	run := s.run
	s.run = func(ctx context.Context, b *Biloba, q *query) (any, error) {
		value, err := run(ctx, b, q)
		if err != nil {
			return nil, err
		}
		return convert(value), nil
	}
	return s
}

// command sends one command to the view's document, and decodes its value.
func (b *Biloba) command(ctx context.Context, q *query, command engine.Command) (any, error) {
	if q != nil {
		command.Selector = q.wire
	}
	outcome, err := b.inDocument(ctx, !command.Acts, func(d *engine.Document) (engine.Outcome, error) { return d.Do(ctx, command) })
	return valueOf(outcome, err, q)
}

// valueOf decodes an outcome's value, unless there is an error or a problem.
func valueOf(outcome engine.Outcome, err error, q *query) (any, error) {
	if err == nil {
		err = problemIn(outcome, q)
	}
	if err != nil {
		return nil, err
	}
	return decodeValue(outcome.Value)
}

// inDocument runs work in the view's document. If the page navigates meanwhile, it runs again in
// the new document, unless it is not repeatable and may already have run.
func (b *Biloba) inDocument(ctx context.Context, repeatable bool, work func(*engine.Document) (engine.Outcome, error)) (engine.Outcome, error) {
	for {
		var outcome engine.Outcome
		chain, err := b.documents(ctx)
		if err == nil {
			outcome, err = work(chain[len(chain)-1])
		}
		if !errors.Is(err, engine.ErrStale) && (!repeatable || !errors.Is(err, engine.ErrInterrupted)) {
			return outcome, err
		}
	}
}
