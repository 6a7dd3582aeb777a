package biloba

import (
	"strings"
	"sync"

	"github.com/onsi/gomega/format"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/resemble"
	"github.com/onsi/biloba/internal/text"
)

// Resemble matches part of a structure: maps by the keys given, structs by their non-zero fields,
// and slices in order. A matcher may stand at any depth, numbers compare by value, and JSON text is
// decoded where a structure is expected. A failure lists each difference by its path.
func Resemble(expected any) types.GomegaMatcher { return &resembleMatcher{expected: expected} }

type resembleMatcher struct {
	expected any

	mu sync.Mutex
	// differences are those of the last Match, since a matcher inside may not be safe to run again.
	differences []string
}

func (m *resembleMatcher) Match(actual any) (bool, error) {
	differences := resemble.Differences(m.expected, actual)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.differences = differences
	return len(differences) == 0, nil
}

func (m *resembleMatcher) FailureMessage(actual any) string {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.message(actual, "to resemble") + "\nbut it differs:\n" + text.Indent(strings.Join(text.Few(m.differences, 50), "\n"), format.Indent)
}

func (m *resembleMatcher) NegatedFailureMessage(actual any) string {
	return m.message(actual, "not to resemble")
}

func (m *resembleMatcher) message(actual any, relation string) string {
	return "Expected\n" + format.Indent + resemble.Describe(actual) + "\n" + relation + "\n" + format.Indent + resemble.Describe(m.expected)
}

// GomegaString describes the matcher when another one lists it.
func (m *resembleMatcher) GomegaString() string {
	return "Resemble(" + resemble.Describe(m.expected) + ")"
}

// Pattern lets a Resemble inside another report its differences by their whole paths.
func (m *resembleMatcher) Pattern() resemble.Pattern { return resemble.Pattern{Expected: m.expected} }
