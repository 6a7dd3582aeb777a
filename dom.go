package biloba

import (
	"context"
	"fmt"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/trusted"
	"github.com/onsi/biloba/internal/view"
)

func readCount(name string) step.Step { return readAll(name, "count", 0.0).Map(jsvalue.ToInt) }

// readAll is step.Read for a read of all matches. A frame that is not there has no matches, so the
// read then gives none and does not wait.
func readAll(name, op string, none any, args ...any) step.Step {
	s := step.Read(name, op, args...)
	read := s.Run
	s.Run = func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		value, err := read(ctx, v, q)
		if explain.HasProblem(err, "missingFrame", "emptyFrame") {
			return none, nil
		}
		return value, err
	}
	return s
}

// readVisibility asks the element's document, and then each one around it, since a document cannot tell
// that its frame is clipped.
func readVisibility(ctx context.Context, v view.View, q *query.Query) (any, error) {
	visible, err := v.Command(ctx, q, engine.Command{Op: "visible"})
	for v.InFrame() && err == nil && visible == true {
		last := len(v.Frames) - 1
		q, v.Frames = v.Frames[last], v.Frames[:last]
		if visible, err = v.Command(ctx, q, engine.Command{Op: "visible"}); visible == false {
			return explain.No("the frame " + q.String() + " is not visible"), nil
		}
	}
	return visible, err
}

func readExistence(name string) step.Step {
	return readCount(name).Map(func(count any) any { return count != 0 })
}

// HasElement reports whether anything matches the selector now. It never waits.
func (b *Biloba) HasElement(selector any) bool {
	b.t().Helper()
	return jsvalue.As[bool](b.doOn(selector, readExistence("HasElement")))
}

// Exist matches a selector that finds an element.
func (b *Biloba) Exist() types.GomegaMatcher {
	return b.is(readExistence("Exist"), "exist").Diagnosing("missing")
}

// Count is the number of elements that match the selector now. It never waits.
func (b *Biloba) Count(selector any) int {
	b.t().Helper()
	return jsvalue.As[int](b.doOn(selector, readCount("Count")))
}

// HaveCount matches the number of elements that the selector finds.
func (b *Biloba) HaveCount(expected any) types.GomegaMatcher {
	return b.has(readCount("HaveCount"), match.For(expected)).Diagnosing("missing")
}

// BeVisible matches an element that is rendered with a width or a height, and is not clipped to nothing.
// Opacity, scrolling and covering elements do not count. A missing element is an error,
// also under ShouldNot.
func (b *Biloba) BeVisible() types.GomegaMatcher {
	return b.is(step.Step{Name: "BeVisible", Run: readVisibility}, "be visible").Diagnosing("hidden")
}

// BeEnabled matches an element that is not disabled, natively or by aria-disabled, itself or by an
// ancestor. A label, and the text in it, stands for its control.
func (b *Biloba) BeEnabled() types.GomegaMatcher {
	return b.is(step.Read("BeEnabled", "enabled"), "be enabled").Diagnosing("disabled")
}

// HaveClass matches an element that has the named class. A matcher gets all its classes, as a []string.
func (b *Biloba) HaveClass(expected any) types.GomegaMatcher {
	classes := match.For(expected)
	if name, ok := expected.(string); ok {
		classes = gomega.ContainElement(name)
	}
	return b.has(step.Read("HaveClass", "classes").Map(jsvalue.ToStrings), classes)
}

// InnerText is the rendered text of the first match.
func (b *Biloba) InnerText(selector any) string {
	b.t().Helper()
	return jsvalue.As[string](b.doOn(selector, step.Read("InnerText", "innerText")))
}

// HaveInnerText matches the rendered text of the first match.
func (b *Biloba) HaveInnerText(expected any) types.GomegaMatcher {
	return b.has(step.Read("HaveInnerText", "innerText"), match.For(expected))
}

// InnerTextForEach is the rendered text of every match.
func (b *Biloba) InnerTextForEach(selector any) []string {
	b.t().Helper()
	return jsvalue.As[[]string](b.doOn(selector, readAll("InnerTextForEach", "innerTexts", []any{}).Map(jsvalue.ToStrings)))
}

