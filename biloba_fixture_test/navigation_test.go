package biloba_fixture_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Navigation", onOtherBrowsers, func() {
	It("loads a page and reports its URL and title", func() {
		url := fixture("dom.html?shelf=1#books")
		Expect(b.Navigate(url).Location()).To(Equal(url))
		Expect(b.Title()).To(Equal("DOM"))
		Expect(b).To(b.HaveURL(url))
		Expect(b).To(b.HaveTitle(HavePrefix("DO")))
		Expect(b).NotTo(b.HaveURL(HaveSuffix("dom.html")))
		Expect(failureOf(func() { Expect(b).To(b.HaveTitle("Forms")) })).To(mention("DOM", "Forms"))
		Expect(failureOf(func() { Expect(b).To(b.HaveURL("/elsewhere")) })).To(mention(url, "/elsewhere"))
	})

	It("returns once the page's scripts have run", func() {
		visit(serveScript(`window.ready = true`))
		Expect("window.ready").To(b.EvaluateTo(true))
	})

	It("can be polled while a link is followed", func() {
		b.Navigate(fixture("dom.html")).Click("#link")
		Eventually(b.Title).Should(Equal("Forms"))
		Eventually(b.Location).Should(Equal(fixture("forms.html")))
	})

	It("opens pages that have no status", func() {
		Expect(b.Navigate("data:text/html,<title>Inline</title>").Title()).To(Equal("Inline"))
		Expect(b.Navigate("about:blank").Location()).To(Equal("about:blank"))
	})

	Describe("the status", func() {
		DescribeTable("must be the expected one", func(status int, body string) {
			url := serve(respond(status, body))
			Expect(failureOf(func() { b.Navigate(url) })).To(mention(url, fmt.Sprint(status), "200"))
			b.NavigateWithStatus(url, status)
		},
			Entry("404", 404, "gone"),
			Entry("404 with an empty body", 404, ""),
			Entry("500 with an empty body", 500, ""),
			Entry("403", 403, "no"),
			Entry("201", 201, "made"),
		)

		It("fails when an error was expected and the page is fine", func() {
			Expect(failureOf(func() { b.NavigateWithStatus(fixture("dom.html"), 404) })).To(mention("404", "200"))
		})

		It("is the main document's, not that of a frame or an image", func() {
			missing := fixture("missing")
			visit(`<title>Host</title><iframe src="` + missing + `"></iframe><iframe src="` + crossSite(missing) + `"></iframe><img src="` + missing + `">`)
			Expect(b).To(b.HaveTitle("Host"))
			b.NavigateWithStatus(serve(respond(404, `<iframe src="/dom.html"></iframe>`)), 404)
		})

		It("is the last of a chain of redirects", func() {
			to := func(url string) string { return serve(respond(302, "", "Location", url)) }
			Expect(b.Navigate(to(to(crossSite(fixture("dom.html"))))).Location()).To(Equal(crossSite(fixture("dom.html"))))
			Expect(failureOf(func() { b.Navigate(to(fixture("missing"))) })).To(mention("404"))
		})

		It("is 200 for a page from the cache", func() {
			var hits atomic.Int64
			url := serve(func(w http.ResponseWriter, r *http.Request) {
				hits.Add(1)
				respond(200, "cached", "Cache-Control", "max-age=600")(w, r)
			})
			b.Navigate(url).Navigate(fixture("dom.html")).Navigate(url)
			Expect(hits.Load()).To(BeEquivalentTo(1))
		})

		It("is 200 for a page that the server confirms with 304", func() {
			var confirmed atomic.Bool
			url := serve(func(w http.ResponseWriter, r *http.Request) {
				if r.Header.Get("If-None-Match") != "" {
					confirmed.Store(true)
					w.WriteHeader(http.StatusNotModified)
					return
				}
				respond(200, "tagged", "ETag", `"1"`, "Cache-Control", "no-cache")(w, r)
			})
			b.Navigate(url).Navigate(fixture("dom.html")).Navigate(url)
			Expect(confirmed.Load()).To(BeTrue())
		})
	})

	It("changes the fragment without loading the page again", func() {
		url := visit(`<p id="end">end</p>`)
		b.Run("window.kept = true")
		Expect(b.Navigate(url + "#end").Location()).To(Equal(url + "#end"))
		Expect(b.Navigate(url + "#end").Navigate("#top").Location()).To(Equal(url + "#top"))
		Expect("window.kept").To(b.EvaluateTo(true))
	})

	DescribeTable("follows a redirect by the page", func(html string) {
		visit(html)
		Eventually(b).Should(b.HaveTitle("DOM"))
		Eventually("#heading").Should(b.Exist())
	},
		Entry("while it is parsed", `<script>location.replace("/dom.html")</script>`),
		Entry("when it has loaded", `<body onload="location.href = '/dom.html'">`),
		Entry("to another site", `<script>location.href = location.origin.replace("127.0.0.1", "localhost") + "/dom.html"</script>`),
		Entry("with a meta tag", `<meta http-equiv="refresh" content="0; url=/dom.html">`),
	)

	It("returns when the page rewrites its URL or stops loading", func() {
		visit(`<script>history.replaceState(null, "", "/rewritten")</script>`)
		Expect(b).To(b.HaveURL(fixture("rewritten")))
		visit(`<title>Stopped</title><script>window.stop()</script>`)
		Expect(b).To(b.HaveTitle("Stopped"))
	})

	It("names a server that refuses the connection, and carries on", func() {
		gone := httptest.NewServer(http.NotFoundHandler())
		gone.Close()
		Expect(failureOf(func() { b.Navigate(gone.URL) })).To(mention(gone.URL, "ERR_CONNECTION_REFUSED"))
		Expect(b.Navigate(fixture("dom.html")).Title()).To(Equal("DOM"))
	})

	Describe("a relative URL", func() {
		It("resolves against the current page", func() {
			visit("")
			Expect(b.Navigate("../dom.html").Location()).To(Equal(fixture("dom.html")))
			Expect(b.Navigate("?page=2").Location()).To(Equal(fixture("dom.html?page=2")))
			Expect(b.Navigate("/forms.html").Location()).To(Equal(fixture("forms.html")))
		})

		It("prefers BilobaConfigBaseURL, in every tab", func() {
			nested := serveAt("/app/home", respond(200, "home"))
			based := connect(biloba.BilobaConfigBaseURL(fixture("app/")))
			Expect(based.Navigate(crossSite(fixture("dom.html"))).Location()).To(Equal(crossSite(fixture("dom.html"))))
			Expect(based.Navigate("home").Location()).To(Equal(nested))
			Expect(based.NewTab().Navigate("/dom.html").Location()).To(Equal(fixture("dom.html")))
		})

		It("fails when there is nothing to resolve it against", func() {
			Expect(failureOf(func() { b.Navigate("/dom.html") })).To(mention("/dom.html", "BilobaConfigBaseURL"))
		})
	})

	Describe("history", func() {
		It("goes back and forward, across sites too", func() {
			b.Navigate(fixture("dom.html")).Navigate(crossSite(fixture("forms.html")))
			b.Back()
			Expect("#heading").To(b.Exist())
			b.Forward()
			Expect("#order").To(b.Exist())
		})

		It("moves within one document", func() {
			url := visit("")
			b.Run(`history.pushState(null, "", "?step=2")`)
			b.Back()
			Expect(b).To(b.HaveURL(url))
			b.Forward()
			Expect(b).To(b.HaveURL(url + "?step=2"))
		})

		It("fails at either end", func() {
			tab := b.NewTab()
			Expect(failureOf(func() { tab.Back() })).To(MatchRegexp(`(?i)back|earlier|previous`))
			Expect(failureOf(func() { tab.Forward() })).To(MatchRegexp(`(?i)forward|later|next`))
		})

		It("reloads, also with a fragment in the URL", func() {
			var loads atomic.Int64
			b.Navigate(serve(func(w http.ResponseWriter, r *http.Request) {
				respond(200, fmt.Sprintf("<title>%d</title>", loads.Add(1)))(w, r)
			}) + "#here")
			b.Reload()
			Expect(b).To(b.HaveTitle("2"))
		})
	})
})
