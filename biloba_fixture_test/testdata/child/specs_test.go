//go:build childsuite

package child_test

import (
	"fmt"
	"os"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

const page = `data:text/html,<title>Child page</title><button onclick="this.textContent='done'">go</button>`

func size() string {
	return fmt.Sprint(b.Run(`innerWidth + "x" + innerHeight`))
}

var _ = Describe("passing", Label("passing"), func() {
	for i := range 2 {
		It(fmt.Sprint("uses the browser ", i), func() {
			b.Navigate(page)
			b.Click("button")
			Expect("button").To(b.HaveInnerText("done"))
			// In parallel, this keeps one process from taking both specs.
			meet(os.Getenv("CHILD_IN_SPEC"))

			AddReportEntry("chrome", b.ChromeConnection.WebSocketURL)
			AddReportEntry("started", started.WebSocketURL)
			AddReportEntry("context", string(b.BrowserContextID()))
			AddReportEntry("tabs", fmt.Sprint(len(b.AllTabs())))
			AddReportEntry("size", size())
			AddReportEntry("size", b.NewTab().Run(`innerWidth + "x" + innerHeight`))
			AddReportEntry("agent", b.Run("navigator.userAgent"))
		})
	}
})

var _ = Describe("failing", Label("failing"), func() {
	It("clicks something missing", func() {
		b.Navigate(page)
		b.NewTab().Navigate(page)
		b.Run(`console.log("said before the failure")`)
		b.Click("#missing")
	})

	It("has the usual size", func() { AddReportEntry("size", size()) })
})

var _ = It("trips console.assert", Label("assert"), func() {
	b.Run(`console.assert(1 > 2, "one is not above two")`)
})

var _ = It("is slow", Label("slow"), func() {
	b.Navigate(page)
	reported := make(chan struct{}, 1)
	detach := AttachProgressReporter(func() string {
		select {
		case reported <- struct{}{}:
		default:
		}
		return "progress was reported"
	})
	defer detach()
	fmt.Println("waiting for a progress report")
	Eventually(reported, time.Minute).Should(Receive())
	// The parent answers once the whole report is out.
	meet(os.Getenv("CHILD_IN_SPEC"))
	AddReportEntry("size", size())
})

var _ = It("fails on a live page", Label("interactive"), func() {
	b.Navigate(os.Getenv("CHILD_PAGE"))
	b.Click("#missing")
})
