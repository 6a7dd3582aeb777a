package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Dialogs", onOtherBrowsers, func() {
	It("are answered by default, and recorded", func() {
		Expect(b.Dialogs().MostRecent()).To(BeNil())
		Expect(`[alert("a"), confirm("c"), prompt("p", "usual")]`).To(b.EvaluateTo([]any{nil, false, nil}))
		Expect(b.Dialogs()).To(HaveExactElements(
			And(HaveField("Type", biloba.DialogTypeAlert), HaveField("Message", "a"), HaveField("Autohandled", true)),
			Equal(&biloba.Dialog{Type: biloba.DialogTypeConfirm, Message: "c", Autohandled: true}),
			Equal(&biloba.Dialog{Type: biloba.DialogTypePrompt, Message: "p", DefaultPrompt: "usual", Autohandled: true}),
		))
	})

	It("go to the latest handler that matches their type and message", func() {
		b.HandleConfirmDialogs().MatchingMessage(HavePrefix("Erase")).WithResponse(true)
		spare := b.HandleConfirmDialogs().MatchingMessage("Erase all?").WithResponse(false)
		b.HandlePromptDialogs().WithResponse(true)
		Expect(`[confirm("Erase one?"), confirm("Erase all?"), confirm("Leave?")]`).To(b.EvaluateTo([]bool{true, false, false}))
		Expect(b.Dialogs()).To(HaveExactElements(HaveField("Autohandled", false), HaveField("Autohandled", false), HaveField("Autohandled", true)))

		b.RemoveDialogHandler(spare)
		Expect(`confirm("Erase all?")`).To(b.EvaluateTo(true))
	})

	It("mark an alert as handled", func() {
		b.HandleAlertDialogs().MatchingMessage("Saved")
		b.Run(`alert("Saved")`)
		Expect(b.Dialogs().MostRecent().Autohandled).To(BeFalse())
	})

	It("answer a prompt with text, with its default, or not at all", func() {
		b.HandlePromptDialogs().MatchingMessage("default").WithResponse(true)
		b.HandlePromptDialogs().MatchingMessage("empty").WithResponse(true).WithText("")
		b.HandlePromptDialogs().MatchingMessage("cancel").WithResponse(false).WithText("unused")
		b.HandlePromptDialogs().MatchingMessage("text").WithResponse(true).WithText(`it's "mine"`)
		Expect(`["default", "empty", "cancel", "text"].map(m => prompt(m, "usual"))`).To(b.EvaluateTo([]any{"usual", "", nil, `it's "mine"`}))
		Expect(b.Dialogs().MostRecent()).To(Equal(&biloba.Dialog{
			Type: biloba.DialogTypePrompt, Message: "text", DefaultPrompt: "usual", HandleResponse: true, HandleText: `it's "mine"`,
		}))
	})

	It("can be filtered", func() {
		b.Run(`alert("one"); confirm("one more"); confirm("two"); alert("three")`)
		Expect(b.Dialogs().OfType(biloba.DialogTypeConfirm).MostRecent().Message).To(Equal("two"))
		Expect(b.Dialogs().MatchingMessage(HavePrefix("one"))).To(HaveLen(2))
		Expect(b.Dialogs().MatchingMessage("one")).To(HaveLen(1))
		Expect(b.Dialogs().OfType(biloba.DialogTypePrompt)).To(BeEmpty())
	})

	It("belong to one tab", func() {
		tab := b.NewTab()
		tab.HandleConfirmDialogs().WithResponse(true)
		Expect(`confirm("root")`).To(b.EvaluateTo(false))
		Expect(`confirm("tab")`).To(tab.EvaluateTo(true))
		Expect(tab.Dialogs()).To(ConsistOf(HaveField("Message", "tab")))
	})

	It("do not block loading or clicking", func() {
		b.HandleConfirmDialogs().WithResponse(true)
		visit(`<script>alert("loading")</script><button onclick="this.textContent = confirm('Sure?')">ask</button>`)
		b.Click("button")
		Expect("button").To(b.HaveInnerText("true"))
		Expect(b.Dialogs()).To(HaveLen(2))
	})

	Describe("before unloading", func() {
		const guarded = `<a href="/dom.html">leave</a><script>addEventListener("beforeunload", e => e.preventDefault())</script>`
		var url string
		BeforeEach(func() { url = visit(guarded) })

		It("are accepted by default", func() {
			b.Click("a")
			Eventually(b).Should(b.HaveTitle("DOM"))
			Expect(b.Dialogs()).To(ConsistOf(&biloba.Dialog{Type: biloba.DialogTypeBeforeunload, HandleResponse: true, Autohandled: true}))
		})

		DescribeTable("can keep the page", func(handle func(*biloba.Biloba) *biloba.DialogHandler) {
			handle(b).WithResponse(false)
			b.Click("a")
			Eventually(b.Dialogs).Should(ConsistOf(HaveField("HandleResponse", false)))
			Expect(b).To(b.HaveURL(url))
		},
			Entry("HandleBeforeunloadDialogs", (*biloba.Biloba).HandleBeforeunloadDialogs),
			Entry("HandleBeforeUnloadDialogs", (*biloba.Biloba).HandleBeforeUnloadDialogs),
		)

		It("fail a Navigate that they stop, but never stop Prepare", func() {
			b.HandleBeforeunloadDialogs().WithResponse(false)
			b.Click("body") // Chrome only asks on a page that someone has used
			Expect(failureOf(func() { b.Navigate(fixture("dom.html")) })).To(mention("dom.html"))
			b.Prepare()
			Expect(b).To(b.HaveURL("about:blank"))
			Expect(b.Dialogs()).To(BeEmpty())
		})
	})
})
