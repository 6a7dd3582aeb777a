package resemble

import (
	"encoding"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// as returns v as a T, if it is one. It refuses a nil pointer if T has methods, since calling one could panic.
func as[T any](v reflect.Value) (t T, ok bool) {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() && reflect.TypeFor[T]().NumMethod() > 0 {
		return t, false
	}
	t, ok = v.Interface().(T)
	return t, ok
}

// deref goes through pointers and interfaces. It gives the invalid Value for nil.
func deref(v reflect.Value) reflect.Value {
	// The bound is for a pointer that leads to itself.
	for hops := 0; hops < 64 && (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface); hops++ {
		v = v.Elem()
	}
	return v
}

func addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	own := reflect.New(v.Type()).Elem()
	own.Set(v)
	return own
}

// identity identifies a map, slice or addressable value, to detect cycles. For any other value its address is 0.
type identity struct {
	kind    reflect.Type
	address uintptr
	length  int
}

func identify(v reflect.Value) identity {
	switch {
	case v.Kind() == reflect.Map || v.Kind() == reflect.Slice:
		return identity{v.Type(), v.Pointer(), v.Len()}
	case v.CanAddr():
		return identity{v.Type(), v.UnsafeAddr(), 0}
	}
	return identity{}
}

func isNil(v reflect.Value) bool {
	return !v.IsValid() || slices.Contains([]reflect.Kind{reflect.Map, reflect.Slice, reflect.Func, reflect.Chan}, v.Kind()) && v.IsNil()
}

func isBytes(v reflect.Value) bool {
	return v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8
}

func isText(v reflect.Value) bool { return v.Kind() == reflect.String && !isNumber(v) || isBytes(v) }

func textOf(v reflect.Value) string {
	if isBytes(v) {
		return string(v.Bytes())
	}
	return v.String()
}

func isList(v reflect.Value) bool {
	return v.Kind() == reflect.Array || v.Kind() == reflect.Slice && !isBytes(v)
}

func isStructure(v reflect.Value) bool {
	return isList(v) || v.Kind() == reflect.Map || v.Kind() == reflect.Struct
}

// isOpaque holds for a value whose parts mean nothing alone, such as a time, a big.Int or a UUID.
func isOpaque(v reflect.Value) bool {
	if v.Kind() == reflect.Struct {
		for i := range v.NumField() {
			if v.Type().Field(i).IsExported() {
				return false
			}
		}
	}
	return v.IsValid() && reflect.PointerTo(v.Type()).Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

func isNumber(v reflect.Value) bool {
	return v.CanInt() || v.CanUint() || v.CanFloat() || v.IsValid() && (v.Type() == reflect.TypeFor[json.Number]() || v.Type() == reflect.TypeFor[big.Int]())
}

// exactNumber gives a number with no rounding, or nil for NaN.
func exactNumber(v reflect.Value) *big.Float {
	switch {
	case v.CanInt():
		return new(big.Float).SetInt64(v.Int())
	case v.CanUint():
		return new(big.Float).SetUint64(v.Uint())
	case v.CanFloat() && math.IsNaN(v.Float()):
		return nil
	case v.CanFloat():
		return big.NewFloat(v.Float())
	case v.Kind() == reflect.Struct:
		whole, _ := as[*big.Int](addressable(v).Addr())
		return new(big.Float).SetInt(whole)
	}
	if whole, ok := new(big.Int).SetString(v.String(), 10); ok {
		return new(big.Float).SetInt(whole)
	}
	f, _ := strconv.ParseFloat(v.String(), 64)
	return exactNumber(reflect.ValueOf(f))
}

func sameNumber(want, got reflect.Value) bool {
	w, g := exactNumber(want), exactNumber(got)
	if w == nil || g == nil {
		return w == g
	}
	if (want.Kind() == reflect.Float32 || got.Kind() == reflect.Float32) && !w.IsInt() { // 0.1 is not quite the same in both sizes.
		narrowW, _ := w.Float32()
		narrowG, _ := g.Float32()
		return narrowW == narrowG
	}
	return w.Cmp(g) == 0
}

// decode reads JSON as encoding/json does, but keeps an integer that a float64 would round.
func decode(source string) (reflect.Value, error) {
	decoder := json.NewDecoder(strings.NewReader(strings.TrimPrefix(source, "\ufeff")))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		return reflect.Value{}, err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return reflect.Value{}, errors.New("more follows the first value")
	}
	return reflect.ValueOf(plainNumbers(value)), nil
}

func plainNumbers(value any) any {
	switch v := value.(type) {
	case map[string]any:
		for key, item := range v {
			v[key] = plainNumbers(item)
		}
	case []any:
		for i, item := range v {
			v[i] = plainNumbers(item)
		}
	case json.Number:
		if f, err := v.Float64(); err == nil && sameNumber(reflect.ValueOf(f), reflect.ValueOf(v)) {
			return f
		}
		if whole, err := v.Int64(); err == nil {
			return whole
		}
	}
	return value
}
