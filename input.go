package biloba

import (
	"context"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
)

// Click clicks the first match, which must be visible and enabled: Click(selector), or Click()
// for the matcher.
func (b *Biloba) Click(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual(signature{name: "Click"}, args, func([]any) (step, error) {
		return acting("Click", "click", struct{}{}), nil
	})
}

// ClickEach clicks every match that is visible and enabled, and passes over the others.
func (b *Biloba) ClickEach(selector any) {
	b.t().Helper()
	// The page stops at Chrome's download limit, and goes on when the limit allows.
	for op, left := "clickEach", true; left; op = "clickRest" {
		left = as[float64](b.doOn(selector, step{name: "ClickEach", run: func(ctx context.Context, b *Biloba, q *query) (any, error) {
			return b.command(ctx, q, engine.Command{Op: op, Args: []any{b.page().DownloadBudget()}, Acts: true})
		}})) > 0
	}
}
