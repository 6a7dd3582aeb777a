package biloba

import (
	"reflect"
	"strconv"

	"github.com/onsi/gomega/types"
)

func readingValue(name string) step {
	return reading(name, "value").giving(func(value any) any {
		list, isList := value.([]any)
		for _, item := range list {
			if _, isText := item.(string); !isText {
				return value
			}
		}
		if isList {
			return toStrings(list)
		}
		return value
	})
}

// GetValue reads a form control: a bool for a checkbox, the checked value of a radio button's
// group (nil if none), a []string for a multiple select, and otherwise a string.
func (b *Biloba) GetValue(selector any) any {
	b.t().Helper()
	return b.doOn(selector, readingValue("GetValue"))
}

// HaveValue matches what GetValue reads. A number matches a field that holds that number.
func (b *Biloba) HaveValue(expected any) types.GomegaMatcher {
	s := readingValue("HaveValue")
	if _, isNumber := number(reflect.ValueOf(expected)); isNumber {
		s = s.giving(func(value any) any {
			if held, err := strconv.ParseFloat(as[string](value), 64); err == nil {
				return held
			}
			return value
		})
	}
	return b.has(s, matcherFor(expected))
}

// SetValue sets a visible, enabled control, with the events of a person's edit: focus, input,
// change, blur. It takes what GetValue gives: SetValue(selector, value), or SetValue(value) for
// the matcher. A value that the control cannot hold is a failure.
func (b *Biloba) SetValue(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual(signature{name: "SetValue", params: []string{"value"}}, args, func(a arguments) (step, error) {
		return acting("SetValue", "setValue", a.params[0]).realistically(enterValue(a.params[0])), nil
	})
}
