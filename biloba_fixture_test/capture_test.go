package biloba_fixture_test

import (
	"fmt"
	"strings"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// coloursOfPNG counts the pixels of each colour, such as "ff0000".
func coloursOfPNG(encoded []byte) map[string]int {
	GinkgoHelper()
	picture, counts := decodePNG(encoded), map[string]int{}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			red, green, blue, _ := picture.At(x, y).RGBA()
			counts[fmt.Sprintf("%02x%02x%02x", red>>8, green>>8, blue>>8)]++
		}
	}
	return counts
}

var _ = Describe("CaptureScreenshotOf", func() {
	const (
		box    = `<div id="box" style="width:40px;height:30px;background:red"></div>`
		gap    = `<div style="height:2000px"></div>`
		listen = `<script>seen = []; for (const type of ["resize", "scroll"]) addEventListener(type, () => seen.push(type), true)</script>`
		events = `await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done))); return seen`
	)
	red := func(pixels int) OmegaMatcher {
		return WithTransform(coloursOfPNG, Equal(map[string]int{"ff0000": pixels}))
	}

	It("neither scrolls nor resizes for an element in view", func() {
		visit(gap + box + gap + listen)
		b.Run(`scrollTo(0, 1900)`)
		b.RunAsync(events + ".length = 0")
		Expect(b.CaptureScreenshotOf("#box")).To(red(1200))
		Expect(b.RunAsync(events)).To(BeEmpty())
	})

	It("sends the page no event for an element below the fold, and avoids a sticky footer", func() {
		visit(gap + box + gap + `<div style="position:fixed;bottom:0;width:100%;height:50px;background:#000"></div>` + strings.Replace(listen, ", true", "", 1))
		b.RunAsync(events + ".length = 0")
		Expect(b.CaptureScreenshotOf("#box")).To(red(1200))
		Expect(b.RunAsync(events)).To(BeEmpty())
	})

	DescribeTable("captures an element, and leaves the scroll positions", func(html string, pixels int) {
		visit(html)
		const state = `[innerWidth, innerHeight, ...[...document.querySelectorAll("*")].map(e => [e.scrollLeft, e.scrollTop])]`
		before := b.Run(state)
		Expect(b.CaptureScreenshotOf("#box")).To(red(pixels))
		Expect(b.Run(state)).To(Equal(before))
	},
		Entry("above the viewport", box+gap+`<script>scrollTo(0, 900)</script>`, 1200),
		Entry("larger than the viewport", `<div id="box" style="width:20px;height:200vh;background:red"></div>`, 20*1536),
		Entry("off to the left of a right-to-left page", `<body dir="rtl"><div style="padding-right:2000px;width:40px">`+strings.Replace(box, "30px", "900px", 1), 40*900),
		Entry("deep in a scroller", `<div style="height:100px;overflow:auto;scroll-behavior:smooth">`+gap+box+`</div>`, 1200),
		Entry("cut off by its parent", `<div style="height:10px;overflow:hidden">`+box+`</div>`, 400),
		Entry("that escapes its parent", `<div style="height:10px;overflow:hidden"><div style="position:absolute">`+box, 1200),
		Entry("between pixels", `<div style="margin:10.4px 10.6px">`+box, 1200),
	)

	It("gives device pixels", func() {
		b.SetWindowSize(300, 200, chromedp.EmulateScale(2))
		visit(box + gap + `<div id="low">` + box + `</div>`)
		Expect(b.CaptureScreenshotOf("#box")).To(red(4800))
		Expect(b.CaptureScreenshotOf("#low div")).To(red(4800))
		b.SetProperty("#low div", "style.height", "300px")
		Expect(b.CaptureScreenshotOf("#low div")).To(red(80 * 600))
	})

	It("follows the zoom of a mobile viewport", func() {
		b.SetWindowSize(490, 300, chromedp.EmulateMobile)
		visit(`<body style="margin:20px">` + box + gap + `<div id="low">` + box + `</div>`)
		Expect(b.CaptureScreenshotOf("#box")).To(red(300))
		Expect(b.CaptureScreenshotOf("#low div")).To(red(300))
	})

	DescribeTable("captures in a frame", func(site func(string) string, above string) {
		visit(above + `<iframe style="width:200px;height:100px;border:5px solid;padding:3px" src="` + site(servePage(`<body style="background:#00f">`+gap+box)) + `"></iframe>`)
		frame := b.Frame("iframe")
		Expect(frame.CaptureScreenshotOf("#box")).To(red(1200))
		Expect(coloursOfPNG(frame.CaptureScreenshot())).To(Equal(map[string]int{"0000ff": 200 * 100}))
		Expect([]any{b.Run("scrollY"), frame.Run("scrollY")}).To(HaveEach(BeZero()))
	},
		Entry("of the same origin", func(url string) string { return url }, ""),
		Entry("of another site", crossSite, ""),
		Entry("of another site, below the fold", crossSite, gap),
	)

	It("captures an element below the fold that holds a frame of another site", func() {
		visit(gap + `<div id="box" style="width:40px"><iframe style="display:block;width:40px;height:30px;border:0" src="` + crossSite(servePage(`<body style="background:red">`)) + `"></iframe></div>`)
		Expect(b.CaptureScreenshotOf("#box")).To(red(1200))
	})

	It("says why there is nothing to capture", func() {
		visit(`<p id="hidden" hidden>a</p><p id="off" style="position:absolute;left:-999px">b</p><p id="vast" style="width:20000px;height:20000px">`)
		Expect(failureOf(func() { b.CaptureScreenshotOf("#none") })).To(mentionCause(notFound, "#none"))
		Expect(failureOf(func() { b.CaptureScreenshotOf("#hidden") })).To(mentionCause(notVisible, "#hidden"))
		Expect(failureOf(func() { b.CaptureScreenshotOf("#off") })).To(mention("#off", "outside the page"))
		Expect(failureOf(func() { b.CaptureScreenshotOf("#vast") })).To(mention("20000x20000", "too many"))
	})
})
