package explain

import "fmt"

// The problems with synthetic pointer input.
func init() {
	defineProblems(map[string]problemKind{
		"holdsDisabled": {true, func(p *Problem) string {
			return fmt.Sprintf("%s is not enabled: a press there lands on %s, which is disabled", p.subject(), p.Detail)
		}},
		"needsTrusted": {false, func(p *Problem) string {
			return fmt.Sprintf("%s %s, which synthetic input cannot work. Nothing was done: use Realistic()", p.subject(), p.Detail)
		}},
	})
}
