// Package explain puts failures into words: the problems that the page reports, the hints of a
// diagnosis, what a poll saw over time, and the state of the page.
package explain

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

// problemKinds has the words for each problem code that the page code reports, and says whether the
// problem may go away by itself, so that the step is worth trying again.
var problemKinds = map[string]struct {
	retryable bool
	words     func(p *Problem) string
}{
	"missing": {true, func(p *Problem) string { return "could not find an element matching " + p.Query.String() }},
	"invalid": {false, func(p *Problem) string {
		if p.Query.Selector.Kind == "css" && looksLikeXPath.MatchString(p.Query.Source) {
			return fmt.Sprintf("invalid selector %s: a string is CSS. For XPath, use b.XPath(%q)", p.Query, p.Query.Source)
		}
		if looksLikeTextEngine.MatchString(p.Query.Source) {
			return fmt.Sprintf("invalid selector %s: a string is plain CSS. To find by text, use b.ByText or b.ByCSS(…).ContainingText", p.Query)
		}
		return fmt.Sprintf("invalid selector %s: %s", p.Query, p.Detail)
	}},
	"ambiguous": {false, func(p *Problem) string {
		return fmt.Sprintf("%s matches %s elements, and selectors are strict. Narrow it, or pick one with First, Last or Nth:\n  %s",
			p.Query, p.Detail, strings.Join(p.List, "\n  "))
	}},
	"missingFrame": {true, func(p *Problem) string { return "could not find a frame matching " + p.Query.String() }},
	"emptyFrame":   {true, func(p *Problem) string { return fmt.Sprintf("the frame %s has no document", p.Query) }},
	"notFrame":     {false, func(p *Problem) string { return p.subject() + " is not a frame" }},
	"moving":       {true, func(p *Problem) string { return p.subject() + " keeps moving" }},
	"outOfView":    {true, func(p *Problem) string { return p.subject() + " cannot be scrolled into the viewport" }},
	"covered":      {true, func(p *Problem) string { return fmt.Sprintf("%s is covered by %s", p.subject(), p.Detail) }},
	"noPointer": {true, func(p *Problem) string {
		return fmt.Sprintf("%s takes no clicks: it is inert or has pointer-events: none. A click there reaches %s", p.subject(), p.Detail)
	}},
	"missed": {true, func(p *Problem) string {
		return fmt.Sprintf("the press kept missing %s: the page moves under the pointer", p.Query)
	}},
	"readOnlyKeys": {true, func(p *Problem) string { return p.subject() + " is read-only, so it takes no text" }},
	"noStorage": {true, func(p *Problem) string {
		return fmt.Sprintf("the page at %s has no %s: navigate to a page of the origin first", text.Clip(p.List[0], 80), p.Detail)
	}},
	"notFocusable": {true, func(p *Problem) string { return p.subject() + " cannot take the focus" }},
	"notCheckable": {true, func(p *Problem) string {
		return p.subject() + " is not a checkbox or radio button, and has no aria-checked"
	}},
	"notFileInput": {false, func(p *Problem) string { return p.subject() + " is not a file input" }},
	"oneFile": {false, func(p *Problem) string {
		return fmt.Sprintf("%s takes one file, not %s: it lacks the attribute multiple", p.subject(), p.Detail)
	}},
	"hidden":   {true, func(p *Problem) string { return p.subject() + " is not visible" }},
	"disabled": {true, func(p *Problem) string { return p.subject() + " is not enabled: it is disabled" }},
	"readOnly": {true, func(p *Problem) string {
		return fmt.Sprintf("%s is read-only, so it cannot be set to %s", p.subject(), p.quoted())
	}},
	"noOption": {true, func(p *Problem) string {
		if len(p.List) == 0 {
			return fmt.Sprintf("%s has no option with the value %s: it has no options at all", p.subject(), p.quoted())
		}
		return fmt.Sprintf("%s has no option with the value %s. It has: %s", p.subject(), p.quoted(), strings.Join(text.Few(p.List, 30), ", "))
	}},
	"optionDisabled": {true, func(p *Problem) string {
		return fmt.Sprintf("the option %s of %s is disabled", p.quoted(), p.subject())
	}},
	"optionHidden": {true, func(p *Problem) string {
		return fmt.Sprintf("the option %s of %s is not visible", p.quoted(), p.subject())
	}},
	"rejected": {false, func(p *Problem) string {
		return fmt.Sprintf("%s does not accept the value %s and would hold %q instead%s",
			p.subject(), p.quoted(), text.Clip(p.List[1], 200), inputFormats[p.List[0]])
	}},
	"wrongType":  {false, func(p *Problem) string { return fmt.Sprintf("the value for %s must be %s", p.subject(), p.Detail) }},
	"fileInput":  {false, func(p *Problem) string { return p.subject() + " is a file input: use SetUpload" }},
	"notControl": {true, func(p *Problem) string { return p.subject() + " is not a form control and is not editable" }},
	"noPath": {true, func(p *Problem) string {
		return fmt.Sprintf("cannot set %s on %s: %q is not an object", p.quoted(), p.subject(), p.List[0])
	}},
	"noMethod":    {true, func(p *Problem) string { return fmt.Sprintf("%s has no method %s", p.subject(), p.quoted()) }},
	"notFunction": {false, func(p *Problem) string { return "the script must evaluate to a function, but its type is " + p.Detail }},
	"threw":       {false, func(p *Problem) string { return "the script" + p.on() + " threw " + withoutOwnFrames(p.Detail) }},
	"unserialisable": {false, func(p *Problem) string {
		return fmt.Sprintf("the result%s cannot be serialised: %s. Return only the fields that you need, or end with `void 0`", p.on(), p.Detail)
	}},
	"tooLarge": {false, func(p *Problem) string {
		return fmt.Sprintf("the result%s is too large: the limit is %s MiB", p.on(), p.Detail)
	}},
	"resultLost": {false, func(*Problem) string { return "the script ran, but the page navigated before its result could be read" }},
}

var (
	looksLikeXPath      = regexp.MustCompile(`^[.(]*/`)
	looksLikeTextEngine = regexp.MustCompile(`^text=|:(has-text|text|contains)\(`)
)

// inputFormats has advice for a value that a field rejected, by the type of the field.
var inputFormats = map[string]string{
	"maxlength":      ". Typing stops at its maxlength",
	"date":           ". The format is YYYY-MM-DD",
	"month":          ". The format is YYYY-MM",
	"week":           ". The format is YYYY-Www",
	"time":           ". The format is hh:mm or hh:mm:ss, on a 24-hour clock",
	"datetime-local": ". The format is YYYY-MM-DDThh:mm",
	"color":          ". The format is #rrggbb",
	"number":         ". Give a plain number, with a point for decimals",
	"range":          ". Give a number between its min and max, on its step",
}

// Error words the problem.
func (p *Problem) Error() string { return problemKinds[p.Problem].words(p) }

func (p *Problem) subject() string { return fmt.Sprintf("%s, matched by %s,", p.Element, p.Query) }

func (p *Problem) quoted() string { return strconv.Quote(text.Clip(p.Detail, 200)) }

func (p *Problem) on() string {
	if p.Query == nil {
		return ""
	}
	return " on " + p.Query.String()
}

// withoutOwnFrames drops the part of a JavaScript stack that is Biloba's.
func withoutOwnFrames(stack string) string {
	lines := strings.Split(stack, "\n")
	for i, line := range lines {
		if i > 0 && strings.HasPrefix(line, "    at ") && strings.Contains(line, "biloba.js:") {
			return strings.Join(lines[:i], "\n")
		}
	}
	return stack
}
