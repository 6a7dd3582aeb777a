// Package jsvalue converts values between Go and JavaScript: it decodes the JSON that a page
// answers with, and encodes Go arguments as JavaScript source.
package jsvalue

import (
	"bytes"
	"encoding/json"
	"reflect"
	"regexp"
	"strconv"
)

// The page wraps some numbers in an object with one of these keys, and their text as its value.
const (
	// numberKey is for NaN and the infinities, which JSON cannot express.
	numberKey = "\x00number"
	// integerKey is for a BigInt that a float64 cannot hold exactly.
	integerKey = "\x00integer"
)

var wrappedInteger = regexp.MustCompile(`\{"\\u0000integer":"(-?\d+)"\}`)

// DecodeInto is json.Unmarshal for a page's JSON, except that no value, or null, sets what ptr points to
// to its zero value. json.Unmarshal would leave the old value there, to be taken for the page's.
func DecodeInto(encoded []byte, ptr any) error {
	if len(encoded) == 0 {
		encoded = []byte("null")
	}
	if string(encoded) == "null" {
		Clear(ptr)
	}
	return json.Unmarshal(wrappedInteger.ReplaceAll(encoded, []byte("$1")), ptr)
}

// Clear sets what ptr points to to its zero value. It does nothing with any other argument.
func Clear(ptr any) {
	if target := reflect.ValueOf(ptr); target.Kind() == reflect.Pointer && !target.IsNil() {
		target.Elem().SetZero()
	}
}

// Decode reads a page's JSON: numbers are float64, arrays []any and objects map[string]any.
// A BigInt above 2^53 is an int64, or a uint64 if it is too large for that.
func Decode(encoded []byte) (any, error) {
	if len(encoded) == 0 {
		return nil, nil
	}
	var value any
	if err := json.Unmarshal(encoded, &value); err != nil {
		return nil, err
	}
	if bytes.Contains(encoded, []byte(`{"\u0000`)) {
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
		if digits, wrapped := v[integerKey].(string); wrapped {
			if integer, err := strconv.ParseInt(digits, 10, 64); err == nil {
				return integer
			}
			if integer, err := strconv.ParseUint(digits, 10, 64); err == nil {
				return integer
			}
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
