package biloba

import (
	"context"
	"fmt"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"
)

// HaveText matches the shown text of the first match, through shadow roots and slots, with white
// space collapsed and trimmed. An expected string is normalised in the same way.
func (b *Biloba) HaveText(expected any) types.GomegaMatcher {
	if text, ok := expected.(string); ok {
		expected = normalise(text)
	}
	return b.has(reading("HaveText", "text"), matcherFor(expected))
}

// GetAttribute reads an attribute of the first match: a string, or nil if it is absent.
func (b *Biloba) GetAttribute(selector any, name string) any {
	b.t().Helper()
	return b.doOn(selector, reading("GetAttribute", "attribute", name))
}

// HaveAttribute matches an attribute of the first match. Without expected, it must be present.
func (b *Biloba) HaveAttribute(name string, expected ...any) types.GomegaMatcher {
	b.t().Helper()
	s := reading(fmt.Sprintf("HaveAttribute(%q)", name), "attribute", name)
	return b.presentOr(s.giving(func(value any) any { return value != nil }), fmt.Sprintf("have the attribute %q", name), s, expected)
}

// presentOr is the matcher of something that takes one expected value, or none to ask if it is there.
func (b *Biloba) presentOr(present step, claim string, value step, expected []any) types.GomegaMatcher {
	b.t().Helper()
	switch len(expected) {
	case 0:
		return b.is(present, claim)
	case 1:
		return b.has(value, absentFails{matcherFor(expected[0])})
	}
	return b.misused(value.name, fmt.Errorf("it takes at most one expected value, but got %d", len(expected)))
}

// absentFails turns a matcher's complaint about nil into a plain mismatch, so that ShouldNot works
// on something that is not there.
type absentFails struct{ types.GomegaMatcher }

func (m absentFails) Match(actual any) (bool, error) {
	ok, err := m.GomegaMatcher.Match(actual)
	if actual == nil && err != nil {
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

// BeChecked matches a checkbox, radio button or switch that is checked, natively or by aria-checked.
func (b *Biloba) BeChecked() types.GomegaMatcher {
	return b.is(reading("BeChecked", "checked"), "be checked")
}

// BeFocused matches the element that has the focus, or the shadow host around it.
func (b *Biloba) BeFocused() types.GomegaMatcher {
	return b.is(reading("BeFocused", "focused"), "be focused")
}

// BeClickable matches an element that is visible and enabled, and that nothing would cover once
// it is scrolled into view.
func (b *Biloba) BeClickable() types.GomegaMatcher {
	return b.is(step{name: "BeClickable", run: func(ctx context.Context, b *Biloba, q *query) (any, error) {
		_, err := b.locatePoint(ctx, "probe", q, aimOptions{})
		if hasProblem(err, "hidden", "disabled", "covered", "noPointer", "outOfView") {
			return no(err.Error()), nil
		}
		return true, err
	}}, "be clickable")
}

// BeInViewport matches an element of which some part shows, through every scroller and frame.
func (b *Biloba) BeInViewport() types.GomegaMatcher {
	return b.is(awaiting("BeInViewport", "inViewport"), "be in the viewport")
}

// HaveComputedStyle matches the computed value, a string, of a CSS property such as "background-color".
func (b *Biloba) HaveComputedStyle(name string, expected any) types.GomegaMatcher {
	return b.has(reading(fmt.Sprintf("HaveComputedStyle(%q)", name), "style", name), matcherFor(expected))
}

// Box is a rectangle in CSS pixels, from the top left corner of the viewport.
type Box struct{ X, Y, Width, Height float64 }

// GetBoundingBox is the box of the first match, in the viewport of the view's frame.
func (b *Biloba) GetBoundingBox(selector any) Box {
	b.t().Helper()
	box := Properties(as[map[string]any](b.doOn(selector, reading("GetBoundingBox", "box"))))
	return Box{box.GetFloat64("x"), box.GetFloat64("y"), box.GetFloat64("width"), box.GetFloat64("height")}
}
