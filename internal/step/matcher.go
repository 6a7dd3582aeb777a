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

// Yes is the value of a check that is true, with the reason. The reason completes
// "Expected the subject not to …, but ".
type Yes string

// GomegaString gives the reason, for the trace.
func (y Yes) GomegaString() string { return string(y) }

// Matcher is a step's form as a Gomega matcher: each Match is one attempt.
type Matcher struct {
	resolve Resolver
	step    Step
	// expected judges the step's value. Without it, the step's value is a bool, a Yes or an explain.No.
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

// Is makes a matcher of a step that gives a bool, a Yes or an explain.No. claim completes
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
// matcher fails on a value that is false, zero or empty. "present" is explained on any failure.
func (m *Matcher) Diagnosing(code string) *Matcher {
	m.diagnosis = code
	return m
}

// Match makes one attempt.
func (m *Matcher) Match(actual any) (bool, error) {
	if e, inEach := actual.(*element); inEach {
		return m.matchElement(e)
	}
	subject, err := m.resolve(actual)
	if err != nil {
		return false, &failure{step: m.step.Name, err: err}
	}
	site := ginkgohook.Here()
	value, failed, record := subject.Target.observed(m.step, subject.Query, site, site.Repeat)
	m.mu.Lock()
	defer m.mu.Unlock()
	seen := value
	if _, affirmed := value.(Yes); affirmed {
		seen = true
	}
	m.history.Note(!site.Repeat, seen, failed.cause())
	if failed != nil {
		failed.history = m.history.String()
		return false, failed
	}
	m.subject, m.value = subject, value
	ok, err := m.accepts(value)
	if err != nil {
		return false, &failure{step: m.step.Name + " for " + subject.Description, err: err, retryable: true, target: subject.Target}
	}
	record.Judge(ok, site.Negated)
	return ok, nil
}

func (m *Matcher) accepts(value any) (bool, error) {
	if m.expected != nil {
		return m.expected.Match(value)
	}
	_, denied := value.(explain.No)
	return value != false && !denied, nil
}

// FailureMessage explains the latest attempt.
func (m *Matcher) FailureMessage(actual any) string { return m.message(actual, false) }

// NegatedFailureMessage explains the latest attempt.
func (m *Matcher) NegatedFailureMessage(actual any) string { return m.message(actual, true) }

func (m *Matcher) message(actual any, negated bool) string {
	if e, inEach := actual.(*element); inEach {
		return m.verdict("it", e.values[m], negated)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	target := m.subject.Target
	if target.Session == nil {
		return m.step.Name + " has not been tried"
	}
	message := m.verdict(m.subject.Description, m.value, negated)
	if m.detail != nil {
		if detail := m.detail(target.View); detail != "" {
			message += "\n" + detail
		}
	}
	if m.diagnosis == "present" || negated && m.diagnosis != "" && m.expected == nil {
		message += target.diagnose("present", m.subject.Query)
	} else if !negated && m.diagnosis != "" && isZeroOrEmpty(m.value) {
		message += target.diagnose(m.diagnosis, m.subject.Query)
	}
	return target.conclude(message + m.history.String())
}

// verdict says how a value falls short, without asking the page.
func (m *Matcher) verdict(subject string, value any, negated bool) string {
	switch {
	case m.expected != nil && negated:
		return fmt.Sprintf("%s for %s:\n%s", m.step.Name, subject, m.expected.NegatedFailureMessage(value))
	case m.expected != nil:
		return fmt.Sprintf("%s for %s:\n%s", m.step.Name, subject, m.expected.FailureMessage(value)) + explain.Invisibles(m.expected, value)
	}
	message := fmt.Sprintf("Expected %s to %s", subject, m.claim)
	if negated {
		message = fmt.Sprintf("Expected %s not to %s", subject, m.claim)
	}
	if reason, denied := value.(explain.No); denied && !negated {
		message += ", but " + string(reason)
	} else if reason, affirmed := value.(Yes); affirmed && negated {
		message += ", but " + string(reason)
	}
	return message
}

func isZeroOrEmpty(value any) bool {
	v := reflect.ValueOf(value)
	return v.IsValid() && (v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0)
}

// GomegaString keeps the tab's internals out of the messages of matchers that wrap this one.
func (m *Matcher) GomegaString() string { return m.step.Name }

// String does the same for And and Or, which print their matchers with %s.
func (m *Matcher) String() string { return m.step.Name }
