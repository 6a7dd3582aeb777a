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
	"github.com/onsi/biloba/internal/pagescript"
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
	s.OnAll = true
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
	s := readCount(name).Map(func(count any) any { return count != 0 })
	s.OnAll = false // It makes sense of one element too.
	return s
}

// inspect is a command for one of the reads that are not in the page's core.
func inspect(op string, args ...any) engine.Command {
	return engine.Command{Module: pagescript.Inspect(), Op: op, Args: args}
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
	return b.is(step.Step{Name: "BeVisible", Run: readVisibility, OnlyReads: true}, "be visible").Diagnosing("hidden")
}

// BeHidden matches a selector that finds nothing, or whose first match is not visible as for BeVisible.
func (b *Biloba) BeHidden() types.GomegaMatcher {
	return b.is(step.Step{Name: "BeHidden", OnlyReads: true, Run: func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		visible, err := readVisibility(ctx, v, q)
		switch {
		case explain.HasProblem(err, "missing", "missingFrame", "emptyFrame"):
			return step.Yes("it is missing: " + err.Error()), nil
		case err != nil:
			return nil, err
		case visible == true:
			return explain.No("it is visible"), nil
		}
		return step.Yes("it is not visible"), nil
	}}, "be hidden").Diagnosing("present")
}

// editObstacles has the words for what the page says keeps a field from being edited.
var editObstacles = map[string]string{
	"noField":  "is neither a field nor editable content",
	"disabled": "is disabled",
	"readOnly": "is read-only",
	"inert":    "is inert",
}

// BeEditable matches a field or editable content that is enabled, and neither read-only nor inert.
// A label, and the text in it, stands for its control.
func (b *Biloba) BeEditable() types.GomegaMatcher {
	return b.is(step.Command("BeEditable", inspect("editObstacle")).Map(func(value any) any {
		if value == nil {
			return true
		}
		fieldAndObstacle := jsvalue.ListOf[string](value)
		return explain.No(fieldAndObstacle[0] + " " + editObstacles[fieldAndObstacle[1]])
	}), "be editable")
}

// HaveDescription matches the accessible description of the first match: the text that aria-describedby
// refers to, or else aria-description, or else a title or the like that is not its name. White space
// is normalised as for HaveText.
func (b *Biloba) HaveDescription(expected any) types.GomegaMatcher {
	expected, recapture := match.Uncapture(expected)
	if text, ok := expected.(string); ok {
		expected = query.Normalise(text)
	}
	read := step.Command("HaveDescription", inspect("description")).Map(func(text any) any { return query.Normalise(jsvalue.As[string](text)) })
	return b.has(read, recapture(match.For(expected)))
}

// Each matches a selector that finds at least one element, if every one satisfies an element matcher
// such as BeVisible, or And, Or or Not of those. A failure names the elements that do not.
func (b *Biloba) Each(matcher types.GomegaMatcher) types.GomegaMatcher {
	return step.Each(b.aSelector, matcher)
}

// BeEnabled matches an element that is not disabled, natively or by aria-disabled, itself or by an
// ancestor. A label, and the text in it, stands for its control.
func (b *Biloba) BeEnabled() types.GomegaMatcher {
	return b.is(step.Read("BeEnabled", "enabled"), "be enabled").Diagnosing("disabled")
}

// HaveClass matches an element that has the named class. A matcher gets all its classes, as a []string.
func (b *Biloba) HaveClass(expected any) types.GomegaMatcher {
	expected, recapture := match.Uncapture(expected)
	classes := match.For(expected)
	if name, ok := expected.(string); ok {
		classes = gomega.ContainElement(name)
	}
	return b.has(step.Read("HaveClass", "classes").Map(jsvalue.ToStrings), recapture(classes))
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
	expected, recapture := match.Uncapture(expected)
	if text, ok := expected.(string); ok {
		expected = query.Normalise(text)
		read.Run = step.Read(read.Name, "text", expected).Run
	}
	return b.has(read, recapture(match.For(expected)))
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

// GetComputedStyle is the computed value of a CSS property of the first match, such as "color" or
// "--gap". A name that Chrome does not know is an error, and a custom property that is not set is "".
func (b *Biloba) GetComputedStyle(selector any, name string) string {
	b.t().Helper()
	s := step.Command("GetComputedStyle", inspect("style", name))
	s.Args = []any{name}
	return jsvalue.As[string](b.doOn(selector, s))
}

// HaveComputedStyle matches the computed value, a string, of a CSS property such as "background-color".
// A name that Chrome does not know is an error, and a custom property that is not set is "".
func (b *Biloba) HaveComputedStyle(name string, expected any) types.GomegaMatcher {
	return b.has(step.Command(fmt.Sprintf("HaveComputedStyle(%q)", name), inspect("style", name)), match.For(expected))
}
