// Package query holds a selector in the two forms that a step needs: as the page receives it, and
// as the user wrote it, for messages.
package query

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/onsi/biloba/internal/text"
)

// Query is a selector that has been checked.
type Query struct {
	Selector Selector
	// Source is the selector as the user wrote it. EvaluateTo keeps its script here, with no Selector.
	Source string
	// Methods are the calls that built a Locator, one for each of Selector.Refine.
	Methods []string
	// Frame finds the frame in which the query is looked up. It is nil for the main frame.
	Frame *Query
	// TestID is the attribute that the suite's ByTestID reads, for the locators that a message suggests.
	TestID string
}

// Selector is the JSON that the page code's Selector type describes.
type Selector struct {
	Kind      string       `json:"kind"`
	Value     string       `json:"value"`
	Attribute string       `json:"attribute,omitempty"`
	Refine    []Refinement `json:"refine,omitempty"`
	// AnyCase makes Value match in any case.
	AnyCase bool `json:"anyCase,omitempty"`
	// Strict makes it a problem when a call on one element finds several.
	Strict bool `json:"strict,omitempty"`
}

// Refinement narrows or widens the matches of a Selector, as one method of a Locator does.
type Refinement struct {
	Kind     string    `json:"kind"`
	Value    string    `json:"value"`
	Number   int       `json:"number"`
	Selector *Selector `json:"selector,omitempty"`
	AnyCase  bool      `json:"anyCase,omitempty"`
}

// CSS makes the query of a CSS selector.
func CSS(css string) *Query { return &Query{Selector: Selector{Kind: "css", Value: css}, Source: css} }

// XPath makes the query of an XPath expression.
func XPath(path string) *Query {
	return &Query{Selector: Selector{Kind: "xpath", Value: path}, Source: path}
}

// String quotes the selector for a message, with the frames in which it is looked up.
func (q *Query) String() string {
	quoted := "`" + text.Clip(q.Source, 500) + "`"
	if q.Frame != nil {
		quoted += " in the frame " + q.Frame.String()
	}
	return quoted
}

// WithTestID gives a copy in which every ByTestID, at any depth, reads this attribute. The attribute
// is a suite's option, which a Locator cannot know when it is built.
func (s Selector) WithTestID(attribute string) Selector {
	if s.Kind == "testID" {
		s.Attribute = attribute
	}
	refine := make([]Refinement, len(s.Refine))
	for i, r := range s.Refine {
		if refine[i] = r; r.Selector != nil {
			inner := r.Selector.WithTestID(attribute)
			refine[i].Selector = &inner
		}
	}
	s.Refine = refine
	return s
}

var invisibleBreaks = strings.NewReplacer("\u00ad", "", "\u200b", "", "\u2060", "", "\ufeff", "")

// Normalise collapses white space, removes invisible break characters and composes accents. The
// page code's normalise does the same to the page's text, and the two must agree.
func Normalise(text string) string {
	return strings.Join(strings.Fields(norm.NFC.String(invisibleBreaks.Replace(text))), " ")
}
