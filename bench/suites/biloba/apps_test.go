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
	target := locate(s.A)
	switch s.Verb {
	case "goto", "reload", "stub":
		perform(b, s)
	case "click":
		b.Click(target)
	case "fill":
		b.Fill(target, s.B)
	case "keys":
		b.Press(s.A)
	case "press":
		if key, held := strings.CutPrefix(s.A, "Control+"); held {
			b.Press(key, b.Ctrl())
		} else {
			b.Press(keys[s.A])
		}
	case "text":
		Eventually(target).Should(b.HaveText(s.B))
	case "contains":
		Eventually(target).Should(b.HaveText(ContainSubstring(s.B)))
	case "visible":
		Eventually(target).Should(b.BeVisible())
	case "count":
		count, err := strconv.Atoi(s.B)
		Expect(err).NotTo(HaveOccurred())
		Eventually(target).Should(b.HaveCount(count))
	default:
		Fail("unknown verb " + s.Verb)
	}
}
