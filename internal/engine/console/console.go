// Package console records a page's console messages and uncaught errors, and writes JavaScript
// values as a console shows them.
package console

import (
	"strconv"
	"time"

	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// MaxText is the most characters kept of one console message, dialog or exception.
const MaxText = 16 << 10

// Message is one call of the console in a page, frame or worker.
type Message struct {
	// Type is the method's name: log, warn, error, assert and so on.
	Type string
	Text string
	// Source is the script and line of the call, when it has one.
	Source string
	Time   time.Time
	// Number counts the page's messages from 1.
	Number int
}

// Log records a page's console.
type Log struct {
	eventlog.Log[Message]
	page      target.Page
	onMessage func(Message)
}

// NewLog makes a log that also passes each message to onMessage, which must not block.
func NewLog(page target.Page, onMessage func(Message)) *Log {
	return &Log{page: page, onMessage: onMessage}
}

// OnAPICalled handles Runtime.consoleAPICalled.
func (l *Log) OnAPICalled(e wire.Event) {
	if l.page.Muted() {
		return
	}
	event := wire.Decode[runtime.EventConsoleAPICalled](e)
	message := Message{Type: string(event.Type), Text: text.Clip(formatArguments(event.Args), MaxText), Source: topOf(event.StackTrace), Time: time.Now()}
	if event.Type == runtime.ConsoleAPICalledTypeWarning {
		message.Type = "warn"
	}
	message.Number = l.Add(message)
	l.onMessage(message)
}

// topOf gives the script and line of a stack's innermost call, or "" if it has none.
func topOf(stack *runtime.StackTrace) string {
	if stack == nil || len(stack.CallFrames) == 0 {
		return ""
	}
	if top := wire.OrZero(stack.CallFrames[0]); top.URL != "" {
		return sourceLine(top.URL, top.LineNumber)
	}
	return ""
}

// sourceLine takes the protocol's line numbers, which count from 0.
func sourceLine(url string, line int64) string {
	return text.Clip(url, 300) + ":" + strconv.FormatInt(line+1, 10)
}
