package biloba

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
)

// Locator finds elements as a person does, through open shadow roots and slots. It is an immutable
// value that belongs to no tab, and its methods apply in the order in which they are called.
// Text is compared with its case, after white space and Unicode composition are normalised.
type Locator struct {
	selector query.Selector
	source   string
	methods  []string
	anyCase  bool
	// err is a mistake in a call that built the Locator. It is reported where the Locator is used.
	err error
}

// String is the Go expression that builds the Locator.
func (l Locator) String() string { return l.source }

// GomegaString describes the Locator in Gomega's failure messages.
func (l Locator) GomegaString() string { return l.source }

func locate(method, kind, argument, value string) Locator {
	l := Locator{selector: query.Selector{Kind: kind, Value: value}, source: fmt.Sprintf("%s(%q)", method, argument)}
	if value == "" {
		l.err = errors.New("there is nothing to look for")
	}
	return l
}

func byAttribute(method, attribute, text string) Locator {
	l := locate(method, "attribute", text, query.Normalise(text))
	l.selector.Attribute = attribute
	return l
}

// ByRole finds elements by their ARIA role, given or implicit, and passes over those that are
// hidden from assistive technology.
func (b *Biloba) ByRole(role string) Locator {
	name, known := query.Role(role)
	l := locate("ByRole", "role", role, name)
	if !known {
		l.err = fmt.Errorf("%q is not an ARIA role that can be searched for, such as button, link, textbox or heading", role)
	}
	return l
}

// ByText finds the innermost elements with exactly this text, shown or not. It may be spelled as it is
// written or as text-transform shows it.
func (b *Biloba) ByText(text string) Locator {
	return locate("ByText", "text", text, query.Normalise(text))
}

// ByTextContains finds the innermost elements whose text contains this.
func (b *Biloba) ByTextContains(text string) Locator {
	return locate("ByTextContains", "textContains", text, query.Normalise(text))
}

// ByTextMatching finds the innermost elements in whose text a JavaScript regular expression finds a
// match. The pattern has no slashes or flags: see [Locator.IgnoringCase].
func (b *Biloba) ByTextMatching(pattern string) Locator {
	value, err := query.Pattern(pattern)
	l := locate("ByTextMatching", "textMatching", pattern, value)
	l.err = err
	return l
}

// ByLabel finds elements by the text of their label, aria-labelledby or aria-label. What CSS adds to
// a label, such as an asterisk, may be left out.
func (b *Biloba) ByLabel(text string) Locator {
	return locate("ByLabel", "label", text, query.Normalise(text))
}

// ByLabelContains finds elements whose label contains this text.
func (b *Biloba) ByLabelContains(text string) Locator {
	return locate("ByLabelContains", "labelContains", text, query.Normalise(text))
}

// ByPlaceholder finds elements by their placeholder.
func (b *Biloba) ByPlaceholder(text string) Locator {
	return byAttribute("ByPlaceholder", "placeholder", text)
}

// ByAltText finds elements by their alt text.
func (b *Biloba) ByAltText(text string) Locator { return byAttribute("ByAltText", "alt", text) }

// ByTitle finds elements by their title attribute.
func (b *Biloba) ByTitle(text string) Locator { return byAttribute("ByTitle", "title", text) }

// ByTestID finds elements by data-testid, or by the BilobaConfigTestIDAttribute.
func (b *Biloba) ByTestID(id string) Locator { return locate("ByTestID", "testID", id, id) }

// ByCSS makes a Locator of a CSS selector, which enters a shadow root only with "host >>> inner".
func (b *Biloba) ByCSS(css string) Locator { return locate("ByCSS", "css", css, css) }

func (l Locator) refined(method, argument string, r query.Refinement, err error) Locator {
	if l.source == "" {
		return l
	}
	l.selector.Refine = append(slices.Clip(l.selector.Refine), r)
	l.source += "." + method + "(" + argument + ")"
	l.methods = append(slices.Clip(l.methods), method+"("+argument+")")
	l.err = cmp.Or(l.err, err)
	return l
}

func (l Locator) byText(method, kind, text string) Locator {
	return l.refined(method, strconv.Quote(text), query.Refinement{Kind: kind, Value: query.Normalise(text)}, nil)
}

func (l Locator) byState(method string) Locator {
	return l.refined(method, "", query.Refinement{Kind: "state", Value: strings.ToLower(method)}, nil)
}

func (l Locator) bySelector(method string, selector any) Locator {
	q, err := parseSelector(selector)
	if err != nil {
		return l.refined(method, "…", query.Refinement{}, err)
	}
	argument := strconv.Quote(q.Source)
	switch selector.(type) {
	case Locator:
		argument = q.Source
	case XPath:
		argument = "XPath(" + argument + ")"
	}
	return l.refined(method, argument, query.Refinement{Kind: strings.ToLower(method), Selector: &q.Selector}, nil)
}

func (l Locator) byNumber(method string, n, least int) Locator {
	var err error
	if n < least {
		err = fmt.Errorf("%s counts from %d", method, least)
	}
	return l.refined(method, strconv.Itoa(n), query.Refinement{Kind: strings.ToLower(method), Number: n}, err)
}

// WithName keeps the elements with exactly this accessible name. It may be spelled as text-transform
// shows it, and may leave out an icon font's glyphs and the signs that CSS adds.
func (l Locator) WithName(name string) Locator { return l.byText("WithName", "name", name) }

