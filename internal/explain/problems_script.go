package explain

import (
	"fmt"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

// The problems with scripts, properties and storage.
func init() {
	defineProblems(map[string]problemKind{
		"noStorage": {true, func(p *Problem) string {
			return fmt.Sprintf("the page at %s has no %s: navigate to a page of the origin first", text.Clip(p.List[0], 80), p.Detail)
		}},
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
	})
}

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
