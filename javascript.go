package biloba

import (
	"context"
	"fmt"
	"reflect"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// Run evaluates a script in the page's global scope and gives its last expression's value, as
// GetProperty would. With a pointer it also decodes the value into it, as encoding/json does,
// but undefined and null give the zero value. A nil pointer counts as none. It does not await a
// promise: see RunAsync.
func (b *Biloba) Run(script string, ptr ...any) any {
	b.t().Helper()
	return b.do(scriptStep("Run", script, ptr, (*engine.Document).Evaluate))
}

// RunErr is Run, but returns the error rather than failing the spec.
func (b *Biloba) RunErr(script string, ptr ...any) (any, error) {
	b.t().Helper()
	return b.target().Try(scriptStep("RunErr", script, ptr, (*engine.Document).Evaluate), nil)
}

// RunAsync awaits one expression, or the body of an async function, and gives its value as Run does.
func (b *Biloba) RunAsync(body string, ptr ...any) any {
	b.t().Helper()
	return b.do(scriptStep("RunAsync", body, ptr, (*engine.Document).EvaluateAsync))
}

type evaluator func(*engine.Document, context.Context, string) (engine.Outcome, error)

func scriptStep(name, script string, ptr []any, evaluate evaluator) step.Step {
	if len(ptr) == 1 && (ptr[0] == nil || reflect.ValueOf(ptr[0]).Kind() == reflect.Pointer && reflect.ValueOf(ptr[0]).IsNil()) {
		ptr = nil
	}
	return step.OnView(name, func(ctx context.Context, v view.View) (any, error) {
		if len(ptr) > 1 {
			return nil, fmt.Errorf("it takes at most one pointer for the result, but got %d arguments after the script", len(ptr))
		}
		if len(ptr) == 1 && reflect.ValueOf(ptr[0]).Kind() != reflect.Pointer {
			return nil, fmt.Errorf("the argument after the script must be a pointer for the result, not %s. To pass arguments, use JSFunc", match.DescribeArgument(ptr[0]))
		}
		outcome, err := v.InDocument(ctx, false, func(d *engine.Document) (engine.Outcome, error) { return evaluate(d, ctx, script) })
		if err != nil {
			return nil, err
		}
		if outcome.Problem == "resultLost" && len(ptr) == 0 { // A script that navigates is run for its effect.
			return nil, nil
		}
		if err := explain.ProblemIn(outcome, nil); err != nil {
			return nil, err
		}
		if len(ptr) == 1 {
			if err := jsvalue.DecodeInto(outcome.Value, ptr[0]); err != nil {
				return nil, fmt.Errorf("the result does not fit a %T: %w", ptr[0], err)
			}
		}
		return jsvalue.Decode(outcome.Value)
	}, script).AsAction()
}

// EvaluateTo matches the value of the script that is its subject. A script that throws is polled
// again, since what it needs may be yet to load; one that cannot be parsed is not.
func (b *Biloba) EvaluateTo(expected any) types.GomegaMatcher {
	return step.Has(b.aScript, step.Step{Name: "EvaluateTo", Run: func(ctx context.Context, v view.View, script *query.Query) (any, error) {
		outcome, err := v.InDocument(ctx, true, func(d *engine.Document) (engine.Outcome, error) { return d.Evaluate(ctx, script.Source) })
		value, err := view.ValueOf(outcome, err, script)
		if p := explain.AsProblem(err); p != nil && (p.Problem == "resultLost" || p.Problem == "threw" && !p.Unparsed) {
			err = explain.NotYet(err)
		}
		return value, err
	}}, match.For(expected))
}

// aScript is the step.Resolver of a matcher whose subject is a script.
func (b *Biloba) aScript(actual any) (step.Subject, error) {
	script, ok := actual.(string)
	if !ok {
		return step.Subject{}, fmt.Errorf("the subject must be a script, not %s", match.DescribeArgument(actual))
	}
	q := &query.Query{Source: script}
	return step.Subject{Target: b.target(), Query: q, Description: q.String()}, nil
}

// InvokeOn calls a method of the first match and gives its result.
func (b *Biloba) InvokeOn(selector any, method string, args ...any) any {
	b.t().Helper()
	return b.doOn(selector, step.Act("InvokeOn", "invokeOn", method, args))
}

// InvokeOnEach calls a method of every match and gives the results.
func (b *Biloba) InvokeOnEach(selector any, method string, args ...any) []any {
	b.t().Helper()
	return jsvalue.As[[]any](b.doOn(selector, step.Act("InvokeOnEach", "invokeOnEach", method, args)))
}

// InvokeWith calls a JavaScript function with the first match and args, and gives its result.
// An async function is awaited.
func (b *Biloba) InvokeWith(selector any, function string, args ...any) any {
	b.t().Helper()
	return b.doOn(selector, invokeStep("InvokeWith", "invokeWith", function, args))
}

// InvokeWithEach calls a JavaScript function with each match and args, and gives the results.
func (b *Biloba) InvokeWithEach(selector any, function string, args ...any) []any {
	b.t().Helper()
	return jsvalue.As[[]any](b.doOn(selector, invokeStep("InvokeWithEach", "invokeWithEach", function, args)))
}

func invokeStep(name, op, function string, args []any) step.Step {
	if function == "" {
		function = "undefined"
	}
	command := engine.Command{Op: op, Args: []any{args}, Function: function, Acts: true, Awaits: true}
	if jsvalue.HoldsExpression(args) { // Then the arguments must travel as source code rather than as JSON.
		command.Args = []any{nil}
		command.Function = "_bilobaElement=>" + JSFunc(function).Invoke(append([]any{JSVar("_bilobaElement")}, args...)...)
	}
	s := step.Command(name, command)
	s.Args = append([]any{function}, args...)
	return s
}

// JSFunc is JavaScript that evaluates to a function, such as "console.log" or "(a, b) => a + b".
type JSFunc string

// JSVar is a JavaScript expression among the arguments of [JSFunc.Invoke]. The page evaluates it.
type JSVar string

// JSFunc wraps a script that evaluates to a function, so that it can be called with Go values.
func (b *Biloba) JSFunc(script string) JSFunc { return JSFunc(script) }

// JSVar marks expr as JavaScript rather than as a string. It works at any depth in the arguments of
// [JSFunc.Invoke]: in slices, map values and struct fields.
func (b *Biloba) JSVar(expr string) JSVar { return JSVar(expr) }

// Invoke returns a script that calls the function with args encoded as JSON, for Run or EvaluateTo.
// If an argument cannot be encoded, the script throws an error that says which and why.
func (f JSFunc) Invoke(args ...any) string { return jsvalue.Call(string(f), args...) }

// MarshalJSON encodes v in a form that [JSFunc.Invoke] turns back into code.
func (v JSVar) MarshalJSON() ([]byte, error) { return jsvalue.MarshalExpression(string(v)), nil }