// EachHaveInnerText matches the texts of all matches, in order. A lone matcher gets the whole
// []string, and no argument means that nothing matches.
func (b *Biloba) EachHaveInnerText(expected ...any) types.GomegaMatcher {
	return b.has(readAll("EachHaveInnerText", "innerTexts", []any{}).Map(jsvalue.ToStrings), match.Elements(expected)).Diagnosing("missing")
}

// HaveText matches the shown text of the first match, through shadow roots and slots, with white
// space collapsed and trimmed. An expected string is normalised in the same way, and may be spelled
// as the text is written or as text-transform shows it.
func (b *Biloba) HaveText(expected any) types.GomegaMatcher {
	read := step.Read("HaveText", "text")
	if text, ok := expected.(string); ok {
		expected = query.Normalise(text)
		read.Run = step.Read(read.Name, "text", expected).Run
	}
	return b.has(read, match.For(expected))
}

// GetAttribute reads an attribute of the first match: a string, or nil if it is absent.
func (b *Biloba) GetAttribute(selector any, name string) any {
	b.t().Helper()
	return b.doOn(selector, step.Read("GetAttribute", "attribute", name))
}

// HaveAttribute matches an attribute of the first match. Without expected, it must be present.
func (b *Biloba) HaveAttribute(name string, expected ...any) types.GomegaMatcher {
	b.t().Helper()
	s := step.Read(fmt.Sprintf("HaveAttribute(%q)", name), "attribute", name)
	return b.presentOrEqual(s.Map(func(value any) any { return value != nil }), fmt.Sprintf("have the attribute %q", name), s, expected)
}

// presentOrEqual is the matcher of a method whose expected value is optional. Without one it runs
// present, and with one it holds the result of value against it.
func (b *Biloba) presentOrEqual(present step.Step, claim string, value step.Step, expected []any) types.GomegaMatcher {
	b.t().Helper()
	switch len(expected) {
	case 0:
		return b.is(present, claim)
	case 1:
		return b.has(value, match.AllowingNil(match.For(expected[0])))
	}
	return b.refuseMatcher(value.Name, fmt.Errorf("it takes at most one expected value, but got %d", len(expected)))
}

// BeChecked matches a checkbox, radio button or switch that is checked, natively or by aria-checked.
// A label, and the text in it, stands for its control.
func (b *Biloba) BeChecked() types.GomegaMatcher {
	return b.is(step.Read("BeChecked", "checked"), "be checked")
}

// BeFocused matches the element that has the focus, the shadow host around it, or its label.
func (b *Biloba) BeFocused() types.GomegaMatcher {
	return b.is(step.Read("BeFocused", "focused"), "be focused")
}

// BeClickable matches an element that is visible and enabled, and that nothing would cover once
// it is scrolled into view.
func (b *Biloba) BeClickable() types.GomegaMatcher {
	return b.is(step.Step{Name: "BeClickable", Run: trusted.Clickable}, "be clickable")
}

// BeInViewport matches an element of which some part shows, through every scroller and frame.
func (b *Biloba) BeInViewport() types.GomegaMatcher {
	return b.is(step.ReadAsync("BeInViewport", "inViewport"), "be in the viewport")
}

// HaveComputedStyle matches the computed value, a string, of a CSS property such as "background-color".
func (b *Biloba) HaveComputedStyle(name string, expected any) types.GomegaMatcher {
	return b.has(step.Read(fmt.Sprintf("HaveComputedStyle(%q)", name), "style", name), match.For(expected))
}

// Box is a rectangle in CSS pixels, from the top left corner of the viewport.
type Box struct{ X, Y, Width, Height float64 }

// GetBoundingBox is the box of the first match, in the viewport of the view's frame.
func (b *Biloba) GetBoundingBox(selector any) Box {
	b.t().Helper()
	box := Properties(jsvalue.As[map[string]any](b.doOn(selector, step.Read("GetBoundingBox", "box"))))
	return Box{box.GetFloat64("x"), box.GetFloat64("y"), box.GetFloat64("width"), box.GetFloat64("height")}
}
