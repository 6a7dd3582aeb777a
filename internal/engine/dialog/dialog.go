// Package dialog answers and records a page's alert, confirm, prompt and beforeunload dialogs.
package dialog

import (
	"slices"
	"sync"
	"time"

	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// Dialog is a JavaScript dialog and the answer that it got.
type Dialog struct {
	// Type is alert, confirm, prompt or beforeunload.
	Type, Message, DefaultPrompt string

	Accepted bool
	// Text is what was entered into a prompt.
	Text string
	// ByDefault marks a dialog that no rule answered.
	ByDefault bool
	Time      time.Time
}

// Rule answers the dialogs that it wants. It is called on a goroutine of its own, so it may block.
type Rule interface {
	// Answer fills in Accepted and Text, or reports false to leave the dialog to the next rule.
	Answer(*Dialog) bool
}

// Log answers a page's dialogs and records them.
type Log struct {
	eventlog.Log[Dialog]
	page   target.Page
	onStay func()

	rulesMu sync.Mutex
	rules   []Rule // the latest first; never changed in place
}

// NewLog makes a log that calls onStay just before it dismisses a beforeunload dialog, which
// cancels the page's navigation.
func NewLog(page target.Page, onStay func()) *Log { return &Log{page: page, onStay: onStay} }

// AddRule puts a rule before the earlier ones.
func (l *Log) AddRule(rule Rule) {
	l.rulesMu.Lock()
	defer l.rulesMu.Unlock()
	l.rules = append([]Rule{rule}, l.rules...)
}

// RemoveRule takes out the rules for which is reports true.
func (l *Log) RemoveRule(is func(Rule) bool) {
	l.rulesMu.Lock()
	defer l.rulesMu.Unlock()
	l.rules = slices.DeleteFunc(slices.Clone(l.rules), is)
}

// Reset drops the rules and the record.
func (l *Log) Reset() {
	l.RemoveRule(func(Rule) bool { return true })
	l.Log.Reset()
}

// answer is cdproto's HandleJavaScriptDialogParams, except that it sends an empty text too: without
// one, Chrome may enter the prompt's default.
type answer struct {
	Accept     bool   `json:"accept"`
	PromptText string `json:"promptText"`
}

// OnOpening handles Page.javascriptDialogOpening. If no rule answers, an alert or a beforeunload
// dialog is accepted, and any other is dismissed.
func (l *Log) OnOpening(t *target.Target, e wire.Event) {
	event := wire.Decode[cdppage.EventJavascriptDialogOpening](e)
	d := Dialog{Type: string(event.Type), Message: text.Clip(event.Message, console.MaxText), DefaultPrompt: event.DefaultPrompt, Time: time.Now()}
	unloading := event.Type == cdppage.DialogTypeBeforeunload
	l.rulesMu.Lock()
	rules := l.rules
	l.rulesMu.Unlock()
	go func() {
		if l.page.Muted() || !slices.ContainsFunc(rules, func(r Rule) bool { return r.Answer(&d) }) {
			d.ByDefault, d.Accepted = true, event.Type == cdppage.DialogTypeAlert || unloading
		}
		if !l.page.Muted() {
			l.Add(d)
		}
		if unloading && !d.Accepted {
			l.onStay()
		}
		t.Send(cdppage.CommandHandleJavaScriptDialog, answer{d.Accepted, d.Text})
		l.page.Notify()
	}()
}
