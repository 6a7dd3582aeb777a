// Package action has the table of dual actions: the methods that act at once when their arguments
// begin with a selector, and otherwise give a matcher. The library parses a call's arguments by this
// table, and biloba vet checks source code by it.
package action

import "strings"

// Table says how each dual action is called, by the name of its method.
var Table = map[string]Signature{
	"Click":          {Modifiers: true, At: true, Input: Press},
	"DblClick":       {Modifiers: true, At: true, Input: Press},
	"MiddleClick":    {Modifiers: true, At: true, Input: Press},
	"RightClick":     {Modifiers: true, At: true, Input: Press},
	"Tap":            {Modifiers: true, At: true, Input: Press},
	"Hover":          {Modifiers: true, At: true},
	"Focus":          {},
	"Blur":           {ByScript: true},
	"ScrollIntoView": {ByScript: true},
	"ScrollWheel":    {Params: []string{"dx", "dy"}},
	"DragTo":         {Params: []string{"target"}},
	"DragBy":         {Params: []string{"dx", "dy"}, Modifiers: true, At: true},
	"SelectText":     {Params: []string{"text"}},
	"SetValue":       {Params: []string{"value"}, Input: Text},
	"Fill":           {Params: []string{"text"}, Input: Text},
	"SetProperty":    {Params: []string{"property", "value"}, ByScript: true},
	"SetUpload":      {Params: []string{"paths..."}, Input: Text, ByScript: true},
	"Type":           {Params: []string{"keys..."}, Keys: true, Modifiers: true, Input: Text},
}

// Signature is what an action takes, apart from the selector of its immediate form, and what it sends.
type Signature struct {
	// Params name the parameters, for usage messages. A last name that ends in "..." can be repeated.
	Params []string
	// Keys says that the parameters may be Keys. A Key is never a selector, so a call that begins with
	// one gives the matcher however many arguments follow.
	Keys bool
	// Modifiers says that the action takes the options Shift, Ctrl, Alt and Meta.
	Modifiers bool
	// At says that it takes the option At.
	At bool
	// Input is what the page must be listening for, so that an action which waits can tell when it is.
	Input Input
	// ByScript marks an action that does not stand for a person's pointer or keys. It also works in
	// a frame that is inert or clipped away.
	ByScript bool
}

// Input is a kind of input, as the page code names it. The zero value is any other kind.
type Input string

// The kinds of input.
const (
	Press Input = "click"
	Text  Input = "text"
)

// Form is what a call of an action is. The values are bits, so that vet can hold a set of them.
type Form int

// The forms of a call.
const (
	// Invalid has the wrong number of arguments.
	Invalid Form = 0
	// Matcher has no selector, and gives a matcher that acts when it is polled.
	Matcher Form = 1
	// Immediate begins with a selector, and acts now.
	Immediate Form = 2
)

// Repeats reports whether the last parameter can be given more than once.
func (s Signature) Repeats() bool {
	return len(s.Params) > 0 && strings.HasSuffix(s.Params[len(s.Params)-1], "...")
}

// FormOf tells what a call is from its number of arguments, not counting options.
func (s Signature) FormOf(count int, beginsWithKey bool) Form {
	switch {
	case count < len(s.Params):
		return Invalid
	case count == len(s.Params), s.Keys && beginsWithKey:
		return Matcher
	case count == len(s.Params)+1, s.Repeats():
		return Immediate
	}
	return Invalid
}

// ImmediateUsage shows the immediate form of a call of method, such as "b.Click".
func (s Signature) ImmediateUsage(method string) string {
	return method + "(" + strings.Join(append([]string{"selector"}, s.Params...), ", ") + ")"
}

// MatcherUsage shows the matcher form of a call of method.
func (s Signature) MatcherUsage(method string) string {
	return method + "(" + strings.Join(s.Params, ", ") + ")"
}
