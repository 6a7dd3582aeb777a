package biloba_fixture_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"
)

const (
	waitTimeout = 15 * time.Second // how long to wait for something that must happen
	never       = time.Hour        // a timeout for a call that must return without waiting for it
)

// Patterns for mentionCause: the causes that many failure messages give.
const (
	notFound        = `(?i)no element|nothing matche|not find`
	notVisible      = `(?i)not visible`
	notEnabled      = `(?i)not enabled|disabled`
	invalidSelector = `(?i)invalid selector`
)

type failure struct {
	Message  string
	Location types.CodeLocation // the line that Ginkgo would report
}

// recordingT passes everything on to Ginkgo and keeps a copy of the output. Inside failuresOf it
// records Biloba's and Gomega's failures and returns, instead of ending the spec. It is safe for concurrent use.
type recordingT struct {
	FullGinkgoTInterface

	mu        sync.Mutex
	recording bool
	failures  []failure
	printed   strings.Builder
}

func (t *recordingT) Fatal(args ...any)                 { t.fail(fmt.Sprint(args...), 1) }
func (t *recordingT) Fatalf(format string, args ...any) { t.fail(fmt.Sprintf(format, args...), 1) }

func (t *recordingT) Print(args ...any)                 { t.write(fmt.Sprint(args...)) }
func (t *recordingT) Println(args ...any)               { t.write(fmt.Sprintln(args...)) }
func (t *recordingT) Printf(format string, args ...any) { t.write(fmt.Sprintf(format, args...)) }
func (t *recordingT) Logf(format string, args ...any)   { t.write(fmt.Sprintf(format+"\n", args...)) }

func (t *recordingT) fail(message string, callerSkip ...int) {
	skip := 1
	if len(callerSkip) > 0 {
		skip += callerSkip[0]
	}
	t.mu.Lock()
	recording := t.recording
	if recording {
		t.failures = append(t.failures, failure{message, types.NewCodeLocation(skip)})
	}
	t.mu.Unlock()
	if !recording {
		Fail(message, skip)
	}
}

func (t *recordingT) write(text string) {
	t.mu.Lock()
	t.printed.WriteString(text)
	t.mu.Unlock()
	GinkgoWriter.Print(text)
}

// output is what Biloba has printed during this spec.
func (t *recordingT) output() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.printed.String()
}

func (t *recordingT) clearOutput() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.printed.Reset()
}

// recorded is what the running failuresOf has seen so far. Poll it for a failure that comes from the page.
func (t *recordingT) recorded() []failure {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.failures)
}

func (t *recordingT) setRecording(on bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.recording, t.failures = on, nil
}

// failuresOf runs f to its end and returns the failures that it caused. Assert outside f: a failed
// Expect inside it is one of those failures.
func failuresOf(f func()) []failure {
	gt.setRecording(true)
	defer gt.setRecording(false)
	f()
	return gt.recorded()
}

// failureOf returns the message of the one failure that f must cause.
func failureOf(f func()) string {
	GinkgoHelper()
	failures := failuresOf(f)
	Expect(failures).To(HaveLen(1), "expected exactly one failure")
	return failures[0].Message
}

// promptFailureOf is failureOf for a call that must fail at once. Give the call the timeout [never].
func promptFailureOf(f func()) string {
	GinkgoHelper()
	var failures []failure
	done := make(chan struct{})
	go func() {
		defer GinkgoRecover()
		defer close(done)
		failures = failuresOf(f)
	}()
	select {
	case <-done:
	case <-time.After(waitTimeout):
		gt.setRecording(false)
		Fail("the call kept waiting instead of failing at once")
	}
	Expect(failures).To(HaveLen(1), "expected exactly one failure")
	return failures[0].Message
}

// outputOf returns what Biloba printed while f ran.
func outputOf(f func()) string {
	before := len(gt.output())
	f()
	return gt.output()[before:]
}

// mention matches text that contains every part.
func mention(parts ...string) OmegaMatcher {
	matchers := make([]OmegaMatcher, len(parts))
	for i, part := range parts {
		matchers[i] = ContainSubstring(part)
	}
	return And(matchers...)
}

// mentionCause matches a failure message that gives the cause, a regular expression, and contains every part.
func mentionCause(cause string, parts ...string) OmegaMatcher {
	return And(MatchRegexp(cause), mention(parts...))
}

// sourceAt returns the line of code at a location.
func sourceAt(location types.CodeLocation) string {
	GinkgoHelper()
	source, err := os.ReadFile(location.FileName)
	Expect(err).NotTo(HaveOccurred())
	return strings.Split(string(source), "\n")[location.LineNumber-1]
}

// skipOutsideCI skips a spec that needs a missing tool, except in CI, where nothing may be skipped.
func skipOutsideCI(reason string) {
	GinkgoHelper()
	if os.Getenv("CI") != "" {
		Fail(reason)
	}
	Skip(reason)
}
