package biloba_fixture_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"runtime"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// recorded waits for the root tab to have made a request to a URL that ends in suffix, and gives the latest.
func recorded(suffix string) *biloba.Request {
	GinkgoHelper()
	Eventually(b).Should(b.HaveMadeRequest(HaveSuffix(suffix)))
	all := b.AllRequests().Filter(func(r *biloba.Request) bool { return strings.HasSuffix(r.URL, suffix) })
	return all[len(all)-1]
}

func gzipOf(text string) string {
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	_, _ = io.WriteString(z, text)
	_ = z.Close()
	return packed.String()
}

// readAll has the page fetch each URL in turn and read the whole response.
func readAll(urls ...string) {
	GinkgoHelper()
	b.RunAsync(b.JSFunc("async urls => { for (const url of urls) await (await fetch(url)).arrayBuffer() }").Invoke(urls))
}

var _ = Describe("ResponseBody", func() {
	bodyOf := func(suffix string) string {
		GinkgoHelper()
		return string(recorded(suffix).ResponseBody())
	}
	whyNoBody := func(suffix string) string {
		GinkgoHelper()
		r := recorded(suffix)
		return failureOf(func() { r.ResponseBody() })
	}

	It("gives the bytes that the page got, also after it has gone to another site", func() {
		want := map[string]string{}
		for path, answer := range map[string]struct {
			body    string
			handler http.HandlerFunc
		}{
			"/json":    {"\ufeff{\"é\":1}", respond(200, "\ufeff{\"é\":1}", "Content-Type", "application/json")},
			"/latin":   {"caf\xe9", respond(200, "caf\xe9", "Content-Type", "text/plain; charset=iso-8859-1")},
			"/binary":  {"\xff\x00\xfe", respond(200, "\xff\x00\xfe", "Content-Type", "application/octet-stream")},
			"/gzip":    {"packed", respond(200, gzipOf("packed"), "Content-Encoding", "gzip")},
			"/missing": {"no such thing", respond(404, "no such thing")},
			"/empty":   {"", respond(200, "")},
			"/none":    {"", respond(204, "")},
			"/flushed": {"one two", func(w http.ResponseWriter, _ *http.Request) { flushText(w, "one "); flushText(w, "two") }},
			"/silent":  {"", func(w http.ResponseWriter, _ *http.Request) { flushText(w, "") }},
		} {
			b.Route("/routed"+path, answer.handler)
			want[serveAt("/served"+path, answer.handler)] = answer.body
			want[server.URL+"/routed"+path], want["https://api.test/routed"+path] = answer.body, answer.body
		}
		changed, restated := serve(respond(200, "original")), serve(respond(200, "original"))
		b.ModifyResponse(changed).WithBody("changed")
		b.ModifyResponse(restated).WithStatus(201)
		want[changed], want[restated] = "changed", "original"
		page := visit("<p>first")
		for url := range want {
			readAll(url)
		}
		want[page] = "<!doctype html><p>first"
		check := func() {
			for url, body := range want {
				Expect(bodyOf(url)).To(Equal(body), url)
			}
		}
		check()
		b.Navigate(crossSite(servePage("<p>second")))
		check()
	})

	It("gives those of frames, workers and popups that have gone", func() {
		data := serve(respond(200, "data"))
		script := func(from string) string {
			return fmt.Sprintf(`fetch("%s?%s").then(r => r.text())`, strings.TrimPrefix(data, server.URL), from)
		}
		visit(fmt.Sprintf(`<iframe src="%s"></iframe><script>new Worker("%s"); open("%s")</script>`,
			crossSite(servePage("<script>"+script("frame")+"</script>")), serve(respond(200, script("worker"), "Content-Type", "text/javascript")),
			servePage("<script>"+script("popup")+".then(() => close())</script>")))
		for _, from := range []string{"?frame", "?worker", "?popup"} {
			Eventually(b).Should(b.HaveMadeRequest(HaveSuffix(from)).WithStatus(200))
		}
		Eventually(b).Should(b.BeNetworkIdle())
		Eventually(b.AllSpawnedTabs).Should(BeEmpty())
		visit("<p>second")
		Expect([]string{bodyOf("?frame"), bodyOf("?worker"), bodyOf("?popup")}).To(HaveEach("data"))
	})

	It("gives one that a service worker made", func() {
		worker := serve(respond(200, `onactivate = e => e.waitUntil(clients.claim())
			onfetch = e => { if (e.request.url.endsWith("/made")) e.respondWith(new Response("made")) }`, "Content-Type", "text/javascript"))
		visit("<p>first")
		b.RunAsync(`new Promise(resolve => { navigator.serviceWorker.oncontrollerchange = () => resolve(); navigator.serviceWorker.register("` + worker + `") })`)
		readAll("/made")
		Eventually(b).Should(b.BeNetworkIdle())
		b.Navigate(crossSite(servePage("<p>second")))
		Expect(bodyOf("/made")).To(Equal("made"))
	})

	It("gives one that the page never read", func() {
		plain, unstored := serve(respond(200, "plain")), serve(respond(200, "unstored", "Cache-Control", "no-store"))
		visit("<p>first")
		b.RunAsync(b.JSFunc("async urls => { window.kept = await Promise.all(urls.map(url => fetch(url))) }").Invoke([]string{plain, unstored}))
		Expect([]string{bodyOf(plain), bodyOf(unstored)}).To(Equal([]string{"plain", "unstored"}))
		visit("<p>second")
		Expect([]string{bodyOf(plain), bodyOf(unstored)}).To(Equal([]string{"plain", "unstored"}))
	})

	It("gives one that came from a cache", func() {
		fresh := serve(respond(200, "1", "Content-Type", "text/javascript", "Cache-Control", "max-age=100"))
		validated := serve(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Cache-Control", "no-cache")
			http.ServeContent(w, r, "a.js", time.Unix(1e9, 0), strings.NewReader("2"))
		})
		for range 2 {
			visit(`<script src="` + fresh + `"></script><script src="` + validated + `"></script>`)
		}
		b.Navigate(crossSite(servePage("<p>last")))
		Expect([]string{bodyOf(fresh), bodyOf(validated)}).To(Equal([]string{"1", "2"}))
	})

	It("gives one that BilobaConfigKeepCache has kept", Serial, func() {
		tab := connect(biloba.BilobaConfigKeepCache())
		small, large := "1", "//"+strings.Repeat("x", 2e6)
		want := map[string]string{server.URL + "/routed.js": small}
		for _, source := range []string{small, large} {
			want[serve(respond(200, source, "Content-Type", "text/javascript"))] = source
		}
		html := ""
		for url := range want {
			html += scriptTag(url)
		}
		page := servePage(html)
		for range 3 {
			tab.Prepare()
			tab.Route("/routed.js", respond(200, small, "Content-Type", "text/javascript"))
			tab.Navigate(page).Navigate(servePage("<p>next"))
			for url, source := range want {
				body := tab.AllRequests().Find(func(r *biloba.Request) bool { return r.URL == url }).ResponseBody()
				Expect(string(body) == source).To(BeTrue(), "%s gave %d bytes", url, len(body)) //nolint:ginkgolinter // Equal would print both bodies.
			}
		}
	})

	It("waits for a response that is still arriving", func() {
		g := newGate()
		url := serve(func(w http.ResponseWriter, r *http.Request) { flushText(w, "one "); g.wait(r); flushText(w, "two") })
		visit("<p>page")
		startFetch(url)
		r := recorded(url)
		time.AfterFunc(20*time.Millisecond, g.open)
		Expect(string(r.ResponseBody())).To(Equal("one two"))
	})

	It("says why there is none", func() {
		g := newGate()
		redirect := serve(redirectTo(serve(respond(200, "end")), http.StatusFound))
		endless := func(kind string) string {
			return serve(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Content-Type", kind)
				flushText(w, "data: part\n\n")
				g.wait(r)
			})
		}
		events, lines, unanswered := endless("text/event-stream"), endless("application/x-ndjson"), serve(func(_ http.ResponseWriter, r *http.Request) { g.wait(r) })
		short := serve(respond(200, "part", "Content-Length", "100"))
		b.AbortRequest("/aborted")
		visit("<p>page")
		readAll(redirect)
		for _, url := range []string{events, lines, unanswered, short, "/aborted"} {
			b.Run(fmt.Sprintf("void fetch(%q).then(r => r.text()).catch(() => {})", url))
		}
		Expect(whyNoBody(redirect)).To(mention("ResponseBody", redirect, "is a redirect"))
		Expect(whyNoBody("/aborted")).To(mention("got no response", "net::ERR_FAILED"))
		Expect(whyNoBody(short)).To(mention("the response failed", "ERR_CONTENT_LENGTH_MISMATCH"))
		Expect(whyNoBody(events)).To(mention("still streaming"))
		Eventually(b).Should(b.HaveMadeRequest(lines).WithStatus(200))
		for url, reason := range map[string]string{lines: "still streaming", unanswered: "has not begun"} {
			r := b.WithTimeout(50 * time.Millisecond).AllRequests().Find(func(r *biloba.Request) bool { return r.URL == url })
			Expect(failureOf(func() { r.ResponseBody() })).To(mention(reason))
		}
		visit("<p>next")
		Expect(whyNoBody(lines)).To(mention("before it had ended"))
		r := recorded(redirect)
		b.Prepare()
		Expect(failureOf(func() { r.ResponseBody() })).To(mention("before the latest Prepare"))
	})

	It("names the caps", Serial, func() {
		huge := serve(respond(200, gzipOf(strings.Repeat("a", 21e6)), "Content-Encoding", "gzip"))
		large := serve(respond(200, strings.Repeat("a", 18e6), "Content-Type", "application/octet-stream", "Cache-Control", "no-store"))
		first, last := serve(respond(200, "first")), serve(respond(200, "last"))
		visit("<p>page")
		readAll(first, huge, large, large, large, large, last)
		b.Navigate(crossSite(servePage("<p>next")))
		Expect(whyNoBody(huge)).To(mention("too large", "21000000 bytes", "20 MB"))
		Expect(whyNoBody(first)).To(mention("no longer kept", "64 MiB"))
		Expect(bodyOf(last)).To(Equal("last"))
	})

	It("leaves Request a plain struct", func() {
		url := visit("<p>page")
		r := *recorded(url)
		runtime.GC()
		Expect(r).To(Equal(biloba.Request{
			Method: "GET", URL: url, Headers: r.Headers.Clone(), Status: 200, ResponseHeaders: r.ResponseHeaders, Started: r.Started, Duration: r.Duration,
		}))
		Expect(reflect.TypeOf(r).NumField()).To(Equal(9), "a further field would break unkeyed literals")
		Expect(&r).To(HaveField("ResponseBody()", BeEquivalentTo("<!doctype html><p>page")))
		Expect(func() { (&biloba.Request{URL: url}).ResponseBody() }).To(PanicWith(mention("needs a request from AllRequests", url)))
		Expect(func() { (*biloba.Request)(nil).ResponseBody() }).To(PanicWith(mention("no request")))
	})
})
