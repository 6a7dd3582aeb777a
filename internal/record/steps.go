package record

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// place is the document that a message comes from.
type place struct {
	tab *tab
	// document names it among all documents.
	document string
	// frames is the source that leads from the tab to its frame: .Frame(…).Frame(…), or nothing.
	frames code
}

func (p place) view() code { return join(p.tab.name, p.frames) }

// step is one thing that the person did, with the lines that belong to it.
type step struct {
	// kind is that of the message that made it, or navigate or tab.
	kind string
	place
	message
	at time.Time
	// keys are the arguments of a step of kind key.
	keys []code
	// action is the line of a step that no message describes.
	action code
	// before has the handlers of the dialogs that it opened.
	before []code
	// The checks that its effects suggest.
	dialog, download, url, effect code
	// from is the tab's URL before the step, and moved is set once the step has led elsewhere.
	from  string
	moved bool
	// popups are the tabs that it opened.
	popups []*tab
	// opensChooser marks a click or a key that opened a file chooser.
	opensChooser bool
	// shown has the texts that its document showed before it.
	shown []string
}

// Recording is what a person has done so far.
type Recording struct {
	steps []*step
	// secrets has the passwords, also those of steps that were undone.
	secrets []string
	// base is the origin of the first page.
	base string
	// warnings say what could not be recorded as it was done.
	warnings []string
}

// Empty reports whether the person has done nothing on the first page.
func (r *Recording) Empty() bool { return len(r.steps) < 2 }

func (r *Recording) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(r.warnings, warning) {
		r.warnings = append(r.warnings, warning)
	}
}

func (r *Recording) last() *step {
	if len(r.steps) == 0 {
		return &step{}
	}
	return r.steps[len(r.steps)-1]
}

func (r *Recording) push(s *step) *step {
	r.steps = append(r.steps, s)
	return s
}

func (r *Recording) pop() *step {
	s := r.last()
	r.steps = r.steps[:len(r.steps)-1]
	return s
}

// isPlain reports whether a step has had no effect that a step in its place would lose.
func (s *step) isPlain() bool {
	return s.before == nil && s.popups == nil && !s.moved && s.download == nil
}

// continues reports whether s is about the same element as the last step, and that is of one of the kinds.
func (r *Recording) continues(s *step, kinds ...string) bool {
	last := r.last()
	return last.document == s.document && last.ID == s.ID && slices.Contains(kinds, last.kind) && last.isPlain()
}

// add records an action or a check, in place of the steps that were only a part of it.
func (r *Recording) add(s *step) {
	last := r.last()
	switch s.kind {
	case "fill":
		// A key that has just changed the text, as Enter does in a text area, was part of the edit.
		if r.continues(s, "key") && editingKey.MatchString(last.Text) && s.at.Sub(last.at) < keyToEdit {
			if last.keys = last.keys[:len(last.keys)-1]; len(last.keys) == 0 {
				r.pop()
			}
		}
		for r.continues(s, "fill") || r.continues(s, "click", "double") && r.last().Button == 0 && r.last().effect == nil {
			if earlier := r.pop(); earlier.kind == "fill" {
				s.Locator, s.Secret, s.effect = earlier.Locator, s.Secret || earlier.Secret, earlier.effect
			}
		}
	case "set":
		if r.continues(s, "set") {
			s.Locator = r.pop().Locator
		}
	case "toggle":
		if r.continues(s, "click", "type") && len(last.Modifiers) > 0 {
			return // SetValue holds no keys.
		} else if r.continues(s, "click", "type") {
			s.Other = r.pop().Other
		}
	case "type":
		if r.continues(s, "type") {
			last.Text += s.Text
			return
		}
	case "key":
		if s.keys = []code{keyCode(s.Text)}; r.continues(s, "key") && slices.Equal(last.Modifiers, s.Modifiers) && last.effect == nil {
			last.keys, last.Text, last.at = append(last.keys, s.keys...), s.Text, s.at
			return
		}
	case "upload":
		if last.opensChooser && !s.Dropped {
			opener := r.pop()
			s.place, s.Locator, s.Other = opener.place, opener.Locator, opener.Other
		}
	}
	r.push(s)
}

var editingKey = regexp.MustCompile(`^(Enter|ArrowUp|ArrowDown)$`)

// keyToEdit is the longest time from a key to the edit that it makes.
const keyToEdit = 200 * time.Millisecond

// amend applies a message that says more of the last step, if that was in the same document.
func (r *Recording) amend(document string, m message) {
	last := r.last()
	if last.document != document {
		return
	}
	switch m.Kind + " " + last.kind {
	case "double click":
		if first := r.steps[len(r.steps)-2]; first.kind == "click" && first.document == document && first.isPlain() {
			r.pop()
			first.kind, first.before, first.popups = "double", last.before, last.popups
		}
	case "drag click":
		last.kind, last.Other, last.At, last.By = "drag", m.Other, m.At, m.By
	case "noClick click":
		r.pop()
	case "unseen type":
		last.Secret = true
	case "noFiles click", "noFiles key", "noFiles type":
		if last.opensChooser {
			r.pop()
		}
	}
}

