package engine

import (
	"slices"
	"strings"
	"time"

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

	id     int
	target *target
}

func (p *Page) onException(t *target, e wire.Event) {
	event := wire.Decode[struct {
		Revoked int `json:"exceptionId"`
		Details struct {
			Text      string        `json:"text"`
			Exception *remoteObject `json:"exception"`
			ID        int           `json:"exceptionId"`
			URL       string        `json:"url"`
			Line      int           `json:"lineNumber"`
		} `json:"exceptionDetails"`
	}](e)
	if e.Method == "Runtime.exceptionRevoked" { // The rejection has been handled after all.
		p.Errors.remove(func(old PageError) bool { return old.target == t && old.id == event.Revoked })
		return
	}
	if p.silent() {
		return
	}
	details := event.Details
	lines := strings.Split(strings.TrimPrefix((&exceptionDetails{details.Text, details.Exception}).describe(), "Uncaught "), "\n")
	top := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "    at ") })
	if top < 0 {
		top = len(lines)
	}
	failure := PageError{
		Message: strings.Join(lines[:top], "\n"), Rejection: strings.Contains(details.Text, "(in promise)"), Time: time.Now(), id: details.ID, target: t,
	}
	for _, line := range lines[top:] {
		if strings.Contains(line, "biloba.js:") { // The rest is how Biloba fired the event.
			break
		}
		failure.Frames = append(failure.Frames, strings.TrimSpace(line))
	}
	if len(failure.Frames) == 0 && details.URL != "" {
		failure.Frames = []string{"at " + sourceLine(details.URL, details.Line)}
	}
	p.Errors.add(failure)
	p.realm.browser.config.OnPageError(failure)
}
