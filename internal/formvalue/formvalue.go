// Package formvalue converts between the Go values that SetValue, Fill and HaveValue take and the
// values of a page's fields.
package formvalue

import (
	"encoding"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strconv"

	"github.com/onsi/biloba/internal/jsvalue"
)

// Label stands for the option that has a text.
type Label struct {
	// Text has a key that no value meant for a custom element is likely to have.
	Text string `json:"biloba:label"`
}

// String is the call that made the label.
func (l Label) String() string { return fmt.Sprintf("ValueLabel(%q)", l.Text) }

// GomegaString prints the label in a matcher's message.
func (l Label) GomegaString() string { return l.String() }

// maxExact is the integer above which a JavaScript number cannot hold every one.
const maxExact = 1 << 53

// ForPage gives value with each integer that JavaScript would round, alone or in a list, as its digits.
func ForPage(value any) any {
	if items, isList := itemsOf(value); isList && len(items) > 0 {
		for i := range items {
			items[i] = ForPage(items[i])
		}
		return items
	}
	if digits := Digits(value); digits != "" {
		return digits
	}
	return value
}

// Digits gives the digits of an integer that JavaScript would round, and "" for any other value.
func Digits(value any) string {
	if v := reflect.ValueOf(value); v.CanFloat() {
		return ""
	}
	encoded, _ := json.Marshal(value) // Sending the value reports the error.
	if n, isInteger := new(big.Int).SetString(string(encoded), 10); isInteger && n.CmpAbs(big.NewInt(maxExact)) > 0 {
		return string(encoded)
	}
	return ""
}

// itemsOf gives the items of a value that JSON encodes as the array of its items.
func itemsOf(value any) (items []any, isList bool) {
	switch value.(type) {
	case json.Marshaler, encoding.TextMarshaler:
		return nil, false
	}
	v := reflect.ValueOf(value)
	if v.Kind() != reflect.Slice && v.Kind() != reflect.Array || v.Type().Elem().Kind() == reflect.Uint8 {
		return nil, false
	}
	for i := range v.Len() {
		items = append(items, v.Index(i).Interface())
	}
	return items, true
}

// IsText reports whether value reaches the page as a string or a number.
func IsText(value any) bool {
	encoded, _ := json.Marshal(value) // What cannot be encoded is no text.
	decoded, _ := jsvalue.Decode(encoded)
	switch decoded.(type) {
	case string, float64:
		return true
	}
	return false
}

// NumberLike gives the function that turns a field's text into a number if expected is one, and
// likewise the items of a multiple select. For an integer it keeps every digit.
func NumberLike(expected any) func(held any) any {
	wanted, _ := itemsOf(expected)
	return func(held any) any {
		texts, isList := held.([]string)
		if !isList || len(texts) != len(wanted) || !slices.ContainsFunc(wanted, isNumber) {
			return numberLike(expected, held)
		}
		items := make([]any, len(texts))
		for i, text := range texts {
			items[i] = numberLike(wanted[i], text)
		}
		return items
	}
}

func isNumber(value any) bool {
	_, isPlain := jsvalue.Number(reflect.ValueOf(value))
	_, isBig := value.(*big.Int)
	return isPlain || isBig
}

func numberLike(expected, held any) any {
	if !isNumber(expected) {
		return held
	}
	text := jsvalue.As[string](held)
	rounded, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil:
		return held
	case math.Abs(rounded) < maxExact || reflect.ValueOf(expected).CanFloat():
		return rounded
	}
	exact, ok := new(big.Rat).SetString(text)
	switch {
	case !ok || !exact.IsInt():
		return held
	case exact.Num().IsInt64():
		return exact.Num().Int64()
	case exact.Num().IsUint64():
		return exact.Num().Uint64()
	}
	return exact.Num()
}

func isLabel(value any) bool {
	_, is := value.(Label)
	return is
}

// HoldsLabel reports whether expected is a Label, or a list with one.
func HoldsLabel(expected any) bool {
	items, _ := itemsOf(expected)
	return isLabel(expected) || slices.ContainsFunc(items, isLabel)
}

// ChosenLike gives the function that turns a field's chosen options, each a list of its value and its
// text, into the form of expected: a Label wherever that has one, and otherwise the value.
func ChosenLike(expected any) func(options any) any {
	wanted, isList := itemsOf(expected)
	return func(options any) any {
		chosen := []any{}
		for i, option := range jsvalue.ListOf[[]any](options) {
			if i < len(wanted) && !isLabel(wanted[i]) {
				chosen = append(chosen, numberLike(wanted[i], option[0]))
			} else {
				chosen = append(chosen, Label{jsvalue.As[string](option[1])})
			}
		}
		if !isList && len(chosen) == 1 {
			return chosen[0]
		}
		return chosen
	}
}
