package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Reading the DOM", func() {
	BeforeEach(func() { b.Navigate(fixture("dom.html")) })

	It("tells whether an element exists", func() {
		Expect(b.HasElement(".book")).To(BeTrue())
		Expect(b.HasElement(b.XPath("table"))).To(BeFalse())
		Expect(b.XPath("h1")).To(b.Exist())
		Expect("table").NotTo(b.Exist())
		Expect(failureOf(func() { Expect("table.prices").To(b.Exist()) })).To(mention("table.prices"))
		Expect(failureOf(func() { Expect("#emma").NotTo(b.Exist()) })).To(mention("#emma"))
	})

	It("counts", func() {
		Expect(b.Count(".book")).To(Equal(3))
		Expect(b.Count("table")).To(BeZero())
		Expect(".lent").To(b.HaveCount(2))
		Expect("table").To(b.HaveCount(0))
		Expect(b.XPath("li")).To(b.HaveCount(BeNumerically(">", 2)))
		Expect(".lent").To(b.HaveCount(Equal(2)))
		Expect(failureOf(func() { Expect(".book").To(b.HaveCount(17)) })).To(mention(".book", "3", "17"))
	})

	It("reads the rendered text of the first match", func() {
		Expect(b.InnerText(".book")).To(Equal("Emma"))
		Expect("#partly").To(b.HaveInnerText("Open daily"))
		Expect(".book").To(b.HaveInnerText(HavePrefix("Em")))
		Expect(".book").NotTo(b.HaveInnerText("Em"))
		Expect(failureOf(func() { Expect(".book").To(b.HaveInnerText("Walden")) })).To(mention(".book", "Emma", "Walden"))
	})

	It("reads the text of every match", func() {
		Expect(b.InnerTextForEach(".lent")).To(Equal([]string{"Emma", "Walden"}))
		Expect(b.InnerTextForEach("table")).To(Equal([]string{}))
		Expect(".lent").To(b.EachHaveInnerText("Emma", HavePrefix("W")))
		Expect(".lent").NotTo(b.EachHaveInnerText("Walden", "Emma"))
		Expect(".lent").To(b.EachHaveInnerText(ContainElement("Walden")))
		Expect("h1").To(b.EachHaveInnerText("Library"))
		Expect("table").To(b.EachHaveInnerText())
		Expect(".lent").NotTo(b.EachHaveInnerText())
		Expect(failureOf(func() { Expect(".lent").To(b.EachHaveInnerText("Emma", "Dune")) })).To(mention(".lent", "Walden", "Dune"))
	})

	It("checks one class by name, or all of them with a matcher", func() {
		Expect(".book").To(b.HaveClass("lent"))
		Expect(".book").NotTo(b.HaveClass("len"))
		Expect(".book").To(b.HaveClass(Equal([]string{"book", "lent"})))
		Expect("#books").To(b.HaveClass(BeEmpty()))
		Expect(failureOf(func() { Expect("#ulysses").To(b.HaveClass("lent")) })).To(mention("#ulysses", "book", "lent"))
	})

	It("reads the text and classes of SVG", func() {
		visit(`<svg><text class="label" y="20">Axis</text></svg>`)
		Expect("text").To(And(b.HaveClass("label"), b.HaveInnerText("Axis")))
	})

	It("keeps polling a matcher while the element is missing", func() {
		b.Run(`setTimeout(() => document.body.insertAdjacentHTML("beforeend", "<p id='late' class='new'>here</p>"), 50)`)
		Eventually("#late").Should(SatisfyAll(b.HaveInnerText("here"), b.HaveClass("new"), b.BeVisible(), b.BeEnabled()))
	})

	DescribeTable("says that nothing matches", func(matcher func() OmegaMatcher) {
		Expect(failureOf(func() { Expect("#absent").To(matcher()) })).To(mentionCause(notFound, "#absent"))
	},
		Entry("BeVisible", func() OmegaMatcher { return b.BeVisible() }),
		Entry("BeEnabled", func() OmegaMatcher { return b.BeEnabled() }),
		Entry("HaveInnerText", func() OmegaMatcher { return b.HaveInnerText("") }),
		Entry("HaveClass", func() OmegaMatcher { return b.HaveClass(BeEmpty()) }),
		Entry("HaveProperty", func() OmegaMatcher { return b.HaveProperty("id", BeNil()) }),
		Entry("HaveValue", func() OmegaMatcher { return b.HaveValue(BeNil()) }),
	)
})

