package step

import (
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

// Subject is what Expect or Eventually was given, made ready for a step.
type Subject struct {
	Target Target
	// Query is nil if the subject is a tab.
	Query *query.Query
	// Description names the subject in messages.
	Description string
}

// Resolver turns the value given to Expect or Eventually into a Subject, or says why it is none.
type Resolver func(actual any) (Subject, error)

// Matcher is a step's form as a Gomega matcher: each Match is one attempt.
type Matcher struct {
	resolve Resolver
	step    Step
	// expected judges the step's value. Without it, the step's value is a bool or an explain.No.
	expected types.GomegaMatcher
	// claim completes "Expected the subject to …" when there is no expected.
	claim string
	// detail and diagnosis are set by WithDetail and Diagnosing.
	detail    func(view.View) string
	diagnosis string

	mu sync.Mutex
	// subject and value are those of the latest attempt that did not fail with an error.
	subject Subject
	value   any
	history explain.History
}

// Is makes a matcher of a step that gives a bool or an explain.No. claim completes
// "Expected the subject to …".
func Is(resolve Resolver, s Step, claim string) *Matcher {
	return &Matcher{resolve: resolve, step: s, claim: claim}
}

// Has makes a matcher that holds a step's value against expected.
func Has(resolve Resolver, s Step, expected types.GomegaMatcher) *Matcher {
	s.Args = append(slices.Clip(s.Args), expected)
	return &Matcher{resolve: resolve, step: s, expected: expected}
}

// Invalid makes the matcher of a method that was called wrongly. It fails with err whatever its
// subject, also under ShouldNot.
func Invalid(name string, err error) *Matcher {
	return &Matcher{resolve: func(any) (Subject, error) { return Subject{}, err }, step: Step{Name: name}}
}

// WithDetail adds lines about the subject's view to a failure's message. detail runs only when the
// message is asked for.
func (m *Matcher) WithDetail(detail func(view.View) string) *Matcher {
	m.detail = detail
	return m
}

// Diagnosing names the problem, such as "hidden", that the page is asked to explain when the
// matcher fails on a value that is false, zero or empty.
func (m *Matcher) Diagnosing(code string) *Matcher {
	m.diagnosis = code
	return m
}

// Match makes one attempt.
func (m *Matcher) Match(actual any) (bool, error) {
	subject, err := m.resolve(actual)
	if err != nil {
		return false, &failure{step: m.step.Name, err: err}
	}
	site := ginkgohook.Here()
	value, failed, record := subject.Target.observed(m.step, subject.Query, site, site.Repeat)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.history.Note(!site.Repeat, value, failed.cause())
	if failed != nil {
		failed.history = m.history.String()
		return false, failed
	}
	m.subject, m.value = subject, value
	_, denied := value.(explain.No)
	ok := value != false && !denied
	if m.expected != nil {
		if ok, err = m.expected.Match(value); err != nil {
			return false, &failure{step: m.step.Name + " for " + subject.Description, err: err, retryable: true, target: subject.Target}
		}
	}
	record.Judge(ok, site.Negated)
	return ok, nil
}

// FailureMessage explains the latest attempt.
func (m *Matcher) FailureMessage(any) string { return m.message(false) }

// NegatedFailureMessage explains the latest attempt.
func (m *Matcher) NegatedFailureMessage(any) string { return m.message(true) }

func (m *Matcher) message(negated bool) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	target, description := m.subject.Target, m.subject.Description
	var message string
	switch {
	case target.Session == nil:
		return m.step.Name + " has not been tried"
	case m.expected != nil && negated:
		message = fmt.Sprintf("%s for %s:\n%s", m.step.Name, description, m.expected.NegatedFailureMessage(m.value))
	case m.expected != nil:
		message = fmt.Sprintf("%s for %s:\n%s", m.step.Name, description, m.expected.FailureMessage(m.value))
		message += explain.Invisibles(m.expected, m.value)
	case negated:
		message = fmt.Sprintf("Expected %s not to %s", description, m.claim)
	default:
		message = fmt.Sprintf("Expected %s to %s", description, m.claim)
		if reason, denied := m.value.(explain.No); denied {
			message += ", but " + string(reason)
		}
	}
	if m.detail != nil {
		message += "\n" + m.detail(target.View)
	}
	if negated && m.diagnosis != "" && m.expected == nil {
		message += target.diagnose("present", m.subject.Query)
	} else if !negated && m.diagnosis != "" && isZeroOrEmpty(m.value) {
		message += target.diagnose(m.diagnosis, m.subject.Query)
	}
	return target.conclude(message + m.history.String())
}

func isZeroOrEmpty(value any) bool {
	v := reflect.ValueOf(value)
	return v.IsValid() && (v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0)
}

// GomegaString keeps the tab's internals out of the messages of matchers that wrap this one.
func (m *Matcher) GomegaString() string { return m.step.Name }
