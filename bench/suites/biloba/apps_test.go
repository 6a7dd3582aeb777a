package biloba_test

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/onsi/biloba/bench/scenario"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var roleSelector = regexp.MustCompile(`^role=(\w+)([:~])(.*)`)

// locate reads a selector, as the package scenario describes them.
func locate(selector string) any {
	if match := roleSelector.FindStringSubmatch(selector); match != nil {
		if match[2] == "~" {
			return b.ByRole(match[1]).WithNameContains(match[3])
		}
		return b.ByRole(match[1]).WithName(match[3])
	}
	switch kind, text, _ := strings.Cut(selector, "="); kind {
	case "label":
		return b.ByLabel(text)
	case "placeholder":
		return b.ByPlaceholder(text)
	}
	return selector
}

// performWaiting runs one step as a suite with auto-wait writes it: actions are plain calls.
func performWaiting(s scenario.Step) {
	switch s.Verb {
	case "goto", "reload", "stub":
		perform(b, s)
	case "click":
		b.Click(locate(s.A))
	case "fill":
		b.Fill(locate(s.A), s.B)
	case "keys":
		b.Press(s.A)
	case "press":
		if key, held := strings.CutPrefix(s.A, "Control+"); held {
			b.Press(key, b.Ctrl())
		} else {
			b.Press(keys[s.A])
		}
	case "text":
		Eventually(locate(s.A)).Should(b.HaveText(s.B))
	case "contains":
		Eventually(locate(s.A)).Should(b.HaveText(ContainSubstring(s.B)))
	case "visible":
		Eventually(locate(s.A)).Should(b.BeVisible())
	case "count":
		count, err := strconv.Atoi(s.B)
		Expect(err).NotTo(HaveOccurred())
		Eventually(locate(s.A)).Should(b.HaveCount(count))
	default:
		Fail("unknown verb " + s.Verb)
	}
}
