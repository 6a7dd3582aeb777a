//go:build childsuite

package endings_test

import (
	"syscall"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = It("gets a new Chrome in place of a frozen one", Label("chrome-freezes"), func() {
	frozen := chromePIDs()[0]
	Expect(syscall.Kill(frozen, syscall.SIGSTOP)).To(Succeed())
	b.Prepare()
	Expect(b.Navigate("data:text/html,<title>Well</title>").Title()).To(Equal("Well"))
	Expect(chromePIDs()[0]).NotTo(Equal(frozen))
	AddReportEntry("frozen", frozen)
})
