package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

const screenReaderOnly = `position:absolute;width:1px;height:1px;margin:-1px;padding:0;border:0;overflow:hidden;`

var _ = Describe("Clipping", func() {
	const it = `<button id="it" onclick="window.clicked = true">Buy</button>`
	box := func(style, content string) string { return `<div id="box" style="` + style + `">` + content + `</div>` }
	placed := func(style string) string { return `<button id="it" style="` + style + `">Buy</button>` }

	DescribeTable("hides a box and its content, and takes no input", func(style, cause string) {
		visit(box(style, `<p>`+it+` now</p>`))
		for _, selector := range []any{"#box", "#it", b.XPath("//p/text()")} {
			Expect(selector).NotTo(b.BeVisible())
		}
		Expect(failureOf(func() { Expect("#it").To(b.BeVisible()) })).To(mention(`Its ancestor <div id="box">`, cause))
		Expect(failureOf(func() { b.Click("#it") })).To(mentionCause(notVisible, cause))
		Expect(failureOf(func() { b.Realistic().Click("#it") })).To(MatchRegexp(notVisible))
		b.ClickEach("#it")
		Expect("window.clicked").To(b.EvaluateTo(BeNil()))
	},
		EntryDescription("%[1]s"),
		Entry(nil, "height:0;overflow:hidden", "is collapsed: it has overflow: hidden"),
		Entry(nil, "max-height:0;overflow-y:auto;border:1px solid", "is collapsed"),
		Entry(nil, "width:0;overflow-x:clip", "is collapsed"),
		Entry(nil, "height:0;contain:paint", "contain: paint"),
		Entry(nil, "clip-path:inset(0 0 100%)", "clipped to nothing by clip-path: inset("),
		Entry(nil, "clip-path:inset(50% round 4px)", "clip-path"),
		Entry(nil, "clip-path:xywh(0 0 100% 0)", "clip-path"),
		Entry(nil, "clip-path:circle(0 at 10px 10px)", "clip-path"),
		Entry(nil, "clip-path:polygon(0 0, 100% 0, 100% 0, 0 0)", "clip-path"),
		Entry(nil, "transform:scale(0)", "scaled to nothing by transform"),
		Entry(nil, "scale:1 0", "scaled to nothing by scale: 1 0"),
	)

	DescribeTable("hides", func(page, cause string) {
		visit(page)
		Expect(failureOf(func() { Expect("#it").To(b.BeVisible()) })).To(mention(cause))
		Expect("#it").NotTo(b.BeInViewport())
	},
		Entry("a grid row of no height", `<div id="it" style="display:grid;grid-template-rows:0fr">`+box("overflow:hidden", "Terms")+`</div>`, `its content is clipped: <div id="box">`),
		Entry("a slide beside its window", box("width:100px;overflow:hidden;white-space:nowrap", placed("margin-left:100px")), "lies outside it"),
		Entry("a drawer that has slid out", box("overflow:clip", placed("translate:-100%")), "lies outside it"),
		Entry("what is positioned in the box", box("height:0;overflow:hidden;position:relative", placed("position:absolute")), "collapsed"),
		Entry("what is fixed in a transformed box", box("height:0;overflow:hidden;translate:1px", placed("position:fixed")), "collapsed"),
		Entry("a scroller in a collapsed box", box("height:0;overflow:hidden", `<div style="height:50px;overflow:auto"><p style="height:99px"></p>`+it+`</div>`), "collapsed"),
		Entry("what is slotted into a collapsed box", `<div><template shadowrootmode="open">`+box("height:0;overflow:hidden", "<slot></slot>")+`</template>`+it+`</div>`, "collapsed"),
		Entry("a spinner in a collapsed box", `<style>@keyframes spin{to{transform:rotate(1turn)}}</style>`+box("height:0;overflow:hidden", placed("animation:spin 1s infinite")), "collapsed"),
		Entry("text for screen readers", placed(screenReaderOnly+"clip:rect(0,0,0,0)"), "It is clipped to nothing by clip: rect("),
	)

	DescribeTable("leaves visible", func(page string) {
		visit(page)
		Expect("#box").To(b.BeVisible())
		Expect("#it").To(b.BeVisible())
		b.Click("#it")
	},
		Entry("what is scrolled out", box("height:40px;overflow:auto", `<p style="height:900px"></p>`+it)),
		Entry("what is scrolled out of a scroller in a frame of its size", box("overflow:hidden", `<div style="height:40px;overflow:auto"><p style="height:900px"></p>`+it+`</div>`)),
		Entry("what is scrolled out to the left", box("width:99px;overflow:auto;direction:rtl", placed("margin-right:900px"))),
		Entry("what a script has scrolled out", box("height:40px;overflow:hidden", it+`<p style="height:900px"></p>`)+`<script>box.scrollTop = 500</script>`),
		Entry("what is below a locked viewport", `<body style="overflow:hidden;height:0">`+box("margin-top:3000px", it)),
		Entry("what is laid out only when it is scrolled to", `<main style="overflow:hidden">`+box("content-visibility:auto;overflow:hidden;margin-top:9000px", it)+`</main>`),
		Entry("what shows in part", box("height:5px;overflow:hidden", it)),
		Entry("a float in a box of no height", box("", placed("float:left"))),
		Entry("what is positioned past the box", box("height:0;overflow:hidden", placed("position:absolute"))),
		Entry("what is fixed past the box", box("height:0;overflow:hidden;position:relative", placed("position:fixed"))),
		Entry("the top layer", box("height:0;overflow:hidden;translate:1px", `<dialog id="d">`+it+`</dialog>`)+`<script>d.showModal()</script>`),
		Entry("overflow on an inline box", box("display:inline;overflow:hidden", it)),
		Entry("clip without a position", box("clip:rect(0,0,0,0)", it)),
		Entry("a shape with an area", box("clip-path:inset(0 calc(100% - 40px) 0 0)", it)),
		Entry("a rule", box("", `<hr id="it">`)),
		Entry("a panel that has begun to open", box("height:0;overflow:hidden", it)+`<script>box.animate({height: ["0px", "50px"]}, 1e8)</script>`),
	)

	It("lets an action reach what a script could scroll to", func() {
		visit(box("height:40px;overflow:hidden", `<p style="height:900px"></p>`+it))
		b.Click("#it")
		b.ScrollIntoView("#it")
		Expect("#it").To(b.BeVisible())
	})

	DescribeTable("keeps input for controls that are hidden only from the eye", func(own, wrapper string) {
		wrap := func(tag, attributes, rest string) string {
			return `<div style="` + wrapper + `"><` + tag + ` style="` + own + `" ` + attributes + `>` + rest + `</div>`
		}
		visit(wrap("input", `type="checkbox" id="agree"`, "") + wrap("input", `type="radio" name="size" value="L"`, "") + wrap("textarea", "", "</textarea>") +
			wrap("input", `type="file" onclick="window.asked = true; return false"`, "") + wrap("a", `href="#main"`, "Skip</a>"))
		b.Click("#agree")
		Expect("#agree").To(b.BeChecked())
		b.SetValue("#agree", false)
		b.SetValue("[name=size]", "L")
		b.Type("textarea", "hi")
		b.Click("[type=file]")
		b.Click("a")
		Expect(`[agree.checked, document.querySelector("textarea").value, asked, location.hash]`).To(b.EvaluateTo([]any{false, "hi", true, "#main"}))
	},
		Entry("by clip", screenReaderOnly+"clip:rect(0,0,0,0)", ""),
		Entry("by clip-path", screenReaderOnly+"clip-path:inset(50%)", ""),
		Entry("by a wrapper", "", screenReaderOnly+"clip-path:inset(50%)"),
		Entry("by a wrapper of no height", "", "width:3px;height:0;overflow:hidden"),
		Entry("by a scale", "transform:scale(0)", ""),
		Entry("by a place off the page", "position:absolute;left:-9999px", "position:relative;height:20px;overflow:hidden"),
	)

	It("refuses such a control in a collapsed panel", func() {
		visit(box("height:0;overflow:hidden", `<label><input type="checkbox" style="`+screenReaderOnly+`clip:rect(0,0,0,0)">Agree</label>`))
		Expect(failureOf(func() { b.Click("input") })).To(MatchRegexp(notVisible))
	})

	It("applies to what is in a frame", func() {
		visit(box("height:0;overflow:hidden", `<iframe src="`+servePage(it)+`"></iframe>`))
		frame := b.Frame("iframe")
		Expect(failureOf(func() { Expect("#it").To(frame.BeVisible()) })).To(mention("the frame `iframe` is not visible"))
		Expect(failureOf(func() { frame.Click("#it") })).To(mentionCause(notVisible, "is collapsed"))
	})

	It("keeps a collapsed message from Watch, but not one for screen readers", func() {
		visit(box("height:0;overflow:hidden", `<p role="status">Failed</p>`) + `<p id="live" role="status" style="` + screenReaderOnly + `clip:rect(0,0,0,0)">Saved</p>`)
		seen := b.Watch("[role=status]")
		b.Run(`box.style.height = "auto"`)
		Eventually(seen.Texts).Should(Equal([]string{"Saved", "Failed"}))
	})
})

