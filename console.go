package biloba

import (
	"errors"
	"fmt"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// maxForwarded is how many console messages of one tab reach the GinkgoWriter in one spec.
const maxForwarded = 5000

func (c *client) print(line string) { c.t.Printf("%s\n", text.Safe(line)) }

func (c *client) onConsole(m engine.ConsoleMessage) {
	if !c.alarms.heard() {
		return
	}
	switch {
	case m.Number <= maxForwarded:
		c.print(fmt.Sprintf("console.%s: %s", m.Type, m.Text))
	case m.Number == maxForwarded+1:
		c.print(fmt.Sprintf("The tab has logged %d console messages; later ones are dropped from this output.", maxForwarded))
	}
	if m.Type == "assert" {
		message := "console.assert failed: " + m.Text
		if m.Source != "" {
			message += "\n  at " + m.Source
		}
		c.alarms.raise(errors.New(message))
	}
}
