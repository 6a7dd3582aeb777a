package step

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/matchers"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

const (
	// maxNamed is how many of the elements that failed a message names.
	maxNamed = 10
	// maxChanges is how often one attempt starts again because the matches have changed under it.
	maxChanges = 3
)

// Each makes the matcher of a selector that has a match, and whose every match satisfies inner.
func Each(resolve Resolver, inner types.GomegaMatcher) *Matcher {
	e := &each{inner: inner}
	checked := func(actual any) (Subject, error) {
		subject, err := resolve(actual)
		if err == nil {
			err = checkElementMatcher(inner, actual, subject.Target.View)
		}
		return subject, err
	}
	s := Step{Name: "Each", Args: []any{inner}, Run: e.run, OnAll: true}
	return Is(checked, s, "match elements that each satisfy "+match.Describe(inner)).WithDetail(e.detail)
}

type each struct {
	inner types.GomegaMatcher
	// hint asks the page about the latest attempt's first failure.
	hint atomic.Pointer[func() string]
}

func (e *each) detail(view.View) string {
	if hint := e.hint.Load(); hint != nil {
		return strings.TrimPrefix((*hint)(), "\n")
	}
	return ""
}

func (e *each) run(ctx context.Context, v view.View, q *query.Query) (any, error) {
	all := newMatches(v, q)
	for changes := 0; changes < maxChanges; {
		e.hint.Store(nil)
		err := all.read(ctx)
		if explain.HasProblem(err, "missingFrame", "emptyFrame") || err == nil && len(all.page.Elements) == 0 {
			hint := func() string { return Target{View: v}.diagnose("missing", q) }
			e.hint.Store(&hint)
			return explain.No("no element matches"), nil
		}
		if err != nil {
			return nil, err
		}
		value, err := e.judgeAll(ctx, all)
		if all.incomplete() {
			continue
		}
		changed, checkErr := all.changed(ctx)
		if checkErr != nil {
			return nil, checkErr
		}
		if !changed {
			return value, err
		}
		changes++
	}
	return nil, explain.NotYet(errors.New("the matches kept changing while they were checked"))
}

func (e *each) judgeAll(ctx context.Context, all *matches) (any, error) {
	var lines []string
	total, failed, undecided := len(all.page.Elements), 0, 0
	for i, description := range all.page.Elements {
		one := &element{ctx: ctx, all: all, index: i}
		ok, why, err := one.judge(e.inner)
		if all.incomplete() {
			return nil, errUnread
		}
		if ok && err == nil {
			continue
		}
		name := fmt.Sprintf("[%d] %s", i, description)
		if err != nil {
			if !explain.IsNotYet(err) {
				return nil, fmt.Errorf("%s: %s", name, err.Error()) // A Problem inside would be diagnosed as one of all matches.
			}
			undecided, why = undecided+1, err.Error
		}
		if failed++; failed <= maxNamed {
			lines = append(lines, "  "+name+"\n"+text.Indent(why(), "    "))
		}
		if failed == 1 {
			hint := one.hint
			e.hint.Store(&hint)
		}
	}
	if failed == 0 {
		return Yes(fmt.Sprintf("every match does (%d in all)", total)), nil
	}
	if failed > maxNamed {
		lines = append(lines, fmt.Sprintf("  … and %d more", failed-maxNamed))
	}
	if undecided == failed { // So there is no ground for ShouldNot either.
		return nil, explain.NotYet(fmt.Errorf("%d of %d matches cannot be checked:\n%s", failed, total, strings.Join(lines, "\n")))
	}
	return explain.No(fmt.Sprintf("%d of %d failed:\n%s", failed, total, strings.Join(lines, "\n"))), nil
}

// element is the subject that Each gives to the matchers inside it.
type element struct {
	ctx   context.Context
	all   *matches
	index int
	// values has what each of Biloba's matchers has read of it.
	values map[*Matcher]any
	// diagnosis is what the page may be asked to explain about it.
	diagnosis string
	// detailed is a matcher that it failed and that has more to say, such as where a diff image is.
	detailed *Matcher
}

// hint says more about the element's failure, for the final message only.
func (e *element) hint() string {
	v, q, hints := e.all.view, e.all.one(e.index), ""
	if m := e.detailed; m != nil { // Its detail is of its latest attempt, which may have been on another element.
		ctx, cancel := engine.WithDeadline(ginkgohook.NodeContext(), v.CommandTimeout)
		defer cancel()
		if _, err := m.step.Run(ctx, v, q); err == nil {
			if detail := m.detail(v); detail != "" {
				hints = "\n" + text.Indent(detail, "  ")
			}
		}
	}
	if e.diagnosis != "" {
		hints += Target{View: v}.diagnose(e.diagnosis, q)
	}
	if hints == "" {
		return ""
	}
	return fmt.Sprintf("About [%d]:%s", e.index, hints)
}

// GomegaString names the element in the message of a matcher that wraps Biloba's.
func (e *element) GomegaString() string { return e.all.page.Elements[e.index] }

