package biloba

import (
	"fmt"
	"sync"

	"github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/dialog"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/session"
)

// DialogType is the kind of a dialog.
type DialogType = page.DialogType

// The kinds of dialog.
const (
	DialogTypeAlert        = page.DialogTypeAlert
	DialogTypeConfirm      = page.DialogTypeConfirm
	DialogTypePrompt       = page.DialogTypePrompt
	DialogTypeBeforeunload = page.DialogTypeBeforeunload
)

// Dialog is a JavaScript dialog that a tab showed, and Biloba's answer.
type Dialog struct {
	Type          DialogType
	Message       string
	DefaultPrompt string
	// HandleResponse is true if the dialog was accepted.
	HandleResponse bool
	// HandleText is what was entered into a prompt.
	HandleText string
	// Autohandled is true if no handler wanted the dialog.
	Autohandled bool
}

// GomegaString describes the dialog in Gomega's failure messages.
func (d *Dialog) GomegaString() string {
	if d == nil {
		return "no dialog"
	}
	return explain.Dialog(dialog.Dialog{Type: string(d.Type), Message: d.Message, Accepted: d.HandleResponse, Text: d.HandleText, ByDefault: d.Autohandled})
}

// Dialogs is a list of dialogs, oldest first.
type Dialogs []*Dialog

// OfType gives the dialogs of one kind.
func (d Dialogs) OfType(kind DialogType) Dialogs {
	return lists.Filter(d, func(dialog *Dialog) bool { return dialog.Type == kind })
}

// MatchingMessage gives the dialogs whose message matches.
func (d Dialogs) MatchingMessage(message any) Dialogs {
	return lists.Filter(d, func(dialog *Dialog) bool { return match.Accepts(message, dialog.Message) })
}

// MostRecent gives the last dialog, or nil.
func (d Dialogs) MostRecent() *Dialog {
	if len(d) == 0 {
		return nil
	}
	return d[len(d)-1]
}

// Dialogs lists the latest 1,000 dialogs of the tab in this spec.
func (b *Biloba) Dialogs() Dialogs {
	dialogs := Dialogs{}
	for _, d := range b.page().Dialogs.All() {
		dialogs = append(dialogs, &Dialog{DialogType(d.Type), d.Message, d.DefaultPrompt, d.Accepted, d.Text, d.ByDefault})
	}
	return dialogs
}

// DialogHandler answers one kind of dialog until the next Prepare. The latest handler that wants a
// dialog gets it. With none, alerts and beforeunload are accepted and the others cancelled.
type DialogHandler struct {
	session *session.Session
	page    *engine.Page
	kind    DialogType

	mu       sync.Mutex
	message  any
	response *bool
	text     *string
}

// HandleAlertDialogs adds a handler for alerts. Add it before the action that opens one.
func (b *Biloba) HandleAlertDialogs() *DialogHandler { return b.handle(DialogTypeAlert) }

// HandleConfirmDialogs adds a handler for confirm dialogs.
func (b *Biloba) HandleConfirmDialogs() *DialogHandler { return b.handle(DialogTypeConfirm) }

// HandlePromptDialogs adds a handler for prompts.
func (b *Biloba) HandlePromptDialogs() *DialogHandler { return b.handle(DialogTypePrompt) }

// HandleBeforeunloadDialogs adds a handler for the question whether to leave a page.
func (b *Biloba) HandleBeforeunloadDialogs() *DialogHandler { return b.handle(DialogTypeBeforeunload) }

// HandleBeforeUnloadDialogs is another name for HandleBeforeunloadDialogs.
func (b *Biloba) HandleBeforeUnloadDialogs() *DialogHandler { return b.HandleBeforeunloadDialogs() }

func (b *Biloba) handle(kind DialogType) *DialogHandler {
	h := &DialogHandler{session: b.session(), page: b.page(), kind: kind}
	h.page.Dialogs.AddRule(dialogRule{h})
	return h
}

// RemoveDialogHandler stops a handler from answering.
func (b *Biloba) RemoveDialogHandler(handler *DialogHandler) {
	if handler != nil {
		handler.page.Dialogs.RemoveRule(func(rule dialog.Rule) bool { return rule == dialogRule{handler} })
	}
}

// MatchingMessage limits the handler to dialogs whose message matches.
func (h *DialogHandler) MatchingMessage(message any) *DialogHandler {
	return h.set(func() { h.message = message })
}

// WithResponse accepts (true) or cancels (false) the dialog. Without it the handler answers as
// the default does, except that WithText accepts.
func (h *DialogHandler) WithResponse(accept bool) *DialogHandler {
	return h.set(func() { h.response = &accept })
}

// WithText is what an accepted prompt returns, in place of its default text.
func (h *DialogHandler) WithText(text string) *DialogHandler {
	return h.set(func() { h.text = &text })
}

func (h *DialogHandler) set(change func()) *DialogHandler {
	h.mu.Lock()
	defer h.mu.Unlock()
	change()
	return h
}

// dialogRule is a DialogHandler as an dialog.Rule. It is a type of its own so that Answer is
// not part of the API.
type dialogRule struct{ h *DialogHandler }

func (r dialogRule) Answer(d *dialog.Dialog) bool {
	h := r.h
	h.mu.Lock()
	defer h.mu.Unlock()
	defer func() {
		if panicked := recover(); panicked != nil {
			h.session.Raise(fmt.Errorf("the message matcher of a dialog handler panicked: %v", panicked))
		}
	}()
	if d.Type != string(h.kind) || h.message != nil && !match.Accepts(h.message, d.Message) {
		return false
	}
	d.Accepted = h.text != nil || h.kind == DialogTypeAlert || h.kind == DialogTypeBeforeunload
	if h.response != nil {
		d.Accepted = *h.response
	}
	if d.Accepted && h.kind == DialogTypePrompt {
		d.Text = d.DefaultPrompt
		if h.text != nil {
			d.Text = *h.text
		}
		h.session.Evidence.Secrets.Answer(d.Message, d.Text)
	}
	return true
}

// GomegaString describes the handler in Gomega's failure messages.
func (h *DialogHandler) GomegaString() string { return fmt.Sprintf("handler of %s dialogs", h.kind) }
