package biloba

import (
	"fmt"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
)

// signature is how a dual action is called, after the selector that only its immediate form has.
type signature struct {
	name   string
	params []string
	// selectorFirst tells the forms of an action apart when their number of arguments cannot.
	selectorFirst func(args []any) bool
	// modifiers and at say which InputOptions the action takes.
	modifiers, at bool
}

// arguments are those of a dual action, taken apart.
type arguments struct {
	immediate bool
	selector  any
	params    []any
	gesture   engine.Gesture
}

// parse is the one place where an action's ...any is taken apart.
func (sig signature) parse(all []any) (arguments, error) {
	var a arguments
	for _, arg := range all {
		option, isOption := arg.(InputOption)
		switch {
		case !isOption:
			a.params = append(a.params, arg)
		case option.at != nil && sig.at:
			a.gesture.At = option.at
		case option.at == nil && sig.modifiers:
			a.gesture.Modifiers |= option.modifier
		default:
			return a, fmt.Errorf("it does not take %s", option)
		}
	}
	count := len(a.params)
	a.immediate = count == len(sig.params)+1
	if sig.selectorFirst != nil {
		a.immediate = count > 1 && sig.selectorFirst(a.params)
	}
	if a.immediate {
		a.selector, a.params = a.params[0], a.params[1:]
	}
	if len(a.params) < len(sig.params) || len(a.params) > len(sig.params) && sig.selectorFirst == nil {
		return a, fmt.Errorf("wrong number of arguments (%d)", count)
	}
	return a, nil
}

// dual runs an action now if args begin with a selector, and otherwise gives its matcher.
func (b *Biloba) dual(sig signature, args []any, describe func(arguments) (step, error)) types.GomegaMatcher {
	b.t().Helper()
	var s step
	a, err := sig.parse(args)
	if err == nil {
		s, err = describe(a)
	}
	if err != nil {
		return b.misused(sig.name, fmt.Errorf("%w. Call it in one of these ways:\n%s", err, sig.usage()))
	}
	if s.args, s.acts = args, true; a.immediate {
		s.args = args[1:]
		b.doOn(a.selector, s)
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
