package biloba

import (
	"fmt"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/formvalue"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/trusted"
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

// GetValue reads a field, or the field of a label: a bool for a checkbox or switch, the checked value
// of a radio button's group (nil if none), a []string for a multiple select, and otherwise a string.
func (b *Biloba) GetValue(selector any) any {
	b.t().Helper()
	return b.doOn(selector, readValue("GetValue"))
}

// HaveValue matches what GetValue reads. A number matches a field that holds that number, and a
// ValueLabel a field whose chosen option has that text.
func (b *Biloba) HaveValue(expected any) types.GomegaMatcher {
	expected, recapture := match.Uncapture(expected)
	if formvalue.HoldsLabel(expected) {
		return b.has(step.Read("HaveValue", "chosenOptions").Map(formvalue.ChosenLike(expected)), recapture(match.For(expected)))
	}
	return b.has(readValue("HaveValue").Map(formvalue.NumberLike(expected)), recapture(match.For(expected)))
}

// SetValue sets a visible, enabled field, or the field of a label, with the events of a person's edit:
// focus, input, change, blur. It takes what GetValue gives, or the text of an option:
// SetValue(selector, value), or SetValue(value) for the matcher. It fails on an element that is no
// field, on a value that the field cannot hold, and on a checkbox, switch or radio button that a click
// does not change.
func (b *Biloba) SetValue(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("SetValue", args, func(a arguments) (step.Step, error) {
		value := formvalue.ForPage(a.params[0])
		return step.ActAsync("SetValue", "setValue", value).WhenRealistic(trusted.SetValue(value)).UnlessServerDecides("toggleRefused"), nil
	})
}

// Fill replaces a field's text as SetValue does, and keeps the focus there, so that a list of
// suggestions stays open and Press reaches the field: Fill(selector, text), or Fill(text) for the
// matcher. The text is a string or a number.
func (b *Biloba) Fill(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("Fill", args, func(a arguments) (step.Step, error) {
		if !formvalue.IsText(a.params[0]) {
			return step.Step{}, fmt.Errorf("it takes a string or a number, not %s. SetValue takes other values", match.DescribeArgument(a.params[0]))
		}
		text := formvalue.ForPage(a.params[0])
		return step.ActAsync("Fill", "fill", text).WhenRealistic(trusted.Fill(text)), nil
	})
}

// ValueLabel stands for the option or radio button with this text, even if another has the text as its
// value. SetValue and HaveValue take it in place of a value, and in a []any for a multiple select.
func (b *Biloba) ValueLabel(text string) any { return formvalue.Label{Text: text} }
