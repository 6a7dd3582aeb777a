package biloba

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// maxForwarded is how many console messages of one tab reach the GinkgoWriter in one spec.
const maxForwarded = 5000

func (c *client) print(line string) { c.t.Printf("%s\n", text.Safe(line)) }

func (c *client) onConsole(m engine.ConsoleMessage) {
	if !c.alarms.heard() {
		return
	}
	switch {
	case m.Number <= maxForwarded:
		c.print(fmt.Sprintf("console.%s: %s", m.Type, m.Text))
	case m.Number == maxForwarded+1:
		c.print(fmt.Sprintf("The tab has logged %d console messages; later ones are dropped from this output.", maxForwarded))
	}
	if m.Type == "assert" {
		message := "console.assert failed: " + m.Text
		if m.Source != "" {
			message += "\n  at " + m.Source
		}
		c.alarms.raise(errors.New(message))
	}
}

func (c *client) countUnprinted() {
	for _, p := range c.browser().Pages() {
		if unprinted := p.Console.Dropped() + engine.LogCap - maxForwarded; unprinted > 0 {
			c.print(fmt.Sprintf("%d console messages were dropped from this output.", unprinted))
		}
	}
}

// ConsoleMessage is one call of the console in a tab, its frames or its workers.
type ConsoleMessage struct {
	// Type is the method's name: "log", "warn", "error" and so on.
	Type string
	Text string
	// Source is the URL and line of the call, if it has one.
	Source string
	Time   time.Time
}

// GomegaString describes the message in Gomega's failure messages.
func (m ConsoleMessage) GomegaString() string {
	return text.Safe(fmt.Sprintf("console.%s: %s", m.Type, text.Clip(m.Text, 300)))
}

// AllConsoleMessages lists the tab's latest 1,000 console messages in this spec.
func (b *Biloba) AllConsoleMessages() []ConsoleMessage {
	messages := []ConsoleMessage{}
	for _, m := range b.page().Console.All() {
		messages = append(messages, ConsoleMessage{m.Type, m.Text, m.Source, m.Time})
	}
	return messages
}

// PageError is an exception that a page did not catch, or a rejection that it did not handle.
type PageError struct {
	// Message is the error as text, such as "TypeError: x is not a function".
	Message string
	Stack   string
	// Rejection is true for a promise's.
	Rejection bool
	Time      time.Time
}

// GomegaString describes the error in Gomega's failure messages.
func (e PageError) GomegaString() string { return text.Safe(text.Clip(e.Message, 300)) }

// AllPageErrors lists the latest 1,000 uncaught errors of the tab, its frames and its workers in this spec.
func (b *Biloba) AllPageErrors() []PageError {
	all := []PageError{}
	for _, e := range b.page().Errors.All() {
		all = append(all, PageError{e.Message, strings.Join(e.Frames, "\n"), e.Rejection, e.Time})
	}
	return all
}

type allowance struct{ message any }

// AllowPageError keeps BilobaConfigFailOnPageErrors from failing this spec, in any tab, for errors
// whose message matches, with or without its "TypeError: " or the like. Call it before the error.
func (b *Biloba) AllowPageError(message any) { b.client().allowedErrors.add(&allowance{message}) }

func (c *client) onPageError(e engine.PageError) {
	if !c.alarms.heard() || !c.config.failOnPageErrors {
		return
	}
	_, bare, _ := strings.Cut(e.Message, "Error: ")
	allowed := func(a *allowance) bool {
		return accepts(a.message, e.Message) || bare != "" && accepts(a.message, bare)
	}
	if !slices.ContainsFunc(c.allowedErrors.all(), allowed) {
		c.alarms.raise(fmt.Errorf("the page had an uncaught error, and BilobaConfigFailOnPageErrors is set:\n%s", describePageError(e)))
	}
}

func describePageError(e engine.PageError) string {
	description := text.Clip(e.Message, 500)
	if e.Rejection {
		description = "Unhandled rejection: " + description
	}
	for _, frame := range text.Few(e.Frames, 4) {
		description += "\n    " + text.Clip(frame, 200)
	}
	return description
}
