// Package ginkgohook holds everything that depends on how Ginkgo and Gomega behave, beyond calling
// them as a spec would. It uses their public hooks where there are any, and none of their private
// names or line numbers. Each assumption has a spec here, which fails if a release of theirs breaks it.
package ginkgohook

import (
	"runtime"
	"strings"
	"sync"
)

// CallSite is where a spec made a call, and under what kind of assertion. Gomega tells a matcher
// none of this, so it is read from the stack. It shapes messages, traces and shaking.
type CallSite struct {
	// Line is the innermost line of the user's code, or nil.
	Line *Line
	// Poll is the line of the Eventually or Consistently that is polling, or nil.
	Poll *Line
	// Repeat marks a poll's second or later attempt.
	Repeat bool
	// Negated marks a call that the spec wants to mismatch: one under ShouldNot, NotTo, ToNot or Not.
	Negated bool
}

// Line is a place in the source. Calls from the same place get the same pointer.
type Line struct {
	File   string
	Number int

	kind frameKind
}

type frameKind int

const (
	userFrame frameKind = iota
	libraryFrame
	firstAttemptFrame
	laterAttemptFrame
	shouldNotFrame
	notMatcherFrame
)

// maxFrames is how far up the stack Here looks.
const maxFrames = 64

// Here describes the call from the user's code that has led to the caller.
func Here() (site CallSite) {
	var pcs [maxFrames]uintptr
	polling, shouldNot, inverted := false, false, false
	for _, pc := range pcs[:runtime.Callers(2, pcs[:])] {
		// A negation counts only if no user code lies between it and the call.
		direct := site.Line == nil
		switch line := lineAt(pc); line.kind {
		case firstAttemptFrame, laterAttemptFrame:
			polling, site.Repeat = true, line.kind == laterAttemptFrame
		case shouldNotFrame:
			shouldNot = shouldNot || direct // ToNot may call ShouldNot, which is still one negation.
			site.Negated = shouldNot != inverted
		case notMatcherFrame:
			inverted = inverted != direct
			site.Negated = shouldNot != inverted
		case userFrame:
			if direct {
				site.Line = line
			}
			if polling {
				site.Poll = line
				return site
			}
		case libraryFrame:
		}
	}
	return site
}

// lines caches a *Line for each program counter.
var lines sync.Map

func lineAt(pc uintptr) *Line {
	if known, ok := lines.Load(pc); ok {
		return known.(*Line)
	}
	frame, _ := runtime.CallersFrames([]uintptr{pc}).Next()
	known, _ := lines.LoadOrStore(pc, &Line{frame.File, frame.Line, kindOf(frame)})
	return known.(*Line)
}

func kindOf(frame runtime.Frame) frameKind {
	name := frame.Function
	switch {
	case inGomega(frame):
		return kindInGomega(frame)
	case strings.HasSuffix(frame.File, "_test.go"): // Even in one of the library's own packages.
		return userFrame
	case IsOwnFunction(name), strings.HasPrefix(name, "github.com/onsi/ginkgo/"),
		strings.HasPrefix(name, "reflect."), strings.HasPrefix(name, "runtime."):
		return libraryFrame
	}
	return userFrame
}

func inGomega(frame runtime.Frame) bool {
	return strings.HasPrefix(frame.Function, "github.com/onsi/gomega")
}

// kindInGomega knows a negation by the public names of Gomega's methods.
func kindInGomega(frame runtime.Frame) frameKind {
	switch name := frame.Function; {
	case strings.HasSuffix(name, ").ShouldNot"), strings.HasSuffix(name, ").NotTo"), strings.HasSuffix(name, ").ToNot"):
		return shouldNotFrame
	case strings.HasSuffix(name, "(*NotMatcher).Match"):
		return notMatcherFrame
	}
	return pollLoop.kindOf(frame)
}

// IsOwnFunction reports whether a function, as a stack names it, is in one of the library's packages.
func IsOwnFunction(name string) bool {
	return strings.HasPrefix(name, "github.com/onsi/biloba.") || strings.HasPrefix(name, "github.com/onsi/biloba/internal/")
}
