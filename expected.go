package biloba

import (
	"reflect"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/format"
	"github.com/onsi/gomega/types"
)

// matcherFor turns an argument that is "a matcher or a value to equal" into a matcher.
func matcherFor(expected any) types.GomegaMatcher {
	switch e := expected.(type) {
	case types.GomegaMatcher:
		return e
	case nil:
		return gomega.BeNil()
	}
	return equalMatcher{expected}
}

// accepts reports whether actual satisfies expected. A matcher's error counts as no.
func accepts(expected, actual any) bool {
	ok, err := matcherFor(expected).Match(actual)
	return ok && err == nil
}

// elementsMatcher matches a list: against one matcher as a whole, or else item by item.
func elementsMatcher(expected []any) types.GomegaMatcher {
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
		items[i] = matcherFor(e)
	}
	return gomega.HaveExactElements(items...)
}

// equalMatcher is Equal for values that crossed from JavaScript, where Go's types are lost.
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
	if w, ok := number(want); ok {
		g, ok := number(got)
		if want.Kind() == reflect.Float32 {
			g = float64(float32(g))
		}
		return ok && w == g
	}
	switch want.Kind() {
	case reflect.String:
		return isText(got) && want.String() == asText(got)
	case reflect.Slice, reflect.Array:
		if isText(want) && isText(got) {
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

func concrete(v reflect.Value) reflect.Value {
	for v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return v
}

func number(v reflect.Value) (float64, bool) {
	switch {
	case v.CanInt():
		return float64(v.Int()), true
	case v.CanUint():
		return float64(v.Uint()), true
	case v.CanFloat():
		return v.Float(), true
	}
	return 0, false
}

func isText(v reflect.Value) bool {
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
