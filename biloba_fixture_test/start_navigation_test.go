package biloba_fixture_test

import (
	"net/http"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("StartNavigation", func() {
	// streamed serves a page whose second part waits for the gate.
	streamed := func(status int, first string, g *gate) string {
		return serve(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "text/html")
			w.WriteHeader(status)
			flushText(w, first)
			g.wait(r)
			flushText(w, `<p id=rest>Rest</p>`)
		})
	}
	const shell = `<!doctype html><script>localStorage.seen = 1</script><button onclick="this.textContent='Clicked'">Shell</button>`

	onBothTracks("gives a page that works while it loads", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
		It("after a redirect, and through a change of fragment", func() {
			g := newGate()
			url := streamed(http.StatusOK, shell, g)
			visit(`<button>Old</button>`)
			b.StartNavigation(serve(redirectTo(url, http.StatusFound)))
			Expect("[location.href, document.readyState]").To(b.EvaluateTo([]string{url, "loading"}))
			Eventually("button").Should(track(b).Click())
			Expect("button").To(b.HaveInnerText("Clicked"))
			Expect(b.StartNavigation("#end").Location()).To(Equal(url + "#end"))
			Expect("#rest").NotTo(b.Exist())
			g.open()
			Eventually("#rest").Should(b.Exist())
		})
	})

	It("can be followed by another navigation or by Prepare, even before the first byte of the body", func() {
		g := newGate()
		b.StartNavigation(streamed(http.StatusOK, "", g))
		Expect(b.ByTextMatching(".").Or(b.ByRole("button"))).NotTo(b.Exist())
		b.Prepare()
		b.StartNavigation(crossSite(streamed(http.StatusOK, "", g)))
		b.StartNavigation(streamed(http.StatusOK, shell, g))
		Eventually("localStorage.seen").Should(b.EvaluateTo("1"))
		b.Prepare()
		Expect(b.Location()).To(Equal("about:blank"))
		b.StartNavigation(servePage(`<script src="` + streamed(http.StatusOK, "", g) + `"></script>`))
		visit(`<p>Next</p>`)
		Expect("[localStorage.length, document.readyState]").To(b.EvaluateTo([]any{0, "complete"}))
	})

	It("treats statuses, errors and downloads as Navigate does", func() {
		g := newGate()
		gone := streamed(http.StatusGone, shell, g)
		Expect(failureOf(func() { b.StartNavigation(serve(redirectTo(gone, http.StatusFound))) })).
			To(mention("StartNavigation", "led to "+gone+", which has status 410, expected 200"))
		Expect(failureOf(func() { b.StartNavigation(serve(respond(http.StatusNotFound, ""))) })).To(mention("has status 404"))
		b.StubRequest("/stubbed", biloba.StubResponse{Status: http.StatusInternalServerError, Body: "Sorry"})
		Expect(failureOf(func() { b.StartNavigation(fixture("stubbed")) })).To(mention("has status 500"))
		b.AbortRequest("/broken")
		Expect(failureOf(func() { b.StartNavigation(fixture("broken")) })).To(mention("could not load", "net::ERR_"))

		b.StartNavigation("about:blank").StartNavigation("data:text/html,<p>Data")
		Eventually("p").Should(b.HaveInnerText("Data"))
		url := visit(`<p>Stays</p>`)
		b.StartNavigation(serve(respond(http.StatusOK, "a,b", "Content-Disposition", "attachment; filename=a.csv")))
		Expect(b.AllDownloads()).To(HaveLen(1))
		Expect(b.Location()).To(Equal(url))

		b.StartNavigation(servePage(`<script>location.replace("` + url + `")</script>`))
		Eventually("p").Should(b.HaveInnerText("Stays"))
	})

	It("says that a page which is not drawn yet cannot be captured, and captures one that is", func() {
		tab, g := connect(biloba.BilobaConfigCommandTimeout(4*time.Second)), newGate()
		hold := tab.HoldResponse("/held.css")
		tab.StartNavigation(streamed(http.StatusOK, `<!doctype html><link rel=stylesheet href=/held.css><button>Shell</button>`, g))
		hold.Await()
		Expect(failureOf(func() { tab.CaptureScreenshot() })).To(mention("not drawn after 1s", "/held.css"))
		Expect(failureOf(func() { tab.CaptureScreenshotOf("button") })).To(mention("not drawn after 1s"))
		hold.Release()
		Eventually(`performance.getEntriesByType("paint").length`).ShouldNot(tab.EvaluateTo(0))
		Expect(tab.CaptureScreenshot()).NotTo(BeEmpty())
		Expect("document.readyState").To(tab.EvaluateTo("loading"))
	})

	It("works in a frame, also across sites", func() {
		g := newGate()
		visit(`<iframe src="` + servePage("Old") + `"></iframe>`)
		frame := b.Frame("iframe")
		for _, url := range []string{streamed(http.StatusOK, shell, g), crossSite(streamed(http.StatusOK, "<button>Far</button>", g))} {
			frame.StartNavigation(url)
			Expect("[location.href, document.readyState]").To(frame.EvaluateTo([]string{url, "loading"}))
			Eventually("button").Should(frame.Exist())
		}
		Expect(failureOf(func() { frame.StartNavigation(streamed(http.StatusGone, shell, g)) })).To(mention("has status 410"))
	})
})
