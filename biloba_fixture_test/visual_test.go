package biloba_fixture_test

import (
	"maps"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("HaveScreenshot", func() {
	const card = `<div id="card" style="width:200px;height:90px;font:14px sans-serif;background:#fff">Total: <span id="sum">108.50</span></div>`
	var dir, baseline string

	BeforeEach(func() {
		dir = GinkgoT().TempDir()
		GinkgoT().Chdir(dir)
		baseline = filepath.Join(dir, "biloba-baselines", runtime.GOOS, "card.png")
	})

	approve := func(png []byte) {
		GinkgoHelper()
		Expect(os.MkdirAll(filepath.Dir(baseline), 0o755)).To(Succeed())
		Expect(os.WriteFile(baseline, png, 0o600)).To(Succeed())
	}
	showApproved := func(html string) {
		GinkgoHelper()
		visit(html)
		approve(b.CaptureScreenshotOf("#card"))
	}
	connectHere := func(update string, opts ...biloba.BilobaConfigOption) *biloba.Biloba {
		GinkgoHelper()
		GinkgoT().Setenv("BILOBA_UPDATE_SCREENSHOTS", update)
		return connect(append(opts, biloba.BilobaConfigArtifactsDir(filepath.Join(dir, "artifacts")))...)
	}

	It("says how much changed and where, and saves pictures only for a failure", func() {
		tab := connectHere("false")
		tab.Navigate(servePage(card))
		approve(tab.CaptureScreenshotOf("#card"))
		Expect("#card").To(tab.HaveScreenshot("card"))
		tab.Run(`card.innerHTML += '<div style="margin:50px 0 0 180px;height:18px;background:red"></div>'`)
		Expect("#card").NotTo(tab.HaveScreenshot("card"))
		Expect("#card").To(tab.HaveScreenshot("card", biloba.Tolerance(0.02)))
		Expect(filepath.Join(dir, "artifacts")).NotTo(BeADirectory())

		Expect(failureOf(func() { Expect("#card").To(tab.HaveScreenshot("card", tab.Tolerance(0.01))) })).To(mention(
			"360 of 18000 pixels (2%)", "bottom right: 20x18 at x=180", "tolerance is 1%", baseline, "-expected.png", "-actual.png", "-diff.png", "BILOBA_UPDATE_SCREENSHOTS=true"))
		Expect(slices.Collect(maps.Values(pngsUnder(filepath.Join(dir, "artifacts"))))).To(ConsistOf("200x90", "200x90", "200x90"))

		tab.Run(`card.style.width = "210px"`)
		Expect(failureOf(func() { Expect("#card").To(tab.HaveScreenshot("card", tab.Tolerance(1))) })).To(mention("210x90", "was 200x90"))
	})

	It("stops at a missing or damaged baseline", func() {
		tab := connectHere("false")
		tab.Navigate(servePage(card))
		check := func() { Eventually("#card", never).ShouldNot(tab.HaveScreenshot("card")) }
		Expect(promptFailureOf(check)).To(mention("no baseline", baseline, "BILOBA_UPDATE_SCREENSHOTS=true", "-actual.png"))
		Expect(pngsUnder(dir)).To(ConsistOf("200x90"))
		Expect(baseline).NotTo(BeAnExistingFile())
		approve(tab.CaptureScreenshotOf("#card")[:100])
		Expect(promptFailureOf(check)).To(mention("damaged", baseline))
	})

	It("never updates a baseline from an assertion that it must not match", func() {
		tab := connectHere("true")
		approved := tab.Navigate(servePage(card)).CaptureScreenshotOf("#card")
		approve(approved)
		tab.SetProperty("#card", "style.background", "red")
		Expect("#card").NotTo(tab.HaveScreenshot("card"))
		Expect("#card").To(And(tab.Exist(), Not(tab.HaveScreenshot("card"))))
		Expect(os.ReadFile(baseline)).To(Equal(approved))
	})

	It("refuses wrong calls at once", func() {
		visit(card)
		refusal := func(name string, opts ...biloba.ScreenshotOption) string {
			return promptFailureOf(func() { Eventually("#card", never).Should(b.HaveScreenshot(name, opts...)) })
		}
		Expect(refusal("../card")).To(mention("../card", "leave the folder"))
		Expect(refusal("card", b.Tolerance(5))).To(mention("from 0 to 1"))
		Expect(refusal("card", b.Tolerance(math.NaN()))).To(mention("from 0 to 1"))
		Expect(refusal("card", b.Mask(7))).To(mention("Mask", "int 7"))
		Expect(refusal("card", b.Mask("p["))).To(mentionCause(invalidSelector, "p["))
	})

	It("catches one character and a colour", func() {
		showApproved(card)
		for _, text := range []string{"103.50", "106.50", "109.50", "100.50", "108,50", "108.60", "l08.50"} {
			b.SetProperty("#sum", "textContent", text)
			Expect("#card").NotTo(b.HaveScreenshot("card"), text)
		}
		b.SetProperty("#sum", "textContent", "108.50")
		for _, style := range []string{"color:#333", "color:#004", "background:#f8f8f8", "position:relative;top:1px"} {
			b.SetProperty("#sum", "style.cssText", style)
			Expect("#card").NotTo(b.HaveScreenshot("card"), style)
		}
	})

	DescribeTable("tolerates anti-aliasing", func(html, change string) {
		showApproved(html)
		b.Run(change)
		Expect(os.ReadFile(baseline)).NotTo(Equal(b.CaptureScreenshotOf("#card")))
		Expect("#card").To(b.HaveScreenshot("card"))
	},
		Entry("of shapes", `<svg id="card" width="90" height="90"><g id="g"><circle cx="40" cy="40" r="30" fill="teal"/><path d="M5 80L80 60" stroke="black"/></g></svg>`,
			`g.setAttribute("transform", "translate(0.25 0.2)")`),
		Entry("of text", `<svg id="card" width="200" height="40"><text id="g" x="5" y="20" text-rendering="geometricPrecision">Total: 108.50 due</text></svg>`,
			`g.setAttribute("x", 5.25)`),
	)

	It("ignores what is masked, even as it changes size", func() {
		tab := connectHere("true")
		url := servePage(`<iframe src="` + crossSite(servePage(card)) + `"></iframe>`)
		Eventually(tab.Navigate(url).Frame("iframe")).Should(tab.HaveScreenshot("card", biloba.Mask("#sum", "#absent")))
		frame := b.Navigate(url).Frame("iframe")
		frame.SetProperty("#sum", "textContent", "7")
		Expect(frame).To(b.HaveScreenshot("card", b.Mask(b.XPath("//span"))))
		Expect(frame).NotTo(b.HaveScreenshot("card"))
		frame.SetProperty("#card", "style.color", "red")
		Expect(failureOf(func() { Expect(frame).To(b.HaveScreenshot("card", b.Mask("#sum", "#absent"))) })).
			To(And(ContainSubstring("The mask `#absent`"), Not(ContainSubstring("The mask `#sum`"))))
	})

	Describe("holding still", func() {
		const styles = `#card{width:90px;height:60px} i,#card::after{content:"";display:block;width:20px;height:10px;background:red}
			input{width:40px;outline:0;caret-color:blue} @keyframes spin{to{rotate:1turn}} @keyframes slide{to{translate:50px}}`
		const moving = `#a,#card::after{animation:spin 1s -.3s infinite} #b{animation:slide 1000s forwards} #c{transition:translate 1000s}`
		const html = `<div id="card"><i id="a"></i><i id="b"></i><i id="c"></i><input></div>`
		page := func(css string) string {
			sheet := serve(respond(http.StatusOK, styles+css, "Content-Type", "text/css"))
			return servePage(`<link rel="stylesheet" href="`+strings.TrimPrefix(sheet, server.URL)+`">`+html, "Content-Security-Policy", "default-src 'none'; style-src 'self'")
		}
		BeforeEach(func() { approve(b.Navigate(page(`#b,#c{translate:50px}`)).CaptureScreenshotOf("#card")) })

		It("freezes animations and the caret under a strict CSP and a paused clock, and undoes it", func() {
			b.InstallClock(time.Unix(0, 0))
			b.Navigate(page(moving)).Focus("input")
			b.Run(`c.offsetWidth; c.style.translate = "50px"; events = [];
				for (const type of ["animationend", "animationcancel", "transitionend", "transitioncancel"]) addEventListener(type, () => events.push(type))`)
			const state = `[document.getAnimations().map(a => a.playState + a.effect.target.id), document.documentElement.outerHTML, getComputedStyle(document.activeElement).caretColor, events, c.getBoundingClientRect().x < 50]`
			before := b.Run(state)
			for range 3 {
				Expect("#card").To(b.HaveScreenshot("card"))
			}
			Expect(b.Run(state)).To(Equal(before))
		})

		It("does so in a frame of another site, and with an important caret", func() {
			visit(`<iframe style="width:90px;height:60px;border:0" src="` + crossSite(page(moving+`body{margin:0} #c{translate:50px} input{caret-color:red!important}`)) + `"></iframe>`)
			b.Frame("iframe").Focus("input")
			Expect("iframe").To(b.HaveScreenshot("card"))
			Expect(b.Frame("iframe").GetAttribute("input", "style")).To(BeNil())
		})
	})

	It("works beside frames that are sandboxed, hidden, empty or refused", func() {
		showApproved(card + `<iframe sandbox srcdoc="<input autofocus>"></iframe><iframe hidden src="` + crossSite(servePage("a")) + `"></iframe>
			<iframe></iframe><iframe src="` + servePage("a", "X-Frame-Options", "DENY") + `"></iframe>`)
		Expect("#card").To(b.HaveScreenshot("card"))
	})

	It("waits for fonts", func() {
		tab := connectHere("false", biloba.BilobaConfigCommandTimeout(3*time.Second))
		tab.Navigate(servePage(card))
		approve(tab.CaptureScreenshotOf("#card"))
		held := newGate()
		font := serve(func(w http.ResponseWriter, r *http.Request) { held.wait(r); http.NotFound(w, r) })
		tab.Run(`document.fonts.add(new FontFace("Late", "url(` + font + `)")); card.style.fontFamily = "Late, sans-serif"`)
		Expect(failureOf(func() { Expect("#card").To(tab.HaveScreenshot("card")) })).To(mention("fonts are still loading", "Late"))
		held.open()
		Expect("#card").To(tab.HaveScreenshot("card"))
	})

	Describe("updating", func() {
		It("writes a baseline, and again only when it no longer matches", func() {
			tab := connectHere("true")
			tab.Navigate(servePage(card))
			Expect(outputOf(func() { Expect(tab).To(tab.HaveScreenshot("shop/page")) })).To(mention("wrote", "page.png"))
			Expect(pngsUnder(dir)).To(Equal(map[string]string{"biloba-baselines/" + runtime.GOOS + "/shop/page.png": "1024x768"}))
			Expect(outputOf(func() { Expect(tab).To(tab.HaveScreenshot("shop/page")) })).To(BeEmpty())

			approve([]byte("damaged"))
			Expect("#card").To(tab.HaveScreenshot("card"))
			tab.SetProperty("#sum", "textContent", "0")
			Expect(outputOf(func() { Expect("#card").NotTo(tab.HaveScreenshot("card")) })).To(BeEmpty())
			Expect("#card").To(tab.HaveScreenshot("card"))
			Expect(os.ReadFile(baseline)).To(Equal(tab.CaptureScreenshotOf("#card")))
		})

		It("writes nothing while the picture keeps changing", func() {
			tab := connectHere("true")
			tab.Navigate(servePage(card + `<script>let n = 0; (function tick() { sum.textContent = n++; requestAnimationFrame(tick) })()</script>`))
			Expect(failureOf(func() { Expect("#card").To(tab.HaveScreenshot("card")) })).To(mention("keeps changing", "Mask"))
			Expect(baseline).NotTo(BeAnExistingFile())
		})
	})
})
