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
		_, err := g.press(ctx, q, aimOptions{At: how.At, Clicks: true, otherButton: how.Button != 0}, func(a aimed) error { return g.input.Click(ctx, a.point, how) })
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
		misses := 0
		_, err := g.press(ctx, q, aimOptions{At: how.At, Clicks: true, Drawn: true}, func(a aimed) error {
			via := a.chain[0].Session()
			// Not every version that may have the fault does, so the two ways take turns.
			if frame := a.document().Session(); frame != via && misses%2 == 0 && engine.MayMisplaceTouches(ctx, via) {
				via = frame
			}
			misses++
			return g.input.Tap(ctx, via, a.point, how)
		})
		return err
	})
}

// Hover moves the pointer onto the element. No guard can hide a stray move from the page and have it
// sent again, so the element is always watched for a frame first.
func Hover(how input.Gesture) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		g.input.Modifiers = how.Modifiers
		if drag := g.input.Dragging(); drag != nil {
			return g.carryTo(ctx, drag, q, how.At)
		}
		a, err := g.aim(ctx, q, aimOptions{At: how.At, EvenDisabled: true, Drawn: true})
		if err != nil {
			return err
		}
		return g.moveTo(ctx, a)
	})
}

// Wheel turns the wheel over the element, and waits until the scrolling has ended.
func Wheel(dx, dy float64) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		if drag := g.input.Dragging(); drag != nil && drag.IsHTML() {
			return errInHTMLDrag
		}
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
