package explain

import "fmt"

// The problems with aiming trusted input.
func init() {
	defineProblems(map[string]problemKind{
		"moving":    {true, func(p *Problem) string { return p.subject() + " keeps moving" }},
		"outOfView": {true, func(p *Problem) string { return p.subject() + " cannot be scrolled into the viewport" }},
		"covered":   {true, func(p *Problem) string { return fmt.Sprintf("%s is covered by %s", p.subject(), p.Detail) }},
		"noPointer": {true, func(p *Problem) string {
			return fmt.Sprintf("%s takes no clicks: it is inert or has pointer-events: none. A click there reaches %s", p.subject(), p.Detail)
		}},
		"missed": {true, func(p *Problem) string {
			return fmt.Sprintf("the press kept missing %s: the page moves under the pointer", p.Query)
		}},
	})
}
