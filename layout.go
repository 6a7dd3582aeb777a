package biloba

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/layout"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// Box is a rectangle in CSS pixels, from the top left corner of the viewport.
type Box struct{ X, Y, Width, Height float64 }

func toBox(value any) any {
	box := Properties(jsvalue.As[map[string]any](value))
	return Box{box.GetFloat64("x"), box.GetFloat64("y"), box.GetFloat64("width"), box.GetFloat64("height")}
}

// GetBoundingBox is the box of the first match, in the viewport of the view's frame.
func (b *Biloba) GetBoundingBox(selector any) Box {
	b.t().Helper()
	return jsvalue.As[Box](b.doOn(selector, step.Read("GetBoundingBox", "box").Map(toBox)))
}

// HaveBoundingBox matches what GetBoundingBox reads, against a Box or a matcher of one. An element
// that has no box, as under display: none, is an error, also under ShouldNot.
func (b *Biloba) HaveBoundingBox(expected any) types.GomegaMatcher {
	const name = "HaveBoundingBox"
	read := step.Command(name, inspect("displayedBox")).Map(toBox)
	expected, recapture := match.Uncapture(expected)
	switch want := expected.(type) {
	case types.GomegaMatcher:
		return b.has(read, recapture(want))
	case Box:
		return b.has(read, recapture(boxMatcher{gomega.Equal(want), want}))
	}
	return step.Invalid(name, fmt.Errorf("the expected value must be a biloba.Box or a matcher, not %s", match.DescribeArgument(expected)))
}

// boxMatcher is Equal, but allows for Chrome's rounding.
type boxMatcher struct {
	gomegaMatcher
	want Box
}

func (m boxMatcher) Match(actual any) (bool, error) {
	return layout.Same(layout.Box(m.want), layout.Box(jsvalue.As[Box](actual))), nil
}

func (m boxMatcher) GomegaString() string { return layout.Box(m.want).String() }

// BeAbove matches an element whose bottom edge is at or above the top edge of the other selector's.
// As in all layout matchers, both boxes are read at one instant, less than half a pixel does not
// count, and an element that is missing or not rendered is an error, also under ShouldNot.
func (b *Biloba) BeAbove(other any) types.GomegaMatcher {
	return b.lies("BeAbove", "be above", layout.Above, other)
}

// BeBelow matches an element whose top edge is at or below the bottom edge of the other selector's.
func (b *Biloba) BeBelow(other any) types.GomegaMatcher {
	return b.lies("BeBelow", "be below", layout.Below, other)
}

// BeLeftOf matches an element whose right edge is at or left of the left edge of the other selector's.
func (b *Biloba) BeLeftOf(other any) types.GomegaMatcher {
	return b.lies("BeLeftOf", "be left of", layout.LeftOf, other)
}

// BeRightOf matches an element whose left edge is at or right of the right edge of the other selector's.
func (b *Biloba) BeRightOf(other any) types.GomegaMatcher {
	return b.lies("BeRightOf", "be right of", layout.RightOf, other)
}

// Encloses matches an element whose box holds all of the other selector's.
func (b *Biloba) Encloses(other any) types.GomegaMatcher {
	return b.lies("Encloses", "enclose", layout.Encloses, other)
}

// Overlaps matches an element whose box reaches into the other selector's. Touching is not enough.
func (b *Biloba) Overlaps(other any) types.GomegaMatcher {
	return b.lies("Overlaps", "overlap", layout.Overlaps, other)
}

// lies makes a layout matcher. claim goes between "Expected … to" and the other selector.
func (b *Biloba) lies(name, claim string, relation layout.Relation, selector any) types.GomegaMatcher {
	other, err := b.newQuery(selector)
	if err != nil {
		return step.Invalid(name, err)
	}
	run := func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		outcome, err := v.Send(ctx, q, inspect("boxPair", other.Selector))
		if outcome.OfTarget {
			q = other
		}
		if err == nil {
			err = explain.ProblemIn(outcome, q)
		}
		if err != nil {
			return nil, err
		}
		var pair [2]struct {
			layout.Box
			Element string
		}
		if err := json.Unmarshal(outcome.Value, &pair); err != nil {
			return nil, err
		}
		holds, words := relation(pair[0].Box, pair[1].Box)
		words += fmt.Sprintf("\n  it:        %s at %s\n  the other: %s at %s", pair[0].Element, pair[0].Box, pair[1].Element, pair[1].Box)
		if holds {
			return step.Yes(words), nil
		}
		return explain.No(words), nil
	}
	return b.is(step.Step{Name: name, Args: []any{selector}, Run: run, OnlyReads: true}, claim+" "+other.String())
}
