package trusted

import (
	"cmp"
	"context"
	"strconv"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// Click presses and releases a mouse button on the element.
func Click(how input.Gesture) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		_, err := g.press(ctx, q, aimOptions{At: how.At, Clicks: true}, func(at input.Point) error { return g.input.Click(ctx, at, how) })
		return err
	})
}

// ClickPinned clicks one of the elements that the page's pinAll kept, by its index. It passes over an
// element that has gone, or is hidden, disabled or inert.
func ClickPinned(index int) step.Runner {
	return func(ctx context.Context, v view.View, all *query.Query) (any, error) {
		one := *all
		one.Selector = query.Selector{Kind: "pinned", Value: strconv.Itoa(index)}
		_, err := Click(input.Gesture{})(ctx, v, &one)
		if explain.HasProblem(err, "missing", "hidden", "disabled", "holdsDisabled", "inert") {
			return nil, nil
		}
		return nil, err
	}
}

// Tap touches the element.
func Tap(how input.Gesture) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		_, err := g.press(ctx, q, aimOptions{At: how.At, Clicks: true, Drawn: true}, func(at input.Point) error { return g.input.Tap(ctx, at, how) })
		return err
	})
}

// Hover moves the pointer onto the element. No guard can hide a stray move from the page and have it
// sent again, so the element is always watched for a frame first.
func Hover(how input.Gesture) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		a, err := g.aim(ctx, q, aimOptions{At: how.At, EvenDisabled: true, Drawn: true})
		if err != nil {
			return err
		}
		if err = g.input.Move(ctx, a.point, how); err == nil {
			a.catchUp(ctx)
		}
		return err
	})
}

// Wheel turns the wheel over the element, and waits until the scrolling has ended.
func Wheel(dx, dy float64) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		a, err := g.aim(ctx, q, aimOptions{EvenDisabled: true, Drawn: true, Wheel: &input.Point{X: dx, Y: dy}})
		if err == nil {
			stretch := cmp.Or(a.stretch, 1)
			err = g.input.Wheel(ctx, a.point, dx*stretch, dy*stretch)
		}
		// What a frame cannot scroll passes to the documents around it.
		for i := len(a.chain) - 1; i >= 0 && err == nil; i-- {
			around, subject := g.view, q
			if i < len(g.view.Frames) {
				around.Frames, subject = g.view.Frames[:i], g.view.Frames[i]
			}
			_, err = around.Command(ctx, subject, engine.Command{Op: "scrollingEnds", Args: []any{a.points[i]}, Awaits: true})
			err = explain.Final(err)
		}
		return err
	})
}

// Drag drags the element onto target. It checks the target first, because a failure after the press
// cannot be retried.
func Drag(target *query.Query) step.Runner {
	return perform(func(ctx context.Context, g gesture, source *query.Query) error {
		if _, err := g.view.Command(ctx, target, engine.Command{Op: "requireDroppable", Args: []any{source.Selector}}); err != nil {
			return err
		}
		if _, err := g.view.Command(ctx, nil, engine.Command{Op: "watchDrag"}); err != nil {
			return err
		}
		var drag *input.Drag
		_, err := g.press(ctx, source, aimOptions{}, func(at input.Point) (err error) {
			if drag != nil { // The previous press missed.
				drag.Cancel(ctx)
			}
			drag, err = g.input.Grab(ctx, at)
			return err
		})
		if drag == nil {
			return err
		}
		if err == nil {
			err = drag.Lift(ctx, func() (bool, error) {
				started, err := g.view.Command(ctx, nil, engine.Command{Op: "dragStarted", Awaits: true})
				return started == true, err
			})
		}
		var to aimed
		if err == nil {
			to, err = g.aim(ctx, target, aimOptions{EvenDisabled: true, EvenCovered: true})
		}
		if err != nil {
			drag.Cancel(ctx)
			return explain.Final(err)
		}
		return drag.Drop(ctx, to.point, func() { to.catchUp(ctx) }, func() error {
			_, err := g.view.Command(ctx, nil, engine.Command{Op: "dwell", Awaits: true})
			return explain.Final(err)
		})
	})
}
