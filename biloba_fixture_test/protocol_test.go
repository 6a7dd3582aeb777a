package biloba_fixture_test

import (
	"context"
	"regexp"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var commandLine = regexp.MustCompile(`(?m)^-> \{.*?"method":"([\w.]+)"`)

// commandsOf lists the protocol commands that f sends through a connection with debug logging.
// It leaves out those that let go of the tabs that other processes open meanwhile.
func commandsOf(f func()) (methods []string) {
	for _, match := range commandLine.FindAllStringSubmatch(outputOf(f), -1) {
		if method := match[1]; method != "Runtime.runIfWaitingForDebugger" && method != "Target.detachFromTarget" {
			methods = append(methods, method)
		}
	}
	return methods
}

var _ = Describe("Debug logging", func() {
	It("is off by default", func() {
		Expect(outputOf(func() { b.Run("1") })).To(BeEmpty())
	})

	It("shows both directions", func() {
		tab := connect(biloba.BilobaConfigEnableDebugLogging())
		Expect(outputOf(func() { tab.Run(`"100%" + "d"`) })).To(And(MatchRegexp(`(?m)^-> \{.*100%`), MatchRegexp(`(?m)^<- \{.*100%d`)))
	})

	It("shows that an action costs one round trip, even as the first on its page", func() {
		tab := connect(biloba.BilobaConfigEnableDebugLogging())
		for name, action := range map[string]func(){
			"Click":                  func() { tab.Click("#gift") },
			"the Click matcher":      func() { Expect("#gift").To(tab.Click()) },
			"Click with a timeout":   func() { tab.WithTimeout(waitTimeout).Click(tab.XPath("input")) },
			"ClickEach":              func() { tab.ClickEach("[type=radio]") },
			"SetValue":               func() { tab.SetValue("#name", "Grace") },
			"HaveValue":              func() { Expect("#name").To(tab.HaveValue("Ada")) },
			"BeVisible":              func() { Expect("#name").To(tab.BeVisible()) },
			"GetPropertiesForEach":   func() { tab.GetPropertiesForEach("input", "id", "type") },
			"InvokeWith":             func() { tab.InvokeWith("input", "el => el.id") },
			"Run with a plain value": func() { tab.Run("1") },
			"RunAsync":               func() { tab.RunAsync("await 1") },
		} {
			tab.Navigate(fixture("forms.html"))
			Expect(commandsOf(action)).To(HaveLen(1), name)
		}
	})
})

var _ = Describe("Plain chromedp on Context", func() {
	bounded := func(tab *biloba.Biloba) context.Context {
		ctx, cancel := context.WithTimeout(tab.Context, waitTimeout)
		DeferCleanup(cancel)
		return ctx
	}

	It("drives the same page as Biloba", func() {
		Expect(chromedp.Do(bounded(b), chromedp.Navigate(fixture("dom.html")))).To(Succeed())
		b.SetProperty("h1", "textContent", "Shared")
		Expect(chromedp.Run(b.Context, chromedp.Evaluate[string]("heading.textContent"))).To(Equal("Shared"))
	})

	It("queries nodes and sends real input, before and after navigating", func() {
		for range 2 {
			b.Navigate(fixture("forms.html"))
			Expect(chromedp.Run(bounded(b), chromedp.Nodes("#extras option"))).To(HaveLen(4))
			Expect(chromedp.Do(bounded(b), chromedp.Click("#gift"), chromedp.SendKeys("#email", "a@b"))).To(Succeed())
			Expect("#gift").To(b.HaveValue(true))
			Expect("#email").To(b.HaveValue("a@b"))
			b.Navigate(crossSite(fixture("dom.html")))
			Expect(chromedp.Run(bounded(b), chromedp.Text("#heading"))).To(Equal("Library"))
			b.Prepare()
		}
	})

	It("works on new tabs, spawned tabs and views", func() {
		tab := b.NewTab().Navigate(fixture("dom.html"))
		Expect(chromedp.Run(bounded(tab.Immediate()), chromedp.Text("#emma"))).To(Equal("Emma"))
		Expect(chromedp.Run(bounded(spawn(tab, fixture("xpath.html"))), chromedp.Text("#cod"))).To(Equal("Cod"))
	})

	It("survives the end of a derived context", func() {
		tab := b.NewTab()
		ctx, cancel := context.WithCancel(tab.Context)
		Expect(chromedp.Run(ctx, chromedp.Evaluate[int]("1"))).To(Equal(1))
		cancel()
		Expect(chromedp.Run(bounded(tab), chromedp.Evaluate[int]("2"))).To(Equal(2))
		Expect("3").To(tab.EvaluateTo(3))
	})

	It("sets cookies with BrowserContextID", func() {
		tab := b.NewTab()
		Expect(chromedp.CallBrowser(tab.Context, storage.SetCookies, storage.SetCookiesParams{
			Cookies:          []*network.CookieParam{{Name: "reader", Value: "ada", URL: server.URL}},
			BrowserContextID: tab.BrowserContextID(),
		})).Error().NotTo(HaveOccurred())
		Expect("document.cookie").To(tab.Navigate(fixture("dom.html")).EvaluateTo("reader=ada"))
		Expect("document.cookie").NotTo(b.Navigate(fixture("dom.html")).EvaluateTo(ContainSubstring("reader")))
	})

	It("leaves dialogs to Biloba's handlers", func() {
		b.HandleConfirmDialogs().WithResponse(true)
		Expect(chromedp.Run(bounded(b), chromedp.Evaluate[bool](`confirm("from chromedp")`))).To(BeTrue())
	})
})
