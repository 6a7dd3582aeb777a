package explain

import (
	"fmt"
	"strings"
)

// The problems with aiming trusted input.
func init() {
	defineProblems(map[string]problemKind{
		"moving":    {true, func(p *Problem) string { return p.subject() + " keeps moving" }},
		"outOfView": {true, func(p *Problem) string { return p.subject() + " cannot be scrolled into the viewport" }},
		"covered":   {true, func(p *Problem) string { return fmt.Sprintf("%s is covered by %s", p.subject(), p.Detail) }},
		"noPointer": {true, func(p *Problem) string {
			return fmt.Sprintf("%s takes no clicks: it has pointer-events: none. A click there reaches %s", p.subject(), p.Detail)
		}},
		"behind": {true, func(p *Problem) string {
			return fmt.Sprintf("%s is drawn behind its ancestor %s, by a negative z-index or under a part of a closed shadow root", p.subject(), p.Detail)
		}},
		"clippedAway": {true, func(p *Problem) string {
			return fmt.Sprintf("%s is clipped away by %s, and scrolling does not bring it into view", p.subject(), p.Detail)
		}},
		"offElement": {true, func(p *Problem) string {
			return fmt.Sprintf("%s does not show at %s: the pointer there reaches %s", p.subject(), p.Detail, strings.Join(p.List, ""))
		}},
		"noSurface": {true, func(p *Problem) string {
			return p.subject() + " has no surface for the pointer to hit: it has no area, is an SVG shape with neither fill nor stroke, or faces away"
		}},
		"missed": {true, func(p *Problem) string {
			return fmt.Sprintf("the press kept missing %s: the page moves under the pointer", p.Query)
		}},
	})
}
