// Package jsvalue converts values between Go and JavaScript: it decodes the JSON that a page
// answers with, and encodes Go arguments as JavaScript source.
package jsvalue

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strconv"
)

// numberKey is the key of the object in which the page wraps NaN and the infinities, since JSON
// cannot express them.
const numberKey = "\x00number"

// Decode reads a page's JSON: numbers are float64, arrays []any and objects map[string]any.
func Decode(encoded []byte) (any, error) {
	if len(encoded) == 0 {
		return nil, nil
	}
	var value any
	if err := json.Unmarshal(encoded, &value); err != nil {
		return nil, err
	}
	if bytes.Contains(encoded, []byte(`\u0000number`)) {
		value = restoreNumbers(value)
	}
	return value, nil
}

func restoreNumbers(value any) any {
	switch v := value.(type) {
	case []any:
		for i := range v {
			v[i] = restoreNumbers(v[i])
		}
	case map[string]any:
		if number, err := strconv.ParseFloat(As[string](v[numberKey]), 64); err == nil {
			return number
		}
		for key := range v {
			v[key] = restoreNumbers(v[key])
		}
	}
	return value
}

// As gives value as a T, or the zero T if it has another type. The nil that a failed call gives
// thus becomes the zero value.
func As[T any](value any) T {
	typed, _ := value.(T)
	return typed
}

// ListOf converts a decoded array whose items are all of type T.
func ListOf[T any](value any) []T {
	items := As[[]any](value)
	list := make([]T, len(items))
	for i, item := range items {
		list[i] = As[T](item)
	}
	return list
}

// ToStrings converts a decoded array to a []string.
func ToStrings(value any) any { return ListOf[string](value) }

// ToInt converts a decoded number to an int.
func ToInt(value any) any { return int(As[float64](value)) }

// Number gives a Go number of any type as the float64 that JavaScript would hold.
func Number(v reflect.Value) (n float64, isNumber bool) {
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
