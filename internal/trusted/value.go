package trusted

import (
	"context"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
)

// SetValue sets a control by a click or by typing, whichever the page says that it needs. The pickers
// of selects, dates and colours belong to the browser, where input cannot reach. Those controls are
// checked to be clickable, and then set by script.
func SetValue(value any) step.Runner { return enter("setValue", value) }

// Fill is SetValue for text, and leaves the focus in the field.
func Fill(text any) step.Runner { return enter("fill", text) }

func enter(op string, value any) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		planned, err := g.view.Command(ctx, q, engine.Command{Op: "wayToSet", Args: []any{value}})
		plan, options := jsvalue.As[map[string]any](planned), aimOptions{Value: []any{value}}
		if err != nil || plan["way"] == "none" {
			return err
		}
		if plan["way"] == "pick" {
			if _, err = g.aim(ctx, q, options); err == nil {
				_, err = g.view.Command(ctx, q, engine.Command{Op: op, Args: []any{value}, Acts: true})
			}
			return err
		}
		a, err := g.press(ctx, q, options, func(at input.Point) error { return g.input.Click(ctx, at, input.Gesture{}) })
		if err != nil || plan["way"] == "click" {
			return err
		}
		strokes := input.TextStrokes(jsvalue.As[string](plan["text"]), 0)
		if len(strokes) == 0 {
			strokes = append(strokes, input.NamedStroke("Backspace"))
		}
		if _, err = g.view.Command(ctx, q, engine.Command{Op: "focus", Args: []any{"all"}, Acts: true}); err == nil {
			err = g.input.Type(ctx, a.document().Session(), strokes, 0)
		}
		if err == nil && op != "fill" {
			_, err = g.view.Command(ctx, nil, engine.Command{Op: "blurFocused", Acts: true})
		}
		return explain.Final(err)
	})
}
