package biloba_fixture_test

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Every supported browser", onOtherBrowsers, func() {
	attachment := respond(http.StatusOK, "a,b", "Content-Disposition", `attachment; filename="t.csv"`)

	It("has recorded a download when Navigate returns", func() {
		for n := range 3 {
			b.Navigate(serve(attachment))
			Expect(b.AllDownloads()).To(HaveLen(n + 1))
		}
		b.NavigateWithStatus(serve(respond(http.StatusNoContent, "")), http.StatusNoContent)
		Expect(b.AllDownloads()).To(HaveLen(3))
	})

	It("outlines a select", func() {
		visit(`<select aria-label=Size><option>Small</select>`)
		Expect(b).To(b.HaveOutline(`combobox "Size"`))
	})

	It("hides what is in a hidden SVG group", func() {
		visit(`<svg><g id=group display=none><g><circle role=img aria-label=Dot r=9 /><text y=20>Label</text></g></g></svg>`)
		for _, selector := range []string{"#group", "circle", "text"} {
			Expect(selector).NotTo(b.BeVisible())
		}
		Expect(b.ByRole("img")).NotTo(b.Exist())
		b.Run(`group.removeAttribute("display")`)
		Expect("circle").To(b.BeVisible())
		Expect(b.ByRole("img")).To(b.Exist())
	})

	It("taps in a cross-site frame", func() {
		visit(`<div style="height:200px"></div>` + frameAt(crossSite(servePage(`<button onclick="this.textContent += event.pointerType">by </button>`))))
		b.Frame("#f").Realistic().Tap("button")
		Eventually("button").Should(b.Frame("#f").HaveText("by touch"))
	})

	It("keeps the bodies of a page and of its calls after leaving it", func() {
		page, call := servePage("first"), serve(respond(http.StatusOK, "answer"))
		b.Navigate(page)
		Expect(fetched(b, call)).To(Equal("200 answer"))
		Eventually(b).Should(b.BeNetworkIdle())
		b.Navigate(crossSite(servePage("second")))
		Expect(recorded(page).ResponseBody()).To(BeEquivalentTo("<!doctype html>first"))
		Expect(recorded(call).ResponseBody()).To(BeEquivalentTo("answer"))
	})

	expectStreams := func(tab *biloba.Biloba, origins ...string) {
		GinkgoHelper()
		for _, origin := range origins {
			tab.StubRequest(origin+"/home", biloba.StubResponse{Body: "home"})
			tab.Route(origin+"/stream", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { openStream(make(chan struct{}))(w, r) }))
			tab.Navigate(origin + "/home")
			Expect(tab.RunAsync(`new Promise(done => {
				const source = new EventSource("/stream")
				source.onmessage = source.onerror = e => done(e.data ?? e.type)
			})`)).To(Equal("one"), origin)
			Expect(tab.RunAsync(`fetch("/stream").then(r => r.body.getReader().read()).then(c => new TextDecoder().decode(c.value))`)).
				To(ContainSubstring("one"), origin)
			Expect(tab.RunAsync(`new Promise(done => {
				const script = 'fetch("' + origin + '/stream").then(r => r.body.getReader().read()).then(c => new TextDecoder().decode(c.value), String).then(postMessage)'
				new Worker(URL.createObjectURL(new Blob([script]))).onmessage = e => done(e.data)
			})`)).To(ContainSubstring("one"), "a worker of "+origin)

			other := strings.Replace(crossSite(origin), "app.test", "api.test", 1) + "/shared"
			tab.Route(other, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Access-Control-Allow-Origin", "*")
				openStream(make(chan struct{}))(w, r)
			}))
			Expect(tab.RunAsync(fmt.Sprintf(`fetch(%q).then(r => r.body.getReader().read()).then(c => new TextDecoder().decode(c.value))`, other))).
				To(ContainSubstring("one"), other)

			seen := make(chan struct{})
			tab.Route(origin+"/document", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Content-Type", "text/html; charset=utf-8")
				flushText(w, "<!doctype html><p>first</p>")
				select {
				case <-seen:
					flushText(w, "<h1>last</h1>")
				case <-r.Context().Done():
				}
			}))
			tab.Run(`document.body.innerHTML = "<iframe src=/document></iframe>"`)
			shown := `frames[0].document.body?.textContent`
			Eventually(shown).Should(tab.EvaluateTo("first"), origin)
			close(seen)
			Eventually(shown).Should(tab.EvaluateTo("firstlast"), origin)
		}
	}

	It("streams a route's response", func() {
		expectStreams(b, server.URL, "http://app.test", "https://app.test")
	})

	It("streams it also where Biloba's proxy cannot be used", func() {
		list := fmt.Sprintf("%s,direct://", listen(http.NotFoundHandler(), false).URL)
		expectStreams(ownChrome(chromedp.ProxyServer(list), chromedp.Flag("host-resolver-rules", "MAP *.test ~NOTFOUND")), "http://app.test", "https://app.test")
	})
})
