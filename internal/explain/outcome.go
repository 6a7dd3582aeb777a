package explain

import (
	"errors"
	"slices"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/text"
)

// Problem is what the page reported as standing in a command's way, as an error.
type Problem struct {
	engine.Outcome
	// Query is the selector that the problem is about, or nil.
	Query *query.Query
}

// ProblemIn gives the outcome's problem as an error, or nil if it has none. A problem that may go
// away by itself is marked with NotYet.
func ProblemIn(outcome engine.Outcome, q *query.Query) error {
	if outcome.Problem == "" {
		return nil
	}
	p := &Problem{outcome, q}
	if problemKinds[p.Problem].retryable {
		return NotYet(p)
	}
	return p
}

// AsProblem gives the Problem that err is or wraps, or nil.
func AsProblem(err error) *Problem {
	var p *Problem
	errors.As(err, &p)
	return p
}

// HasProblem reports whether err is or wraps a Problem with one of the codes.
func HasProblem(err error, codes ...string) bool {
	p := AsProblem(err)
	return p != nil && slices.Contains(codes, p.Problem)
}

type notYet struct{ error }

func (n notYet) Unwrap() error { return n.error }

// NotYet marks an error as one that may go away by itself, so that a step which waits tries again.
// Any other error ends the wait.
func NotYet(err error) error { return notYet{err} }

// IsNotYet reports whether err is marked with NotYet.
func IsNotYet(err error) bool { return errors.As(err, new(notYet)) }

// Final removes the mark of NotYet. It is for an error that comes when part of an action has been
// done, since trying again would do that part twice.
func Final(err error) error {
	if marked := (notYet{}); errors.As(err, &marked) {
		return marked.error
	}
	return err
}

// No is the value of a check that is false, with the reason. The reason completes
// "Expected the subject to …, but ".
type No string

// Few shortens a list for a message.
func Few(lines []string) []string { return text.Few(lines, 10) }

// Listing says what there was to choose from. nouns is a plural, such as "tabs".
func Listing[T any](nouns string, items []T, describe func(T) string) string {
	if len(items) == 0 {
		return "There are no " + nouns + "."
	}
	lines := make([]string, len(items))
	for i, item := range items {
		lines[i] = describe(item)
	}
	return "The " + nouns + " are:\n  " + strings.Join(Few(lines), "\n  ")
}
