package trusted

import (
	"context"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
)

// Keys gives the strokes of some keys, which depend on the modifiers that are down.
type Keys func(held input.Modifiers) []input.Stroke

// Type sends keys, after it has focused the step's element if there is one. hasText says that
// the keys include text, which a read-only field refuses unless a modifier makes it a shortcut.
func Type(keys Keys, modifiers input.Modifiers, hasText bool) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
		held := modifiers | g.view.Page().Input().Modifiers()
		strokes, entersText := keys(held), hasText && held&^input.Shift == 0
		if q != nil {
			if _, err := g.view.Command(ctx, q, engine.Command{Op: "focus", Args: []any{"end", entersText}, Acts: true, Awaits: true}); err != nil {
				return err
			}
		}
		chain, err := g.view.Documents(ctx)
		if err != nil {
			return err
		}
		return g.input.Type(ctx, chain[len(chain)-1].Session(), strokes, held)
	})
}

// MoveKey presses or releases one key, for whatever has the focus.
func MoveKey(key Keys, down bool) step.Runner {
	return perform(func(ctx context.Context, g gesture, _ *query.Query) error {
		chain, err := g.view.Documents(ctx)
		if err != nil {
			return err
		}
		return g.input.MoveKey(ctx, chain[len(chain)-1].Session(), key(g.view.Page().Input().Modifiers())[0], down)
	})
}
