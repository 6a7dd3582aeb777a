package biloba_fixture_test

import (
	"fmt"
	"math"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// dragBoard has a card for HTML drags and a bin that takes it. Its log has each event of a drag, without repeats.
const dragBoard = `<style>body { margin: 0 } div { width: 100px; height: 50px }</style>
	<div id="card" draggable="true">card</div><div id="gap"></div><div id="bin">bin</div>
	<script>
		log = []
		card.ondragstart = e => e.dataTransfer.setData("text/plain", "ace")
		bin.ondragenter = bin.ondragover = e => e.preventDefault()
		bin.ondrop = e => { e.preventDefault(); bin.textContent = e.dataTransfer.getData("text/plain") }
		const note = e => log.at(-1) === e.type || log.push(e.type)
		for (const type of ["dragstart", "dragend", "click"]) card.addEventListener(type, note)
		for (const type of ["dragenter", "dragover", "dragleave", "drop"]) bin.addEventListener(type, note)
	</script>`

// sketchPad logs the pointer's events on a canvas as "type x,y buttons".
const sketchPad = `<body style="margin: 0"><canvas id="pad" width="200" height="100" style="display: block; margin: 20px"></canvas>
	<script>
		log = []
		pad.onpointerdown = pad.onpointermove = pad.onpointerup = e => {
			if (e.type === "pointerdown") pad.setPointerCapture(e.pointerId)
			log.push(e.type.slice(7) + " " + Math.round(e.offsetX) + "," + Math.round(e.offsetY) + " " + e.buttons + (e.isTrusted ? "" : " synthetic"))
		}
	</script>`

func frameOf(id, url, style string) string {
	return fmt.Sprintf(`<iframe id=%q src=%q style="width: 300px; height: 200px; %s"></iframe>`, id, url, style)
}

func sameSite(url string) string { return url }

var _ = Describe("Pointer", func() {
	It("draws exactly the points that it is given, as numbers of any type", onOtherBrowsers, func() {
		visit(sketchPad)
		p, x := b.Pointer(), 30
		p.MoveTo(x, 40.0)
		p.Down()
		p.MoveTo(float32(120), uint8(60))
		b.Pointer().MoveToElement("#pad", b.At(150, 10))
		p.Up()
		Expect(b.Run("log")).To(HaveExactElements("move 10,20 0", "down 10,20 1", "move 100,40 1", "move 150,10 1", "up 150,10 0"))
	})

	DescribeTable("draws in a frame by the frame's coordinates, and keeps a capture outside it", func(site func(string) string) {
		visit(`<div style="height: 2000px"></div>` + frameOf("f", site(servePage(sketchPad)), "margin-left: 50px; scale: 0.5"))
		frame := b.Frame("#f")
		p := frame.Pointer()
		p.MoveTo(30, 40)
		p.Down()
		p.MoveTo(120, 60)
		Expect(frame.Run("log")).To(ContainElements("down 10,20 1", "move 100,40 1"))
		b.Pointer().MoveTo(600, 100)
		b.Pointer().Up()
		Eventually("log.at(-1)").Should(frame.EvaluateTo(HavePrefix("up ")))
	}, Entry("of the same site", sameSite), Entry("of another site", crossSite))

	It("keeps a capture while it passes over a frame of another site", func() {
		visit(sketchPad + frameOf("f", crossSite(servePage("<p>other")), ""))
		p := b.Pointer()
		p.MoveToElement("#pad")
		p.Down()
		p.MoveTo(120, 220)
		p.Up()
		Expect(b.Run("log.slice(-2)")).To(HaveExactElements("move 100,200 1", "up 100,200 0"))
	})

	It("shares its position and button with realistic actions", func() {
		visit(sketchPad + `<button>go</button>`)
		b.Realistic().Hover("#pad", b.At(5, 5))
		b.Pointer().Down()
		b.Realistic().Hover("#pad", b.At(50, 5))
		Expect(failureOf(func() { b.Realistic().Click("button") })).To(mention("already down", "Pointer().Up()"))
		b.Pointer().Up()
		Expect(b.Run("log")).To(HaveExactElements("move 5,5 0", "down 5,5 1", "move 50,5 1", "up 50,5 0"))
	})

	It("moves a native slider and Shoelace's, and stops on the way", func() {
		const cdn = "@shoelace-style/shoelace/cdn/"
		visit(`<link rel="stylesheet" href="` + npmFile(cdn+"themes/light.css") + `"><script type="module" src="` + npmFile(cdn+"components/range/range.js") + `"></script>
			<input id="plain" type="range" value="50" style="width: 200px"><sl-range id="fancy" value="50" style="width: 200px; margin-top: 50px"></sl-range>`)
		Eventually("fancy.hasUpdated").Should(b.EvaluateTo(true))
		p := b.Pointer()
		for _, slider := range []string{"plain", "fancy"} {
			p.MoveToElement("#" + slider)
			p.Down()
			p.MoveTo(500, 100)
			Eventually("+" + slider + ".value").Should(b.EvaluateTo(100))
			p.MoveTo(0, 100)
			p.Up()
			Eventually("+" + slider + ".value").Should(b.EvaluateTo(0))
		}
	})

	Describe("in an HTML drag", func() {
		grab := func(view *biloba.Biloba) {
			view.Pointer().MoveToElement("#card")
			view.Pointer().Down()
		}

		It("stops over a target, leaves it, and drops", func() {
			visit(dragBoard)
			grab(b)
			b.Pointer().MoveTo(50, 125)
			Expect(b.Run("log")).To(HaveExactElements("dragstart", "dragenter", "dragover"))
			b.Pointer().MoveToElement("#gap")
			Expect(b.Run("log.at(-1)")).To(Equal("dragleave"))
			b.Pointer().MoveToElement("#bin")
			b.Pointer().Up()
			Expect(b.Run("log.slice(-2)")).To(HaveExactElements("drop", "dragend"))
			Expect("#bin").To(b.HaveInnerText("ace"))
		})

		It("reaches a target that the drag shows, far down the page", func() {
			visit(dragBoard + `<script>bin.hidden = true; gap.style.height = "3000px"; addEventListener("dragstart", () => bin.hidden = false)</script>`)
			grab(b)
			b.Pointer().MoveToElement("#bin", b.At(5, 5))
			b.Pointer().Up()
			Expect("#bin").To(b.HaveInnerText("ace"))
		})

		It("is called off by Escape", func() {
			visit(dragBoard)
			grab(b)
			b.Pointer().MoveToElement("#bin")
			b.Press(biloba.Keys.Escape)
			b.Pointer().Up()
			Expect(b.Run("log")).To(HaveExactElements("dragstart", "dragenter", "dragover", "dragleave", "dragend"))
		})

		It("can be ended after its page or its frame has gone", func() {
			visit(dragBoard)
			grab(b)
			b.Pointer().MoveToElement("#bin")
			visit(frameOf("f", crossSite(servePage(dragBoard)), "") + dragBoard)
			b.Pointer().Up()

			grab(b.Frame("#f"))
			b.Frame("#f").Pointer().MoveToElement("#bin")
			b.Run("f.remove()")
			b.Pointer().MoveToElement("#gap")
			b.Press(biloba.Keys.Escape)
			b.Pointer().Up()
			b.Realistic().Click("#card")
			Expect(b.Run("log.at(-1)")).To(Equal("click"))
		})

		DescribeTable("goes from one frame to another", func(from, to func(string) string) {
			visit(frameOf("a", from(servePage(dragBoard)), "") + frameOf("z", to(servePage(dragBoard)), ""))
			source, target := b.Frame("#a"), b.Frame("#z")
			grab(source)
			source.Pointer().MoveToElement("#bin")
			target.Pointer().MoveToElement("#bin")
			Expect(target.Run("log")).To(HaveExactElements("dragenter", "dragover"))
			Expect(source.Run("log.at(-1)")).To(Equal("dragleave"))
			target.Pointer().Up()
			Expect("#bin").To(target.HaveInnerText("ace"))
			Expect(source.Run("log.at(-1)")).To(Equal("dragend"))
			source.Realistic().Click("#card")
			Expect(source.Run("log.at(-1)")).To(Equal("click"))
		},
			Entry("of the same site", sameSite, sameSite),
			Entry("into another site", sameSite, crossSite),
			Entry("out of another site", crossSite, sameSite),
			Entry("within another site", crossSite, crossSite),
		)
	})

	DescribeTable("stops in the middle of sorting a SortableJS list", func(options string) {
		visit(`<script src="` + npmFile("sortablejs/Sortable.min.js") + `"></script><style>li { height: 40px }</style>
			<ul id="list"><li id="a">a<li id="b">b<li id="c">c<li id="d">d</ul><script>ends = 0; new Sortable(list, { onEnd: () => ends++, ` + options + ` })</script>`)
		const state = `[[...list.querySelectorAll("li:not(.sortable-fallback)")].map(e => e.id).join(""), ends]`
		p := b.Pointer()
		p.MoveToElement("#a")
		p.Down()
		p.MoveToElement("#c")
		Expect("#a").To(b.HaveClass("sortable-ghost"))
		Eventually(state).Should(b.EvaluateTo([]any{"bcad", 0}))
		p.Up()
		Eventually(state).Should(b.EvaluateTo([]any{"bcad", 1}))
	}, Entry("with HTML drags", ""), Entry("with pointer events", "forceFallback: true"))

	DescribeTable("leaves nothing down for the next spec", func(site func(string) string, pressed string) {
		visit(frameOf("f", site(servePage(dragBoard)), ""))
		p := b.Frame("#f").Pointer()
		b.KeyDown(b.Shift())
		p.MoveToElement(pressed)
		p.Down()
		p.MoveToElement("#bin")
		b.Prepare()

		visit(sketchPad + dragBoard + `<script>onclick = e => shift = e.shiftKey</script>`)
		Expect(failureOf(b.Pointer().Up)).To(mention("not down"))
		Expect(failureOf(b.Pointer().Down)).To(mention("not on the page"))
		b.Realistic().Click("#pad")
		Expect(b.Run("[shift, ...log]")).To(HaveExactElements(false, "move 100,50 0", "down 100,50 1", "up 100,50 0"))
		b.Realistic().DragTo("#card", "#bin")
		Expect("#bin").To(b.HaveInnerText("ace"))
	},
		Entry("a button", sameSite, "#gap"),
		Entry("an HTML drag", sameSite, "#card"),
		Entry("an HTML drag in a frame of another site", crossSite, "#card"),
	)

	It("explains misuse", func() {
		visit(sketchPad)
		p := b.Pointer()
		Expect(failureOf(p.Up)).To(mention("Pointer.Up", "not down"))
		Expect(failureOf(p.Down)).To(mention("Pointer.Down", "MoveTo"))
		Expect(failureOf(func() { p.MoveTo(-1, 5) })).To(mention("(-1, 5) is outside the viewport"))
		Expect(failureOf(func() { p.MoveTo(5, 1e5) })).To(mention("(5, 100000) is outside the viewport"))
		Expect(failureOf(func() { p.MoveTo(math.NaN(), 5) })).To(mention("finite numbers, not NaN"))
		Expect(failureOf(func() { p.MoveTo("5", 5) })).To(mention(`must be numbers, not the string "5"`)) //biloba:ignore
		Expect(failureOf(func() { p.MoveToElement("#pad", b.At(math.Inf(1), 0)) })).To(mention("At must be finite"))
		Expect(failureOf(func() { p.MoveToElement("#pad", b.Shift()) })).To(mention("does not take Shift()")) //biloba:ignore
		Expect(failureOf(func() { p.MoveToElement("#nothing") })).To(mention("Pointer.MoveToElement", "#nothing"))
		p.MoveTo(5, 5)
		p.Down()
		Expect(failureOf(p.Down)).To(mention("already down"))
	})
})

var _ = onBothTracks("DragBy", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	It("goes straight, by the distance, also as a matcher and in a scaled frame", func() {
		visit(frameOf("f", crossSite(servePage(sketchPad)), "scale: 0.5"))
		frame := track(b).Frame("#f")
		Eventually("#pad").Should(frame.DragBy(0, 60.0, b.At(10, 10)))
		Expect(frame.Run("log")).To(And(HaveEach(ContainSubstring(" 10,")), ContainElements(HavePrefix("down 10,10 1"), HavePrefix("up 10,70 0"))))
	})

	It("moves a slider, also past the edge of the viewport", func() {
		visit(`<input id="s" type="range" style="width: 216px" onchange="changed = value">`)
		track(b).DragBy("#s", 50, 0)
		Expect(b.Run("changed")).To(Equal("75"))
		track(b).DragBy("#s", -5000, 0)
		Expect(b.Run("changed")).To(Equal("0"))
	})

	It("does an HTML drag, with modifiers", func() {
		visit(dragBoard + `<script>addEventListener("drop", e => alt = e.altKey)</script>`)
		track(b).DragBy("#card", 0, 100, b.Alt())
		Expect(b.Run("[bin.textContent, alt, log.at(-1)]")).To(HaveExactElements("ace", true, "dragend"))
	})

	It("explains what it cannot do", func() {
		visit(`<button disabled>no</button>`)
		Expect(failureOf(func() { track(b).DragBy("button", 5, 5) })).To(mention("DragBy", "not enabled"))
		Expect(failureOf(func() { track(b).DragBy("button", math.NaN(), 5) })).To(mention("dx and dy must be finite numbers"))
	})
})
