package engine

import (
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// Dialog is a JavaScript dialog and the answer that it got.
type Dialog struct {
	Type          string `json:"type"`
	Message       string `json:"message"`
	DefaultPrompt string `json:"defaultPrompt"`

	Accepted  bool      `json:"-"`
	Text      string    `json:"-"`
	ByDefault bool      `json:"-"`
	Time      time.Time `json:"-"`
}

// DialogRule answers the dialogs that it wants. It runs off the event loop.
type DialogRule interface {
	// Answer fills in Accepted and Text, or reports false to pass.
	Answer(*Dialog) bool
}

// DialogLog answers a page's dialogs and records them.
type DialogLog struct {
	Log[Dialog]

	rulesMu sync.Mutex
	rules   []DialogRule
}

// AddRule puts a rule before the earlier ones.
func (l *DialogLog) AddRule(rule DialogRule) {
	l.rulesMu.Lock()
	defer l.rulesMu.Unlock()
	l.rules = append([]DialogRule{rule}, l.rules...)
}

// RemoveRule takes out the rules for which is reports true.
func (l *DialogLog) RemoveRule(is func(DialogRule) bool) {
	l.rulesMu.Lock()
	defer l.rulesMu.Unlock()
	l.rules = slices.DeleteFunc(slices.Clone(l.rules), is)
}

func (l *DialogLog) reset() {
	l.RemoveRule(func(DialogRule) bool { return true })
	l.Log.reset()
}

func (p *Page) onDialog(t *target, e wire.Event) {
	dialog := wire.Decode[Dialog](e)
	dialog.Time, dialog.Message = time.Now(), text.Clip(dialog.Message, maxConsoleText)
	p.Dialogs.rulesMu.Lock()
	rules := p.Dialogs.rules
	p.Dialogs.rulesMu.Unlock()
	go func() {
		if p.silent() || !slices.ContainsFunc(rules, func(r DialogRule) bool { return r.Answer(&dialog) }) {
			dialog.ByDefault, dialog.Accepted = true, dialog.Type == "alert" || dialog.Type == "beforeunload"
		}
		if !p.silent() {
			p.Dialogs.add(dialog)
		}
		if dialog.Type == "beforeunload" && !dialog.Accepted {
			p.loading.abort("")
		}
		t.Send("Page.handleJavaScriptDialog", wire.Params{"accept": dialog.Accepted, "promptText": dialog.Text})
		p.realm.changed.notify()
	}()
}
