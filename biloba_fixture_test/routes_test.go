package biloba_fixture_test

import (
	"context"
	"fmt"
	"net/http"
	"runtime"
	"strings"
	"sync/atomic"
	"testing/fstest"
	"time"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/ghttp"

	"github.com/onsi/biloba"
)

// slowError gives a page the time to act on an answer that was sent too early.
type slowError struct{}

func (slowError) Error() string {
	time.Sleep(200 * time.Millisecond)
	return "slow to tell"
}

var _ = Describe("Network: a route", func() {
	DescribeTable("runs a whole app with no listener", func(form string, flush bool) {
		mux := visitRoutedApp(`<form method=post action=/account/login ` + form + `><input name=user value=ada><input type=file name=photo><button>Go</button></form>`)
		mux.HandleFunc("POST /account/login", func(w http.ResponseWriter, r *http.Request) {
			http.SetCookie(w, &http.Cookie{Name: "__Host-user", Value: r.FormValue("user"), Path: "/", Secure: true, HttpOnly: true, SameSite: http.SameSiteStrictMode})
			http.SetCookie(w, &http.Cookie{Name: "theme", Value: "dark"})
			w.Header().Set("Location", "home")
			w.WriteHeader(http.StatusSeeOther)
			if flush {
				flushText(w, "")
			}
		})
		mux.HandleFunc("GET /account/home", func(w http.ResponseWriter, r *http.Request) {
			_, _ = fmt.Fprintf(w, "<!doctype html><h1>%s %v %s</h1>", r.Host, r.TLS != nil, r.Header.Get("Cookie"))
			if flush {
				flushText(w, "")
			}
		})
		b.SetUpload("[type=file]", tempFile("me.png", "pixels"))
		b.Click("button")
		Eventually("h1").Should(b.HaveInnerText("app.test true theme=dark; __Host-user=ada"))
		Expect(b.Run(`[location.href, document.cookie, isSecureContext]`)).To(HaveExactElements(routedApp+"/account/home", "theme=dark", true))
		Expect(b.GetCookies()).To(HaveLen(2))
		Expect(b).To(b.HaveMadeRequest(routedApp + "/account/login").WithStatus(303).WithBody(ContainSubstring("ada")))
	},
		Entry("with plain responses", "", false),
		Entry("with streamed responses", "", true),
		Entry("with a file in the form", "enctype=multipart/form-data", false),
	)

	It("keeps two cookies of one response", func() {
		visitRoutedApp("").HandleFunc("/set", func(w http.ResponseWriter, r *http.Request) {
			w.Header()["Set-Cookie"] = []string{"a=1", "b=2"}
			_, _ = fmt.Fprint(w, r.Header.Get("Origin"), " ", r.PostFormValue("q"))
		})
		Expect(fetched(b, "/set", `{method: "POST", body: new URLSearchParams({q: "é &"})}`)).To(Equal("200 " + routedApp + " é &"))
		Expect(b.Run("document.cookie")).To(Equal("a=1; b=2"))
	})

	It("takes a file server, with ranges and HEAD", func() {
		visitRoutedApp("").Handle("/files/", http.FileServerFS(fstest.MapFS{"files/a b.txt": {Data: []byte("0123456789")}}))
		Expect(fetched(b, "/files/a b.txt", `{headers: {Range: "bytes=2-4"}}`)).To(Equal("206 234"))
		Expect(fetched(b, "/files/a b.txt", `{method: "HEAD"}`)).To(Equal("200 "))
		Expect(fetched(b, "/files/none")).To(HavePrefix("404"))
	})

	It("lets the latest match win, counts, and can be removed", func() {
		url := serve(respond(200, "real"))
		visit("")
		first, second := stubBody(url, "first"), b.StubRequest(strings.TrimPrefix(url, server.URL), biloba.StubResponse{Status: 418, Body: "second"})
		Expect(fetched(b, url)).To(Equal("418 second"))
		Expect(fetched(b, url+"?page=2")).To(Equal("418 second"))
		second.Remove()
		Expect(fetched(b, url)).To(Equal("200 first"))
		first.Remove()
		aborted := b.AbortRequest(url)
		Expect(fetched(b, url)).To(Equal("TypeError"))
		aborted.Remove()
		Expect(fetched(b, url)).To(Equal("200 real"))
		Expect([]int{first.Count(), second.Count(), aborted.Count()}).To(Equal([]int{1, 2, 1}))
	})

	It("leaves other requests untouched", func() {
		url := serve(func(w http.ResponseWriter, r *http.Request) { _ = r.Write(w) })
		visit(`<script>document.cookie = "a=1"</script>`)
		both := func() []any { return []any{fetched(b, url), fetched(b, url, `{method: "PUT", body: new Blob(["x"])}`)} }
		before := both()
		stubBody("/other", "")
		Expect(both()).To(Equal(before))
	})

	It("wins over the HTTP and memory caches, and leaves nothing in them", func() {
		script := serve(respond(200, `window.from = "server"`, "Content-Type", "text/javascript", "Cache-Control", "max-age=3600"))
		page := visit(`<script src="` + script + `"></script>`)
		load := fmt.Sprintf(`new Promise(r => document.head.append(Object.assign(document.createElement("script"), {src: %q, onload: () => r(from)})))`, script)
		for _, name := range []string{"first", "second"} {
			route := b.StubRequest(script, biloba.StubResponse{Body: `window.from = "` + name + `"`, Headers: map[string]string{"Content-Type": "text/javascript", "Cache-Control": "max-age=3600"}})
			Expect(b.RunAsync(load)).To(Equal(name))
			Expect(b.Navigate(page).Run("from")).To(Equal(name))
			Expect(fetched(b, script)).To(ContainSubstring(name))
			route.Remove()
			Expect(b.RunAsync(load)).To(Equal("server"))
		}
	})

	Describe("across origins", func() {
		const api, options = "https://api.test/me", `{method: "PUT", credentials: "include", headers: {"X-Note": "n"}, body: "b"}`
		BeforeEach(func() { visit("") })

		It("answers the preflight, and allows credentials and headers", func() {
			route := b.Route(api, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("X-Total", "7")
				echoRequest(w, r)
			}))
			Expect(fetched(b, api, options)).To(Equal("200 PUT|n|b"))
			Expect(route.Count()).To(Equal(1))
			Expect(b.RunAsync(`(await fetch("` + api + `")).headers.get("X-Total")`)).To(Equal("7"))
			Eventually(b).Should(b.BeNetworkIdle())
		})

		It("follows a stubbed redirect to a third origin", func() {
			b.Route(api, redirectTo("https://third.test/end", 307))
			b.Route("https://third.test/end", http.HandlerFunc(echoRequest))
			Expect(fetched(b, api, options)).To(Equal("200 PUT|n|b"))
		})

		It("keeps a handler's own CORS headers", func() {
			b.Route(api, respond(200, "", "Access-Control-Allow-Origin", "https://other.test"))
			Expect(fetched(b, api, options)).To(Equal("TypeError"))
		})
	})

	Describe("whose handler", func() {
		BeforeEach(func() { visit("") })

		It("panics fails the spec and answers the page", func() {
			b.Route("/api", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("no stock") }))
			Expect(failureOf(func() {
				startFetch("/api")
				Eventually(gt.recorded).ShouldNot(BeEmpty())
			})).To(mention(`Route("/api")`, "panicked", "GET "+server.URL+"/api", "no stock", "routes_test.go"))
			Eventually("result").Should(b.EvaluateTo(HavePrefix("500")))
		})

		It("panics fails the very call that waits for its answer", func() {
			b.Route("/api", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(slowError{}) }))
			Expect(failureOf(func() { fetched(b, "/api") })).To(mention("panicked", "slow to tell"))
		})

		DescribeTable("is stopped by a failed assertion answers the page", func(stop func()) {
			b.Route("/api", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { stop() }))
			Expect(fetched(b, "/api")).To(Equal("500 Biloba: the route's handler failed\n"))
		},
			Entry("as by Ginkgo's Fail", func() { panic(types.GinkgoErrors.UncaughtGinkgoPanic(types.NewCodeLocation(0))) }),
			Entry("as by t.Fatal", runtime.Goexit),
		)

		It("is ghttp's verifies and responds", func() {
			b.Route("/api", ghttp.CombineHandlers(ghttp.VerifyRequest("POST", "/api", "v=2"), ghttp.VerifyJSON(`{"a": 1}`), ghttp.RespondWith(201, "made")))
			post := func(body string) any {
				return fetched(b, "/api?v=2", `{method: "POST", headers: {"Content-Type": "application/json"}, body: '`+body+`'}`)
			}
			Expect(post(`{"a":1}`)).To(Equal("201 made"))
			Expect(failureOf(func() { post(`{"a":2}`) })).To(mention("JSON Mismatch"))
		})

		It("calls b is not in the way", func() {
			b.Route("/api", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				stubBody("/inner", "inner")
				_, _ = fmt.Fprint(w, fetched(b, "/inner"))
			}))
			Expect(fetched(b, "/api")).To(Equal("200 200 inner"))
		})

		It("calls b during a navigation is not in the way", func() {
			b.Route("/next", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				stubBody("/inner", "inner")
				_, _ = fmt.Fprint(w, "<title>", len(b.AllRequests()) > 0, len(b.GetCookies()), "</title>")
			}))
			Expect(b.Navigate(server.URL + "/next").Title()).To(Equal("true 0"))
		})

		It("waits is told when the page gives up", func() {
			arrived, ended := make(chan struct{}), make(chan struct{})
			b.Route("/api", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
				close(arrived)
				<-r.Context().Done()
				close(ended)
			}))
			b.Run(`window.c = new AbortController(); void fetch("/api", {signal: c.signal}).catch(() => {})`)
			Eventually(arrived).Should(BeClosed())
			b.Run(`c.abort()`)
			Eventually(ended).Should(BeClosed())
		})
	})

	It("fails only its own spec in a real suite", func() {
		run := childSuite{Labels: "routes", Env: []string{"CHILD_OPTIONS=no-failure-screenshots"}}.run(1)
		Expect(run.spec("has a handler that panics").Failure.Message).To(mention("panicked", "no stock"))
		Expect(run.spec("has a handler that asserts").Failure.Message).To(mention("GET", "DELETE"))
		Expect(run.spec("has a handler that passes").Failed()).To(BeFalse())
	})

	It("lets a clean-up navigate after it has ended with its spec", func() {
		tab, url := biloba.ConnectToChrome(gt), servePage("<title>Signed out</title>")
		DeferCleanup(func() { Expect(tab.Navigate(url).Title()).To(Equal("Signed out")) })
		tab.Prepare()
		tab.StubRequest("/api", biloba.StubResponse{})
	})

	It("refuses bad arguments", func() {
		Expect(failureOf(func() { stubBody("api/users", "") })).To(mention("StubRequest", `ContainSubstring("api/users")`))
		Expect(failureOf(func() { b.AbortRequest(3).Remove() })).To(mention("AbortRequest", "string or a matcher"))
		Expect(failureOf(func() { b.Route("/a", nil) })).To(mention("handler is nil"))
		Expect(failureOf(func() { b.ModifyResponse("/a").WithStatus(42) })).To(mention("WithStatus", "42"))
	})

	It("is undone in place by Prepare, with its held responses and open streams", func() {
		var hits atomic.Int32
		url := serve(func(w http.ResponseWriter, r *http.Request) { hits.Add(1); echoRequest(w, r) })
		page, ended, contextID := visit(""), make(chan struct{}), b.BrowserContextID()
		stubBody(url, "stub")
		b.Route("/events", openStream(ended))
		Expect(fetched(b, url)).To(Equal("200 stub"))
		b.RunAsync(`await new Promise(r => new EventSource("/events").onmessage = () => r())`)
		b.Prepare()
		Eventually(ended).Should(BeClosed())
		Expect(b.BrowserContextID()).To(Equal(contextID))
		Expect(b.AllRequests()).To(BeEmpty())

		b.Navigate(page)
		hold := b.HoldResponse(url)
		startFetch(url)
		hold.Await()
		b.Prepare()
		hold.Release()
		Expect(fetched(b.Navigate(page), url)).To(Equal("200 GET||"))
		Expect(hits.Load()).To(BeEquivalentTo(2))
	})

	It("costs nothing in specs without one", func() {
		tab := connect(biloba.BilobaConfigEnableDebugLogging())
		use := func() { tab.Navigate(servePage("")).Prepare() }
		Expect(outputOf(use)).NotTo(ContainSubstring("Fetch.enable"))
		Expect(outputOf(func() { tab.AbortRequest("/a"); use() })).To(mention("Fetch.enable", "Fetch.disable"))
		Expect(outputOf(use)).NotTo(Or(ContainSubstring("Fetch.enable"), ContainSubstring("Fetch.requestPaused")))
	})
})

