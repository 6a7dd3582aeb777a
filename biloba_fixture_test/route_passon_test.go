package biloba_fixture_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// passingOn is a handler that calls PassOn, after a look at the request.
func passingOn(first ...func(*http.Request)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for _, look := range first {
			look(r)
		}
		biloba.PassOn.ServeHTTP(w, r)
	})
}

// firstChunk gives the start of a response that may never end.
func firstChunk(url string) any {
	GinkgoHelper()
	return b.RunAsync(fmt.Sprintf(`fetch(%q).then(r => r.body.getReader().read()).then(c => new TextDecoder().decode(c.value))`, url))
}

var _ = Describe("Route.Times", func() {
	BeforeEach(func() { visit("") })

	It("takes exactly that many of concurrent requests", func() {
		url := serve(respond(200, "real"))
		stubBody(url, "older").Times(4)
		latest := stubBody(url, "latest").Times(3)
		Expect(b.RunAsync(fmt.Sprintf(`Promise.all(Array.from({length: 12}, () => fetch(%q, {cache: "no-store"}).then(r => r.text()))).then(all => all.map(s => s[0]).sort().join(""))`, url))).
			To(Equal("llloooorrrrr"))
		Expect(latest.Count()).To(Equal(3))
	})

	It("counts the requests that came before it", func() {
		url := serve(respond(200, "real"))
		route := stubBody(url, "stub")
		Expect(fetched(b, url)).To(Equal("200 stub"))
		route.Times(2)
		Expect([]any{fetched(b, url), fetched(b, url)}).To(HaveExactElements("200 stub", "200 real"))
		route = stubBody(url, "stub")
		Expect(fetched(b, url)).To(Equal("200 stub"))
		route.Times(1)
		Expect(fetched(b, url)).To(Equal("200 real"))
	})

	It("does not count preflights", func() {
		stubBody("https://api.test/x", "older")
		stubBody("https://api.test/x", "latest").Times(1)
		put := func() any { return fetched(b, "https://api.test/x", `{method: "PUT"}`) }
		Expect([]any{put(), put()}).To(HaveExactElements("200 latest", "200 older"))
	})

	It("ends every kind of route", func() {
		url := serve(echoRequest)
		b.AbortRequest(url).Times(1)
		b.ModifyRequest(url).WithHeader("X-Note", "n").Times(1)
		b.ModifyResponse(url).WithStatus(201).Times(1)
		hold := b.HoldResponse(url)
		hold.Times(1)
		startFetch(url)
		hold.Await()
		for _, expected := range []string{"201 POST||", "200 POST|n|", "TypeError", "200 POST||"} {
			Expect(fetched(b, url, `{method: "POST"}`)).To(Equal(expected))
		}
		Expect(b.Run("window.result")).To(BeNil())
		hold.Release()
		Eventually("window.result").Should(b.EvaluateTo("200 GET||"))
	})

	It("leaves nothing of its answers in Chrome's caches", func() {
		b.Route("https://cdn.test/a.js", respond(200, `window.from = "real"`, "Content-Type", "text/javascript"))
		for _, script := range []string{serve(respond(200, `window.from = "real"`, "Content-Type", "text/javascript")), "https://cdn.test/a.js"} {
			b.Route(script, respond(200, `window.from = "stub"`, "Content-Type", "text/javascript", "Cache-Control", "max-age=600")).Times(1)
			for _, expected := range []string{"stub", "real"} {
				visit(`<script src="` + script + `"></script>`)
				Expect(b.Run("window.from")).To(Equal(expected))
			}
		}
	})

	It("takes exactly that many of concurrent requests to a made-up host", func() {
		stubBody(routedApp+"/x", "older")
		stubBody(routedApp+"/x", "latest").Times(3)
		Expect(b.RunAsync(`Promise.all(Array.from({length: 12}, () => fetch("https://app.test/x").then(r => r.text()))).then(all => all.map(s => s[0]).sort().join(""))`)).
			To(Equal("lllooooooooo"))
	})

	It("refuses a number below 1", func() {
		Expect(failureOf(func() { stubBody("/x", "").Times(0) })).To(mention("Times", "at least 1, not 0"))
	})
})

