package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Realistic aim", func() {
	const blankImage = `src="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>"`
	drawing := func(attributes, shapes string) string {
		return `<svg width="300" height="300" fill="none" stroke="blue" ` + attributes + `>` + shapes + `</svg>`
	}
	// expectToReach checks that each kind of input aimed at #it arrives at the element with this id.
	expectToReach := func(id string) {
		GinkgoHelper()
		Expect("#it").To(b.Realistic().BeClickable())
		b.Realistic().Hover("#it")
		Expect(takeEventNames(b, "mousemove")).To(ContainElement("mousemove " + id))
		b.Realistic().Click("#it")
		Expect(takeEventNames(b, "click")).To(ContainElement("click " + id))
	}

	DescribeTable("finds a point on", func(html, id string) {
		visit(html + recorder)
		expectToReach(id)
	},
		Entry("a bent path", drawing("", `<path id="it" d="M10 10V250H280" stroke-width="2"/>`), "it"),
		Entry("a curved hairline", drawing("", `<path id="it" d="M10 290Q10 10 290 13" stroke-width=".5"/>`), "it"),
		Entry("a level line", drawing("", `<line id="it" x1="10" x2="200" y1="30.5" y2="30.5"/>`), "it"),
		Entry("a dashed ring", drawing("", `<circle id="it" cx="150" cy="150" r="97" stroke-width="3" stroke-dasharray="4 30"/>`), "it"),
		Entry("one slice of a doughnut chart", drawing("", `<circle id="it" cx="150" cy="150" r="100" stroke-width="9" pathLength="100" stroke-dasharray="1 99" stroke-dashoffset="-31"/>`), "it"),
		Entry("a path under transforms and a viewBox", drawing(`viewBox="-5 -5 30 30" style="rotate:20deg;margin:60px;zoom:1.2"`,
			`<g transform="skewX(10) translate(1 2)"><polyline id="it" points="0,0 0,17 15,17" stroke-width=".2"/></g>`), "it"),
		Entry("a group of thin shapes", drawing("", `<g id="it"><path id="edge" d="M10 10V250H280"/></g>`), "edge"),
		Entry("a reused shape", drawing("", `<defs><path id="bend" d="M10 10V250H280" stroke-width="3"/></defs><use id="it" href="#bend"/>`), "it"),
		Entry("a path that is far larger than the viewport", `<svg width="4000" height="4000"><path id="it" d="M5 3000V3900H3000V3000" fill="none" stroke="red"/></svg>`, "it"),
		Entry("a link that wraps", `<p style="width:100px;font:16px/40px monospace">aaaaaaaa <a id="it">b c</a>ccccccc</p>`, "it"),
		Entry("a thin clip-path", `<div id="it" style="width:300px;height:300px;clip-path:polygon(0 0,3% 0,3% 97%,100% 97%,100% 100%,0 100%)"></div>`, "it"),
		Entry("a round element with its middle covered", `<div id="it" style="width:200px;height:200px;border-radius:50%"></div>
			<div style="position:absolute;left:38px;top:38px;width:140px;height:140px"></div>`, "it"),
		Entry("a rotated bar", `<div id="it" style="margin:200px;width:300px;height:3px;rotate:33deg"></div>`, "it"),
		Entry("a wrapper of no height", `<div id="it"><b id="float" style="float:left;margin:20px">text</b></div>`, "float"),
		Entry("long content in a small scroller", `<div style="margin-top:90px;height:30px;overflow:auto"><div id="it" style="height:5000px"></div></div>`, "it"),
		Entry("a round area of an image map", `<div style="height:2000px"></div><img usemap="#m" width="300" height="200" `+blankImage+`>
			<map name="m"><area id="it" shape="circle" coords="250,40,8" href="#"></map>`, "it"),
		Entry("a bent area of an image map", `<img usemap="#m" width="300" height="200" `+blankImage+`>
			<map name="m"><area id="it" shape="poly" coords="0,0,6,0,6,194,300,194,300,200,0,200" href="#"><area shape="default" href="#"></map>`, "it"),
	)

	DescribeTable("goes through to the control around", func(html, id string) {
		visit(`<style>.through { pointer-events: none }</style>` + html + recorder)
		expectToReach(id)
	},
		Entry("the text of a button", `<button id="send"><b id="it" class="through">Send</b></button>`, "send"),
		Entry("the icon of a link", `<a id="home" href="#"><span class="through"><svg id="it" width="20" height="20"></svg></span></a>`, "home"),
		Entry("the text of a label", `<label id="terms"><input type="checkbox"><span id="it" class="through">Agree</span></label>`, "terms"),
		Entry("the text of a menu item", `<div id="item" role="menuitem"><span id="it" class="through">Copy</span></div>`, "item"),
		Entry("text under a ripple", `<button style="position:relative"><b id="it" class="through">Send</b><i id="ripple" style="position:absolute;inset:0"></i></button>`, "ripple"),
		Entry("text under the control's own pseudo-element", `<style>a::after { content: ""; position: absolute; inset: 0 }</style><a id="card" href="#"><b id="it">More</b></a>`, "card"),
		Entry("slotted text", `<div><template shadowrootmode="open"><button id="inner"><slot style="pointer-events:none"></slot></button></template><b id="it">Send</b></div>`, "inner"),
		Entry("a label that floats over its field", `<input id="mail"><label id="it" for="mail" class="through" style="position:absolute;left:12px">Mail</label>`, "mail"),
	)

	DescribeTable("says what is wrong with", func(html, reason string) {
		visit(html + recorder)
		Expect(failureOf(func() { b.Realistic().Click("#it") })).To(mention("#it", reason))
		Expect(failureOf(func() { b.Realistic().Hover("#it") })).To(mention(reason))
		Expect("#it").NotTo(b.Realistic().BeClickable())
		Expect(takeEvents(b, "pointerdown")).To(BeEmpty())
	},
		Entry("a button that takes no clicks", `<div role="tab"><button id="it" style="pointer-events:none">Send</button></div>`, "takes no clicks: it has pointer-events: none"),
		Entry("the text of such a button", `<label><button style="pointer-events:none"><b id="it">Send</b></button></label>`, "takes no clicks"),
		Entry("a layer that takes no clicks, though a button on it does", `<div id="it" style="pointer-events:none;position:fixed;inset:0"><button style="pointer-events:auto">x</button></div>`, "takes no clicks"),
		Entry("such text outside any control", `<p><b id="it" style="pointer-events:none">Note</b></p>`, "takes no clicks"),
		Entry("such text in a button that is covered", `<button><b id="it" style="pointer-events:none">Send</b></button><div id="veil" style="position:fixed;inset:0"></div>`, `is covered by <div id="veil">`),
		Entry("what an ancestor's pseudo-element covers", `<style>.busy::before { content: ""; position: absolute; inset: 0 } .busy::after { content: "…" }</style>
			<form class="busy"><button id="it">Send</button></form>`, `is covered by the ::before pseudo-element of <form class="busy">`),
		Entry("what lies behind its parent", `<div id="card"><button id="it" style="position:relative;z-index:-1">Send</button></div>`, `is drawn behind its ancestor <div id="card">`),
		Entry("what overflows a box that cannot scroll", `<div id="strip" style="width:100px;overflow:clip"><button id="it" style="margin-left:200px">Send</button></div>`, `<div id="strip"> has overflow: clip`),
		Entry("what is outside an ancestor's clip-path", `<div id="mask" style="clip-path:inset(0 50% 0 0)"><button id="it" style="margin-left:80%">Send</button></div>`, `is clipped away by <div id="mask">`),
		Entry("what is fixed outside the viewport", `<button id="it" style="position:fixed;left:-300px">Send</button>`, "cannot be scrolled into the viewport"),
		Entry("inert content", `<div inert><button id="it">Send</button></div>`, "inert"),
		Entry("a shape with no paint", drawing("", `<rect id="it" width="50" height="50" stroke="none"/>`), "has no surface for the pointer to hit"),
	)

	It("says that a position is off the element, and scrolls to one that is on it", func() {
		visit(`<div style="height:200px;overflow:auto"><div id="it" style="width:100px;height:5000px"></div></div>` + recorder)
		Expect(failureOf(func() { b.Realistic().Click("#it", b.At(150, 10)) })).To(And(mention("does not show at At(150, 10)"), Not(MatchRegexp(covered))))
		b.Realistic().Click("#it", b.At(20, 1300))
		Expect(takeEvents(b, "click")).To(ConsistOf(near(20, 1300)))
	})

	It("does not scroll to an element that shows enough of itself", func() {
		visit(`<div style="height:calc(100vh - 150px)"></div><div id="cut" style="height:200px"></div><main style="height:6000px"></main>` + recorder)
		b.Realistic().Click("#cut")
		Expect(takeEvents(b, "click")).To(ConsistOf(HaveField("Y", BeNumerically("~", 100, 1))))
		Expect("scrollY").To(b.EvaluateTo(0))
		b.Run("scrollTo(0, 900)")
		b.Realistic().Hover("main")
		b.Realistic().Click("main")
		Expect("scrollY").To(b.EvaluateTo(900))
	})
})

