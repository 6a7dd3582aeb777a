package trusted

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// SetValue sets a field by a click or by typing, whichever the page says that it needs. The pickers
// of selects, dates and colours belong to the browser, where input cannot reach. Those controls are
// checked to be clickable, and then set by script.
func SetValue(value any) step.Runner { return perform(entry{value: value}.run) }

// Fill is SetValue for text, and leaves the focus in the field.
func Fill(text any) step.Runner { return perform(entry{value: text, fills: true}.run) }

// entry is a value on its way into a field.
type entry struct {
	value any
	// fills says that the field keeps the focus.
	fills bool
}

// entryPlan is how the page says that a value is to be entered. Its Change type has the ways.
type entryPlan struct {
	Way  string
	Text string
	// At is where to press, if it matters.
	At *input.Point
	// Confirms says that the page has something to check afterwards.
	Confirms bool
}

func (e entry) run(ctx context.Context, g gesture, q *query.Query) error {
	again, err := e.enter(ctx, g, q, false)
	if again { // The checkbox has three states.
		_, err = e.enter(ctx, g, q, true)
		return explain.Final(err)
	}
	return err
}

// enter makes the change once, and reports whether the field needs it again. With last, that is a failure.
func (e entry) enter(ctx context.Context, g gesture, q *query.Query, last bool) (again bool, err error) {
	plan, err := e.plan(ctx, g, q)
	if err != nil || plan.Way == "none" {
		return false, err
	}
	options := aimOptions{Value: []any{e.value}, At: plan.At}
	if plan.Way == "pick" {
		if _, err = g.aim(ctx, q, options); err != nil {
			return false, err
		}
		return false, e.setByScript(ctx, g, q)
	}
	a, err := g.press(ctx, q, options, func(a aimed) error { return g.input.Click(ctx, a.point, input.Gesture{}) })
	if err != nil {
		return false, err
	}
	switch plan.Way {
	case "pressAndPick":
		return false, explain.Final(e.setByScript(ctx, g, q))
	case "type":
		err = e.typeOver(ctx, g, q, a.document(), input.LiteralStrokes(plan.Text))
	case "insert":
		err = e.typeOver(ctx, g, q, a.document(), []input.Stroke{input.Insertion(plan.Text)})
	}
	if err == nil && plan.Confirms {
		again, err = view.Ask[bool](ctx, a.document(), q, engine.Command{Op: "confirmChange", Args: []any{e.value, last}, Awaits: true, Waits: g.view.Waits})
		if view.DocumentGone(err) || errors.Is(err, engine.ErrClosed) { // The change led away from the page.
			return false, nil
		}
	}
	return again, explain.Final(err)
}

func (e entry) plan(ctx context.Context, g gesture, q *query.Query) (plan entryPlan, err error) {
	outcome, err := g.view.Send(ctx, q, engine.Command{Op: "wayToSet", Args: []any{e.value, e.fills}})
	if err == nil {
		err = explain.ProblemIn(outcome, q)
	}
	if err == nil {
		err = json.Unmarshal(outcome.Value, &plan)
	}
	return plan, err
}

func (e entry) setByScript(ctx context.Context, g gesture, q *query.Query) error {
	command := engine.Command{Op: "setValue", Args: []any{e.value}, Acts: true, Awaits: true}
	if e.fills {
		command.Op = "fill"
	}
	_, err := g.view.Command(ctx, q, command)
	return err
}

// typeOver selects all of a field's text, and types in its place.
func (e entry) typeOver(ctx context.Context, g gesture, q *query.Query, in *engine.Document, strokes []input.Stroke) error {
	if len(strokes) == 0 {
		strokes = append(strokes, input.NamedStroke("Backspace"))
	}
	_, err := g.view.Command(ctx, q, engine.Command{Op: "focus", Args: []any{"all"}, Acts: true, Awaits: true})
	if err == nil {
		err = g.input.Type(ctx, in.Session(), strokes, 0)
	}
	if err == nil && !e.fills {
		_, err = g.view.Command(ctx, nil, engine.Command{Op: "blurFocused", Acts: true})
	}
	return err
}