// judge is matcher.Match, and also gives the words for the verdict. It does the work of And, Or and
// Not itself, since their messages leave out those of the matchers inside.
func (e *element) judge(matcher types.GomegaMatcher) (ok bool, why func() string, err error) {
	switch m := matcher.(type) {
	case *matchers.NotMatcher:
		ok, why, err = e.judge(m.Matcher)
		return !ok, why, err
	case *matchers.AndMatcher:
		return e.judgeUntil(false, m.Matchers)
	case *matchers.OrMatcher:
		return e.judgeUntil(true, m.Matchers)
	}
	e.values = map[*Matcher]any{}
	if ok, err = matcher.Match(e); len(e.values) == 0 {
		return false, nil, errNoElementMatcher(matcher)
	}
	values := e.values
	return ok, func() string {
		if e.values = values; ok {
			return matcher.NegatedFailureMessage(e)
		}
		return matcher.FailureMessage(e)
	}, err
}

// judgeUntil tries matchers until one gives the verdict that decides.
func (e *element) judgeUntil(decisive bool, list []types.GomegaMatcher) (bool, func() string, error) {
	var reasons []func() string
	for _, matcher := range list {
		ok, why, err := e.judge(matcher)
		if ok == decisive || err != nil {
			return ok, why, err
		}
		reasons = append(reasons, why)
	}
	return !decisive, func() string {
		lines := make([]string, len(reasons))
		for i, why := range reasons {
			lines[i] = why()
		}
		return strings.Join(lines, "\nor: ")
	}, nil
}

// matchElement is Match inside Each. The attempt is Each's, so the session does not hear of it.
func (m *Matcher) matchElement(e *element) (bool, error) {
	e.values[m] = nil
	if err := m.checkForElements(e.all.query.Source, e.all.view); err != nil {
		return false, err
	}
	value, err := e.all.run(e.ctx, m.step, e.index)
	if err != nil {
		return false, err
	}
	e.values[m] = value
	ok, err := m.accepts(value)
	if err != nil && !errors.As(err, new(gomega.PollingSignalError)) {
		err = explain.NotYet(fmt.Errorf("%s: %w", m.step.Name, err))
	}
	if !ok && m.detail != nil {
		e.detailed = m
	}
	if !ok && value == false {
		e.diagnosis = m.diagnosis
	}
	return ok, err
}

// checkElementMatcher refuses what cannot judge an element, even where And or Or would not come to it.
// A matcher of the user's own is given the benefit of the doubt: it may pass the element on to Biloba's.
func checkElementMatcher(matcher types.GomegaMatcher, selector any, v view.View) error {
	var list []types.GomegaMatcher
	switch m := matcher.(type) {
	case nil:
		return errors.New("the matcher is nil. An action that is given a selector acts at once, and returns nil")
	case *Matcher:
		return m.checkForElements(selector, v)
	case *matchers.NotMatcher:
		list = []types.GomegaMatcher{m.Matcher}
	case *matchers.AndMatcher:
		list = m.Matchers
	case *matchers.OrMatcher:
		list = m.Matchers
	default:
		t := reflect.TypeOf(matcher)
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		if !slices.Contains(packagesOfValueMatchers, t.PkgPath()) {
			return nil
		}
	}
	if len(list) == 0 {
		return errNoElementMatcher(matcher)
	}
	for _, m := range list {
		if err := checkElementMatcher(m, selector, v); err != nil {
			return err
		}
	}
	return nil
}

var packagesOfValueMatchers = []string{
	"github.com/onsi/gomega/matchers", "github.com/onsi/gomega/gstruct", "github.com/onsi/biloba", "github.com/onsi/biloba/internal/match",
}

func errNoElementMatcher(matcher types.GomegaMatcher) error {
	return fmt.Errorf("%s is not an element matcher. Each takes one such as b.BeVisible() or b.HaveText(expected), or And, Or or Not of those", match.Describe(matcher))
}

// checkForElements says why the matcher cannot judge one match of a selector in a view, if it cannot.
func (m *Matcher) checkForElements(selector any, v view.View) error {
	subject, err := m.resolve(selector)
	own := subject.Target.View
	switch {
	case m.step.Run == nil:
		return fmt.Errorf("%s: %w", m.step.Name, err)
	case m.step.Acts:
		return fmt.Errorf("%s is an action, and Each only checks. To act on every match, use ClickEach, SetPropertyForEach or InvokeOnEach", m.step.Name)
	case err != nil || subject.Query == nil || subject.Query.Selector.Kind == "":
		return errNoElementMatcher(m)
	case m.step.OnAll:
		return fmt.Errorf("%s is not an element matcher: it judges all matches together. Use it beside Each, in And", m.step.Name)
	case own.Tab != v.Tab || own.InFrame() && subject.Query.Frame.String() != frameOf(v):
		return fmt.Errorf("%s was made by a view of another tab or frame. Call Each on that view too", m.step.Name)
	}
	return nil
}

func frameOf(v view.View) string {
	if !v.InFrame() {
		return ""
	}
	return v.Frames[len(v.Frames)-1].String()
}
