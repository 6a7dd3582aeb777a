package explain

import (
	"fmt"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

// The problems with form controls and the focus.
func init() {
	defineProblems(map[string]problemKind{
		"readOnlyKeys": {true, func(p *Problem) string { return p.subject() + " is read-only, so it takes no text" }},
		"notFocusable": {true, func(p *Problem) string { return p.subject() + " cannot take the focus" }},
		"notCheckable": {true, func(p *Problem) string {
			return p.subject() + " is not a checkbox or radio button, and has no aria-checked"
		}},
		"notFileInput": {false, func(p *Problem) string { return p.subject() + " is not a file input" }},
		"oneFile": {false, func(p *Problem) string {
			return fmt.Sprintf("%s takes one file, not %s: it lacks the attribute multiple", p.subject(), p.Detail)
		}},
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
	})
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
