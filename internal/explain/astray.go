package explain

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/dialog"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/text"
)

// Action is one attempt at an action, as a note on stray input needs to know it.
type Action struct {
	// Name is the method's name, and After that of the page's action before it.
	Name, After string
	File        string
	Line        int
	Page        *engine.Page
	// Ended is zero while the attempt is under way.
	Started, Ended time.Time
	// Waited marks an action that let the page get ready first.
	Waited bool
	// Downloads and Tabs count the page's downloads and the session's tabs when the attempt began.
	Downloads, Tabs int
}

// Finding is what a document knows about an input that went astray: the page code's Finding.
type Finding struct {
	ID      int
	Kind    string
	Element string
	// Key is the name of a key that types no text.
	Key string
	// Count is a number of keys, or of milliseconds.
	Count int
	// Quiet says that nothing that the input could have caused has happened in the document.
	Quiet bool

	Action Action `json:"-"`
	// Replaced is when a value was seen to have been replaced.
	Replaced time.Time `json:"-"`
}

// AskForFindings gives a document's findings, or none if it cannot answer.
func AskForFindings(ctx context.Context, d *engine.Document) (findings []Finding) {
	if outcome, err := d.Do(ctx, engine.Command{Op: "astray"}); err == nil {
		_ = json.Unmarshal(outcome.Value, &findings)
	}
	return findings
}

// StrayInput gives the lines to append to a message for the latest few findings that hold up against
// what happened outside the document. tabs are those that are open.
func StrayInput(findings []Finding, tabs []*engine.Page) string {
	const most = 3
	var lines []string
	for _, f := range findings {
		words := f.words(len(tabs))
		if words == "" {
			continue
		}
		call := f.Action.Name
		if f.Action.File != "" {
			call += fmt.Sprintf(" at %s:%d", filepath.Base(f.Action.File), f.Action.Line)
		}
		if line := call + ": " + words; !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		return ""
	}
	return "\nInput that may have gone astray:\n  " + strings.Join(lines[max(0, len(lines)-most):], "\n  ")
}

func (f Finding) words(tabs int) string {
	switch name := f.Action.Name; f.Kind {
	case "focusMoved":
		if name == "Type" || name == "SetValue" || name == "Fill" {
			return f.focusWords()
		}
	case "replaced":
		if name == "Type" || name == "SetValue" || name == "Fill" || name == "Press" {
			return f.replacedWords()
		}
	case "noFocus":
		if name == "Press" && !f.hadEffectOutside(tabs, !f.Quiet || f.Action.After == "SetValue") {
			return f.noFocusWords()
		}
	default:
		if name == "Click" || name == "Tap" || name == "DblClick" && f.Kind != "noChange" && f.Kind != "noListener" {
			return f.clickWords(tabs)
		}
	}
	return ""
}

func (f Finding) clickWords(tabs int) string {
	advice := "If the page was not ready, poll the action, as in Eventually(selector).Should(b." + f.Action.Name + "()), or wait with Eventually(b).Should(b.BeSettled()) first."
	if f.Action.Waited {
		advice = "If the page was not ready, wait for a sign that it is, or with Eventually(b).Should(b.BeSettled())."
	}
	// Nothing that follows can be the effect of a click that nothing heard.
	if f.Kind != "noListener" && f.hadEffectOutside(tabs, f.Kind != "noChange") {
		return ""
	}
	switch f.Kind {
	case "ariaDisabled":
		return f.Element + " is aria-disabled, and the page did not respond to the click. Wait with BeEnabled first."
	case "lateListener":
		later, lost := "later", "may have come too early"
		if f.Count > 0 {
			later = fmt.Sprintf("%d ms later", f.Count)
		}
		if f.Quiet {
			lost = "changed nothing"
		}
		return fmt.Sprintf("the click %s: %s had no listener then, and got one %s. %s", lost, f.Element, later, advice)
	case "noListener":
		return fmt.Sprintf("the click changed nothing: %s had no listener, nor had anything around it. %s", f.Element, advice)
	}
	return fmt.Sprintf("the click on %s changed nothing: no change to the DOM or a field and no request followed. %s", f.Element, advice)
}

func (f Finding) focusWords() string {
	switch f.Count {
	case 0:
		return "the focus moved to " + f.Element + " before the first key, and the keys went there."
	case 1:
		return "the focus moved to " + f.Element + " after 1 key, and the next went there."
	}
	return fmt.Sprintf("the focus moved to %s after %d keys, and the next went there.", f.Element, f.Count)
}

func (f Finding) noFocusWords() string {
	key := f.Key
	if key == "" {
		key = "the text"
	}
	if f.Action.After == "SetValue" {
		return key + " went to <body>, since SetValue leaves the field: use Fill, which keeps the focus."
	}
	if !f.Quiet {
		return ""
	}
	return key + " went to <body>, since nothing had the focus, and changed nothing. Type(selector, …) focuses an element first."
}

func (f Finding) replacedWords() string {
	var last network.Request
	for _, r := range f.Action.Page.Network().Requests() {
		if (r.Kind == "Fetch" || r.Kind == "XHR" || r.Kind == "Script") && r.Responded.After(f.Action.Started) &&
			r.Responded.Before(f.Replaced) && r.Responded.After(last.Responded) {
			last = r
		}
	}
	words := "the value of " + f.Element + " was replaced"
	// The query is left out: it could hold what was typed.
	if address, err := url.Parse(last.URL); err == nil && last.URL != "" {
		return fmt.Sprintf("%s after %s %s. Wait for that response to show before editing.", words, last.Method, text.Clip(address.Path, 200))
	}
	return words + " afterwards."
}

// hadEffectOutside reports whether the action was followed by something that the document does not
// show: a request, a dialog, a console message, a download or a new tab. With promptly, only what came
// during the action or just after it counts.
func (f Finding) hadEffectOutside(tabs int, promptly bool) bool {
	const moment = 100 * time.Millisecond
	a := f.Action
	follows := func(t time.Time) bool {
		return t.After(a.Started) && (!promptly || a.Ended.IsZero() || t.Sub(a.Ended) < moment)
	}
	return tabs != a.Tabs || len(a.Page.Downloads()) > a.Downloads ||
		slices.ContainsFunc(a.Page.Network().Requests(), func(r network.Request) bool { return follows(r.Started) }) ||
		slices.ContainsFunc(a.Page.Dialogs.All(), func(d dialog.Dialog) bool { return follows(d.Time) }) ||
		slices.ContainsFunc(a.Page.Console.All(), func(m console.Message) bool { return follows(m.Time) })
}