var _ = Describe("Network: a route's string", func() {
	It("matches spaces and accents as they are written, and is not a glob", func() {
		visit("")
		b.StubRequest("/café?q=a b", biloba.StubResponse{Body: "stubbed"})
		Expect(b.RunAsync(`(await fetch("/café?q=a b")).text()`)).To(Equal("stubbed"))
		Expect(b).To(b.HaveMadeRequest("/café"))
		Expect(failureOf(func() { b.AbortRequest("**/api/*") })).To(mention("looks like a glob", "MatchRegexp"))
	})
})

var _ = Describe("Network: a route", Ordered, func() {
	var ended context.Context

	It("takes parallel requests through a matcher with state, and streams any cookie", func() {
		visit("")
		b.Route(Or(HaveSuffix("/a"), HaveSuffix("/b")), http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Set-Cookie", `p={"a":1}; Path=/`)
			_ = http.NewResponseController(w).Flush()
		}))
		b.RunAsync(`await Promise.all(["/a", "/b", "/a", "/b"].map(url => fetch(url)))`)
		Expect("document.cookie").To(b.EvaluateTo(`p={"a":1}`))
	})

	Describe("of a connection that nothing prepares again", func() {
		var tab *biloba.Biloba
		BeforeAll(func() { tab = biloba.ConnectToChrome(gt) })

		It("is serving when its spec ends", func() {
			tab.Prepare()
			serving := make(chan context.Context, 1)
			tab.Route("/held", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
				serving <- r.Context()
				<-r.Context().Done()
			}))
			tab.Navigate(servePage(`<script>fetch("/held")</script>`))
			Eventually(serving).Should(Receive(&ended))
		})

		It("has been cancelled by the next", func() { Expect(ended.Err()).To(MatchError(context.Canceled)) })
	})
})
