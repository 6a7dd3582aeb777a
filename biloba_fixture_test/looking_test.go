package biloba_fixture_test

import (
	"fmt"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("States", func() {
	It("count aria-disabled as not enabled, and still let it be clicked", func() {
		visit(`<button id="pay" aria-disabled="true" onclick="window.clicks = (window.clicks ?? 0) + 1"><b>Pay</b></button>
			<div role="toolbar" aria-disabled="true"><button id="cut">Cut</button><button id="help" aria-disabled="false">Help</button></div>`)
		Expect(b.ByText("Pay")).NotTo(b.BeEnabled())
		Expect("#help").To(b.BeEnabled())
		expectIDs(b.ByRole("button").Disabled(), "pay", "cut")
		Expect(failureOf(func() { Expect("#pay").To(b.BeEnabled()) })).To(mention(`It has the attribute aria-disabled="true"`))
		Expect(failureOf(func() { Expect("#cut").To(b.BeEnabled()) })).To(mention(`Its ancestor <div role="toolbar">`))
		b.Click("#pay")
		b.Realistic().Click("#pay")
		Expect("clicks").To(b.EvaluateTo(2))
	})

	It("follow a label, and the text in it, to its control", func() {
		visit(`<label><input type="checkbox" id="terms" checked disabled><span>I accept</span> <a href="#">the terms</a></label>
			<label for="city"><b>City</b></label><input id="city">
			<x-box><template shadowrootmode="open"><label><input type="checkbox" checked><slot></slot></label></template>Gift</x-box>`)
		Expect(b.ByText("Gift")).To(b.BeChecked())
		Expect(b.ByText("I accept")).To(And(b.BeChecked(), Not(b.BeEnabled())))
		Expect(failureOf(func() { Expect("label").To(b.BeEnabled()) })).To(mention(`It labels <input id="terms"`, "disabled"))
		Expect("a").To(b.BeEnabled())
		Expect(b.ByText("City")).To(And(b.BeEnabled(), Not(b.BeFocused())))
		b.Click("#city")
		Expect(b.ByText("City")).To(b.BeFocused())
	})
})

var _ = Describe("A missing frame", func() {
	It("has no content, and is not waited for", func() {
		visit(`<iframe id="outer" src="` + crossSite(servePage(`<p>Card</p><iframe srcdoc="<p>Code"></iframe>`)) + `"></iframe>`)
		outer := b.WithTimeout(never).Frame("#outer")
		Eventually("p").Should(outer.Frame("iframe").Exist())
		b.InvokeOn("#outer", "remove")
		for _, frame := range []*biloba.Biloba{outer, outer.Frame("iframe")} {
			Expect("p").NotTo(Or(frame.Exist(), frame.EachHaveProperty("id")))
			Expect("p").To(And(frame.HaveCount(0), frame.EachHaveInnerText(), frame.EachHaveProperty("id", BeEmpty())))
			Expect(frame.HasElement("p")).To(BeFalse())
			Expect(frame.Count("p")).To(BeZero())
			Expect([]any{frame.InnerTextForEach("p"), frame.GetPropertyForEach("p", "id"), frame.GetPropertiesForEach("p", "id")}).To(HaveEach(BeEmpty()))
			for _, matcher := range []OmegaMatcher{frame.Exist(), frame.HaveCount(1), frame.EachHaveInnerText("Card"), frame.EachHaveProperty("id")} {
				Expect(failureOf(func() { Expect("p").To(matcher) })).To(mention("could not find a frame matching `#outer`"))
			}
			Expect(failureOf(func() { frame.Immediate().ClickEach("p") })).To(mention("could not find a frame"))
		}
	})
})

var _ = Describe(">>> after a frame", func() {
	BeforeEach(func() {
		visit(`<iframe id="near" class="pane" srcdoc="<p>Declined"></iframe><iframe id="far" src="` + crossSite(servePage(`<p>Declined`)) + `"></iframe>
			<div id="host" class="pane"><template shadowrootmode="open"><b>Card</b><iframe id="deep" srcdoc="<p>Declined"></iframe></template></div>`)
	})

	DescribeTable("is refused at once", func(selector any, frame string) {
		Expect(promptFailureOf(func() { Eventually(selector, never).ShouldNot(b.Exist()) })).To(mentionCause(invalidSelector, fmt.Sprintf("b.Frame(%q)", frame)))
	},
		Entry("of the same origin", "#near >>> p", "#near"),
		Entry("of another site", "#far>>>p", "#far"),
		Entry("in a shadow root", "#host >>> #deep >>> p", "#host >>> #deep"),
		Entry("that is not there yet", "main iframe.late >>> p", "main iframe.late"),
		Entry("in a list", "h1, #near >>> p", "#near"),
		Entry("in a locator", b.ByText("Declined").Within("#near >>> body"), "#near"),
	)

	It("works for the hosts among the matches, but does not find nothing in silence", func() {
		Expect(".pane >>> b").To(b.HaveText("Card"))
		Expect("#host >>> iframe").To(b.Exist())
		Expect("* >>> p").NotTo(b.Exist())
		Expect(failureOf(func() { Expect(".pane >>> p").NotTo(b.Exist()) })).To(mention(`<iframe id="near"`, "b.Frame"))
	})
})

var _ = Describe("A backward axis of XPath", func() {
	here := b.XPath("#here")

	DescribeTable("gives the nearest match, and all matches in document order", func(x biloba.XPath, nearest string, all ...string) {
		visit(`<div id="outer" class="card"><button id="b1"></button><div id="inner" class="card"><div id="row">
			<p id="p1"><i id="i1"></i></p><p id="p2"><i id="i2"></i></p><p id="here"></p></div><button id="b2"></button></div></div>`)
		Expect(x).To(b.HaveProperty("id", nearest))
		expectIDs(x, all...)
	},
		func(x biloba.XPath, _ string, _ ...string) string { return x.String() },
		Entry(nil, here.PrecedingSibling(), "p2", "p1", "p2"),
		Entry(nil, here.PrecedingSibling("p").Child(), "i2", "i1", "i2"),
		Entry(nil, here.PrecedingSibling().Last(), "p1", "p1"),
		Entry(nil, here.Ancestor().HasAttr("id"), "here", "outer", "inner", "row", "here"),
		Entry(nil, here.Ancestor("div").WithClass("card"), "inner", "outer", "inner"),
		Entry(nil, here.AncestorNotSelf("div").Descendant("button"), "b2", "b1", "b2"),
		Entry(nil, b.XPath("//*[@id='here']/preceding::i"), "i2", "i1", "i2"),
		Entry(nil, b.XPath("(//*[@id='here']/ancestor::div)"), "outer", "outer", "inner", "row"),
		Entry(nil, b.XPath("//i[ancestor::div] | //button"), "b1", "b1", "i1", "i2", "b2"),
	)
})

var _ = Describe("The nil tab that Find gives", func() {
	It("is explained as a receiver and as a subject", func() {
		tab := b.AllTabs().Find(b.TabWithTitle("Receipt"))
		Expect(func() { tab.Click("a") }).To(PanicWith(mention("Tabs.Find gives nil", "HaveSpawnedTab")))
		Expect(func() { tab.Realistic() }).To(PanicWith(mention("Tabs.Find gives nil")))
		Expect(promptFailureOf(func() { Eventually(tab, never).Should(b.HaveTitle("Receipt")) })).To(mention("Tabs.Find gives nil"))
		Expect(failureOf(func() { Expect(tab).NotTo(b.HaveOutline("main")) })).To(mention("Tabs.Find gives nil"))
	})
})

var _ = onBothTracks("A form with fields named like its members", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	It("is read and operated like any other", func() {
		visit(`<main><form id="signup" class="wide" aria-label="Sign up" onsubmit="window.sent = true; return false" style="padding:20px;text-transform:capitalize">
				<label>e-mail <input id="mail"></label><label><input type="checkbox" id="news"> News</label><select id="plan"><option>A<option>B</select>
				<button>Join</button><b hidden>Thanks</b></form><p>After</p></main>
			<script>
				const form = document.forms[0], names = ["control", "value", "disabled", "checked", "type", "host", "contentWindow", "labels", "form"];
				for (let type = HTMLFormElement.prototype; type; type = Object.getPrototypeOf(type)) names.push(...Object.getOwnPropertyNames(type));
				form.append(...names.map((name) => Object.assign(document.createElement("input"), {type: "hidden", name, value: "field"})));
			</script>`)
		form := b.ByRole("form").WithName("Sign up")
		Expect(form).To(And(b.BeVisible(), b.BeEnabled(), b.BeInViewport(), b.BeClickable(), Not(b.BeFocused()), b.HaveClass("wide"), b.HaveAttribute("id", "signup")))
		Expect(form).To(And(b.HaveText(ContainSubstring("Join")), b.HaveInnerText(ContainSubstring("Join")), b.HaveComputedStyle("padding-top", "20px")))
		Expect(form).To(And(b.HaveProperty("id", "signup"), b.HaveProperty("style.padding", "20px"), b.HaveProperty("name.value", "field")))
		Expect(b.GetBoundingBox(form).Width).To(BeNumerically(">", 40))
		Expect(b.ByText("After").Or(b.ByTestID("none")).Or(b.ByLabel("E-Mail").Within(form.Containing("button").ContainingText("News")))).To(b.HaveCount(2))
		Expect(b).To(b.HaveOutline("main\n form \"Sign up\"\n  button \"Join\"\n paragraph"))
		Expect(b.A11yOutline(form)).To(HavePrefix(`form "Sign up"`))
		Expect(failureOf(func() { Expect("b").To(b.BeVisible()) })).To(mention("its hidden attribute"))
		Expect(failureOf(func() { b.Click("#signip") })).To(mention("Did you mean `#signup`"))
		Expect(failureOf(func() { Expect(form).NotTo(b.Exist()) })).To(mention(`<form id="signup" class="wide">`))

		view := track(b)
		view.SetValue(b.ByLabel("e-mail"), "a")
		view.Type("#mail", "b")
		view.SetValue("#news", true)
		view.SetValue("#plan", "B")
		view.Hover(form)
		view.ScrollIntoView(form)
		view.ScrollWheel(form, 0, 1)
		view.Click(form, b.At(2, 2))
		view.DblClick(form)
		view.Tap(form, b.At(2, 2))
		view.DragTo("p", form)
		Eventually("#mail").Should(view.Fill("ab"))
		Eventually(b.ByText("Join")).Should(view.Click())
		Expect("[mail.value, plan.value, sent]").To(b.EvaluateTo([]any{"ab", "B", true}))
		Expect(b.CaptureScreenshotOf(form)).NotTo(BeEmpty())
	})
})
