package biloba

import (
	"errors"
	"fmt"
	"reflect"
	"unicode/utf8"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/action"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/trusted"
)

// Key is a key that types no text. Take one from Keys.
type Key struct{ name string }

// String is the key's name in Keys.
func (k Key) String() string {
	if k.name == " " {
		return "Keys.Space"
	}
	return "Keys." + k.name
}

// Keys holds the keys that Type, Press and KeyDown take beside text.
var Keys = struct {
	Enter, Tab, Escape, Backspace, Delete, Insert, Space                   Key
	ArrowUp, ArrowDown, ArrowLeft, ArrowRight, Home, End, PageUp, PageDown Key
	F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12                      Key
}{
	Key{"Enter"}, Key{"Tab"}, Key{"Escape"}, Key{"Backspace"}, Key{"Delete"}, Key{"Insert"}, Key{" "},
	Key{"ArrowUp"}, Key{"ArrowDown"}, Key{"ArrowLeft"}, Key{"ArrowRight"}, Key{"Home"}, Key{"End"}, Key{"PageUp"}, Key{"PageDown"},
	Key{"F1"}, Key{"F2"}, Key{"F3"}, Key{"F4"}, Key{"F5"}, Key{"F6"}, Key{"F7"}, Key{"F8"}, Key{"F9"}, Key{"F10"}, Key{"F11"}, Key{"F12"},
}

// Type focuses the first match and sends real keys, in any view: Type(selector, "text", Keys.Enter).
// A lone string, or arguments that begin with a Key, give the matcher. Shift, Ctrl, Alt and Meta
// are held throughout. Text goes at the end of a field, or at the caret if the field had the focus or
// its input mask places one.
func (b *Biloba) Type(args ...any) types.GomegaMatcher {
	b.t().Helper()
	return b.dual("Type", args, func(a arguments) (step.Step, error) { return typing("Type", a) })
}

// Press sends real keys to whatever has the focus. It takes what Type takes after its selector.
func (b *Biloba) Press(keys ...any) {
	b.t().Helper()
	a, err := takeOptions(action.Table["Type"], keys)
	if err == nil && len(keys) == 0 {
		err = errors.New("it needs text or keys, as in b.Press(biloba.Keys.Enter)")
	}
	var s step.Step
	if err == nil {
		s, err = typing("Press", a)
	}
	if err != nil {
		b.refuse("Press", err)
		return
	}
	s.Args = keys
	b.do(s.AsAction().AsInput(step.Input{Kind: action.Text}))
}

// KeyDown presses one key and keeps it down until KeyUp or Prepare. It takes a Key, a character, or a
// modifier such as Shift(), which then applies to later keys and pointer actions in every view of the
// tab. A key that is down already repeats.
func (b *Biloba) KeyDown(key any) {
	b.t().Helper()
	b.moveKey("KeyDown", key, true)
}

// KeyUp releases a key that KeyDown holds.
func (b *Biloba) KeyUp(key any) {
	b.t().Helper()
	b.moveKey("KeyUp", key, false)
}

func (b *Biloba) moveKey(name string, key any, down bool) {
	b.t().Helper()
	keys, err := oneKey(key)
	if err != nil {
		b.refuse(name, err)
		return
	}
	s := step.Step{Name: name, Args: []any{key}, Acts: true, Run: trusted.MoveKey(keys, down)}
	if down {
		s = s.AsInput(step.Input{Kind: action.Text})
	}
	b.do(s)
}

func oneKey(key any) (trusted.Keys, error) {
	if option, ok := key.(InputOption); ok && option.modifier != 0 {
		return func(input.Modifiers) []input.Stroke { return []input.Stroke{input.ModifierStroke(option.modifier)} }, nil
	}
	arg := key
	if character, ok := key.(rune); ok && utf8.ValidRune(character) {
		arg = string(character)
	}
	if keys, _, err := keysOf([]any{arg}); err == nil {
		if strokes := keys(0); len(strokes) == 1 && strokes[0].IsKey() {
			return keys, nil
		}
	}
	return nil, fmt.Errorf(`it takes one key, as in biloba.Keys.Enter, "a" or b.Shift(), not %s`, match.DescribeArgument(key))
}

func typing(name string, a arguments) (step.Step, error) {
	keys, hasText, err := keysOf(a.params)
	return step.Step{Name: name, Run: trusted.Type(keys, a.gesture.Modifiers, hasText)}, err
}

// keysOf takes strings and Keys.
func keysOf(args []any) (keys trusted.Keys, hasText bool, err error) {
	for _, arg := range args {
		if _, isXPath := arg.(XPath); !isXPath && reflect.ValueOf(arg).Kind() == reflect.String {
			hasText = true
		} else if key, _ := arg.(Key); key.name == "" {
			return nil, false, fmt.Errorf("it sends strings and biloba.Keys, not %s", match.DescribeArgument(arg))
		}
	}
	return func(held input.Modifiers) (strokes []input.Stroke) {
		for _, arg := range args {
			if key, ok := arg.(Key); ok {
				strokes = append(strokes, input.NamedStroke(key.name))
			} else {
				strokes = append(strokes, input.TextStrokes(reflect.ValueOf(arg).String(), held)...)
			}
		}
		return strokes
	}, hasText, nil
}

func isKey(arg any) bool {
	_, is := arg.(Key)
	return is
}
