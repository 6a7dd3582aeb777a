package biloba

import (
	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"
)

func counting(name string) step { return reading(name, "count").giving(toInt) }

func existence(name string) step {
	return counting(name).giving(func(count any) any { return count != 0 })
}

// HasElement reports whether anything matches the selector now. It never waits.
func (b *Biloba) HasElement(selector any) bool {
	b.t().Helper()
	return as[bool](b.doOn(selector, existence("HasElement")))
}

// Exist matches a selector that finds an element.
func (b *Biloba) Exist() types.GomegaMatcher {
	return b.is(existence("Exist"), "exist").suspecting("missing")
}

// Count is the number of elements that match the selector now. It never waits.
func (b *Biloba) Count(selector any) int {
	b.t().Helper()
	return as[int](b.doOn(selector, counting("Count")))
}

// HaveCount matches the number of elements that the selector finds.
func (b *Biloba) HaveCount(expected any) types.GomegaMatcher {
	return b.has(counting("HaveCount"), matcherFor(expected)).suspecting("missing")
}

// BeVisible matches an element that is rendered with a width or a height. Opacity and covering
// elements do not count. A missing element is an error, also under ShouldNot.
func (b *Biloba) BeVisible() types.GomegaMatcher {
	return b.is(reading("BeVisible", "visible"), "be visible").suspecting("hidden")
}

// BeEnabled matches an element that is not disabled, itself or by a fieldset.
func (b *Biloba) BeEnabled() types.GomegaMatcher {
	return b.is(reading("BeEnabled", "enabled"), "be enabled").suspecting("disabled")
}

// HaveClass matches an element that has the named class. A matcher gets all its classes, as a []string.
func (b *Biloba) HaveClass(expected any) types.GomegaMatcher {
	classes := matcherFor(expected)
	if name, ok := expected.(string); ok {
		classes = gomega.ContainElement(name)
	}
	return b.has(reading("HaveClass", "classes").giving(toStrings), classes)
}

// InnerText is the rendered text of the first match.
func (b *Biloba) InnerText(selector any) string {
	b.t().Helper()
	return as[string](b.doOn(selector, reading("InnerText", "innerText")))
}

// HaveInnerText matches the rendered text of the first match.
func (b *Biloba) HaveInnerText(expected any) types.GomegaMatcher {
	return b.has(reading("HaveInnerText", "innerText"), matcherFor(expected))
}

// InnerTextForEach is the rendered text of every match.
func (b *Biloba) InnerTextForEach(selector any) []string {
	b.t().Helper()
	return as[[]string](b.doOn(selector, reading("InnerTextForEach", "innerTexts").giving(toStrings)))
}

// EachHaveInnerText matches the texts of all matches, in order. A lone matcher gets the whole
// []string, and no argument means that nothing matches.
func (b *Biloba) EachHaveInnerText(expected ...any) types.GomegaMatcher {
	return b.has(reading("EachHaveInnerText", "innerTexts").giving(toStrings), elementsMatcher(expected)).suspecting("missing")
}
