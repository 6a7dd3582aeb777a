package input

import (
	"context"
	"strconv"
	"strings"
	"unicode"

	cdpinput "github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp/kb"

	"github.com/onsi/biloba/internal/wire"
)

// Modifiers is a set of held keys, in the protocol's bits.
type Modifiers int

// The modifier keys.
const (
	Alt Modifiers = 1 << iota
	Ctrl
	Meta
	Shift
)

// Stroke is one key going down and up.
type Stroke struct {
	key, code, text string
	// virtual is the Windows virtual key code, which pages see as keyCode.
	virtual int64
	shifted bool
}

var modifierKeys = []struct {
	bit Modifiers
	Stroke
}{
	{Ctrl, Stroke{key: "Control", code: "ControlLeft", virtual: 17}},
	{Alt, Stroke{key: "Alt", code: "AltLeft", virtual: 18}},
	{Meta, Stroke{key: "Meta", code: "MetaLeft", virtual: 91}},
	{Shift, Stroke{key: "Shift", code: "ShiftLeft", virtual: 16}},
}

var virtualKeys = map[string]int64{
	"Backspace": 8, "Tab": 9, "Enter": 13, "Escape": 27, "PageUp": 33, "PageDown": 34, "End": 35, "Home": 36,
	"ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40, "Insert": 45, "Delete": 46,
}

// NamedStroke is the key with that KeyboardEvent.key, such as "Enter" or "F5".
func NamedStroke(name string) Stroke {
	s := Stroke{key: name, code: name, virtual: virtualKeys[name]}
	if n, err := strconv.ParseInt(strings.TrimPrefix(name, "F"), 10, 64); err == nil {
		s.virtual = 111 + n
	}
	switch name {
	case "Enter":
		s.text = "\r"
	case " ":
		return TextStrokes(name, 0)[0]
	}
	return s
}

// TextStrokes types text on a US keyboard. A character that the keyboard lacks is sent as if
// it had a key, with no code.
func TextStrokes(text string, held Modifiers) (strokes []Stroke) {
	for _, r := range strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text) {
		if held&Shift != 0 {
			r = shifted(r)
		}
		s := Stroke{key: string(r), text: string(r)}
		switch key := kb.Keys[r]; {
		case r == '\n':
			s = NamedStroke("Enter")
		case unicode.IsControl(r):
			s.key = "" // No key types it: Tab would move the focus.
		case r < unicode.MaxASCII && key != nil: // Above that, kb gives letters such as ą to modifier keys.
			s.code, s.virtual = key.Code, key.Windows
			s.shifted = key.Shift && (held&(Ctrl|Meta|Alt) == 0 || !unicode.IsLetter(r))
		}
		strokes = append(strokes, s)
	}
	return strokes
}

// Insertion enters text at once and without keys, as an input method does.
func Insertion(text string) Stroke { return Stroke{text: text} }

// LiteralStrokes is TextStrokes, but inserts each line break without a key, since Enter may send a message.
func LiteralStrokes(text string) []Stroke {
	strokes := TextStrokes(text, 0)
	for i, s := range strokes {
		if s.key == "Enter" {
			strokes[i] = Insertion("\n")
		}
	}
	return strokes
}

func shifted(r rune) rune {
	const plain, shift = "`1234567890-=[]\\;',./", `~!@#$%^&*()_+{}|:"<>?`
	if i := strings.IndexRune(plain, r); i >= 0 {
		return rune(shift[i])
	}
	return unicode.ToUpper(r)
}

// editingCommands are sent along with the key, so that Ctrl and Meta shortcuts work alike on every system. On macOS
// it is the menu that acts on them, and a headless browser has none.
var editingCommands = map[string]string{"KeyA": "selectAll", "KeyC": "copy", "KeyX": "cut", "KeyV": "paste", "KeyZ": "undo", "KeyY": "redo"}

const keyDown, keyUp = cdpinput.DispatchKeyEventTypeKeyDown, cdpinput.DispatchKeyEventTypeKeyUp

// keyEvent describes an event of a key, with the modifiers that are down after it.
func keyEvent(kind cdpinput.DispatchKeyEventType, s Stroke, held Modifiers) cdpinput.DispatchKeyEventParams {
	params := cdpinput.DispatchKeyEventParams{Type: kind, Key: s.key, Code: s.code, WindowsVirtualKeyCode: s.virtual, Modifiers: int64(held)}
	if s.shifted {
		params.Modifiers = int64(held | Shift)
	}
	if kind == keyDown && held&^Shift == 0 {
		params.Text, params.UnmodifiedText = s.text, s.text
	}
	if command := editingCommands[s.code]; kind == keyDown && held&(Ctrl|Meta) != 0 && held&Alt == 0 && command != "" {
		if held&Shift == 0 {
			params.Commands = []string{command}
		} else if command == "undo" {
			params.Commands = []string{"redo"}
		}
	}
	return params
}

// sendKey sends an event of a key, and keeps track of which keys are down.
func (s *Sender) sendKey(frame *wire.Session, kind cdpinput.DispatchKeyEventType, key Stroke, held Modifiers) *wire.Pending {
	params := keyEvent(kind, key, held)
	if repeats := s.devices.keys.set(key, kind == keyDown) && kind == keyDown; repeats {
		params.AutoRepeat = &repeats
	}
	if drag := s.Dragging(); kind == keyDown && key.key == "Escape" && drag != nil && drag.IsHTML() {
		return drag.callOff() // As for a person, the key ends the drag and does not reach the page.
	}
	return wire.Send(frame, cdpinput.DispatchKeyEvent, params)
}

// Type sends keys to whatever has the focus in a frame, one after the other, with these modifiers and no
// others. It presses and releases those that are not down already. It takes the session of the frame's target.
func (s *Sender) Type(ctx context.Context, frame *wire.Session, strokes []Stroke, modifiers Modifiers) error {
	held := modifiers & s.devices.Modifiers()
	modifiers &^= held
	send := func(kind cdpinput.DispatchKeyEventType, key Stroke) *wire.Pending {
		return s.sendKey(frame, kind, key, held)
	}
	var events []*wire.Pending
	for _, m := range modifierKeys {
		if modifiers&m.bit != 0 {
			held |= m.bit
			events = append(events, send(keyDown, m.Stroke))
		}
	}
	var err error
	for i, key := range strokes {
		if err = s.beforeKey(ctx, key, held); err != nil {
			break
		}
		if key.key == "" {
			events = append(events, wire.Send(frame, cdpinput.InsertText, cdpinput.InsertTextParams{Text: key.text}))
		} else {
			events = append(events, send(keyDown, key), send(keyUp, key))
		}
		err, events = wire.WaitAll(ctx, events...), nil
		if last := i == len(strokes)-1; last && wentAway(err) {
			s.devices.keys.release(modifiers)
			return nil // The last key closed the page or removed the frame.
		}
		if err != nil {
			break
		}
	}
	for _, m := range modifierKeys {
		if modifiers&m.bit != 0 {
			held &^= m.bit
			events = append(events, send(keyUp, m.Stroke))
		}
	}
	if released := wire.WaitAll(ctx, events...); err == nil {
		err = released
	}
	return err
}
