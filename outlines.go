package biloba

import (
	"context"
	"errors"
	"fmt"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/outline"
)

var outlineModule = module("outline")

func outlining(name string) step {
	return commandStep(name, engine.Command{Module: outlineModule(), Op: "outline"})
}

// A11yOutline gives the roles, names and states of the page, or of the selector's first match, as
// indented text. It leaves out what is hidden from assistive technology, and every password.
func (b *Biloba) A11yOutline(selector ...any) string {
	b.t().Helper()
	switch len(selector) {
	case 0:
		return as[string](b.do(outlining("A11yOutline"), nil))
	case 1:
		return as[string](b.doOn(selector[0], outlining("A11yOutline")))
	}
	b.refuse("A11yOutline", fmt.Errorf("it takes one selector or none, not %d", len(selector)))
	return ""
}

// HaveOutline matches a tab or a selector whose outline has the expected lines, in order, each at
// any depth below its parent. A line may leave out its name, states and value.
func (b *Biloba) HaveOutline(expected string) types.GomegaMatcher {
	wanted, err := outline.Parse(expected)
	read := outlining("HaveOutline")
	m := b.is(step{name: read.name, args: []any{expected}, run: func(ctx context.Context, b *Biloba, q *query) (any, error) {
		value, err := read.run(ctx, b, q)
		if err != nil {
			return nil, err
		}
		actual, err := outline.Parse(as[string](value))
		if err != nil {
			return nil, fmt.Errorf("the page's outline cannot be read: %w", err)
		}
		if actual.Contains(wanted) {
			return true, nil
		}
		return no("it differs (- expected, + found):\n" + actual.Diff(wanted)), nil
	}}, "have the outline").of(subjectEither)
	if err != nil {
		m.misuse = fmt.Errorf("the expected outline is malformed at %w", err)
	} else if len(wanted) == 0 {
		m.misuse = errors.New("the expected outline is empty, so any page would match. Copy the lines that matter from b.A11yOutline()")
	}
	return m
}
