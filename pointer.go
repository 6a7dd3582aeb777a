package biloba

import (
	"context"
	"fmt"
	"reflect"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/action"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/trusted"
	"github.com/onsi/biloba/internal/view"
)

// Click clicks the first match, which must be visible and enabled: Click(selector), or Click()
// for the matcher. Like the other pointer actions it takes At, Shift, Ctrl, Alt and Meta.
func (b *Biloba) Click(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.click("Click", args, leftButton, 1)
}

// DblClick is Click for a double click.
func (b *Biloba) DblClick(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.click("DblClick", args, leftButton, 2)
}

// MiddleClick is Click with the middle button.
func (b *Biloba) MiddleClick(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.click("MiddleClick", args, middleButton, 1)
}

// RightClick is Click with the right button, which fires contextmenu.
func (b *Biloba) RightClick(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.click("RightClick", args, rightButton, 1)
}

// The mouse buttons, as MouseEvent.button numbers them.
const leftButton, middleButton, rightButton = 0, 1, 2

func (b *Biloba) click(name string, args []any, button, clicks int) types.GomegaMatcher {
	b.t().Helper()
	return b.dual(name, args, func(a arguments) (step.Step, error) {
		a.gesture.Button, a.gesture.Clicks = button, clicks
		return step.ActAsync(name, "click", a.gesture).WhenRealistic(trusted.Click(a.gesture)), nil
	})
}

// Tap is Click with a finger.
func (b *Biloba) Tap(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("Tap", args, func(a arguments) (step.Step, error) {
		a.gesture.Clicks = 1
		return step.ActAsync("Tap", "tap", a.gesture).WhenRealistic(trusted.Tap(a.gesture)), nil
	})
}

// Hover moves the pointer over a visible element: Hover(selector), or Hover() for the matcher.
// Only in a Realistic view does CSS's :hover apply.
func (b *Biloba) Hover(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("Hover", args, func(a arguments) (step.Step, error) {
		return step.ActAsync("Hover", "hover", a.gesture).WhenRealistic(trusted.Hover(a.gesture)), nil
	})
}

// ClickEach clicks every match that is visible and enabled, and passes over the others.
func (b *Biloba) ClickEach(selector any) {
	b.t().Helper()
	clicks := step.Input{Kind: action.Press, Optional: true}
	if b.view.Realistic {
		// The page keeps the matches, so that a click which changes the DOM does not shift the rest.
		for i := range jsvalue.As[int](b.doOn(selector, step.Read("ClickEach", "pinAll").Map(jsvalue.ToInt).AsInput(clicks))) {
			b.doOn(selector, step.Step{Name: "ClickEach", Acts: true, Run: trusted.ClickPinned(i)}.AsInput(clicks))
		}
		return
	}
	// Chrome drops downloads that start too quickly. So the page stops when its clicks have started as
	// many as are allowed, says how many clicks are left, and is asked again for the rest.
	for op, left := "clickEach", true; left; op = "clickRest" {
		left = jsvalue.As[float64](b.doOn(selector, step.Step{Name: "ClickEach", Acts: true, Run: func(ctx context.Context, v view.View, q *query.Query) (any, error) {
			return v.Command(ctx, q, engine.Command{Op: op, Args: []any{v.Page().DownloadLimiter().Budget()}, Acts: true, Awaits: true})
		}}.AsInput(clicks))) > 0
	}
}

// Focus gives the first match the focus: Focus(selector), or Focus() for the matcher.
func (b *Biloba) Focus(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("Focus", args, always(step.Act("Focus", "focus", "keep")))
}

// Blur takes the focus from the first match: Blur(selector), or Blur() for the matcher.
func (b *Biloba) Blur(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("Blur", args, always(step.Act("Blur", "blur")))
}

// ScrollIntoView centres the first match: ScrollIntoView(selector), or ScrollIntoView() for the matcher.
func (b *Biloba) ScrollIntoView(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("ScrollIntoView", args, always(step.Act("ScrollIntoView", "scrollIntoView")))
}

// ScrollWheel turns the wheel over an element by a number of pixels: ScrollWheel(selector, dx, dy),
// or ScrollWheel(dx, dy) for the matcher.
func (b *Biloba) ScrollWheel(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("ScrollWheel", args, func(a arguments) (step.Step, error) {
		by, err := pointOf("dx and dy", a.params[0], a.params[1])
		return step.ActAsync("ScrollWheel", "wheel", by.X, by.Y).WhenRealistic(trusted.Wheel(by.X, by.Y)), err
	})
}

// DragTo drags one element to the centre of another, for pages that follow the pointer and for
// those that use HTML's drag and drop: DragTo(source, target), or DragTo(target) for the matcher.
func (b *Biloba) DragTo(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("DragTo", args, func(a arguments) (step.Step, error) {
		target, err := b.newQuery(a.params[0])
		return step.Step{Name: "DragTo", Run: func(ctx context.Context, v view.View, source *query.Query) (any, error) {
			outcome, err := v.Send(ctx, source, engine.Command{Op: "drag", Args: []any{target.Selector}, Acts: true, Awaits: true})
			if outcome.OfTarget {
				source = target
			}
			return view.ValueOf(outcome, err, source)
		}}.WhenRealistic(trusted.Drag(target)), err
	})
}

// DragBy presses on an element, moves by a number of pixels and lets go: DragBy(selector, dx, dy), or
// DragBy(dx, dy) for the matcher. It starts in the middle or at At, and takes the modifiers.
func (b *Biloba) DragBy(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("DragBy", args, func(a arguments) (step.Step, error) {
		by, err := pointOf("dx and dy", a.params[0], a.params[1])
		return gestureStep("DragBy", "dragBy", by, a.gesture).WhenRealistic(trusted.DragBy(by, a.gesture)), err
	})
}

// SelectText selects the first occurrence of a text in an element or a field, by dragging over it:
// SelectText(selector, text), or SelectText(text) for the matcher.
func (b *Biloba) SelectText(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("SelectText", args, func(a arguments) (step.Step, error) {
		value := reflect.ValueOf(a.params[0])
		if value.Kind() != reflect.String || strings.TrimSpace(value.String()) == "" {
			return step.Step{}, fmt.Errorf("the text must be a string that is not blank, not %s", match.DescribeArgument(a.params[0]))
		}
		return gestureStep("SelectText", "selectText", value.String()).WhenRealistic(trusted.SelectText(value.String())), nil
	})
}

// gestureStep is step.ActAsync for an action of the on-demand module of gestures.
func gestureStep(name, op string, args ...any) step.Step {
	return step.Command(name, engine.Command{Module: pagescript.Gestures(), Op: op, Args: args, Acts: true, Awaits: true})
}
