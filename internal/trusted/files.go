package trusted

import (
	"context"

	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

// DropFiles drags files from Chrome's own disk onto the element, and lets go if accepted then says so.
// With no paths it only checks that a pointer could reach the element.
func DropFiles(ctx context.Context, v view.View, q *query.Query, paths []string, accepted func() bool) error {
	_, err := perform(func(ctx context.Context, g gesture, q *query.Query) error {
		a, err := g.aim(ctx, q, aimOptions{Drawn: true})
		if err != nil || len(paths) == 0 {
			return err
		}
		return g.input.DropFiles(ctx, a.point, paths, func() { surface{Document: a.document()}.CatchUp(ctx) }, accepted)
	})(ctx, v, q)
	return err
}
