package biloba

import (
	"context"
	"fmt"
	"reflect"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
)

// InputOption changes a gesture or a key press. It may stand anywhere among an action's arguments.
type InputOption struct {
	name     string
	at       *engine.Point
	modifier engine.Modifiers
}

// String is the call that made the option.
func (o InputOption) String() string { return o.name }

// At aims a gesture at a point, in CSS pixels from the element's top left corner.
func (b *Biloba) At(x, y float64) InputOption {
	return InputOption{name: fmt.Sprintf("At(%v, %v)", x, y), at: &engine.Point{X: x, Y: y}}
}

// Shift holds Shift throughout an action.
func (b *Biloba) Shift() InputOption { return InputOption{name: "Shift()", modifier: engine.Shift} }

// Ctrl holds Control throughout an action.
func (b *Biloba) Ctrl() InputOption { return InputOption{name: "Ctrl()", modifier: engine.Ctrl} }

// Alt holds Alt throughout an action.
func (b *Biloba) Alt() InputOption { return InputOption{name: "Alt()", modifier: engine.Alt} }

// Meta holds Command, or the Windows key, throughout an action.
func (b *Biloba) Meta() InputOption { return InputOption{name: "Meta()", modifier: engine.Meta} }

// pointing is dual for the actions that take only InputOptions.
func (b *Biloba) pointing(name, op string, args []any, button, clicks int, real func(engine.Gesture) runner) types.GomegaMatcher {
	b.t().Helper()
	return b.dual(signature{name: name, modifiers: true, at: true}, args, func(a arguments) (step, error) {
		a.gesture.Button, a.gesture.Clicks = button, clicks
		return acting(name, op, a.gesture).realistically(real(a.gesture)), nil
	})
}

// Click clicks the first match, which must be visible and enabled: Click(selector), or Click()
// for the matcher. Like the other pointer actions it takes At, Shift, Ctrl, Alt and Meta.
func (b *Biloba) Click(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.pointing("Click", "click", args, 0, 1, realClick)
}

// DblClick is Click for a double click.
func (b *Biloba) DblClick(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.pointing("DblClick", "click", args, 0, 2, realClick)
}

// MiddleClick is Click with the middle button.
func (b *Biloba) MiddleClick(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.pointing("MiddleClick", "click", args, 1, 1, realClick)
}

// RightClick is Click with the right button, which fires contextmenu.
func (b *Biloba) RightClick(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.pointing("RightClick", "click", args, 2, 1, realClick)
}

// Tap is Click with a finger.
func (b *Biloba) Tap(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.pointing("Tap", "tap", args, 0, 1, realTap)
}

// Hover moves the pointer over a visible element: Hover(selector), or Hover() for the matcher.
// Only in a Realistic view does CSS's :hover apply.
func (b *Biloba) Hover(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.pointing("Hover", "hover", args, 0, 0, realHover)
}

// ClickEach clicks every match that is visible and enabled, and passes over the others.
func (b *Biloba) ClickEach(selector any) {
	b.t().Helper()
	if b.view.realistic {
		b.realClickEach(selector)
		return
	}
	// The page stops at Chrome's download limit, and goes on when the limit allows.
	for op, left := "clickEach", true; left; op = "clickRest" {
		left = as[float64](b.doOn(selector, step{name: "ClickEach", acts: true, run: func(ctx context.Context, b *Biloba, q *query) (any, error) {
			return b.command(ctx, q, engine.Command{Op: op, Args: []any{b.page().DownloadBudget()}, Acts: true})
		}})) > 0
	}
}

func (b *Biloba) plainAction(name, op string, args []any, opArgs ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual(signature{name: name}, args, func(arguments) (step, error) { return acting(name, op, opArgs...), nil })
}

// Focus gives the first match the focus: Focus(selector), or Focus() for the matcher.
func (b *Biloba) Focus(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.plainAction("Focus", "focus", args, "keep")
}

// Blur takes the focus from the first match: Blur(selector), or Blur() for the matcher.
func (b *Biloba) Blur(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.plainAction("Blur", "blur", args)
}

// ScrollIntoView centres the first match: ScrollIntoView(selector), or ScrollIntoView() for the matcher.
func (b *Biloba) ScrollIntoView(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.plainAction("ScrollIntoView", "scrollIntoView", args)
}

// ScrollWheel turns the wheel over an element by a number of pixels: ScrollWheel(selector, dx, dy),
// or ScrollWheel(dx, dy) for the matcher.
func (b *Biloba) ScrollWheel(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual(signature{name: "ScrollWheel", params: []string{"dx", "dy"}}, args, func(a arguments) (step, error) {
		var delta [2]float64
		for i, arg := range a.params {
			var ok bool
			if delta[i], ok = number(reflect.ValueOf(arg)); !ok {
				return step{}, fmt.Errorf("dx and dy must be numbers, not %s", describeArgument(arg))
			}
		}
		return acting("ScrollWheel", "wheel", delta[0], delta[1]).realistically(realWheel(delta[0], delta[1])), nil
	})
}

// DragTo drags one element to the centre of another, for pages that follow the pointer and for
// those that use HTML's drag and drop: DragTo(source, target), or DragTo(target) for the matcher.
func (b *Biloba) DragTo(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual(signature{name: "DragTo", params: []string{"target"}}, args, func(a arguments) (step, error) {
		target, err := b.newQuery(a.params[0])
		return step{name: "DragTo", run: func(ctx context.Context, b *Biloba, source *query) (any, error) {
			command := engine.Command{Op: "drag", Selector: source.wire, Args: []any{target.wire}, Acts: true, Awaits: true}
			outcome, err := b.inDocument(ctx, false, func(d *engine.Document) (engine.Outcome, error) { return d.Do(ctx, command) })
			if outcome.OfTarget {
				source = target
			}
			return valueOf(outcome, err, source)
		}}.realistically(realDrag(target)), err
	})
}
