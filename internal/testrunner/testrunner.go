// Package testrunner hides the difference between a Ginkgo spec and an ordinary Go test: how each is
// failed, where its output goes, and how it is run again.
package testrunner

import (
	"fmt"
	"sync"
	"testing"

	"github.com/onsi/biloba/internal/text"
)

// T is the running spec or test. It has the methods of biloba.GinkgoTInterface that the library uses.
type T interface {
	Name() string
	Helper()
	Fatalf(format string, args ...any)
	Failed() bool
	Printf(format string, args ...any)
	DeferCleanup(args ...any)
	AddReportEntryVisibilityFailureOrVerbose(name string, args ...any)
	ParallelTotal() int
	AttachProgressReporter(func() string) func()
	RenderTimeline() string
}

// FailFromAnyGoroutine fails t and returns, even on a goroutine that is not the test's own.
func FailFromAnyGoroutine(t T, message string) {
	if plain, ok := t.(*plainT); ok { // Package testing allows Fatalf only on the test's goroutine.
		plain.unlessEnded(func() { plain.Errorf("%s", message) })
		return
	}
	done := make(chan struct{})
	go func() { // Fatalf may end its goroutine, so it gets one of its own.
		defer close(done)
		// Ginkgo records the failure and then panics. GinkgoT().GinkgoRecover cannot stop that panic,
		// because it calls recover from a nested function.
		defer func() { _ = recover() }()
		t.Fatalf("%s", message)
	}()
	<-done
}

// Plain makes a T of an ordinary Go test. Output that comes after the test has ended is dropped.
func Plain(tb testing.TB) T {
	t := &plainT{TB: tb}
	tb.Cleanup(t.end)
	return t
}

// plainT embeds the test rather than wrapping its methods, so that Helper marks the right caller.
type plainT struct {
	testing.TB

	mu sync.Mutex
	// ended is set at the test's end, after which package testing panics on output.
	ended bool
}

func (t *plainT) end() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ended = true
}

func (t *plainT) unlessEnded(report func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.ended {
		report()
	}
}

func (t *plainT) Printf(format string, args ...any) {
	t.unlessEnded(func() { _, _ = fmt.Fprintf(t.Output(), format, args...) })
}

func (t *plainT) AddReportEntryVisibilityFailureOrVerbose(name string, args ...any) {
	t.Printf("%s:\n%s\n", name, text.Indent(fmt.Sprint(args...), "  "))
}

func (t *plainT) DeferCleanup(args ...any)                    { t.Cleanup(args[0].(func())) }
func (t *plainT) ParallelTotal() int                          { return 1 }
func (t *plainT) AttachProgressReporter(func() string) func() { return func() {} }
func (t *plainT) RenderTimeline() string                      { return "" }
