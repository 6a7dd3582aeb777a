package biloba_fixture_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("a capture beyond the viewport", func() {
	const (
		narrow = `<style>body{margin:0;width:50px} img,iframe{display:block;border:0}</style>`
		gap    = `<div style="height:5000px"></div>`
		square = `<div style="width:50px;height:50px;background:#00f"></div>`
		state  = `[scrollX, scrollY, document.documentElement.outerHTML, document.adoptedStyleSheets.length]`
	)
	blueImage := respond(http.StatusOK, `<svg xmlns="http://www.w3.org/2000/svg" width="50" height="50"><rect width="50" height="50" fill="#00f"/></svg>`, "Content-Type", "image/svg+xml")
	slowBlue := func() string {
		return serve(func(w http.ResponseWriter, r *http.Request) { time.Sleep(120 * time.Millisecond); blueImage(w, r) })
	}
	blue := func(pixels int) OmegaMatcher { return WithTransform(coloursOfPNG, HaveKeyWithValue("0000ff", pixels)) }
	colourAt := func(png []byte, x, y int) string {
		red, green, blue, _ := decodePNG(png).At(x, y).RGBA()
		return fmt.Sprintf("%02x%02x%02x", red>>8, green>>8, blue>>8)
	}
	observe := func(action string) string {
		return `<script>new IntersectionObserver(([{isIntersecting, target}]) => { if (isIntersecting) ` + action + ` }).observe(lazy)</script>`
	}
	updating := func(opts ...biloba.BilobaConfigOption) *biloba.Biloba {
		GinkgoT().Chdir(GinkgoT().TempDir())
		GinkgoT().Setenv("BILOBA_UPDATE_SCREENSHOTS", "true")
		return connect(opts...)
	}

	DescribeTable("has lazy content, and leaves the page as it was", func(html string) {
		image := slowBlue()
		inner := servePage(narrow + `<img loading=lazy src="` + strings.TrimPrefix(image, server.URL) + `">`)
		visit(narrow + gap + strings.NewReplacer("IMAGE", image, "FOREIGN", crossSite(inner), "PAGE", inner).Replace(html))
		b.Run(`scrollTo(0, 30)`)
		before := b.Run(state)
		Expect(b.CaptureScreenshotOf("body")).To(blue(2500))
		Expect(b.Run(state)).To(Equal(before))
	},
		Entry("an image without a size", `<img loading=LAZY src="IMAGE">`),
		Entry("in a closed shadow root", `<div id=host></div><script>host.attachShadow({mode: "closed"}).innerHTML = '<img loading=lazy src="IMAGE">'</script>`),
		Entry("in a frame", `<iframe width=50 height=50 src="PAGE"></iframe>`),
		Entry("a lazy frame", `<iframe loading=lazy width=50 height=50 src="PAGE"></iframe>`),
		Entry("a lazy frame of another site", `<iframe loading=lazy width=50 height=50 src="FOREIGN"></iframe>`),
		Entry("under content-visibility", `<section style="content-visibility:auto"><p style="content-visibility:auto;margin:0"><img loading=lazy src="IMAGE"></section>`),
	)

	DescribeTable("has what an IntersectionObserver loads", func(html, action string) {
		visit(narrow + gap + html + gap + observe(strings.ReplaceAll(action, "IMAGE", slowBlue())) + `<script>scrolls = 0; onscroll = () => scrolls++</script>`)
		Expect(b.CaptureScreenshotOf("body")).To(blue(2500))
		Expect(`[scrollY, scrolls]`).To(b.EvaluateTo([]int{0, 0}))
	},
		Entry("an image that fades in", `<img id=lazy style="opacity:0;transition:opacity 100s" onload="style.opacity = 1">`, `target.src = "IMAGE"`),
		Entry("a card's image", `<div id=lazy>Hat<img></div>`, `target.lastChild.src = "IMAGE"`),
		Entry("a section that is revealed", `<div id=lazy style="opacity:0">Hat`+square+`</div>`, `target.style.opacity = 1`),
		Entry("a background", `<div id=lazy style="height:90px"></div>`, `target.style.background = "url(IMAGE) no-repeat"`),
	)

	It("draws a tall frame of another site, with its masks and without the page's header", func() {
		tab := updating()
		tab.SetWindowSize(100, 200, chromedp.EmulateScale(2))
		tab.Navigate(servePage(narrow + `<p style="position:fixed;top:0;margin:0;width:100%;height:70px;background:red"></p>` + gap +
			`<b style="position:absolute;top:5300px;width:10px;height:10px"></b><iframe width=50 height=450 src="` + crossSite(servePage(`<body style="background:#00f">`)) + `"></iframe>`))
		Expect(tab).To(tab.HaveScreenshot("page", biloba.FullPage(), biloba.Mask("b")))
		Expect(os.ReadFile(filepath.Join("biloba-baselines", runtime.GOOS, "page.png"))).To(blue(4 * (50*450 - 100)))
		Expect("scrollY").To(tab.EvaluateTo(0))
	})

	It("has what an IntersectionObserver loads in a frame", func() {
		visit(narrow + gap + `<iframe width=50 height=50 src="` + servePage(narrow+`<img id=lazy>`+observe(`target.src = "`+slowBlue()+`"`)) + `"></iframe>`)
		Expect(b.CaptureScreenshotOf("body")).To(blue(2500))
	})

	It("waits for the lazy image of a small subject below the fold", func() {
		visit(narrow + gap + `<img loading=lazy width=50 height=50 src="` + slowBlue() + `">`)
		Expect(b.CaptureScreenshotOf("img")).To(blue(2500))
		visit(narrow + gap + `<div id=lazy>Hat<img></div>` + observe(`target.lastChild.src = "`+slowBlue()+`"`))
		Expect(b.CaptureScreenshotOf("#lazy")).To(blue(2500))
	})

	It("loads neither what is outside the picture nor more of an endless list", func() {
		var asked atomic.Int32
		image := serve(func(http.ResponseWriter, *http.Request) { asked.Add(1) })
		visit(narrow + `<main>` + gap + `<img style="display:none" loading=lazy src="` + image + `"><p id=lazy>Loading</p></main>` + gap +
			`<img loading=lazy src="` + image + `">` + observe(`document.title = "more"`))
		b.CaptureScreenshotOf("main")
		Expect(b.Title()).To(BeEmpty())
		Expect(asked.Load()).To(BeZero())
	})

	It("does not visit a finished section that an observer watches", func() {
		visit(narrow + gap + `<section id=lazy>Prices` + square + `</section>` + observe(`location.hash = "prices"`))
		Expect(b.CaptureScreenshotOf("body")).To(blue(2500))
		Expect("location.hash").To(b.EvaluateTo(""))
	})

	It("gives up on an image that never comes, and makes no baseline without it", func() {
		tab := updating(biloba.BilobaConfigCommandTimeout(3 * time.Second))
		held := newGate()
		image := serve(func(w http.ResponseWriter, r *http.Request) { held.wait(r); blueImage(w, r) })
		tab.Navigate(servePage(narrow + gap + `<img loading=lazy width=50 height=50 src="` + image + `">`))
		Expect(failureOf(func() { Expect("img").To(tab.HaveScreenshot("image")) })).To(mention("not written", "still loading", image))
		held.open()
		Expect("img").To(tab.HaveScreenshot("image"))
	})

	Describe("with bars", func() {
		bar := func(css string) string { return `<div style="width:100%;background:#000;z-index:1;` + css + `"></div>` }
		subject := func(height int) string {
			return fmt.Sprintf(`%s<div id=box style="width:50px;height:%dpx;background:#00f"></div>%[1]s`, gap, height)
		}
		DescribeTable("keeps the subject clear of them", func(html, scroll string, height int) {
			visit(`<body style="margin:0">` + html)
			b.Run(scroll)
			const top = `box.getBoundingClientRect().top`
			before := b.Run(top)
			Expect(b.CaptureScreenshotOf("#box")).To(blue(50 * height))
			Expect(b.Run(top)).To(Equal(before))
		},
			Entry("a tall header", bar("position:sticky;top:0;height:150px")+subject(600), ``, 600),
			Entry("in view under a header", bar("position:fixed;top:0;height:80px")+subject(100), `box.scrollIntoView()`, 100),
			Entry("two headers and a footer", bar("position:fixed;top:8px;height:50px")+bar("position:sticky;top:58px;height:100px")+bar("position:fixed;bottom:0;height:40px")+subject(560), ``, 560),
			Entry("a narrow header", bar("position:fixed;top:0;height:80px;width:60px")+subject(100), `box.scrollIntoView()`, 100),
			Entry("in view under a footer", bar("position:fixed;bottom:0;height:80px")+subject(100), `box.scrollIntoView(false)`, 100),
			Entry("taller than the viewport", bar("position:fixed;top:0;height:80px")+subject(900), `scrollTo(0, 5100)`, 900),
			Entry("in a scroller", `<div style="height:300px;overflow:auto">`+bar("position:sticky;top:0;height:90px")+subject(200), ``, 200),
		)

		It("leaves a menu over the subject", func() {
			visit(`<body style="margin:0">` + bar("position:fixed;top:0;width:20px;height:20px") + subject(100))
			b.Run(`box.scrollIntoView()`)
			Expect(b.CaptureScreenshotOf("#box")).To(blue(5000 - 400))
		})
	})

	Describe("FullPage", func() {
		size := func(png []byte) string { return decodePNG(png).Bounds().Size().String() }

		It("takes the page from its start, wherever it is scrolled to", func() {
			tab := updating()
			tab.SetWindowSize(200, 300)
			tab.Navigate(servePage(narrow + `<p style="position:fixed;top:0;margin:0;width:100%;height:9px;background:red"></p>` + gap + `<b>1</b><img loading=lazy src="` + slowBlue() + `"><style>b{position:absolute;top:900px}</style>`))
			tab.Run(`scrollTo(0, 700)`)
			Expect(tab).To(tab.HaveScreenshot("page", biloba.FullPage(), biloba.Mask("b")))
			Expect(tab).To(tab.HaveScreenshot("viewport"))
			Expect("scrollY").To(tab.EvaluateTo(700))
			Expect(pngsUnder(filepath.Join("biloba-baselines", runtime.GOOS))).To(Equal(map[string]string{"page.png": "200x5050", "viewport.png": "200x300"}))
			png, err := os.ReadFile(filepath.Join("biloba-baselines", runtime.GOOS, "page.png"))
			Expect(err).NotTo(HaveOccurred())
			Expect([]string{colourAt(png, 1, 1), colourAt(png, 1, 905), colourAt(png, 1, 5049)}).To(Equal([]string{"ff0000", "ff01fe", "0000ff"}))
		})

		It("takes a wide right-to-left page in device pixels", func() {
			b.SetWindowSize(200, 100, chromedp.EmulateScale(2))
			visit(`<html dir=rtl><body style="margin:0"><div style="width:50px;padding:300px 450px 0 0">` + square)
			b.Run(`scrollTo(-100, 100)`)
			png := b.CaptureScreenshotOf(b.FullPage())
			Expect([]string{size(png), colourAt(png, 0, 699)}).To(Equal([]string{"(1000,700)", "0000ff"}))
			Expect(png).To(blue(10000))
			Expect(`[scrollX, scrollY]`).To(b.EvaluateTo([]int{-100, 100}))
		})

		It("takes a very tall page, or says that it is too large", func() {
			b.SetWindowSize(60, 300)
			visit(narrow + `<div id=tall style="height:69950px"></div>` + square)
			png := b.CaptureScreenshotOf(biloba.FullPage())
			Expect([]string{size(png), colourAt(png, 1, 69999)}).To(Equal([]string{"(60,70000)", "0000ff"}))
			b.SetProperty("#tall", "style.height", "2000000px")
			Expect(failureOf(func() { b.CaptureScreenshotOf(biloba.FullPage()) })).To(mention("60x2000050", "too many"))
		})

		It("is refused for an element and for a frame", func() {
			visit(`<iframe srcdoc="a"></iframe>`)
			check := b.HaveScreenshot("page", biloba.FullPage())
			Expect(promptFailureOf(func() { Eventually("iframe", never).ShouldNot(check) })).To(mention("FullPage", "not for an element"))
			Expect(promptFailureOf(func() { Eventually(b.Frame("iframe"), never).Should(check) })).To(mention("FullPage", "not for a frame"))
			Expect(failureOf(func() { b.CaptureScreenshotOf(biloba.Mask("p")) })).To(mention("a selector or FullPage()"))
		})
	})
})

var _ = Describe("SetMedia", func() {
	const media = `["print", "(prefers-color-scheme: dark)", "(prefers-reduced-motion)"].map(query => matchMedia(query).matches)`

	It("joins the other preferences, reaches frames and popups, and ends with Prepare", func() {
		page := servePage(`<style>@media print { nav { display: none } }</style><nav>Menu</nav>`)
		b.SetColorScheme("dark")
		visit(`<iframe src="` + crossSite(page) + `"></iframe>`)
		b.SetMedia("print")
		b.SetReducedMotion(true)
		for _, view := range []*biloba.Biloba{b, b.Frame("iframe"), spawn(b, page)} {
			Eventually(media).Should(view.EvaluateTo([]bool{true, true, true}))
		}
		Expect("nav").NotTo(b.Frame("iframe").BeVisible())
		b.SetMedia("screen")
		Expect(media).To(b.EvaluateTo([]bool{false, true, true}))
		b.SetMedia("print")
		Expect(failureOf(func() { b.SetMedia("paper") })).To(mention(`"print" or "screen"`, "paper"))
		b.Prepare()
		b.Navigate(page).SetColorScheme("dark")
		Expect(media).To(b.EvaluateTo([]bool{false, true, false}))
	})
})
