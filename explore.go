package biloba

import (
	"context"
	"fmt"

	"github.com/onsi/biloba/internal/explore"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// Explore gives a line for each thing that a spec can act on or check in the page, or in the selector's
// matches, frames included. Each line ends in a Go locator that finds that element and no other.
// It shows no password, and stops after 500 lines.
func (b *Biloba) Explore(selector ...any) string {
	b.t().Helper()
	list := step.Step{Name: "Explore", Run: func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		listing, err := explore.View(ctx, v, q, explore.Options{TestID: b.session().Config.TestIDAttribute, Redact: b.session().Redact})
		return listing.String(), err
	}}
	switch len(selector) {
	case 0:
		return jsvalue.As[string](b.do(list))
	case 1:
		return jsvalue.As[string](b.doOn(selector[0], list))
	}
	b.refuse("Explore", fmt.Errorf("it takes one selector or none, not %d", len(selector)))
	return ""
}