var _ = DescribeTable("Visibility", func(html string, visible bool) {
	visit(html)
	if visible {
		Expect("#it").To(b.BeVisible())
	} else {
		Expect("#it").NotTo(b.BeVisible())
		Expect(failureOf(func() { Expect("#it").To(b.BeVisible()) })).To(mention("#it", "visible"))
	}
},
	Entry("text", `<p id="it">x</p>`, true),
	Entry("an empty block, which has a width", `<div id="it"></div>`, true),
	Entry("a fixed element", `<p id="it" style="position: fixed">x</p>`, true),
	Entry("a transparent element", `<p id="it" style="opacity: 0">x</p>`, true),
	Entry("a covered element", `<p id="it">x</p><div style="position: fixed; inset: 0; background: red"></div>`, true),
	Entry("an element off screen", `<p id="it" style="margin-top: 5000px">x</p>`, true),
	Entry("an SVG shape", `<svg><circle id="it" r="9"/></svg>`, true),
	Entry("a level SVG line", `<svg><line id="it" x2="50" stroke="red"/></svg>`, true),
	Entry("display: contents around an element", `<div id="it" style="display: contents"><p>x</p></div>`, true),
	Entry("display: contents around text", `<div id="it" style="display: contents">x</div>`, true),
	Entry("a visible child of a hidden parent", `<div style="visibility: hidden"><p id="it" style="visibility: visible">x</p></div>`, true),
	Entry("the summary of closed details", `<details><summary id="it">x</summary></details>`, true),
	Entry("the content of open details", `<details open><p id="it">x</p></details>`, true),
	Entry("no size", `<div id="it" style="width: 0; height: 0"></div>`, false),
	Entry("display: none", `<p id="it" style="display: none">x</p>`, false),
	Entry("a hidden ancestor", `<div hidden><p id="it">x</p></div>`, false),
	Entry("visibility: hidden", `<div style="visibility: hidden"><p id="it">x</p></div>`, false),
	Entry("a hidden SVG shape", `<svg><g display="none"><circle id="it" r="9"/></g></svg>`, false),
	Entry("display: contents around hidden content", `<div id="it" style="display: contents"><p hidden>x</p></div>`, false),
	Entry("the content of closed details", `<details><summary>s</summary><p id="it">x</p></details>`, false),
	Entry("a closed dialog", `<dialog><p id="it">x</p></dialog>`, false),
)

var _ = DescribeTable("Being enabled", func(html string, enabled bool) {
	visit(html)
	if enabled {
		Expect("#it").To(b.BeEnabled())
	} else {
		Expect("#it").NotTo(b.BeEnabled())
		Expect(failureOf(func() { Expect("#it").To(b.BeEnabled()) })).To(mention("#it", "enabled"))
	}
},
	Entry("a button", `<button id="it">x</button>`, true),
	Entry("a hidden button", `<button id="it" hidden>x</button>`, true),
	Entry("a paragraph", `<p id="it">x</p>`, true),
	Entry("a button in the legend of a disabled fieldset", `<fieldset disabled><legend><button id="it">x</button></legend></fieldset>`, true),
	Entry("a disabled button", `<button id="it" disabled>x</button>`, false),
	Entry("a field in a disabled fieldset", `<fieldset disabled><p><input id="it"></p></fieldset>`, false),
	Entry("a custom element with a disabled property", `<x-button id="it">x</x-button><script>it.disabled = true</script>`, false),
)
