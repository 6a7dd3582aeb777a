package explain

import (
	"fmt"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

// The problems with moving the pointer to a point, and with selecting text.
func init() {
	other := func(p *Problem) string { return text.Clip(strings.Join(p.List, ""), 500) }
	defineProblems(map[string]problemKind{
		"offViewport": {false, func(p *Problem) string {
			return fmt.Sprintf("the point %s is outside the viewport, which is %s pixels. MoveToElement scrolls to an element", p.Detail, other(p))
		}},
		"noSuchText": {true, func(p *Problem) string {
			return fmt.Sprintf("%s does not contain the text %s. Its text is %q", p.subject(), p.quoted(), other(p))
		}},
		"noSuchPassword": {true, func(p *Problem) string {
			return p.subject() + " does not contain the text. It is a password field, so its value is not shown"
		}},
		"unselectable": {true, func(p *Problem) string {
			return fmt.Sprintf("%s has the text %s, but it cannot be selected: it has user-select: none", p.subject(), p.quoted())
		}},
		"partlySelected": {false, func(p *Problem) string {
			return fmt.Sprintf("%s has the text %s, but Chrome selects only %q: a selection cannot cross the edge of an editor", p.subject(), p.quoted(), other(p))
		}},
		"notSelected": {false, func(p *Problem) string {
			return fmt.Sprintf("%s did not let %s be selected: the page cancelled the press or selectstart. The selection is %q", p.subject(), p.quoted(), other(p))
		}},
	})
}
