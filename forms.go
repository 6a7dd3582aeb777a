package biloba

import (
	"context"
	"fmt"
	"reflect"
	"strconv"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/trusted"
	"github.com/onsi/biloba/internal/upload"
	"github.com/onsi/biloba/internal/view"
)

func readValue(name string) step.Step {
	return step.Read(name, "value").Map(func(value any) any {
		list, isList := value.([]any)
		for _, item := range list {
			if _, isText := item.(string); !isText {
				return value
			}
		}
		if isList {
			return jsvalue.ToStrings(list)
		}
		return value
	})
}

// GetValue reads a form control: a bool for a checkbox, the checked value of a radio button's
// group (nil if none), a []string for a multiple select, and otherwise a string.
func (b *Biloba) GetValue(selector any) any {
	b.t().Helper()
	return b.doOn(selector, readValue("GetValue"))
}

// HaveValue matches what GetValue reads. A number matches a field that holds that number.
func (b *Biloba) HaveValue(expected any) types.GomegaMatcher {
	s := readValue("HaveValue")
	if _, isNumber := jsvalue.Number(reflect.ValueOf(expected)); isNumber {
		s = s.Map(func(value any) any {
			if held, err := strconv.ParseFloat(jsvalue.As[string](value), 64); err == nil {
				return held
			}
			return value
		})
	}
	return b.has(s, match.For(expected))
}

// SetValue sets a visible, enabled control, with the events of a person's edit: focus, input,
// change, blur. It takes what GetValue gives: SetValue(selector, value), or SetValue(value) for
// the matcher. A value that the control cannot hold is a failure.
func (b *Biloba) SetValue(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("SetValue", args, func(a arguments) (step.Step, error) {
		return step.Act("SetValue", "setValue", a.params[0]).WhenRealistic(trusted.SetValue(a.params[0])), nil
	})
}

// SetUpload gives files to a file input, hidden or not, or to its label's: SetUpload(selector, paths...).
// One path, or a []string, gives the matcher. Relative paths start at the working directory, and
// an empty []string clears the input.
func (b *Biloba) SetUpload(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("SetUpload", args, func(a arguments) (step.Step, error) {
		var paths []string
		for _, arg := range a.params {
			switch path := arg.(type) {
			case string:
				paths = append(paths, path)
			case []string:
				paths = append(paths, path...)
			default:
				return step.Step{}, fmt.Errorf("a path must be a string or a []string, not %s", match.DescribeArgument(arg))
			}
		}
		return step.Step{Name: "SetUpload", Run: func(ctx context.Context, v view.View, q *query.Query) (any, error) {
			return upload.Files(ctx, v, q, paths, b.session().Remote())
		}}, nil
	})
}
