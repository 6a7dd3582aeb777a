package console

import (
	"slices"
	"strings"
	"time"

	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// PageError is an exception that nothing caught, or a rejection that nothing handled.
type PageError struct {
	// Message is the error as text, such as "TypeError: x is not a function".
	Message string
	// Frames are the stack's lines, each beginning with "at".
	Frames    []string
	Rejection bool
	Time      time.Time

	id     int64
	target *target.Target
}

// ErrorLog records a page's uncaught errors.
type ErrorLog struct {
	eventlog.Log[PageError]
	page    target.Page
	onError func(PageError)
}

// NewErrorLog makes a log that also passes each error to onError, which must not block.
func NewErrorLog(page target.Page, onError func(PageError)) *ErrorLog {
	return &ErrorLog{page: page, onError: onError}
}

// OnRevoked handles Runtime.exceptionRevoked, which says that a rejection has been handled after all.
func (l *ErrorLog) OnRevoked(t *target.Target, e wire.Event) {
	id := wire.Decode[runtime.EventExceptionRevoked](e).ExceptionID
	l.Remove(func(old PageError) bool { return old.target == t && old.id == id })
}

// OnThrown handles Runtime.exceptionThrown.
func (l *ErrorLog) OnThrown(t *target.Target, e wire.Event) {
	if l.page.Muted() {
		return
	}
	details := wire.OrZero(wire.Decode[runtime.EventExceptionThrown](e).ExceptionDetails)
	lines := strings.Split(strings.TrimPrefix(DescribeException(details), "Uncaught "), "\n")
	top := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "    at ") })
	if top < 0 {
		top = len(lines)
	}
	failure := PageError{
		Message: strings.Join(lines[:top], "\n"), Rejection: strings.Contains(details.Text, "(in promise)"), Time: time.Now(), id: details.ExceptionID, target: t,
	}
	frames := lines[top:]
	for i, line := range lines[top:] {
		if !strings.Contains(line, "biloba.js:") {
			break
		}
		if strings.Contains(line, "Object.apply (") { // Biloba's wrapper of a built-in that the page called, under its helpers.
			frames = lines[top+i+1:]
		}
	}
	for _, line := range frames {
		if strings.Contains(line, "biloba.js:") { // From here on the stack is Biloba's own code, which fired the event.
			break
		}
		failure.Frames = append(failure.Frames, strings.TrimSpace(line))
	}
	if len(failure.Frames) == 0 && details.URL != "" {
		failure.Frames = []string{"at " + sourceLine(details.URL, details.LineNumber)}
	}
	l.Add(failure)
	l.onError(failure)
}
