package trusted

import (
	"context"
	"encoding/json"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// Drag drags the element onto target. It checks the target first, because a failure after the press
// cannot be retried.
func Drag(target *query.Query) step.Runner {
	return perform(func(ctx context.Context, g gesture, source *query.Query) error {
		if _, err := g.view.Command(ctx, target, engine.Command{Op: "requireDroppable", Args: []any{source.Selector}}); err != nil {
			return err
		}
		return g.drag(ctx, source, aimOptions{}, func(drag *input.Drag, _ aimed) error {
			if err := drag.Lift(ctx); err != nil {
				return err
			}
			to, err := g.aim(ctx, target, aimOptions{EvenDisabled: true, EvenCovered: true})
			if err != nil {
				return err
			}
			return drag.Carry(ctx, to.point, surface{Document: to.document()})
		})
	})
}

// DragBy drags the element by a distance, in the pixels of its own document.
func DragBy(by input.Point, how input.Gesture) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		g.input.Modifiers = how.Modifiers
		return g.drag(ctx, q, aimOptions{At: how.At}, func(drag *input.Drag, from aimed) (err error) {
			start := from.points[len(from.points)-1]
			to := input.Point{X: start.X + by.X, Y: start.Y + by.Y}
			for i := len(g.view.Frames) - 1; i >= 0 && err == nil; i-- {
				to, err = view.Ask[input.Point](ctx, from.chain[i], g.view.Frames[i], gestures("pointOutOfFrame", to))
			}
			if err == nil {
				err = drag.LiftTowards(ctx, to)
			}
			if err != nil {
				return err
			}
			over, err := g.surfaceAt(ctx, to)
			if err != nil {
				return err
			}
			return drag.Carry(ctx, to, over)
		})
	})
}

// SelectText drags over a text. Before it lets go, the page makes the ends of the selection exact.
func SelectText(text string) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		if g.input.Dragging() != nil {
			return errButtonDown
		}
		place := func(isEnd bool) (at *input.Point, err error) {
			outcome, err := g.view.Send(ctx, q, gestures("placeOfText", text, isEnd))
			if err == nil {
				err = explain.ProblemIn(outcome, q)
			}
			if err == nil {
				err = json.Unmarshal(outcome.Value, &at)
			}
			return at, err
		}
		act := func(op string) error {
			command := gestures(op, text)
			command.Acts = true
			_, err := g.view.Command(ctx, q, command)
			return err
		}
		start, err := place(false)
		if err != nil {
			return err
		}
		if start == nil { // A real press there would drag a link or work a control.
			if _, err := g.aim(ctx, q, aimOptions{EvenDisabled: true}); err != nil {
				return err
			}
			return act("selectText")
		}
		return g.drag(ctx, q, aimOptions{At: start, EvenDisabled: true}, func(drag *input.Drag, _ aimed) error {
			end, err := place(true)
			if err != nil {
				return err
			}
			to, err := g.aim(ctx, q, aimOptions{At: end, EvenDisabled: true, EvenCovered: true})
			if err == nil {
				err = drag.Move(ctx, to.point, surface{Document: to.document()})
			}
			if err != nil {
				return err
			}
			return act("settleSelection")
		})
	})
}

// drag presses on the element, calls move, and lets go. If move fails it drops nothing.
func (g gesture) drag(ctx context.Context, q *query.Query, options aimOptions, move func(*input.Drag, aimed) error) error {
	var drag *input.Drag
	from, err := g.press(ctx, q, options, func(a aimed) error {
		if drag != nil { // The previous press missed.
			drag.Cancel(ctx)
			drag = nil
		}
		source, err := g.surfaceAt(ctx, a.point)
		if err != nil {
			return err
		}
		source.keepsPointer = true
		drag, err = g.grab(ctx, a.point, source, true)
		return err
	})
	if drag == nil {
		return err
	}
	if err == nil {
		err = move(drag, from)
	}
	if err != nil {
		drag.Cancel(ctx)
		return explain.Final(err)
	}
	return drag.Drop(ctx)
}

// grab presses the main button, with the page watching for the start of an HTML drag.
func (g gesture) grab(ctx context.Context, at input.Point, source surface, move bool) (*input.Drag, error) {
	source.ask(ctx, "watchDrag")
	return g.input.Grab(ctx, at, source, move)
}
