package biloba

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/onsi/biloba/internal/text"
)

// query is a selector that has been checked.
type query struct {
	wire wireSelector
	// source is the selector as the user wrote it.
	source string
	// methods are those of a Locator, one for each of its refinements.
	methods []string
	// where names the frames in which it is looked up.
	where string
}

// wireSelector is the Selector of js/select.js.
type wireSelector struct {
	Kind      string           `json:"kind"`
	Value     string           `json:"value"`
	Attribute string           `json:"attribute,omitempty"`
	Refine    []wireRefinement `json:"refine,omitempty"`
	Strict    bool             `json:"strict,omitempty"`
}

// wireRefinement is the Refinement of js/refine.js.
type wireRefinement struct {
	Kind     string        `json:"kind"`
	Value    string        `json:"value"`
	Number   int           `json:"number"`
	Selector *wireSelector `json:"selector,omitempty"`
}

func (q *query) String() string { return "`" + text.Clip(q.source, 500) + "`" + q.where }

// newQuery checks a selector, and fits it to the view and the suite's options.
func (b *Biloba) newQuery(selector any) (*query, error) {
	q, err := parseSelector(selector)
	if err != nil {
		return nil, err
	}
	config := b.client().config
	q.wire = q.wire.withTestID(config.testIDAttribute)
	q.wire.Strict = config.strictSelectors
	if n := len(b.view.frames); n > 0 {
		q.where = " in the frame " + b.view.frames[n-1].String()
	}
	return q, nil
}

func parseSelector(selector any) (*query, error) {
	switch s := selector.(type) {
	case XPath:
		return &query{wire: wireSelector{Kind: "xpath", Value: string(s)}, source: string(s)}, nil
	case Locator:
		if s.source == "" {
			return nil, errors.New("the Locator is empty: make one with b.ByRole, b.ByText or their like")
		}
		if s.err != nil {
			return nil, fmt.Errorf("invalid selector `%s`: %w", s.source, s.err)
		}
		return &query{wire: s.wire, source: s.source, methods: s.methods}, nil
	}
	if value := reflect.ValueOf(selector); value.Kind() == reflect.String {
		return &query{wire: wireSelector{Kind: "css", Value: value.String()}, source: value.String()}, nil
	}
	return nil, fmt.Errorf("a selector is a CSS string, an XPath or a Locator, not %s", describeArgument(selector))
}

// withTestID names the attribute that ByTestID reads. A Locator belongs to no suite, so it cannot know.
func (w wireSelector) withTestID(attribute string) wireSelector {
	if w.Kind == "testID" {
		w.Attribute = attribute
	}
	refine := make([]wireRefinement, len(w.Refine))
	for i, r := range w.Refine {
		if refine[i] = r; r.Selector != nil {
			inner := r.Selector.withTestID(attribute)
			refine[i].Selector = &inner
		}
	}
	w.Refine = refine
	return w
}

// describeArgument names a wrong argument without dumping it.
func describeArgument(arg any) string {
	switch reflect.ValueOf(arg).Kind() {
	case reflect.Invalid:
		return "nil"
	case reflect.Pointer, reflect.Func, reflect.Struct, reflect.Map, reflect.Chan:
		return fmt.Sprintf("a %T", arg)
	}
	return fmt.Sprintf("the %T %s", arg, text.Clip(fmt.Sprintf("%#v", arg), 80))
}
