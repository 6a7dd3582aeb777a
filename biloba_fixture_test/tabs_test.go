package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/format"

	"github.com/onsi/biloba"
)

var _ = Describe("Tabs", onOtherBrowsers, func() {
	It("gives a new tab a browser context of its own", func() {
		b.Navigate(fixture("dom.html")).Run(`document.cookie = "who=root"; localStorage.who = "root"`)
		tab := b.NewTab()
		Expect(tab.Location()).To(Equal("about:blank"))
		Expect(tab.BrowserContextID()).NotTo(Or(BeEmpty(), Equal(b.BrowserContextID())))
		Expect("[document.cookie, localStorage.length]").To(tab.Navigate(fixture("forms.html")).EvaluateTo([]any{"", 0}))
		Expect("#order").To(tab.Exist())
		Expect("#order").NotTo(b.Exist())
	})

	It("lists, finds and filters all tabs, from any of them", func() {
		b.Navigate(fixture("dom.html"))
		tab := b.NewTab().Navigate(fixture("forms.html"))
		popup := spawn(tab, fixture("xpath.html"))

		Expect(b.AllTabs()).To(ConsistOf(BeIdenticalTo(b), BeIdenticalTo(tab), BeIdenticalTo(popup)))
		Expect(popup.AllTabs()).To(HaveLen(3))
		Expect(b.AllTabs().Find(b.TabWithTitle("Forms"))).To(BeIdenticalTo(tab))
		Expect(b.AllTabs().Find(b.TabWithDOMElement("#birds"))).To(BeIdenticalTo(popup))
		Expect(b.AllTabs().Find(b.TabWithDOMNode(b.XPath("h1")))).To(BeIdenticalTo(b))
		Expect(b.AllTabs().Find(b.TabWithTitle("Nothing"))).To(BeNil())
		Expect(b.AllTabs().Filter(b.TabWithURL(MatchRegexp(`dom|forms`)))).To(HaveLen(2))
		Expect(b).To(b.HaveTab(func(t *biloba.Biloba) bool { return t.Count("form") == 2 }))
		Expect(b).NotTo(b.HaveTab(b.TabWithTitle("Nothing")))
		Expect(failureOf(func() { Expect(b).To(b.HaveTab(b.TabWithTitle("Nothing"))) })).To(mention("forms.html", "xpath.html"))
	})

	It("prints a tab briefly", func() {
		b.Navigate(fixture("dom.html"))
		Expect(b.GomegaString()).To(mention(fixture("dom.html")))
		Expect(len(format.Object(b, 0))).To(BeNumerically("<", 400))
	})

	Describe("closing", func() {
		It("removes the tab, and later calls say so", func() {
			tab := b.NewTab()
			Expect(tab.Close()).To(Succeed())
			Expect(b.AllTabs()).To(HaveLen(1))
			Expect(failureOf(func() { tab.Click("body") })).To(mention("closed"))
			Expect(promptFailureOf(func() { Eventually("body", never).ShouldNot(tab.Exist()) })).To(mention("closed"))
		})

		It("refuses the root tab, through a view too", func() {
			Expect(b.Close()).To(MatchError(ContainSubstring("root")))
			Expect(b.Immediate().Close()).To(MatchError(ContainSubstring("root")))
			Expect("1").To(b.EvaluateTo(1))
		})

		It("leaves the opener of a closed popup working", func() {
			b.Navigate(fixture("dom.html"))
			Expect(spawn(b, fixture("forms.html")).Close()).To(Succeed())
			Expect(b.AllSpawnedTabs()).To(BeEmpty())
			Expect("#heading").To(b.Exist())
		})
	})

	Describe("spawned by a page", func() {
		DescribeTable("belong to the tab that opened them", func(opener string) {
			tab := b.NewTab().Navigate(servePage(opener))
			tab.Click("#open")
			popup := spawned(tab, fixture("dom.html"))
			Expect(popup.BrowserContextID()).To(Equal(tab.BrowserContextID()))
			Expect("#heading").To(popup.HaveInnerText("Library"))
			Expect(tab.AllSpawnedTabs()).To(HaveLen(1))
			Expect(b).NotTo(b.HaveSpawnedTab(b.TabWithTitle("DOM")))
			Expect(b).To(b.HaveTab(b.TabWithTitle("DOM")))
		},
			Entry("a link", `<a id="open" href="/dom.html" target="_blank">open</a>`),
			Entry("window.open", `<button id="open" onclick="window.open('/dom.html')">open</button>`),
			Entry("window.open without an opener", `<button id="open" onclick="window.open('/dom.html', '', 'noopener')">open</button>`),
		)

		It("works with a blank popup that its opener writes", func() {
			visit("")
			b.Run(`window.open().document.write("<p id='note'>written</p>")`)
			Eventually(b).Should(b.HaveSpawnedTab(b.TabWithDOMElement("#note")))
			Expect("#note").To(b.AllSpawnedTabs()[0].HaveInnerText("written"))
		})

		DescribeTable("may alert in their first script", func(features string, site func(string) string) {
			url := site(servePage(`<script>alert("first")</script><p id="after">after</p>`))
			visit(`<button onclick="window.open('` + url + `', '', '` + features + `')">open</button>`)
			b.Click("button")
			popup := spawned(b, url)
			Expect("#after").To(popup.Exist())
			Expect(popup.Dialogs()).To(ConsistOf(HaveField("Message", "first")))
			Expect(b.Dialogs()).To(BeEmpty())
			Expect("button").To(b.Exist())
		},
			Entry("with an opener", "", func(url string) string { return url }),
			Entry("without one", "noopener", func(url string) string { return url }),
			Entry("on another site", "", crossSite),
		)

		It("may be alerted by their opener at once", func() {
			visit(`<button onclick="window.open().alert('blank'); this.id = 'done'">open</button>`)
			b.Click("button")
			Expect("#done").To(b.Exist())
		})

		DescribeTable("may close themselves on a click", func(click func(*biloba.Biloba)) {
			visit("")
			click(spawn(b, servePage(`<button onclick="opener.clicks = (opener.clicks || 0) + 1; window.close()">done</button>`)))
			Eventually(b.AllSpawnedTabs).Should(BeEmpty())
			Expect("window.clicks").To(b.EvaluateTo(1))
		},
			Entry("made at once", func(popup *biloba.Biloba) { popup.Click("button") }),
			Entry("made by a matcher", func(popup *biloba.Biloba) { Eventually("button").Should(popup.Click()) }),
			Entry("of trusted input", func(popup *biloba.Biloba) { popup.Realistic().Click("button") }),
			Entry("by a finger", func(popup *biloba.Biloba) { popup.Realistic().Tap("button") }),
		)
	})

	Describe("Prepare", func() {
		It("leaves one blank tab without dialogs, handlers or downloads", func() {
			visit(`<a href="data:text/plain,hello" download="a.txt">get</a>`)
			b.HandleConfirmDialogs().WithResponse(true)
			b.Run(`confirm("before")`)
			b.Click("a")
			Eventually(b.AllCompleteDownloads).Should(HaveLen(1))
			spawn(b, fixture("dom.html"))
			spawn(b.NewTab().Navigate(fixture("dom.html")), fixture("forms.html"))

			b.Prepare()
			Expect(b.AllTabs()).To(HaveLen(1))
			Expect(b.Location()).To(Equal("about:blank"))
			Expect(b.Dialogs()).To(BeEmpty())
			Expect(b.AllDownloads()).To(BeEmpty())
			Expect(`confirm("after")`).To(b.EvaluateTo(false))
		})

		Context("in an Ordered container", Ordered, func() {
			var tab *biloba.Biloba

			It("runs before the first spec", func() {
				Expect(b.Location()).To(Equal("about:blank"))
				tab = b.Navigate(fixture("dom.html")).NewTab().Navigate(fixture("forms.html"))
			})

			It("does not run before the second", func() {
				Expect(b.Title()).To(Equal("DOM"))
				Expect(tab.Title()).To(Equal("Forms"))
			})
		})
	})
})
