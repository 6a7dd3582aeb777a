package scenario

import (
	"fmt"
	"time"
)

// Assert checks an assertion step for a tool that has no assertions of its own. Each attempt is one
// evaluation, the cheapest read that such a tool has.
func (s Step) Assert(evaluate func(expression string) (string, error)) error {
	element := fmt.Sprintf("document.querySelector(%q)", s.A)
	probe, ok := map[string]struct{ expression, want string }{
		"text":      {element + ".innerText", s.B},
		"value":     {element + ".value", s.B},
		"attribute": {fmt.Sprintf("%s.getAttribute(%q)", element, s.B), s.C},
		"count":     {fmt.Sprintf("document.querySelectorAll(%q).length", s.A), s.B},
		"visible":   {element + ".checkVisibility()", "true"},
		"hidden":    {element + ".checkVisibility()", "false"},
		"checked":   {element + ".checked", "true"},
		"disabled":  {element + ".disabled", "true"},
		"title":     {"document.title", s.A},
		"url":       {"location.pathname", s.A},
	}[s.Verb]
	if !ok {
		return fmt.Errorf("unknown verb %q", s.Verb)
	}
	for deadline := time.Now().Add(Timeout); ; time.Sleep(Interval) {
		got, err := evaluate("String(" + probe.expression + ")")
		if err == nil && got == probe.want {
			return nil
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("%s is %q (error: %v), want %q", probe.expression, got, err, probe.want)
		}
	}
}
