package explain

import (
	"fmt"
	"regexp"
	"strings"
)

// The problems with finding an element, and whether it can be used.
func init() {
	defineProblems(map[string]problemKind{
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
		"piercesFrame": {false, func(p *Problem) string {
			return fmt.Sprintf("invalid selector %s: >>> enters a shadow root, not a frame. Look for `%s` with the view b.Frame(%q)", p.Query, p.List[1], p.List[0])
		}},
		"mayPierceFrame": {true, func(p *Problem) string {
			return fmt.Sprintf("%s finds nothing in a shadow root, but `%s` also matches the frame %s, which >>> does not enter. Leave the frame out, or look in it with b.Frame",
				p.Query, p.List[0], p.Element)
		}},
		"missingFrame": {true, func(p *Problem) string { return "could not find a frame matching " + p.Query.String() }},
		"emptyFrame":   {true, func(p *Problem) string { return fmt.Sprintf("the frame %s has no document", p.Query) }},
		"notFrame":     {false, func(p *Problem) string { return p.subject() + " is not a frame" }},
		"hidden":       {true, func(p *Problem) string { return p.subject() + " is not visible" }},
		"disabled":     {true, func(p *Problem) string { return p.subject() + " is not enabled: it is disabled" }},
		"inert": {true, func(p *Problem) string {
			return p.subject() + " is inert, so it takes no input. " + whyInert(p.Detail, p.List[0])
		}},
	})
}

// whyInert words the cause of inertness. source is the dialog or ancestor that causes it, or empty for the element itself.
func whyInert(cause, source string) string {
	switch cause {
	case "modal":
		return "It is behind the modal dialog " + source + "."
	case "style":
		return culprit(source) + " has interactivity: inert."
	default:
		return culprit(source) + " has the attribute inert."
	}
}

var (
	looksLikeXPath      = regexp.MustCompile(`^[.(]*/`)
	looksLikeTextEngine = regexp.MustCompile(`^text=|:(has-text|text|contains)\(`)
)