// WithNameContains keeps the elements whose accessible name contains this text.
func (l Locator) WithNameContains(text string) Locator {
	return l.byText("WithNameContains", "nameContains", text)
}

// WithNameMatching keeps the elements in whose accessible name a JavaScript regular expression finds a match.
func (l Locator) WithNameMatching(pattern string) Locator {
	value, err := query.Pattern(pattern)
	return l.refined("WithNameMatching", strconv.Quote(pattern), query.Refinement{Kind: "nameMatching", Value: value}, err)
}

// IgnoringCase makes every text, name, label and pattern of the Locator match in any case: those before
// and after this call, and those of the Locators that its methods are given. It is a mistake if there is none.
func (l Locator) IgnoringCase() Locator {
	if l.source != "" {
		l.source += ".IgnoringCase()"
		l.anyCase = true
	}
	return l
}

// ContainingText keeps the elements whose text contains this.
func (l Locator) ContainingText(text string) Locator {
	return l.byText("ContainingText", "containingText", text)
}

// NotContainingText keeps the elements whose text does not contain this.
func (l Locator) NotContainingText(text string) Locator {
	return l.byText("NotContainingText", "notContainingText", text)
}

// Level keeps the headings, or other elements with an aria-level, of that level.
func (l Locator) Level(n int) Locator { return l.byNumber("Level", n, 1) }

// Checked keeps the elements that are checked, natively or by aria-checked.
func (l Locator) Checked() Locator { return l.byState("Checked") }

// Disabled keeps the elements that are disabled, natively or by aria-disabled.
func (l Locator) Disabled() Locator { return l.byState("Disabled") }

// Expanded keeps the elements that are expanded.
func (l Locator) Expanded() Locator { return l.byState("Expanded") }

// Pressed keeps the toggle buttons that are pressed.
func (l Locator) Pressed() Locator { return l.byState("Pressed") }

// Selected keeps the options, tabs and rows that are selected.
func (l Locator) Selected() Locator { return l.byState("Selected") }

// Visible keeps the elements that satisfy [Biloba.BeVisible].
func (l Locator) Visible() Locator {
	return l.refined("Visible", "", query.Refinement{Kind: "visible"}, nil)
}

// Within keeps the elements inside any match of the selector.
func (l Locator) Within(selector any) Locator { return l.bySelector("Within", selector) }

// NotWithin keeps the elements that are inside no match of the selector.
func (l Locator) NotWithin(selector any) Locator { return l.bySelector("NotWithin", selector) }

// Containing keeps the elements that have a match of the selector inside them.
func (l Locator) Containing(selector any) Locator { return l.bySelector("Containing", selector) }

// NotContaining keeps the elements that have no match of the selector inside them.
func (l Locator) NotContaining(selector any) Locator { return l.bySelector("NotContaining", selector) }

// Not keeps the elements that the selector does not match.
func (l Locator) Not(selector any) Locator { return l.bySelector("Not", selector) }

// And keeps the elements that the selector also matches.
func (l Locator) And(selector any) Locator { return l.bySelector("And", selector) }

// Or adds the selector's matches, in document order.
func (l Locator) Or(selector any) Locator { return l.bySelector("Or", selector) }

// First keeps the first match.
func (l Locator) First() Locator { return l.refined("First", "", query.Refinement{Kind: "nth"}, nil) }

// Last keeps the last match.
func (l Locator) Last() Locator { return l.refined("Last", "", query.Refinement{Kind: "last"}, nil) }

// Nth keeps the match at index i, counted from 0.
func (l Locator) Nth(i int) Locator { return l.byNumber("Nth", i, 0) }

// newQuery checks a selector, and fits it to the view's frame and the suite's options.
func (b *Biloba) newQuery(selector any) (*query.Query, error) {
	q, err := parseSelector(selector)
	if err != nil {
		return nil, err
	}
	settings := b.session().Config
	q.Selector = q.Selector.WithTestID(settings.TestIDAttribute)
	q.TestID = settings.TestIDAttribute
	q.Selector.Strict = settings.StrictSelectors
	if b.view.InFrame() {
		q.Frame = b.view.Frames[len(b.view.Frames)-1]
	}
	return q, nil
}

func parseSelector(selector any) (*query.Query, error) {
	switch s := selector.(type) {
	case XPath:
		return query.XPath(string(s)), nil
	case Locator:
		if s.source == "" {
			return nil, errors.New("the Locator is empty: make one with b.ByRole, b.ByText or their like")
		}
		if s.err != nil {
			return nil, fmt.Errorf("invalid selector `%s`: %w", s.source, s.err)
		}
		if s.anyCase {
			var hasWords bool
			if s.selector, hasWords = s.selector.IgnoringCase(); !hasWords {
				return nil, fmt.Errorf("invalid selector `%s`: IgnoringCase has no text, name, label or pattern to apply to", s.source)
			}
		}
		return &query.Query{Selector: s.selector, Source: s.source, Methods: s.methods}, nil
	}
	if value := reflect.ValueOf(selector); value.Kind() == reflect.String {
		return query.CSS(value.String()), nil
	}
	return nil, fmt.Errorf("a selector is a CSS string, an XPath or a Locator, not %s", match.DescribeArgument(selector))
}
