//go:build childsuite

package child_test

import (
	"fmt"
	"os"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("clipboard", Label("clipboard"), func() {
	for i := range 2 {
		It(fmt.Sprint("pastes its own copy ", i), func() {
			own := fmt.Sprint("process ", GinkgoParallelProcess())
			b.Navigate(`data:text/html,<input value="` + own + `"><textarea></textarea>`)
			b.Type("input", b.Ctrl(), "ac")
			meet(os.Getenv("CHILD_IN_SPEC")) // Both have copied before either pastes.
			b.Type("textarea", b.Ctrl(), "v")
			Expect(b.ClipboardText()).To(Equal(own))
			AddReportEntry("pasted", b.GetValue("textarea"))
			AddReportEntry("chrome", b.ChromeConnection.WebSocketURL)
		})
	}
})
