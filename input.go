package biloba

import (
	"fmt"
	"math"
	"reflect"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/action"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
)

// InputOption changes a gesture or a key press. It may stand anywhere among an action's arguments.
type InputOption struct {
	name     string
	at       *input.Point
	modifier input.Modifiers
}

// String is the call that made the option.
func (o InputOption) String() string { return o.name }

// At aims a gesture at a point, in CSS pixels from the element's top left corner.
func (b *Biloba) At(x, y float64) InputOption {
	return InputOption{name: fmt.Sprintf("At(%v, %v)", x, y), at: &input.Point{X: x, Y: y}}
}

// Shift holds Shift throughout an action.
func (b *Biloba) Shift() InputOption { return InputOption{name: "Shift()", modifier: input.Shift} }

// Ctrl holds Control throughout an action.
func (b *Biloba) Ctrl() InputOption { return InputOption{name: "Ctrl()", modifier: input.Ctrl} }

// Alt holds Alt throughout an action.
func (b *Biloba) Alt() InputOption { return InputOption{name: "Alt()", modifier: input.Alt} }

// Meta holds Command, or the Windows key, throughout an action.
func (b *Biloba) Meta() InputOption { return InputOption{name: "Meta()", modifier: input.Meta} }

// arguments are those of a dual action, taken apart.
type arguments struct {
	// params has one value for each of the action's Params, or more if the last can be repeated.
	params []any
	// gesture has what the InputOptions said.
	gesture input.Gesture
}

// dual is the body of each method in action.Table. If args begin with a selector it acts now and
// gives nil, and otherwise it gives the matcher. describe checks the arguments' types and makes the step.
func (b *Biloba) dual(name string, args []any, describe func(arguments) (step.Step, error)) types.GomegaMatcher {
	b.t().Helper()
	signature, listed := action.Table[name]
	if !listed {
		panic("biloba: " + name + " is missing from action.Table")
	}
	var s step.Step
	var selector any
	a, err := takeOptions(signature, args)
	form := signature.FormOf(len(a.params), len(a.params) > 0 && isKey(a.params[0]))
	if form == action.Immediate {
		selector, a.params = a.params[0], a.params[1:]
	}
	if err == nil && form == action.Invalid {
		err = fmt.Errorf("wrong number of arguments (%d)", len(a.params))
	}
	if err == nil {
		s, err = describe(a)
	}
	if err != nil {
		return b.refuseMatcher(name, fmt.Errorf("%w. Call it in one of these ways:\n  %s\n  Eventually(selector).Should(%s)",
			err, signature.ImmediateUsage("b."+name), signature.MatcherUsage("b."+name)))
	}
	s = s.AsAction().AsInput(step.Input{Kind: signature.Input, ByScript: signature.ByScript})
	if s.Args = args; form == action.Immediate {
		s.Args = args[1:]
		b.doOn(selector, s)
		return nil
	}
	return b.is(s.Map(func(any) any { return true }), "allow "+name+", which has now been done")
}

// always is dual's describe for an action that has no parameters or options.
func always(s step.Step) func(arguments) (step.Step, error) {
	return func(arguments) (step.Step, error) { return s, nil }
}

// takeOptions separates the InputOptions from the other arguments.
func takeOptions(signature action.Signature, args []any) (a arguments, err error) {
	for _, arg := range args {
		option, isOption := arg.(InputOption)
		switch {
		case !isOption:
			a.params = append(a.params, arg)
		case option.at != nil && signature.At:
			if _, err := pointOf("the x and y of At", option.at.X, option.at.Y); err != nil {
				return a, err
			}
			a.gesture.At = option.at
		case option.at == nil && signature.Modifiers:
			a.gesture.Modifiers |= option.modifier
		default:
			return a, fmt.Errorf("it does not take %s", option)
		}
	}
	return a, nil
}

// pointOf takes two numbers of any type. names says what they are, for a message.
func pointOf(names string, x, y any) (input.Point, error) {
	var numbers [2]float64
	for i, arg := range []any{x, y} {
		n, ok := jsvalue.Number(reflect.ValueOf(arg))
		if !ok {
			return input.Point{}, fmt.Errorf("%s must be numbers, not %s", names, match.DescribeArgument(arg))
		}
		if math.IsNaN(n) || math.IsInf(n, 0) {
			return input.Point{}, fmt.Errorf("%s must be finite numbers, not %v", names, n)
		}
		numbers[i] = n
	}
	return input.Point{X: numbers[0], Y: numbers[1]}, nil
}
