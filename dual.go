package biloba

import (
	"fmt"
	"strings"

	"github.com/onsi/gomega/types"
)

// signature is how a dual action is called, after the selector that only its immediate form has.
type signature struct {
	name   string
	params []string
}

// dual runs an action now if args begin with a selector, and otherwise gives its matcher. This is
// the one place where an action's ...any is taken apart.
func (b *Biloba) dual(sig signature, args []any, describe func(params []any) (step, error)) types.GomegaMatcher {
	b.t().Helper()
	var selector any
	immediate := len(args) == len(sig.params)+1
	if immediate {
		selector, args = args[0], args[1:]
	}
	var s step
	var err error
	if len(args) != len(sig.params) {
		err = fmt.Errorf("wrong number of arguments (%d)", len(args))
	} else {
		s, err = describe(args)
	}
	switch {
	case err != nil:
		return b.misused(sig.name, fmt.Errorf("%w. Call it in one of these ways:\n%s", err, sig.usage()))
	case immediate:
		b.doOn(selector, s)
		return nil
	}
	return b.is(s.giving(func(any) any { return true }), "allow "+sig.name+", which has now been done")
}

// misused fails the spec now, and gives a matcher that can never pass in case Fatalf returns.
func (b *Biloba) misused(name string, err error) *matcher {
	b.t().Helper()
	b.refuse(name, err)
	return &matcher{b: b, step: step{name: name}, misuse: err}
}

func (sig signature) usage() string {
	return fmt.Sprintf("  b.%s(%s)\n  Eventually(selector).Should(b.%[1]s(%[3]s))",
		sig.name, strings.Join(append([]string{"selector"}, sig.params...), ", "), strings.Join(sig.params, ", "))
}

// param checks the type of one of an action's parameters.
func param[T any](name string, arg any) (T, error) {
	value, ok := arg.(T)
	if !ok {
		return value, fmt.Errorf("%s must be of type %T, not %s", name, value, describeArgument(arg))
	}
	return value, nil
}
