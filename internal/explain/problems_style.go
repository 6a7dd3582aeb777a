package explain

import "fmt"

// The problems with reading a style.
func init() {
	defineProblems(map[string]problemKind{
		"unknownStyle": {false, func(p *Problem) string {
			return "Chrome knows no CSS property " + p.quoted() + ". Check its spelling; a custom property begins with --"
		}},
		"unsetStyle": {true, func(p *Problem) string {
			return fmt.Sprintf(`%s has no custom property %s. To assert that it is not set, use HaveComputedStyle(%[2]s, "")`, p.subject(), p.quoted())
		}},
	})
}
