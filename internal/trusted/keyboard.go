package trusted

import (
	"context"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
)

// Type sends keys, after it has focused the step's element if there is one. entersText says that the
// keys would change a field's text, which a read-only field refuses.
func Type(strokes []input.Stroke, held input.Modifiers, entersText bool) step.Runner {
	return perform(func(ctx context.Context, g gesture, q *query.Query) error {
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
