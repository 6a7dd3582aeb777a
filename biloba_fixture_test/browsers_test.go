package biloba_fixture_test

import (
	"fmt"
	"net/http"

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
