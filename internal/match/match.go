// Package match turns an expected value, which is a Gomega matcher or a value to equal, into a
// matcher, and describes expected values and wrong arguments for messages.
package match

import (
	"errors"
	"math"
	"math/big"
	"reflect"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/format"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/jsvalue"
)

// For turns an argument that is "a matcher or a value to equal" into a matcher.
func For(expected any) types.GomegaMatcher {
	switch e := expected.(type) {
	case types.GomegaMatcher:
		return e
	case nil:
		return gomega.BeNil()
	}
	return equalMatcher{expected}
}

// Accepts reports whether actual satisfies expected. A matcher's error counts as no.
func Accepts(expected, actual any) bool {
	ok, err := For(expected).Match(actual)
	return ok && err == nil
}

// Elements matches a list: against one matcher as a whole, or else item by item.
func Elements(expected []any) types.GomegaMatcher {
	if len(expected) == 0 {
		return gomega.BeEmpty()
	}
	if whole, ok := expected[0].(types.GomegaMatcher); ok && len(expected) == 1 {
		return whole
	}
	if len(expected) == 1 && reflect.ValueOf(expected[0]).Kind() == reflect.Slice {
		return equalMatcher{expected[0]}
	}
	items := make([]any, len(expected))
	for i, e := range expected {
		items[i] = For(e)
	}
	return gomega.HaveExactElements(items...)
}

// equalMatcher is Gomega's Equal for values that come from JavaScript. They have lost their Go
// types, so the int 3 must equal the float64 3, and a []string a []any of strings.
type equalMatcher struct{ expected any }

func (m equalMatcher) Match(actual any) (bool, error) {
	return sameValue(reflect.ValueOf(m.expected), reflect.ValueOf(actual)), nil
}

func (m equalMatcher) FailureMessage(actual any) string {
	return gomega.Equal(m.expected).FailureMessage(actual)
}

func (m equalMatcher) NegatedFailureMessage(actual any) string {
	return gomega.Equal(m.expected).NegatedFailureMessage(actual)
}

// GomegaString prints the matcher as its value when a collection matcher lists it.
func (m equalMatcher) GomegaString() string { return format.Object(m.expected, 0) }

// sameValue compares numbers by value and containers by content, at any depth.
func sameValue(want, got reflect.Value) bool {
	want, got = concrete(want), concrete(got)
	if !want.IsValid() || !got.IsValid() {
		return want.IsValid() == got.IsValid()
	}
	if want.Kind() == reflect.Float32 {
		g, ok := jsvalue.Number(got)
		return ok && want.Float() == float64(float32(g))
	}
	if w := exactNumber(want); w != nil {
		g := exactNumber(got)
		return g != nil && w.Cmp(g) == 0
	}
	switch want.Kind() {
	case reflect.String:
		return IsText(got) && want.String() == asText(got)
	case reflect.Slice, reflect.Array:
		if IsText(want) && IsText(got) {
			return asText(want) == asText(got)
		}
		if got.Kind() != reflect.Slice || want.Len() != got.Len() {
			return false
		}
		for i := range want.Len() {
			if !sameValue(want.Index(i), got.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Map:
		if got.Kind() != reflect.Map || want.Len() != got.Len() {
			return false
		}
		for _, key := range want.MapKeys() {
			if item := mapItem(got, key); !item.IsValid() || !sameValue(want.MapIndex(key), item) {
				return false
			}
		}
		return true
	}
	return reflect.DeepEqual(want.Interface(), got.Interface())
}

// exactNumber gives a number of any type without rounding it, as a float64 would an integer above
// 2^53. It gives nil for NaN, which equals nothing, and for what is no number.
func exactNumber(v reflect.Value) *big.Float {
	switch {
	case v.CanInt():
		return new(big.Float).SetInt64(v.Int())
	case v.CanUint():
		return new(big.Float).SetUint64(v.Uint())
	case v.CanFloat() && !math.IsNaN(v.Float()):
		return big.NewFloat(v.Float())
	}
	if n, ok := v.Interface().(*big.Int); ok && n != nil {
		return new(big.Float).SetInt(n)
	}
	return nil
}

func concrete(v reflect.Value) reflect.Value {
	for v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return v
}

// IsText reports whether v is a string or a []byte.
func IsText(v reflect.Value) bool {
	return v.Kind() == reflect.String || v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8
}

func asText(v reflect.Value) string {
	if v.Kind() == reflect.String {
		return v.String()
	}
	return string(v.Bytes())
}

// mapItem looks key up in m, whose key type may differ from key's. It is invalid when absent.
func mapItem(m, key reflect.Value) reflect.Value {
	key, keyType := concrete(key), m.Type().Key()
	switch {
	case !key.IsValid():
		return reflect.Value{}
	case key.Type().AssignableTo(keyType):
		return m.MapIndex(key)
	case key.Kind() == keyType.Kind() && key.CanConvert(keyType):
		return m.MapIndex(key.Convert(keyType))
	}
	return reflect.Value{}
}

// Plain gives the value that a matcher made by For must equal, if it was made from a value.
func Plain(matcher any) (expected any, ok bool) {
	equal, ok := matcher.(equalMatcher)
	return equal.expected, ok
}

// AllowingNil wraps a matcher for a value that may be absent. Most matchers return an error for
// nil, which fails ShouldNot too. The wrapper makes that error a plain mismatch.
func AllowingNil(matcher types.GomegaMatcher) types.GomegaMatcher { return absentFails{matcher} }

type absentFails struct{ types.GomegaMatcher }

func (m absentFails) Match(actual any) (bool, error) {
	ok, err := m.GomegaMatcher.Match(actual)
	if actual == nil && err != nil && !errors.As(err, new(gomega.PollingSignalError)) {
		return false, nil
	}
	return ok, err
}

func (m absentFails) FailureMessage(actual any) string {
	if _, err := m.GomegaMatcher.Match(actual); err != nil {
		return gomega.BeNil().NegatedFailureMessage(actual)
	}
	return m.GomegaMatcher.FailureMessage(actual)
}
