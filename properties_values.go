package biloba

import (
	"fmt"
	"slices"
)

// Properties holds the properties of one element, by the names they were asked for. Its getters return
// the zero or empty value for a key that is missing or nil, and panic when the value has another type.
type Properties map[string]any

// Get returns the value as it came from JavaScript.
func (p Properties) Get(key string) any { return p[key] }

// GetString returns a string property.
func (p Properties) GetString(key string) string { return propertyAs[string](key, p[key], "string") }

// GetInt returns a numeric property without its fraction.
func (p Properties) GetInt(key string) int { return int(p.number(key, "int")) }

// GetFloat64 returns a numeric property.
func (p Properties) GetFloat64(key string) float64 { return p.number(key, "float64") }

// GetBool returns a boolean property.
func (p Properties) GetBool(key string) bool { return propertyAs[bool](key, p[key], "bool") }

// GetAnySlice returns an array or other iterable property.
func (p Properties) GetAnySlice(key string) []any { return p.list(key, "[]any") }

// GetStringSlice returns a list of strings, such as classList. A nil entry becomes "".
func (p Properties) GetStringSlice(key string) []string {
	list := p.list(key, "[]string")
	out := make([]string, len(list))
	for i, entry := range list {
		out[i] = propertyAs[string](fmt.Sprintf("%s[%d]", key, i), entry, "string")
	}
	return out
}

func (p Properties) number(key, wanted string) float64 {
	if n, ok := p[key].(int); ok {
		return float64(n)
	}
	return propertyAs[float64](key, p[key], wanted)
}

func (p Properties) list(key, wanted string) []any {
	out := []any{}
	if texts, ok := p[key].([]string); ok {
		for _, text := range texts {
			out = append(out, text)
		}
		return out
	}
	return append(out, propertyAs[[]any](key, p[key], wanted)...)
}

func propertyAs[T any](key string, value any, wanted string) T {
	typed, ok := value.(T)
	if !ok && value != nil {
		panic(fmt.Sprintf("biloba: cannot get property %q as %s: it is a %T", key, wanted, value))
	}
	return typed
}

// SliceOfProperties holds the [Properties] of several elements. Its getters return one value for each
// element, converted as [Properties] does, or an empty slice for a key that was not asked for.
type SliceOfProperties []Properties

// Get returns each element's value as it came from JavaScript.
func (s SliceOfProperties) Get(key string) []any { return propertyColumn(s, key, Properties.Get) }

// GetString returns a string property of each element.
func (s SliceOfProperties) GetString(key string) []string {
	return propertyColumn(s, key, Properties.GetString)
}

// GetInt returns a numeric property of each element, without its fraction.
func (s SliceOfProperties) GetInt(key string) []int { return propertyColumn(s, key, Properties.GetInt) }

// GetFloat64 returns a numeric property of each element.
func (s SliceOfProperties) GetFloat64(key string) []float64 {
	return propertyColumn(s, key, Properties.GetFloat64)
}

// GetBool returns a boolean property of each element.
func (s SliceOfProperties) GetBool(key string) []bool {
	return propertyColumn(s, key, Properties.GetBool)
}

// GetAnySlice returns an iterable property of each element.
func (s SliceOfProperties) GetAnySlice(key string) [][]any {
	return propertyColumn(s, key, Properties.GetAnySlice)
}

// GetStringSlice returns a list of strings for each element.
func (s SliceOfProperties) GetStringSlice(key string) [][]string {
	return propertyColumn(s, key, Properties.GetStringSlice)
}

// Find returns the first element whose key satisfies expected, a matcher or a value to equal, or nil.
func (s SliceOfProperties) Find(key string, expected any) Properties {
	for _, p := range s {
		if accepts(expected, p[key]) {
			return p
		}
	}
	return nil
}

// Filter returns the elements whose key satisfies expected, a matcher or a value to equal.
func (s SliceOfProperties) Filter(key string, expected any) SliceOfProperties {
	out := SliceOfProperties{}
	for _, p := range s {
		if accepts(expected, p[key]) {
			out = append(out, p)
		}
	}
	return out
}

func propertyColumn[T any](s SliceOfProperties, key string, get func(Properties, string) T) []T {
	if !slices.ContainsFunc(s, func(p Properties) bool { _, ok := p[key]; return ok }) {
		return []T{}
	}
	out := make([]T, len(s))
	for i, p := range s {
		out[i] = get(p, key)
	}
	return out
}
