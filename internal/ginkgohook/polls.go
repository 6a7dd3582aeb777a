package ginkgohook

import (
	"runtime"
	"slices"
	"time"

	"github.com/onsi/gomega"
)

// pollLoop is measured when the program starts, before a suite can change Gomega's defaults.
var pollLoop = measurePollLoop()

// pollPlaces has the places in Gomega from which a poll makes its first attempt.
//
// Gomega has no hook that tells a first attempt from a later one, but it makes them from different
// places in one function. Biloba finds those places by running a poll of its own and comparing the
// stacks of its two attempts, so it does not matter what the function is called or how it is laid out.
//
// If the stacks ever stop differing, no place is found, and every attempt counts as a first one.
// Specs then pass and fail as before, but a trace lists each attempt apart, and a message lacks the
// values seen while polling.
type pollPlaces map[string][]int // Line numbers, by the name of the function.

func (p pollPlaces) kindOf(frame runtime.Frame) frameKind {
	firstLines, isPollLoop := p[frame.Function]
	switch {
	case !isPollLoop:
		return libraryFrame
	case slices.Contains(firstLines, frame.Line):
		return firstAttemptFrame
	}
	return laterAttemptFrame
}

// add compares the stacks of a first and a later call, innermost frame first. The outermost frame in
// which they differ is the polling function.
func (p pollPlaces) add(first, later []runtime.Frame) {
	for i := 1; i <= min(len(first), len(later)); i++ {
		a, b := first[len(first)-i], later[len(later)-i]
		if a.Function != b.Function {
			return
		}
		if a.Line != b.Line {
			p[a.Function] = append(p[a.Function], a.Line)
			return
		}
	}
}

func measurePollLoop() pollPlaces {
	probe := &pollProbe{stacks: map[string][][]runtime.Frame{}}
	subject := func() int { return probe.record("subject") }
	gomega.NewGomega(func(string, ...int) {}).Eventually(subject, time.Minute, time.Nanosecond).Should(probe)
	places := pollPlaces{}
	for _, stacks := range probe.stacks {
		if len(stacks) > 1 {
			places.add(stacks[0], stacks[1])
		}
	}
	return places
}

// pollProbe is a matcher that passes on its second attempt. It records the stack each time that
// Gomega calls the user's code: the polled function, Match, or MatchMayChangeInTheFuture.
type pollProbe struct{ stacks map[string][][]runtime.Frame }

// record keeps Gomega's frames of the present stack, and gives the number of calls of this kind so far.
func (p *pollProbe) record(kind string) int {
	var pcs [maxFrames]uintptr
	var stack []runtime.Frame
	for frames, more := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs[:])]), true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); inGomega(frame) {
			stack = append(stack, frame)
		}
	}
	p.stacks[kind] = append(p.stacks[kind], stack)
	return len(p.stacks[kind])
}

func (p *pollProbe) Match(any) (bool, error)            { return p.record("match") > 1, nil }
func (p *pollProbe) MatchMayChangeInTheFuture(any) bool { return p.record("oracle") > 0 }
func (p *pollProbe) FailureMessage(any) string          { return "" }
func (p *pollProbe) NegatedFailureMessage(any) string   { return "" }
