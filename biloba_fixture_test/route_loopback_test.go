package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Network: a route on loopback", func() {
	// showHeaders answers with a page that shows these headers of the request.
	showHeaders := func(names ...string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			var values []string
			for _, name := range names {
				values = append(values, r.Header.Get(name))
			}
			respond(http.StatusOK, "<p>"+strings.Join(values, "|"))(w, r)
		}
	}

	It("tells a handler who has started a navigation", onOtherBrowsers, func() {
		b.Route("/x", showHeaders("Sec-Fetch-Site", "Sec-Fetch-Mode", "Sec-Fetch-Dest", "Sec-Fetch-User", "Cache-Control"))
		b.Navigate(server.URL + "/x")
		Expect("p").To(b.HaveText("none|navigate|document|?1|"))
		for from, site := range map[string]string{servePage(`<a href=/x>go</a>`, "Referrer-Policy", "no-referrer"): "same-origin",
			crossSite(servePage(`<a href="`+server.URL+`/x">go</a>`, "Referrer-Policy", "no-referrer")): "cross-site"} {
			b.Navigate(from)
			b.Realistic().Click("a")
			Eventually("p").Should(b.HaveText(site + "|navigate|document|?1|"))
		}
		b.Reload()
		Expect("p").To(b.HaveText(HaveSuffix("|max-age=0")))
	})

	DescribeTable("has CrossOriginProtection judge a form that sends no referrer", func(from func(string) string, attributes, verdict string) {
		b.Route("/x", http.NewCrossOriginProtection().Handler(respond(http.StatusOK, "saved")))
		b.Navigate(from(servePage(`<form method=post action="`+server.URL+`/x" `+attributes+`><input type=file name=f><button>go</button></form>`, "Referrer-Policy", "no-referrer")))
		b.SetUpload("input", tempFile("a.txt", "a"))
		b.Click("button")
		Eventually("body").Should(b.HaveText(ContainSubstring(verdict)))
	},
		Entry("from the app", strings.Clone, "", "saved"),
		Entry("from the app, with a file", strings.Clone, "enctype=multipart/form-data", "saved"),
		Entry("from another site", crossSite, "", "cross-origin request detected"),
		Entry("from another site, with a file", crossSite, "enctype=multipart/form-data", "cross-origin request detected"),
	)

	It("redirects an upload to a real server, with its cookie, referrer and fragment", func() {
		next := serve(showHeaders("Cookie", "Referer", "Sec-Fetch-Site"))
		b.Route("/upload", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Set-Cookie", "s=1; Path=/")
			http.Redirect(w, r, strings.TrimPrefix(next, server.URL), http.StatusSeeOther)
		}))
		form := visit(`<form method=post action="/upload#done" enctype=multipart/form-data><input type=file name=f><button>go</button></form>`)
		b.SetUpload("input", tempFile("a.txt", "a"))
		b.Click("button")
		Eventually("p").Should(b.HaveText("s=1|" + form + "|same-origin"))
		Expect("location.href").To(b.EvaluateTo(next + "#done"))
	})

	It("takes a password from the address of a page, and remembers it for the spec", func() {
		b.Route(ContainSubstring("/private/"), http.HandlerFunc(basicAuth))
		b.Navigate(strings.Replace(server.URL, "//", "//ada:s%C3%A9same@", 1) + "/private/a")
		Expect("body").To(b.HaveText("welcome"))
		visit("")
		Expect(fetched(b, "/private/b")).To(Equal("200 welcome"))
		b.Prepare()
		b.Route(ContainSubstring("/private/"), http.HandlerFunc(basicAuth))
		visit("")
		Expect(fetched(b, "/private/b", `{credentials: "omit"}`)).To(Equal("401 who?"))
	})

	It("streams a page under its own policies", func() {
		rest := newGate()
		stream := func(start string, headers ...string) http.HandlerFunc {
			return func(w http.ResponseWriter, r *http.Request) {
				respond(http.StatusOK, start, headers...)(w, r)
				w.(http.Flusher).Flush()
				rest.wait(r)
			}
		}
		b.Route("/page", stream(`<script src=/own.js></script><script>window.inline = 1</script><p>`+strings.Repeat(" ", 2000),
			"Content-Security-Policy", "script-src 'self'", "Cross-Origin-Embedder-Policy", "require-corp", "Set-Cookie", "a=1; SameSite=Strict"))
		b.Route("/own.js", asScript("window.own = 1"))
		b.Route("/data", stream("one", "Cross-Origin-Resource-Policy", "same-origin", "Set-Cookie", "b=2"))
		visit("<iframe></iframe>")
		b.Run(`frames[0].location = "/page"`)
		Eventually(`!!frames[0].document.querySelector("p")`).Should(b.EvaluateTo(true))
		Expect(b.RunAsync(`const r = await frames[0].fetch("/data", {mode: "no-cors"})
			return [frames[0].own, frames[0].inline ?? 0, r.headers.get("Cross-Origin-Resource-Policy"), document.cookie]`)).
			To(HaveExactElements(1.0, 0.0, "same-origin", "a=1; b=2"))
	})

	It("answers a page that is offline, also if the handler flushes", func() {
		visit("")
		b.Route("/x", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { flushText(w, "one") }))
		b.SetOffline(true)
		Expect(fetched(b, "/x", `{headers: {Accept: "text/event-stream"}}`)).To(Equal("200 one"))
	})

	It("says why a service worker's script cannot have any encoding", func() {
		visit("")
		b.Route("/sw.js", asScript("?", "Content-Encoding", "compress"))
		Expect(failureOf(func() {
			b.RunAsync(`navigator.serviceWorker.register("/sw.js").catch(() => 0)`)
			Eventually(gt.recorded).ShouldNot(BeEmpty())
		})).
			To(mention("Route could not answer GET", "service worker's script"))
	})

	DescribeTable("beats a prefetch by speculation rules, or says that it cannot", onOtherBrowsers, func(routeFirst bool) {
		next := serve(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<!doctype html><p>server") })
		if routeFirst {
			stubBody(next, "<!doctype html><p>stub")
		}
		visit(fmt.Sprintf(`<script type=speculationrules>{"prefetch": [{"urls": [%q]}]}</script><a href=%[1]q>next</a>`, next))
		Eventually(b).Should(b.HaveMadeRequest(next))
		Eventually(b).Should(b.BeNetworkIdle())
		if !routeFirst {
			stubBody(next, "<!doctype html><p>stub")
		}
		if chromeVersion() == 131 {
			Expect(failureOf(func() {
				b.Click("a")
				Eventually(gt.recorded).ShouldNot(BeEmpty())
			})).To(mention(next, "escaped its route", "speculation rules"))
			return
		}
		b.Click("a")
		Eventually("p").Should(b.HaveText("stub"))
	},
		Entry("that starts after it was added", true),
		Entry("that was over before it was added", false),
	)
})
