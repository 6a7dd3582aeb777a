package biloba

import (
	"runtime"
	"strings"
	"sync"
)

// callSite is where the spec made a call, and under what kind of assertion. Gomega tells a matcher
// none of this, so it is read from the stack.
type callSite struct {
	// line is the user's innermost line.
	line *codeFrame
	// poll is the line of the Eventually or Consistently that is polling, if one is.
	poll *codeFrame
	// repeat marks a poll's second or later attempt.
	repeat bool
	// negated marks a call from ShouldNot, NotTo or ToNot, or else from Not.
	negated bool
}

type frameKind int

const (
	frameUser frameKind = iota
	frameLibrary
	frameFirstPoll
	frameLaterPoll
	frameNegation
	frameNot
)

type codeFrame struct {
	kind frameKind
	file string
	line int
}

var codeFrames sync.Map // by program counter

func here() (site callSite) {
	var pcs [48]uintptr
	polling, denied, inverted := false, false, false
	for _, pc := range pcs[:runtime.Callers(3, pcs[:])] {
		switch frame := frameAt(pc); frame.kind {
		case frameFirstPoll, frameLaterPoll:
			polling, site.repeat = true, frame.kind == frameLaterPoll
		case frameNegation:
			denied = denied || site.line == nil // One of them may call another.
			site.negated = denied != inverted
		case frameNot:
			inverted = inverted != (site.line == nil)
			site.negated = inverted != denied
		case frameUser:
			if site.line == nil {
				site.line = frame
			}
			if polling {
				site.poll = frame
				return site
			}
		case frameLibrary:
		}
	}
	return site
}

// pollLoopOffset is a number of lines into Gomega's polling function that lies between its first
// attempt, at the top, and the loop of its later ones, at the bottom.
const pollLoopOffset = 80

func frameAt(pc uintptr) *codeFrame {
	if known, ok := codeFrames.Load(pc); ok {
		return known.(*codeFrame)
	}
	f, _ := runtime.CallersFrames([]uintptr{pc}).Next()
	frame := &codeFrame{frameUser, f.File, f.Line}
	name, inGomega := strings.CutPrefix(f.Function, "github.com/onsi/gomega")
	switch {
	case inGomega && strings.HasSuffix(name, "(*AsyncAssertion).match") && f.Func != nil:
		frame.kind = frameFirstPoll
		if _, top := f.Func.FileLine(f.Entry); f.Line > top+pollLoopOffset {
			frame.kind = frameLaterPoll
		}
	case inGomega && (strings.HasSuffix(name, ").ShouldNot") || strings.HasSuffix(name, ").NotTo") || strings.HasSuffix(name, ").ToNot")):
		frame.kind = frameNegation
	case inGomega && strings.HasSuffix(name, "(*NotMatcher).Match"):
		frame.kind = frameNot
	case inGomega, strings.HasPrefix(name, "github.com/onsi/biloba."), strings.HasPrefix(name, "github.com/onsi/ginkgo/"),
		strings.HasPrefix(name, "reflect."), strings.HasPrefix(name, "runtime."):
		frame.kind = frameLibrary
	}
	known, _ := codeFrames.LoadOrStore(pc, frame)
	return known.(*codeFrame)
}
