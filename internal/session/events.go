package session

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/match"
)

// maxPrinted is how many console messages of one tab reach the spec's output in one spec.
const maxPrinted = 5000

func (s *Session) onConsole(m console.Message) {
	if !s.alarms.listening() {
		return
	}
	switch {
	case m.Number <= maxPrinted:
		s.printf("console.%s: %s", m.Type, s.Redact(m.Text))
	case m.Number == maxPrinted+1:
		s.printf("The tab has logged %d console messages; later ones are dropped from this output.", maxPrinted)
	}
	if m.Type == "assert" {
		message := "console.assert failed: " + m.Text
		if m.Source != "" {
			message += "\n  at " + m.Source
		}
		s.Raise(errors.New(message))
	}
}

// countUnprinted says how many console messages of each tab came after maxPrinted.
func (s *Session) countUnprinted() {
	for _, p := range s.Pages() {
		if unprinted := p.Console.Dropped() + eventlog.Cap - maxPrinted; unprinted > 0 {
			s.printf("%d console messages were dropped from this output.", unprinted)
		}
	}
}

type allowedError struct{ message any }

// AllowPageError excuses the running spec's page errors whose message matches.
func (s *Session) AllowPageError(message any) { s.allowedErrors.Add(&allowedError{message}) }

func (s *Session) onPageError(e console.PageError) {
	if !s.alarms.listening() || !s.Config.FailOnPageErrors {
		return
	}
	_, withoutType, _ := strings.Cut(e.Message, "Error: ")
	excuses := func(a *allowedError) bool {
		return match.Accepts(a.message, e.Message) || withoutType != "" && match.Accepts(a.message, withoutType)
	}
	if !slices.ContainsFunc(s.allowedErrors.All(), excuses) {
		s.Raise(fmt.Errorf("the page had an uncaught error, and BilobaConfigFailOnPageErrors is set:\n%s", explain.PageError(e)))
	}
}

// onDecodeError prints an error rather than failing the spec, since a newer Chrome may send values
// that this release does not know and the spec does not need.
func (s *Session) onDecodeError(err error) {
	if s.alarms.listening() {
		s.printf("Biloba could not fully read a message from Chrome: %s", s.Redact(err.Error()))
	}
}

// onSignal passes a message from Biloba's page code to the feature that it is for.
func (s *Session) onSignal(signal engine.Signal) {
	switch signal.Kind {
	case "watch":
		s.Watchers.OnSighting(signal)
	case "input", "replaced":
		s.input.onSignal(signal)
	case "late":
		s.shaker.Load().OnLateTimer(signal)
	case "timer":
		s.shaker.Load().OnTimer(signal)
	}
}
