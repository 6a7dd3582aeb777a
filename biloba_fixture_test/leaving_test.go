package biloba_fixture_test

import (
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/chrome"
)

var _ = Describe("Prepare, as it leaves the old page", func() {
	const (
		write = `<script>window.name = localStorage.a = sessionStorage.a = document.cookie = "a=1"</script>`
		read  = `[window.name, document.cookie, localStorage.length, sessionStorage.length, history.length]`
	)
	var page string
	var asNew any
	BeforeEach(func() {
		page = servePage("")
		asNew = b.Navigate(page).Run(read)
		Expect(whyReplaced(b)).To(BeEmpty()) // From its second cleaning on, a tab takes the quickest way.
	})

	It("cleans one in place that is still busy when the blank page is ready", func() {
		b.Navigate(servePage(write)).Run(`setTimeout(() => {
			for (const end = performance.now() + 150; performance.now() < end; );
			window.name = localStorage.b = sessionStorage.b = document.cookie = "b=1"
		})`)
		Expect(whyReplaced(b)).To(BeEmpty())
		Expect(b.Navigate(page).Run(read)).To(Equal(asNew))
	})

	It("cleans one in place whose scripts are off", func() {
		b.Navigate(servePage(write)).Navigate(servePage(write, "Content-Security-Policy", "sandbox allow-same-origin"))
		Expect(whyReplaced(b)).To(BeEmpty())
		Expect(b.Navigate(page).Run(read)).To(Equal(asNew))
	})

	It("cleans in place, time after time, in a Chrome that makes a new frame for each document", func() {
		other, err := chrome.Start([]chromedp.ExecAllocatorOption{chromedp.Flag("enable-features", "RenderDocument")}, nil)
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(other.Stop)
		tab := connect(biloba.BilobaConfigWithChromeConnection(biloba.ChromeConnection{WebSocketURL: other.Endpoint().URL}))
		for range 3 {
			tab.Navigate(servePage(write))
			Expect(whyReplaced(tab)).To(BeEmpty())
			Expect(tab.Navigate(page).Run(read)).To(Equal(asNew))
		}

		By("hearing of a write that is under way, and letting none begin as the page leaves")
		tab.Run(`onbeforeunload = () => void indexedDB.open("late"); 0`)
		Expect(whyReplaced(tab)).To(BeEmpty())
		Expect(tab.Navigate(page).RunAsync(`return indexedDB.databases()`)).To(BeEmpty())
		tab.RunAsync(`window.holder = await new Promise((done) => (indexedDB.open("held", 1).onsuccess = (e) => done(e.target.result))); indexedDB.open("held", 2)`)
		Expect(whyReplaced(tab)).To(ContainSubstring("the page was still opening a database"))
	})

	DescribeTable("leaves nothing of one that may unload in another process", func(script string) {
		b.Navigate(servePage(write, "Cross-Origin-Opener-Policy", "same-origin")).Run(script)
		Expect(whyReplaced(b)).To(Or(BeEmpty(), ContainSubstring("unloads in another process")))
		Expect(b.Navigate(page).Run(read)).To(Equal(asNew))
	},
		Entry("and keeps writing", `void setInterval(() => (localStorage.b = sessionStorage.b = 1))`),
		Entry("and fires pagehide by itself", `void setInterval(() => { dispatchEvent(new Event("pagehide")); localStorage.b = sessionStorage.b = 1 })`),
	)
})