var _ = Describe("A realistic HTML drag", func() {
	const board = `<p id="card" draggable="true">card</p><p id="wall">wall</p><p id="pile" ondragover="event.preventDefault()">pile</p>` + recorder
	endings := []string{"pointerup", "mouseup", "click", "drop", "dragend"}
	expectButtonFree := func() {
		GinkgoHelper()
		b.Realistic().Hover("#wall")
		Expect(takeEvents(b, "pointermove", "mousemove")).To(HaveEach(HaveField("Buttons", 0)))
		b.Realistic().Click("#wall")
		Expect(takeEventNames(b, append(endings, "pointerdown")...)).To(Equal([]string{"pointerdown wall", "pointerup wall", "mouseup wall", "click wall"}))
		Expect(":active").NotTo(b.Exist())
	}

	It("ends with dragend, whether or not the drop is taken", func() {
		visit(board)
		b.Realistic().DragTo("#card", "#pile")
		Expect(takeEventNames(b, endings...)).To(Equal([]string{"drop pile", "dragend card"}))
		Expect(":active").NotTo(b.Exist())
		b.Realistic().DragTo("#card", "#wall")
		Expect(takeEventNames(b, endings...)).To(Equal([]string{"dragend card"}))
		expectButtonFree()
	})

	It("is called off when its target goes", func() {
		visit(board + `<script>card.ondragstart = () => pile.remove()</script>`)
		Expect(failureOf(func() { b.Realistic().DragTo("#card", "#pile") })).To(mentionCause(notFound, "#pile"))
		Eventually(`peekEvents("dragend")`).Should(b.EvaluateTo(HaveLen(1)))
		Expect(takeEventNames(b, endings...)).To(Equal([]string{"dragend card"}))
		expectButtonFree()
	})

	It("does not start when its target is inert", func() {
		visit(board + `<script>pile.inert = true</script>`)
		Expect(failureOf(func() { b.Realistic().DragTo("#card", "#pile") })).To(mention("#pile", "inert"))
		Expect(takeEvents(b, "pointerdown")).To(BeEmpty())
	})

	It("leaves no button held for the next spec", func() {
		page := visit(board)
		b.Realistic().DragTo("#card", "#pile")
		b.Prepare()
		b.Navigate(page)
		expectButtonFree()
	})
})
