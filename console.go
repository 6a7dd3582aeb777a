package biloba

import (
	"fmt"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/text"
)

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

// AllowPageError keeps BilobaConfigFailOnPageErrors from failing this spec, in any tab, for errors
// whose message matches, with or without its "TypeError: " or the like. Call it before the error.
func (b *Biloba) AllowPageError(message any) { b.session().AllowPageError(message) }