// undo takes back the last line. The first page stays.
func (r *Recording) undo() {
	last := r.last()
	for _, suggestion := range []*code{&last.effect, &last.url, &last.download, &last.dialog} {
		if *suggestion != nil {
			*suggestion, last.at = nil, time.Time{}
			return
		}
	}
	if !r.Empty() && last.kind != "tab" {
		r.keepSecret(r.pop())
		r.last().at = time.Time{} // What happens from now on is not its effect.
	}
}

func (r *Recording) keepSecret(s *step) {
	if s.Secret {
		r.addSecret(s.Text)
	}
}

func (r *Recording) addSecret(secret string) {
	if secret != "" && !slices.Contains(r.secrets, secret) {
		r.secrets = append(r.secrets, secret)
	}
}

var keyName = regexp.MustCompile(`^(Enter|Tab|Escape|Backspace|Delete|Insert|Arrow(Up|Down|Left|Right)|Home|End|Page(Up|Down)|F([1-9]|1[0-2]))$`)

func keyCode(key string) code {
	if keyName.MatchString(key) {
		return join(use("biloba.Keys"), ".", key)
	}
	return str(key)
}

// options writes the step's modifier keys, and the point that it was at.
func (s *step) options() (options []code) {
	if len(s.At) == 2 {
		options = append(options, join(fmt.Sprintf("b.At(%d, %d)", s.At[0], s.At[1])))
	}
	for _, name := range []string{"Ctrl", "Alt", "Meta", "Shift"} {
		if slices.Contains(s.Modifiers, name) {
			options = append(options, join("b.", name, "()"))
		}
	}
	return options
}

// value writes what a message says that a field holds.
func (m message) value() code {
	if m.Checked != nil {
		return join(fmt.Sprint(*m.Checked))
	}
	var options []code
	for _, option := range m.Options {
		if option.Label != "" {
			options = append(options, call("b.ValueLabel", str(option.Label)))
		} else {
			options = append(options, str(option.Value))
		}
	}
	switch {
	case m.Multiple:
		return join("[]any{", commas(options), "}")
	case len(options) > 0:
		return options[0]
	}
	return str(m.Text)
}

// lines writes the step itself. It gives nil if no locator finds its element.
func (s *step) lines() (lines []code) {
	if s.action != nil {
		return []code{s.action}
	}
	locator, other := parseLocator(s.Locator), parseLocator(s.Other)
	act := func(method string, args ...code) []code {
		return append(lines, call(join(s.view(), ".", method), append(append([]code{locator}, args...), s.options()...)...))
	}
	keys := s.keys
	if s.kind == "type" {
		keys = []code{str(s.Text)}
	}
	switch {
	case keys != nil && locator == nil:
		return []code{call(join(s.view(), ".Press"), append(s.options(), keys...)...)}
	case keys != nil:
		return act("Type", keys...)
	case locator == nil:
		return nil
	case s.kind == "drag" && other != nil:
		return []code{call(join(s.view(), ".DragTo"), locator, other)}
	case other != nil:
		lines = append(lines, call(join(s.view(), ".Hover"), other))
	}
	switch s.kind {
	case "click":
		return act([]string{"Click", "MiddleClick", "RightClick"}[min(max(s.Button, 0), 2)])
	case "double":
		return act("DblClick")
	case "drag":
		return act("DragBy", join(strings.Trim(strings.ReplaceAll(fmt.Sprint(s.By), " ", ", "), "[]")))
	case "fill":
		return act("Fill", str(s.Text))
	case "set", "toggle":
		return act("SetValue", s.value())
	case "upload":
		var files []code
		for _, path := range s.Texts {
			files = append(files, str(path))
		}
		if files == nil {
			files = append(files, join("[]string{}"))
		}
		return act("SetUpload", files...)
	}
	return []code{checkCode(s.place, s.message)}
}

// longestText is how much of an element's text a check quotes.
const longestText = 200

// checkCode writes the assertion that a message describes, or nil if no locator finds its element.
func checkCode(p place, m message) code {
	locator := parseLocator(m.Locator)
	if locator == nil {
		return nil
	}
	verb, matcher, args := ".Should", "BeVisible", []code{}
	switch text := []rune(m.Text); {
	case m.Check == "hidden":
		matcher = "BeHidden"
	case m.Check == "text" && len(text) > longestText:
		start := string(text[:longestText])
		if space := strings.LastIndex(start, " "); space > 0 { // A cut within a word could leave part of a password.
			start = start[:space]
		}
		matcher, args = "HaveText", []code{call(use("gomega.HavePrefix"), str(start))}
	case m.Check == "text":
		matcher, args = "HaveText", []code{str(m.Text)}
	case m.Check == "value" && m.Checked != nil:
		if matcher = "BeChecked"; !*m.Checked {
			verb = ".ShouldNot"
		}
	case m.Check == "value":
		matcher, args = "HaveValue", []code{m.value()}
	}
	return call(join(eventually(locator), verb), call(join(p.view(), ".", matcher), args...))
}

func eventually(subject code) code { return call(use("gomega.Eventually"), subject) }

func should(subject, matcher code) code { return call(join(eventually(subject), ".Should"), matcher) }
