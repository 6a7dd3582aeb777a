package explain

import (
	"fmt"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

const pickByClicks = `Click it, and then Click ByRole("option").WithName(…)`

// The problems with form controls and the focus.
func init() {
	defineProblems(map[string]problemKind{
		"readOnlyKeys": {true, func(p *Problem) string { return p.subject() + " is read-only, so it takes no text" }},
		"notFocusable": {true, func(p *Problem) string { return p.subject() + " cannot take the focus" }},
		"notCheckable": {true, func(p *Problem) string {
			return p.subject() + " is not a checkbox or radio button, and has no aria-checked"
		}},
		"readOnly": {true, func(p *Problem) string {
			return fmt.Sprintf("%s is read-only, so it cannot be set to %s", p.subject(), p.quoted())
		}},
		"readOnlyList": {true, func(p *Problem) string {
			return fmt.Sprintf("%s is read-only, so it cannot be set to %s. It offers options: %s", p.subject(), p.quoted(), pickByClicks)
		}},
		"noOption":     {true, func(p *Problem) string { return noOption(p, "value") }},
		"noOptionText": {true, func(p *Problem) string { return noOption(p, "text") }},
		"noOptions": {true, func(p *Problem) string {
			return p.subject() + " has no options for a ValueLabel to name: it is not a select or a radio group"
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
		"wrongType": {false, func(p *Problem) string { return fmt.Sprintf("the value for %s must be %s", p.subject(), p.Detail) }},
		"fileInput": {false, func(p *Problem) string { return p.subject() + " is a file input: use SetUpload" }},
		"notControl": {true, func(p *Problem) string {
			if p.Detail != "" {
				return fmt.Sprintf("%s is not a form control and is not editable. It holds %s: select that", p.subject(), p.Detail)
			}
			return p.subject() + " is not a form control and is not editable"
		}},
		"notSelect": {true, func(p *Problem) string {
			return p.subject() + " is not a form control, though it offers options: " + pickByClicks
		}},
		"takesNoText": {false, func(p *Problem) string { return p.subject() + " takes no text: use SetValue" }},
		"hiddenField": {true, func(p *Problem) string {
			return fmt.Sprintf("%s, the field of %s, is not visible", p.Element, p.Query)
		}},
		"disabledField": {true, func(p *Problem) string {
			return fmt.Sprintf("%s, the field of %s, is not enabled: it is disabled", p.Element, p.Query)
		}},
		"ariaDisabledField": {true, func(p *Problem) string { return p.subject() + " is not enabled: it is aria-disabled" }},
		"toggleRefused": {false, func(p *Problem) string {
			return fmt.Sprintf("%s was clicked, but %s ms later it is still %s: the page cancelled the click, undid it or did not handle it. "+
				"If that is expected, or the change takes longer, use Click", p.subject(), p.List[0], toggleStates[p.Detail])
		}},
		"notToggle": {true, func(p *Problem) string {
			return fmt.Sprintf("%s shows no checked state, and a bool would overwrite its value %s. If it is a toggle, use Click", p.subject(), p.quoted())
		}},
		"toggleSkips": {false, func(p *Problem) string {
			return fmt.Sprintf("%s was clicked twice, and neither click left it %s", p.subject(), toggleStates[p.Detail])
		}},
		"valueRefused": {false, func(p *Problem) string {
			return fmt.Sprintf("%s did not take the value %s, and still holds %q", p.subject(), p.quoted(), text.Clip(p.List[0], 200))
		}},
		"editorUnreadable": {false, func(p *Problem) string {
			return p.subject() + " is an editor that shows the browser only part of its text. Ask the editor itself, with Run or EvaluateTo"
		}},
	})
}

var toggleStates = map[string]string{"true": "checked", "false": "unchecked", "mixed": "partly checked"}

// noOption words the lack of an option with a value or a text.
func noOption(p *Problem, by string) string {
	lacks := fmt.Sprintf("%s has no option with the %s %s", p.subject(), by, p.quoted())
	if len(p.List) == 0 {
		return lacks + ": it has no options at all"
	}
	return lacks + ". It has: " + strings.Join(text.Few(p.List, 30), ", ")
}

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
