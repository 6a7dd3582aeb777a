package biloba

import (
	"fmt"

	"github.com/onsi/gomega/types"
)

// GetProperty reads a JavaScript property of the first match, by a path such as "dataset.name".
// It is nil when absent. Numbers are float64, iterables []any and objects map[string]any.
func (b *Biloba) GetProperty(selector any, property string) any {
	b.t().Helper()
	return b.doOn(selector, reading("GetProperty", "property", property))
}

// GetPropertyForEach reads a property of every match.
func (b *Biloba) GetPropertyForEach(selector any, property string) []any {
	b.t().Helper()
	return as[[]any](b.doOn(selector, reading("GetPropertyForEach", "propertyOfEach", property)))
}

// GetProperties reads several properties of the first match at one instant.
func (b *Biloba) GetProperties(selector any, properties ...string) Properties {
	b.t().Helper()
	return as[map[string]any](b.doOn(selector, reading("GetProperties", "properties", properties)))
}

// GetPropertiesForEach reads several properties of every match at one instant.
func (b *Biloba) GetPropertiesForEach(selector any, properties ...string) SliceOfProperties {
	b.t().Helper()
	all := SliceOfProperties{}
	for _, item := range listOf[map[string]any](b.doOn(selector, reading("GetPropertiesForEach", "propertiesOfEach", properties))) {
		all = append(all, item)
	}
	return all
}

// HaveProperty matches a property of the first match. Without expected, the property must be
// neither undefined nor null.
func (b *Biloba) HaveProperty(property string, expected ...any) types.GomegaMatcher {
	name := fmt.Sprintf("HaveProperty(%q)", property)
	b.t().Helper()
	return b.presentOr(reading(name, "hasProperty", property), fmt.Sprintf("have the property %q", property), reading(name, "property", property), expected)
}

// EachHaveProperty matches a property of all matches, in order. A lone matcher gets the whole
// []any. Without expected, there must be a match, and each must have the property.
func (b *Biloba) EachHaveProperty(property string, expected ...any) types.GomegaMatcher {
	name := fmt.Sprintf("EachHaveProperty(%q)", property)
	if len(expected) == 0 {
		return b.is(reading(name, "eachHasProperty", property), fmt.Sprintf("match elements that each have the property %q", property))
	}
	return b.has(reading(name, "propertyOfEach", property), elementsMatcher(expected)).suspecting("missing")
}

// SetProperty writes a property of the first match: SetProperty(selector, property, value), or
// SetProperty(property, value) for the matcher.
func (b *Biloba) SetProperty(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual(signature{name: "SetProperty", params: []string{"property", "value"}}, args, func(a arguments) (step, error) {
		property, err := param[string]("the property", a.params[0])
		return acting("SetProperty", "setProperty", property, a.params[1]), err
	})
}

// SetPropertyForEach writes a property of every match, or of none if the path fails on one.
func (b *Biloba) SetPropertyForEach(selector any, property string, value any) {
	b.t().Helper()
	b.doOn(selector, acting("SetPropertyForEach", "setPropertyOfEach", property, value))
}
