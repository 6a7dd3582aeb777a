package biloba

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
)

// Run evaluates a script in the page's global scope and gives its last expression's value, as
// GetProperty would. With a pointer it also decodes the value into it, as encoding/json does.
// It does not await a promise: see RunAsync.
func (b *Biloba) Run(script string, ptr ...any) any {
	b.t().Helper()
	return b.do(running("Run", script, ptr, (*engine.Document).Evaluate), nil)
}

// RunErr is Run, but returns the error rather than failing the spec.
func (b *Biloba) RunErr(script string, ptr ...any) (any, error) {
	b.t().Helper()
	value, failed := b.retry(running("RunErr", script, ptr, (*engine.Document).Evaluate), nil)
	if failed == nil {
		return value, nil
	}
	if failed.alarmed {
		b.t().Fatalf("%s", failed.Error())
	}
	return nil, failed.returned()
}

// RunAsync awaits one expression, or the body of an async function, and gives its value as Run does.
func (b *Biloba) RunAsync(body string, ptr ...any) any {
	b.t().Helper()
	return b.do(running("RunAsync", body, ptr, (*engine.Document).EvaluateAsync), nil)
}

type evaluator func(*engine.Document, context.Context, string) (engine.Outcome, error)

func running(name, script string, ptr []any, evaluate evaluator) step {
	return tabStep(name, func(ctx context.Context, b *Biloba) (any, error) {
		if len(ptr) > 1 {
			return nil, fmt.Errorf("it takes at most one pointer for the result, but got %d arguments after the script", len(ptr))
		}
		if len(ptr) == 1 && (reflect.ValueOf(ptr[0]).Kind() != reflect.Pointer || reflect.ValueOf(ptr[0]).IsNil()) {
			return nil, fmt.Errorf("the argument after the script must be a pointer for the result, not %s. To pass arguments, use JSFunc", describeArgument(ptr[0]))
		}
		outcome, err := b.inDocument(ctx, false, func(d *engine.Document) (engine.Outcome, error) { return evaluate(d, ctx, script) })
		if err != nil {
			return nil, err
		}
		if outcome.Problem == "resultLost" && len(ptr) == 0 { // A script that navigates is run for its effect.
			return nil, nil
		}
		if err := problemIn(outcome, nil); err != nil {
			return nil, err
		}
		if len(ptr) == 1 && len(outcome.Value) > 0 {
			if err := json.Unmarshal(outcome.Value, ptr[0]); err != nil {
				return nil, fmt.Errorf("the result does not fit a %T: %w", ptr[0], err)
			}
		}
		return decodeValue(outcome.Value)
	}, script).asAction()
}

// EvaluateTo matches the value of the script that is its subject. A script that throws is polled
// again, since what it needs may be yet to load; one that cannot be parsed is not.
func (b *Biloba) EvaluateTo(expected any) types.GomegaMatcher {
	return b.has(step{name: "EvaluateTo", run: func(ctx context.Context, b *Biloba, script *query) (any, error) {
		outcome, err := b.inDocument(ctx, true, func(d *engine.Document) (engine.Outcome, error) { return d.Evaluate(ctx, script.source) })
		value, err := valueOf(outcome, err, script)
		if p := (*problem)(nil); errors.As(err, &p) && (p.Problem == "resultLost" || p.Problem == "threw" && !p.Unparsed) {
			err = notYet{err}
		}
		return value, err
	}}, matcherFor(expected)).of(subjectScript)
}

// InvokeOn calls a method of the first match and gives its result.
func (b *Biloba) InvokeOn(selector any, method string, args ...any) any {
	b.t().Helper()
	return b.doOn(selector, acting("InvokeOn", "invokeOn", method, args))
}

// InvokeOnEach calls a method of every match and gives the results.
func (b *Biloba) InvokeOnEach(selector any, method string, args ...any) []any {
	b.t().Helper()
	return as[[]any](b.doOn(selector, acting("InvokeOnEach", "invokeOnEach", method, args)))
}

// InvokeWith calls a JavaScript function with the first match and args, and gives its result.
// An async function is awaited.
func (b *Biloba) InvokeWith(selector any, function string, args ...any) any {
	b.t().Helper()
	return b.doOn(selector, invoking("InvokeWith", "invokeWith", function, args))
}

// InvokeWithEach calls a JavaScript function with each match and args, and gives the results.
func (b *Biloba) InvokeWithEach(selector any, function string, args ...any) []any {
	b.t().Helper()
	return as[[]any](b.doOn(selector, invoking("InvokeWithEach", "invokeWithEach", function, args)))
}

func invoking(name, op, function string, args []any) step {
	if function == "" {
		function = "undefined"
	}
	command := engine.Command{Op: op, Args: []any{args}, Function: function, Acts: true, Awaits: true}
	if holdsJSVar(args) {
		command.Args = []any{nil}
		command.Function = "_bilobaElement=>" + JSFunc(function).Invoke(append([]any{JSVar("_bilobaElement")}, args...)...)
	}
	s := commandStep(name, command)
	s.args = append([]any{function}, args...)
	return s
}