var _ = onBothTracks("An inert frame", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	It("takes no input, but can be read and scripted", func() {
		visit(`<iframe src="` + crossSite(servePage(`<input onclick="this.value = 'clicked'">`)) + `"></iframe><dialog id="d">Wait</dialog><script>d.showModal()</script>`)
		frame := track(b).Frame("iframe")
		Expect(failureOf(func() { frame.Click("input") })).To(mention("<dialog"))
		Expect(failureOf(func() { frame.Type("input", "x") })).To(mention("<iframe>", "is inert"))
		Expect("input").To(frame.HaveValue(""))
		frame.SetProperty("input", "value", "set")
		b.Run("d.close()")
		Eventually("input").Should(frame.Click())
		Expect("input").To(frame.HaveValue("clicked"))
	})
})

var _ = onBothTracks("The panels of widget libraries", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	It("are visible only while they are open", func() {
		const shoelace = "@shoelace-style/shoelace/cdn/"
		visit(`<link rel="stylesheet" href="` + npmFile(shoelace+"themes/light.css") + `"><script type="module" src="` + npmFile(shoelace+"shoelace.js") + `"></script>
			<sl-details summary="Delivery"><div style="overflow:hidden"><sl-select hoist><sl-option value="a">Air</sl-option><sl-option value="s">Sea</sl-option></sl-select></div></sl-details>`)
		Eventually("sl-select >>> input").Should(b.Exist())
		Expect("sl-select").NotTo(b.BeVisible())
		Eventually(b.ByText("Delivery")).Should(track(b).Click())
		Eventually("sl-select >>> [part=combobox]").Should(track(b).Click())
		Eventually("sl-option[value=s]").Should(b.BeVisible())
		Eventually("sl-option[value=s]").Should(track(b).Click())
		Eventually("sl-select").Should(b.HaveProperty("value", "s"))
	})
})
