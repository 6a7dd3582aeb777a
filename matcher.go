package biloba

import (
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/onsi/gomega/types"
)

// subjectKind is what Expect or Eventually is given.
type subjectKind int

const (
	subjectSelector subjectKind = iota
	subjectTab
	subjectScript
	// subjectEither is a selector, or a tab, for which the step's query is nil.
	subjectEither
)

// matcher is a step's matcher form: each Match is one attempt.
type matcher struct {
	b       *Biloba
	step    step
	subject subjectKind
	// expected judges the step's value. Without it the value is a bool, or absent for an action.
	expected types.GomegaMatcher
	// claim completes "Expected the subject to …" when there is no expected.
	claim string
	// detail adds to a failure message. It runs only when one is asked for.
	detail func(b *Biloba) string
	// misuse is a wrong call that built the matcher.
	misuse error

	// suspect is the problem to look into when the step's value is false or empty.
	suspect string

	mu      sync.Mutex
	last    observation
	history history
}

// no is a false with its reason.
type no string

// observation is what the latest attempt saw.
type observation struct {
	b       *Biloba
	subject string
	query   *query
	value   any
}

// is makes a matcher of a step that gives a bool.
func (b *Biloba) is(s step, claim string) *matcher { return &matcher{b: b, step: s, claim: claim} }

// has makes a matcher that holds a step's value against expected.
func (b *Biloba) has(s step, expected types.GomegaMatcher) *matcher {
	s.args = append(slices.Clip(s.args), expected)
	return &matcher{b: b, step: s, expected: expected}
}

func (m *matcher) of(subject subjectKind) *matcher {
	m.subject = subject
	return m
}

func (m *matcher) listing(detail func(*Biloba) string) *matcher {
	m.detail = detail
	return m
}

func (m *matcher) suspecting(problem string) *matcher {
	m.suspect = problem
	return m
}

// Match makes one attempt.
func (m *matcher) Match(actual any) (bool, error) {
	seen, q, err := m.resolve(actual)
	if err != nil {
		return false, &failure{step: m.step.name, err: err}
	}
	site := here()
	value, failed, entry := seen.b.traced(m.step, q, site, false)
	seen.query, seen.value = q, value
	m.mu.Lock()
	defer m.mu.Unlock()
	m.history.note(!site.repeat, value, failed)
	if failed != nil {
		failed.history = m.history.String()
		return false, failed
	}
	m.last = seen
	_, denied := value.(no)
	ok := value != false && !denied
	if m.expected != nil {
		if ok, err = m.expected.Match(value); err != nil {
			return false, &failure{step: m.step.name + " for " + seen.subject, err: err, retryable: true, b: seen.b}
		}
	}
	entry.judge(ok, site.negated)
	return ok, nil
}

func (m *matcher) resolve(actual any) (seen observation, q *query, err error) {
	if m.misuse != nil {
		return seen, nil, m.misuse
	}
	seen.b = m.b
	kind := m.subject
	if _, isTab := actual.(*Biloba); kind == subjectEither && isTab {
		kind = subjectTab
	}
	switch kind {
	case subjectTab:
		tab, ok := actual.(*Biloba)
		if !ok || tab == nil {
			return seen, nil, fmt.Errorf("the subject must be a tab, as in Eventually(b), not %s", describeArgument(actual))
		}
		return observation{b: tab, subject: "the " + tab.GomegaString()}, nil, nil
	case subjectScript:
		script, ok := actual.(string)
		if !ok {
			return seen, nil, fmt.Errorf("the subject must be a script, not %s", describeArgument(actual))
		}
		q = &query{source: script}
	case subjectSelector, subjectEither:
		if q, err = m.b.newQuery(actual); err != nil {
			return seen, nil, err
		}
	}
	seen.subject = q.String()
	return seen, q, nil
}

// FailureMessage explains the latest attempt.
func (m *matcher) FailureMessage(any) string { return m.message(false) }

// NegatedFailureMessage explains the latest attempt.
func (m *matcher) NegatedFailureMessage(any) string { return m.message(true) }

func (m *matcher) message(negated bool) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	seen := m.last
	var message string
	switch {
	case seen.b == nil:
		return m.step.name + " has not been tried"
	case m.expected != nil && negated:
		message = fmt.Sprintf("%s for %s:\n%s", m.step.name, seen.subject, m.expected.NegatedFailureMessage(seen.value))
	case m.expected != nil:
		message = fmt.Sprintf("%s for %s:\n%s", m.step.name, seen.subject, m.expected.FailureMessage(seen.value))
		message += invisibles(m.expected, seen.value)
	case negated:
		message = fmt.Sprintf("Expected %s not to %s", seen.subject, m.claim)
	default:
		message = fmt.Sprintf("Expected %s to %s", seen.subject, m.claim)
		if reason, denied := seen.value.(no); denied {
			message += ", but " + string(reason)
		}
	}
	if m.detail != nil {
		message += "\n" + m.detail(seen.b)
	}
	if negated && m.suspect != "" && m.expected == nil {
		message += seen.b.diagnose("present", seen.query)
	} else if !negated && m.suspect != "" && isNothing(seen.value) {
		message += seen.b.diagnose(m.suspect, seen.query)
	}
	return seen.b.conclude(message + m.history.String())
}

func isNothing(value any) bool {
	v := reflect.ValueOf(value)
	return v.IsValid() && (v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0)
}

// GomegaString keeps the tab's internals out of the messages of matchers that wrap this one.
func (m *matcher) GomegaString() string { return m.step.name }
