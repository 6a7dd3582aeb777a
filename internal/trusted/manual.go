package trusted

import (
	"context"
	"errors"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
)

var (
	errButtonDown = errors.New("the pointer's button is already down: release it first, with Pointer().Up()")
	errButtonUp   = errors.New("the pointer's button is not down: Up releases what Pointer().Down() has pressed in the same tab")
	errInHTMLDrag = errors.New("the pointer's button is already down, in an HTML drag: end that first, with Pointer().Up()")
	errOffPage    = errors.New("the pointer is not on the page yet: call MoveTo or MoveToElement first. Only those and Realistic() actions move it")
)

// MoveTo moves the pointer to a point of the view's viewport, with one event.
func MoveTo(place input.Point) step.Runner {
	return perform(func(ctx context.Context, g gesture, _ *query.Query) error {
		to, err := g.aim(ctx, nil, aimOptions{Place: &place, EvenCovered: true})
		if err != nil {
			return err
		}
		return g.moveTo(ctx, to)
	})
}

// Down presses the main button where the pointer is, and leaves it down.
func Down() step.Runner {
	return perform(func(ctx context.Context, g gesture, _ *query.Query) error {
		at, onPage := g.input.Position()
		if g.input.Dragging() != nil {
			return errButtonDown
		}
		if !onPage {
			return errOffPage
		}
		source, err := g.surfaceAt(ctx, at)
		if err != nil {
			return err
		}
		_, err = g.grab(ctx, at, source, false)
		return unlessClosed(err)
	})
}

// Up releases the main button, which ends a drag with a drop.
func Up() step.Runner {
	return perform(func(ctx context.Context, g gesture, _ *query.Query) error {
		drag := g.input.Dragging()
		if drag == nil {
			return errButtonUp
		}
		if err := g.view.Page().Usable(); err != nil {
			return err
		}
		drag.Settle(ctx)
		return unlessClosed(drag.Drop(ctx))
	})
}

// unlessClosed drops the error of input that has closed its own page.
func unlessClosed(err error) error {
	if errors.Is(err, engine.ErrClosed) {
		return nil
	}
	return err
}

// moveTo sends one move, with the button as it is.
func (g gesture) moveTo(ctx context.Context, to aimed) error {
	if drag := g.input.Dragging(); drag != nil {
		over, err := g.surfaceAt(ctx, to.point)
		if err != nil {
			return err
		}
		return drag.Move(ctx, to.point, over)
	}
	err := g.input.Move(ctx, to.point, input.Gesture{})
	if err == nil {
		surface{Document: to.document()}.CatchUp(ctx)
	}
	return err
}

// carryTo moves to an element while the button is down. Within the element that was pressed that is one
// move, as for a stroke on a canvas. Otherwise the drag is started first, since it may be what shows the element.
func (g gesture) carryTo(ctx context.Context, drag *input.Drag, q *query.Query, at *input.Point) error {
	pressed, _ := g.view.Command(ctx, q, gestures("isPressed")) // Aiming reports what is wrong with q.
	within := pressed == true && !drag.IsHTML()
	if !within {
		if err := drag.Lift(ctx); err != nil {
			return err
		}
	}
	to, err := g.aim(ctx, q, aimOptions{At: at, EvenDisabled: true, EvenCovered: true})
	if err != nil {
		return err
	}
	if within {
		return g.moveTo(ctx, to)
	}
	over, err := g.surfaceAt(ctx, to.point)
	if err != nil {
		return err
	}
	return drag.Carry(ctx, to.point, over)
}
