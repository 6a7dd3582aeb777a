package biloba_fixture_test

import (
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// keptFiles lists the URLs for which the page's renderer was answered 304. Chrome counts 300 bytes for a header.
func keptFiles(tab *biloba.Biloba) (urls []string) {
	GinkgoHelper()
	tab.Run(`performance.getEntriesByType("resource").filter(e => e.responseStatus == 200 && e.transferSize == 300).map(e => e.name)`, &urls)
	return urls
}

// versioned serves a text, with VERSION replaced, that claims never to change.
func versioned(version *atomic.Int64, contentType, text string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		respond(200, strings.ReplaceAll(text, "VERSION", fmt.Sprint(version.Load())),
			"Content-Type", contentType, "Cache-Control", "max-age=1000, immutable", "ETag", `"same"`)(w, r)
	}
}

func scriptTag(url string) string { return `<script src="` + url + `"></script>` }

// Any process that clears its cache empties the memory caches of all, so these specs run alone.
var _ = Describe("BilobaConfigKeepCache", Serial, Ordered, ContinueOnFailure, func() {
	const javascript = "text/javascript"
	var tab *biloba.Biloba
	var version atomic.Int64
	nextSpec := func(url string) {
		GinkgoHelper()
		tab.Prepare()
		tab.Navigate(url)
	}

	BeforeAll(func() { tab = connect(biloba.BilobaConfigKeepCache()) })
	BeforeEach(func() {
		version.Store(1)
		tab.Prepare()
	})

	It("keeps scripts, modules and style sheets, from a server or a route, with or without a validator", func() {
		const checked = "ran.push('checked')"
		digest := sha256.Sum256([]byte(checked))
		routed := server.URL + "/routed.js"
		assets := []string{
			serve(respond(200, "ran = ['bare']", "Content-Type", javascript)),
			serve(respond(200, "ran.push('no-store')", "Content-Type", javascript, "Cache-Control", "no-store")),
			serve(func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Type", javascript)
				w.Header().Set("Content-Encoding", "gzip")
				w.Header().Set("X-Request-Id", fmt.Sprint(version.Add(1)))
				compressed := gzip.NewWriter(w)
				_, _ = io.WriteString(compressed, "ran.push('gzip')")
				_ = compressed.Close()
			}),
			routed,
			crossSite(serve(respond(200, checked, "Content-Type", javascript, "Access-Control-Allow-Origin", "*", "Timing-Allow-Origin", "*"))),
			serve(respond(200, "ran.push('module')", "Content-Type", javascript)),
			serve(respond(200, "body { z-index: 7; background: url('data:,') }", "Content-Type", "text/css")),
		}
		page := servePage(scriptTag(assets[0]) + scriptTag(assets[1]) + scriptTag(assets[2]) + scriptTag(routed) + fmt.Sprintf(
			`<script crossorigin integrity="sha256-%s" src=%s></script><script type=module src=%s></script><link rel=stylesheet href=%s>`,
			base64.StdEncoding.EncodeToString(digest[:]), assets[4], assets[5], assets[6]))
		for spec := range 3 {
			tab.Prepare()
			route := tab.Route(routed, respond(200, "ran.push('routed')", "Content-Type", javascript))
			tab.Navigate(page)
			Expect("[...ran, getComputedStyle(document.body).zIndex]").To(tab.EvaluateTo([]string{"bare", "no-store", "gzip", "routed", "checked", "module", "7"}))
			Expect(keptFiles(tab)).To(ConsistOf(assets[:min(spec, 1)*len(assets)]))
			Expect(route.Count()).To(Equal(1))
			Expect(tab.AllRequests()).To(And(HaveLen(1+len(assets)), HaveEach(HaveField("Status", 200))))
			tab.AbortRequest("/added-late")
		}
	})

	It("runs the new code when a large and much used script changes, though not in length", func() {
		script := serve(versioned(&version, javascript, "function f() { return VERSION }; got = f()"+strings.Repeat(";(function () {})()", 15_000)))
		page := servePage(scriptTag(script))
		version.Store(0)
		for _, v := range []int64{1, 1, 1, 1, 2, 2, 1} {
			unchanged := version.Swap(v) == v
			nextSpec(page)
			Expect(slices.Contains(keptFiles(tab), script)).To(Equal(unchanged))
			Expect("got").To(tab.EvaluateTo(v))
		}
	})

	It("shows the server, the record and the cookie jar a whole exchange for a kept script", func() {
		var padding string
		var asked atomic.Pointer[http.Header]
		handler := func(w http.ResponseWriter, r *http.Request) {
			asked.Store(&r.Header)
			respond(200, "'the source'"+padding, "Content-Type", javascript, "ETag", `"its own"`, "Set-Cookie", fmt.Sprint("n=", version.Add(1), "; Path=/"))(w, r)
		}
		for way := range 3 {
			routed := way == 1
			padding = strings.Repeat(" ", way/2*300_000) // Biloba asks for a large script by itself.
			url := serve(handler)
			page := servePage(scriptTag(url), "Set-Cookie", "page=1; Path=/")
			for range 2 {
				tab.Prepare()
				if routed {
					tab.Route(url, http.HandlerFunc(handler))
				}
				tab.Navigate(page)
			}
			Expect(keptFiles(tab)).To(ConsistOf(url))
			Expect("document.cookie").To(tab.EvaluateTo(fmt.Sprint("page=1; n=", version.Load())))
			Expect(*asked.Load()).To(And(Not(HaveKey("If-None-Match")), HaveKeyWithValue("Cookie", ConsistOf("page=1")), HaveKeyWithValue("Referer", ConsistOf(page))))
			request := tab.AllRequests()[1]
			Expect(request.Status).To(Equal(200))
			Expect(request.Headers).NotTo(Or(HaveKey("If-None-Match"), HaveKey("Pragma"), HaveKey("Cache-Control")))
			Expect(request.ResponseHeaders).To(And(HaveKeyWithValue("Etag", ConsistOf(`"its own"`)), Not(HaveKey("Cache-Control"))))
			archive := filepath.Join(GinkgoT().TempDir(), "kept.har")
			tab.SaveHAR(archive)
			Expect(os.ReadFile(archive)).To(And(ContainSubstring("the source"), Not(ContainSubstring("biloba-"))))
		}
	})

	It("lets a kept script be held, modified and cut off", func() {
		url := serve(versioned(&version, javascript, "got = VERSION"))
		page, blank := servePage(scriptTag(url)), servePage("")
		add := `document.head.append(Object.assign(document.createElement("script"), {src: "` + url + `", onerror() { got = "failed" }}))`
		nextSpec(page)

		nextSpec(blank)
		hold := tab.HoldResponse(url)
		tab.Run(add)
		hold.Await()
		Expect("window.got").To(tab.EvaluateTo(BeNil()))
		hold.Release()
		Eventually("window.got").Should(tab.EvaluateTo(1))
		Expect(keptFiles(tab)).To(ConsistOf(url))

		tab.ModifyResponse(url).WithBody("got = 'modified'")
		tab.Navigate(page)
		Expect("got").To(tab.EvaluateTo("modified"))
		nextSpec(page)
		Expect("got").To(tab.EvaluateTo(1))

		nextSpec(blank)
		tab.SetOffline(true)
		tab.Run(add)
		Eventually("window.got").Should(tab.EvaluateTo("failed"))
	})

	It("records the failure of a kept style sheet, and does not apply it", func() {
		url := serve(respond(200, "body { z-index: 7 }", "Content-Type", "text/css"))
		page := servePage(`<link rel=stylesheet href=` + url + ` onerror="failed = true">`)
		nextSpec(page)
		tab.Prepare()
		tab.AbortRequest(url)
		tab.Navigate(page)
		Expect("[failed, getComputedStyle(document.body).zIndex]").To(tab.EvaluateTo([]any{true, "auto"}))
		Expect(tab.AllRequests()[1]).To(And(HaveField("Status", 0), HaveField("Failure", "net::ERR_FAILED")))
	})

	It("does not run a kept script whose response now breaks off", func() {
		page := servePage(scriptTag(serve(func(w http.ResponseWriter, r *http.Request) {
			respond(200, "got = 1", "Content-Type", javascript, "Content-Length", fmt.Sprint(6+version.Load()))(w, r)
		})))
		nextSpec(page)
		Expect("got").To(tab.EvaluateTo(1))
		version.Store(2)
		nextSpec(page)
		Expect("window.got").To(tab.EvaluateTo(BeNil()))
	})

	It("leaves the HTTP cache at work within a spec", func() {
		api := serve(versioned(&version, "text/plain", "VERSION"))
		page := servePage("")
		nextSpec(page)
		Expect(fetched(tab, api)).To(Equal("200 1"))
		version.Store(2)
		Expect(fetched(tab, api)).To(Equal("200 1"))
		nextSpec(page)
		Expect(fetched(tab, api)).To(Equal("200 2"))
	})

	It("gives no old script to a page that is reached by going back", func() {
		tag := scriptTag(serve(versioned(&version, javascript, "got = VERSION")))
		nextSpec(servePage(tag))
		version.Store(2)
		nextSpec(servePage("<script>if (sessionStorage.seen) document.write(`" + strings.ReplaceAll(tag, "</", `<\/`) + "`); sessionStorage.seen = 1</script>"))
		tab.Navigate(servePage(""))
		tab.Back()
		Expect("got").To(tab.EvaluateTo(2))
	})

	It("gives no old script to a page that goes back by itself, and leaves the result of a form in the history", func() {
		tag := scriptTag(serve(versioned(&version, javascript, "got = VERSION")))
		var returned atomic.Bool
		first := serve(func(w http.ResponseWriter, r *http.Request) {
			respond(200, map[bool]string{true: tag}[returned.Load()], "Content-Type", "text/html", "Cache-Control", "no-store")(w, r)
		})
		form := servePage(`<form method=post action=` + servePage("<script>posted = true</script>") + `></form>`)
		nextSpec(servePage(tag))
		version.Store(2)
		nextSpec(form)
		tab.Run("document.forms[0].submit()")
		Eventually("window.posted").Should(tab.EvaluateTo(true))
		tab.Navigate(first).Navigate(servePage(""))
		returned.Store(true)
		tab.Run("history.back()")
		Eventually("window.got").Should(tab.EvaluateTo(2))
		tab.Run("history.back()")
		Eventually("window.posted").Should(tab.EvaluateTo(true))
	})

	It("gives nothing old to a whole app behind a route on a made-up host", func() {
		app := http.NewServeMux()
		app.Handle("/{$}", versioned(&version, "text/html", "<script>page = VERSION</script><link rel=stylesheet href=a.css>"+scriptTag("a.js")))
		app.Handle("/a.js", versioned(&version, javascript, "got = VERSION"))
		app.Handle("/a.css", versioned(&version, "text/css", "html { z-index: VERSION }"))
		for spec, v := range []int64{1, 1, 2} {
			version.Store(v)
			tab.Prepare()
			tab.Route(HavePrefix("https://shop.test/"), app)
			tab.Navigate("https://shop.test/")
			Expect("[page, got, +getComputedStyle(document.documentElement).zIndex]").To(tab.EvaluateTo([]int64{v, v, v}))
			Expect(keptFiles(tab)).To(HaveLen([]int{0, 2, 0}[spec]))
		}
	})

	It("gives nothing old to popups, frames of other sites and workers, nor after the context is replaced", func() {
		url := serve(versioned(&version, javascript, "got = VERSION"))
		worker := serve(versioned(&version, javascript, `importScripts("`+url+`"); postMessage([VERSION, got])`))
		page := servePage(scriptTag(url) + "<script>if (parent != window) parent.postMessage(got, '*'); onmessage = e => framed = e.data</script>")
		for v := range 2 {
			nextSpec(page)
			version.Add(1)
			nextSpec(servePage("<script>onmessage = e => framed = e.data</script><iframe src=" + crossSite(page) + "></iframe>"))
			Eventually("window.framed").Should(tab.EvaluateTo(v + 2))
			Expect("got").To(spawn(tab, page).EvaluateTo(v + 2))
			Expect(tab.RunAsync(`return await new Promise(done => new Worker("` + worker + `").onmessage = e => done(e.data))`)).To(HaveEach(BeEquivalentTo(v + 2)))
		}
	})

	It("delivers the beacon of a page that is left", func() {
		sent := make(chan struct{}, 1)
		beacon := serve(func(http.ResponseWriter, *http.Request) { sent <- struct{}{} })
		tab.Navigate(servePage(`<script>onpagehide = () => navigator.sendBeacon("` + beacon + `")</script>`))
		tab.Navigate(servePage(""))
		Eventually(sent).Should(Receive())
	})
})