var _ = Describe("PassOn", func() {
	for name, passOn := range map[string]http.Handler{"as the handler": biloba.PassOn, "called by a handler": passingOn()} {
		Describe(name, func() {
			BeforeEach(func() { visit("") })

			It("reaches every kind of route, and then the network", func() {
				url := serve(echoRequest)
				b.AbortRequest(url).Times(1)
				b.ModifyRequest(url).WithHeader("X-Note", "n").WithBody("other").Times(1)
				b.ModifyResponse(url).WithStatus(201).WithBody("new").Times(1)
				b.ModifyResponse(url).Using(func(r *http.Response) error { r.StatusCode = 202; return nil }).Times(1)
				stubBody(url, "removed").Remove()
				stubBody(url, "stub").Times(1)
				b.Route(url, passOn)
				stubBody("/elsewhere", "")
				hold := b.HoldResponse(url)
				hold.Times(1)
				spy := b.Route(url, passOn)
				startFetch(url)
				hold.Await()
				hold.Release()
				Eventually("window.result").Should(b.EvaluateTo("200 GET||"))
				for _, expected := range []string{"200 stub", "202 POST||sent", "201 new", "200 POST|n|other", "TypeError", "200 POST||sent"} {
					Expect(fetched(b, url, `{method: "POST", body: "sent"}`)).To(Equal(expected))
				}
				Expect(spy.Count()).To(Equal(7))
			})

			It("carries streams, cookies, redirects and failures", func() {
				closed := httptest.NewServer(nil)
				closed.Close()
				echo := serve(func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.Header.Get("Cookie")) })
				start := serve(respond(302, "", "Location", echo, "Set-Cookie", "a=1; Path=/; HttpOnly"))
				b.ModifyResponse(start).WithStatus(201)
				b.Route(HavePrefix("http"), passOn)
				Expect(fetched(b, start)).To(Equal("201 a=1"))
				Expect(firstChunk(serve(openStream(make(chan struct{}))))).To(Equal("data: one\n\n"))
				Expect(fetched(b, closed.URL, `{mode: "no-cors"}`)).To(Equal("TypeError"))
				b.SetOffline(true)
				Expect(fetched(b, echo)).To(Equal("TypeError"))
				b.SetOffline(false)
				Expect(failureOf(func() { b.Navigate(closed.URL) })).To(mention("ERR_CONNECTION_REFUSED"))
			})

			It("leaves CORS to a real server", func() {
				var puts atomic.Int32
				allowing := func(headers ...string) string {
					return crossSite(serve(func(w http.ResponseWriter, r *http.Request) {
						if r.Method == http.MethodPut {
							puts.Add(1)
						}
						respond(200, "real", headers...)(w, r)
					}))
				}
				const origin, put = "Access-Control-Allow-Origin", `{method: "PUT", headers: {"X-Note": "n"}}`
				b.Route(HavePrefix("http"), passOn)
				Expect(fetched(b, allowing())).To(Equal("TypeError"))
				Expect(fetched(b, allowing(origin, "*"))).To(Equal("200 real"))
				Expect(fetched(b, allowing(origin, "*"), put)).To(Equal("TypeError"))
				Expect(fetched(b, allowing(origin, "*", "Access-Control-Allow-Methods", "PUT"), put)).To(Equal("TypeError"))
				Expect(puts.Load()).To(BeZero())
				Expect(fetched(b, allowing(origin, "*", "Access-Control-Allow-Methods", "PUT", "Access-Control-Allow-Headers", "X-Note"), put)).To(Equal("200 real"))
			})

			It("checks certificates", func() {
				secure := httptest.NewTLSServer(respond(200, "real", "Access-Control-Allow-Origin", "*"))
				DeferCleanup(secure.Close)
				b.Route(HavePrefix(secure.URL), passOn)
				Expect(fetched(b, secure.URL)).To(Equal("TypeError"))
				Expect(failureOf(func() { b.Navigate(secure.URL) })).To(mention("ERR_CERT_AUTHORITY_INVALID", "IgnoreCertErrors"))
			})

			It("carries a WebSocket", func() {
				url := serve(greeter("real"))
				b.Route("/ws", greeter("routed"))
				b.Route(HavePrefix("http"), passOn)
				Expect(socketSays(b, socketURL(url))).To(Equal("real"))
				Expect(socketSays(b, "wss://app.test/ws")).To(Equal("routed"))
			})

			It("reaches a handler on a made-up host, from another origin", func() {
				b.Route("https://api.test/echo", http.HandlerFunc(echoRequest))
				b.Route("https://api.test/stream", openStream(make(chan struct{})))
				b.Route(HavePrefix("https://api.test/"), passOn)
				Expect(fetched(b, "https://api.test/echo", `{method: "PUT", body: "sent"}`)).To(Equal("200 PUT||sent"))
				Expect(firstChunk("https://api.test/stream")).To(Equal("data: one\n\n"))
			})
		})
	}

	DescribeTable("sends the request as the handler has left it", func(change func(*http.Request), expected string) {
		visit("")
		b.Route("https://api.test/echo", http.HandlerFunc(echoRequest))
		for _, url := range []string{serve(echoRequest), "https://api.test/echo"} {
			b.Route(url, passingOn(change))
			Expect(fetched(b, url, `{method: "POST", body: new URLSearchParams("a=1")}`)).To(Equal("200 " + expected))
		}
	},
		Entry("read", func(r *http.Request) { _ = r.ParseForm(); _ = r.Body.Close() }, "POST||a=1"),
		Entry("read through a wrapper", func(r *http.Request) { r.Body = http.MaxBytesReader(nil, r.Body, 99); _ = r.ParseForm() }, "POST||a=1"),
		Entry("changed", func(r *http.Request) {
			r.Method, r.Body = "PUT", io.NopCloser(strings.NewReader("longer than it was"))
			r.Header.Set("X-Note", "n")
		}, "PUT|n|longer than it was"),
	)

	It("works under middleware, with a recorder, and with a changed path", func() {
		visit("")
		url := serve(alwaysGzipped("real"))
		b.Route(HavePrefix(server.URL+"/v2/"), http.TimeoutHandler(http.StripPrefix("/v2", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			ctx, cancel := context.WithCancel(r.Context())
			defer cancel()
			recorder := httptest.NewRecorder()
			biloba.PassOn.ServeHTTP(recorder, r.WithContext(ctx))
			_, _ = io.WriteString(w, strings.ToUpper(recorder.Body.String()))
		})), time.Minute, ""))
		Expect(fetched(b, strings.Replace(url, server.URL, "/v2", 1))).To(Equal("200 REAL"))
	})

	It("takes a request for a made-up host to a real server, which decides on CORS", func() {
		visit("")
		closed, open := serve(respond(200, "real")), serve(respond(200, "real", "Access-Control-Allow-Origin", "*"))
		b.Route(HavePrefix(routedApp), passingOn(func(r *http.Request) { r.URL.Scheme, r.URL.Host = "http", strings.TrimPrefix(server.URL, "http://") }))
		madeUp := strings.NewReplacer(server.URL, routedApp).Replace
		Expect(fetched(b, madeUp(open))).To(Equal("200 real"))
		Expect(fetched(b, madeUp(open), `{method: "PUT"}`)).To(Equal("TypeError"))
		Expect(fetched(b, madeUp(closed))).To(Equal("TypeError"))
		b.Navigate(madeUp(serve(respond(302, "", "Location", madeUp(closed), "Set-Cookie", "a=1; Path=/; Secure"))))
		Expect(b.Run("location.origin + ' ' + document.cookie")).To(Equal(routedApp + " a=1"))
		Expect(firstChunk(madeUp(serve(openStream(make(chan struct{})))))).To(Equal("data: one\n\n"))

		b.ModifyResponse("/edited").Using(func(r *http.Response) error { r.Body = shouting{r.Body}; return nil })
		serveAt("/edited", alwaysGzipped("real"))
		b.Route(routedApp+"/edited", passingOn(func(r *http.Request) { r.URL.Scheme, r.URL.Host = "http", strings.TrimPrefix(server.URL, "http://") }))
		Expect(fetched(b, "/edited")).To(Equal("200 REAL"))
	})

	It("names the route whose handler has panicked", func() {
		visit("")
		b.Route("/deep", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("boom") }))
		b.Route(HavePrefix("http"), passingOn())
		Expect(failureOf(func() { fetched(b, "/deep") })).To(mention(`Route("/deep")`, "boom", "route_passon_test.go"))
	})

	It("says so when it is used outside a route", func() {
		recorder := httptest.NewRecorder()
		biloba.PassOn.ServeHTTP(recorder, httptest.NewRequest("GET", "/", nil))
		Expect(recorder).To(And(HaveHTTPStatus(500), HaveHTTPBody(ContainSubstring("outside a route"))))
	})
})
