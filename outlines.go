package biloba

import (
	"context"
	"errors"
	"fmt"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/outline"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

func readOutline(name string) step.Step {
	return step.Command(name, engine.Command{Module: pagescript.Outline(), Op: "outline", Stoppable: true})
}

// A11yOutline gives the roles, names and states of the page, or of the selector's first match, as
// indented text. It leaves out what is hidden from assistive technology, and every password.
func (b *Biloba) A11yOutline(selector ...any) string {
	b.t().Helper()
	switch len(selector) {
	case 0:
		return jsvalue.As[string](b.do(readOutline("A11yOutline")))
	case 1:
		return jsvalue.As[string](b.doOn(selector[0], readOutline("A11yOutline")))
	}
	b.refuse("A11yOutline", fmt.Errorf("it takes one selector or none, not %d", len(selector)))
	return ""
}

// HaveOutline matches a tab or a selector whose outline has the expected lines, in order, each at
// any depth below its parent. A line may leave out its name, states and value.
func (b *Biloba) HaveOutline(expected string) types.GomegaMatcher {
	wanted, err := outline.Parse(expected)
	if err != nil {
		return step.Invalid("HaveOutline", fmt.Errorf("the expected outline is malformed at %w", err))
	}
	if len(wanted) == 0 {
		return step.Invalid("HaveOutline", errors.New("the expected outline is empty, so any page would match. Copy the lines that matter from b.A11yOutline()"))
	}
	read := readOutline("HaveOutline")
	return step.Is(b.aTabOrSelector, step.Step{Name: read.Name, Args: []any{expected}, Run: func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		value, err := read.Run(ctx, v, q)
		if err != nil {
			return nil, err
		}
		actual, err := outline.Parse(jsvalue.As[string](value))
		if err != nil {
			return nil, fmt.Errorf("the page's outline cannot be read: %w", err)
		}
		if actual.Contains(wanted) {
			return true, nil
		}
		return explain.No("it differs (- expected, + found):\n" + actual.Diff(wanted)), nil
	}}, "have the outline")
}
