package biloba

import (
	"fmt"
	"slices"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/formvalue"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
)

// GetProperty reads a JavaScript property of the first match, by a path such as "dataset.name".
// It is nil when absent. Numbers are float64, iterables []any and objects map[string]any.
func (b *Biloba) GetProperty(selector any, property string) any {
	b.t().Helper()
	return b.doOn(selector, step.Read("GetProperty", "property", property))
}

// GetPropertyForEach reads a property of every match.
func (b *Biloba) GetPropertyForEach(selector any, property string) []any {
	b.t().Helper()
	return jsvalue.As[[]any](b.doOn(selector, readAll("GetPropertyForEach", "propertyOfEach", []any{}, property)))
}

// GetProperties reads several properties of the first match at one instant.
func (b *Biloba) GetProperties(selector any, properties ...string) Properties {
	b.t().Helper()
	return jsvalue.As[map[string]any](b.doOn(selector, step.Read("GetProperties", "properties", properties)))
}

// GetPropertiesForEach reads several properties of every match at one instant.
func (b *Biloba) GetPropertiesForEach(selector any, properties ...string) SliceOfProperties {
	b.t().Helper()
	all := SliceOfProperties{}
	for _, item := range jsvalue.ListOf[map[string]any](b.doOn(selector, readAll("GetPropertiesForEach", "propertiesOfEach", []any{}, properties))) {
		all = append(all, item)
	}
	return all
}

// HaveProperty matches a property of the first match. Without expected, the property must be
// neither undefined nor null.
func (b *Biloba) HaveProperty(property string, expected ...any) types.GomegaMatcher {
	name := fmt.Sprintf("HaveProperty(%q)", property)
	b.t().Helper()
	return b.presentOrEqual(step.Read(name, "hasProperty", property), fmt.Sprintf("have the property %q", property), step.Read(name, "property", property), expected)
}

// EachHaveProperty matches a property of all matches, in order. A lone matcher gets the whole
// []any. Without expected, there must be a match, and each must have the property.
func (b *Biloba) EachHaveProperty(property string, expected ...any) types.GomegaMatcher {
	name := fmt.Sprintf("EachHaveProperty(%q)", property)
	if len(expected) == 0 {
		return b.is(readAll(name, "eachHasProperty", false, property), fmt.Sprintf("match elements that each have the property %q", property)).
			Diagnosing("frameOnly")
	}
	return b.has(readAll(name, "propertyOfEach", []any{}, property), match.Elements(expected)).Diagnosing("missing")
}

// SetProperty writes a property of the first match: SetProperty(selector, property, value), or
// SetProperty(property, value) for the matcher. A property that holds text or a BigInt gets every digit of an integer.
func (b *Biloba) SetProperty(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("SetProperty", args, func(a arguments) (step.Step, error) {
		property, ok := a.params[0].(string)
		if !ok {
			return step.Step{}, fmt.Errorf("the property must be of type string, not %s", match.DescribeArgument(a.params[0]))
		}
		return step.Act("SetProperty", "setProperty", property, a.params[1], formvalue.Digits(a.params[1])), nil
	})
}

// SetPropertyForEach writes a property of every match, or of none if the path fails on one.
func (b *Biloba) SetPropertyForEach(selector any, property string, value any) {
	b.t().Helper()
	b.doOn(selector, step.Act("SetPropertyForEach", "setPropertyOfEach", property, value, formvalue.Digits(value)))
}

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
		if match.Accepts(expected, p[key]) {
			return p
		}
	}
	return nil
}

// Filter returns the elements whose key satisfies expected, a matcher or a value to equal.
func (s SliceOfProperties) Filter(key string, expected any) SliceOfProperties {
	out := SliceOfProperties{}
	for _, p := range s {
		if match.Accepts(expected, p[key]) {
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
