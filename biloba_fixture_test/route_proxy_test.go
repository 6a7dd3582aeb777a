package biloba_fixture_test

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/lists"
)

// ownChrome gives a tab in a Chrome with these options, which lasts as long as the container or spec.
func ownChrome(opts ...chromedp.ExecAllocatorOption) *biloba.Biloba {
	GinkgoHelper()
	return connect(biloba.BilobaConfigWithChromeConnection(biloba.SpinUpChrome(gt, opts...)))
}

// numbered answers with a body and the number of its requests so far.
func numbered(body string, headers ...string) http.HandlerFunc {
	var count atomic.Int32
	return func(w http.ResponseWriter, r *http.Request) {
		respond(http.StatusOK, fmt.Sprint(body, count.Add(1)), headers...)(w, r)
	}
}

var _ = Describe("A route on a made-up host", func() {
	for _, origin := range []string{"http://app.test", "https://app.test:8443"} {
		Describe(origin, func() {
			BeforeEach(func() {
				b.StubRequest(origin+"/", biloba.StubResponse{Body: "<!doctype html>"})
				b.Navigate(origin + "/")
			})

			It("keeps more streams open than Chrome has connections, until Prepare", func() {
				var open atomic.Int32
				b.Route("/stream", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					open.Add(1)
					defer open.Add(-1)
					openStream(make(chan struct{}))(w, r)
				}))
				stubBody("/plain", "plain")
				Expect(b.RunAsync(`Promise.all(Array.from({length: 40}, () => new Promise(done => {
					new EventSource("/stream").onmessage = e => done(e.data)
				})))`)).To(And(HaveLen(40), HaveEach("one")))
				Expect(fetched(b, "/plain")).To(Equal("200 plain"))
				b.Prepare()
				Expect(open.Load()).To(BeZero())
			})

			It("gives each of many requests for one URL its own answer, with no trace of the proxy", func() {
				b.Route("/echo", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					for name := range r.Header {
						Expect(name).NotTo(MatchRegexp(`Proxy|Biloba|Pragma`))
					}
					Expect(r.RequestURI).To(Equal("/echo"))
					_, _ = io.Copy(w, r.Body)
				}))
				Expect(b.RunAsync(`Promise.all(Array.from({length: 30}, async (_, i) => await (await fetch("/echo", {method: "POST", body: i})).text() == i))`)).To(HaveEach(true))
				for _, request := range b.AllRequests() {
					Expect(fmt.Sprint(request.Headers)).NotTo(MatchRegexp(`(?i)proxy|ticket|pragma`))
				}
			})

			It("lets a request overtake an equal one", func() {
				first, calls := newGate(), atomic.Int32{}
				b.Route("/race", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					if calls.Add(1) == 1 {
						first.wait(r)
					}
					_, _ = io.WriteString(w, "done")
				}))
				startFetch("/race")
				Eventually(calls.Load).Should(BeEquivalentTo(1))
				Expect(fetched(b, "/race")).To(Equal("200 done"))
			})

			It("is cached like a server, but never in place of a later route or of none", func() {
				old := b.Route("/kept", numbered("old", "Cache-Control", "max-age=600"))
				Expect([]any{fetched(b, "/kept"), fetched(b, "/kept")}).To(HaveEach("200 old1"))
				later := b.Route("/kept", numbered("new", "Cache-Control", "max-age=600"))
				Expect(fetched(b, "/kept")).To(Equal("200 new1"))
				later.Remove()
				Expect(fetched(b, "/kept")).To(Equal("200 old2"))
				old.Remove()
				Expect(fetched(b, "/kept")).To(Equal("TypeError"))
			})

			It("is not cached past its end behind a handler that passes requests on", func() {
				b.Route("/kept", numbered("first"))
				behind := b.Route("/kept", numbered("second", "Cache-Control", "max-age=600"))
				b.Route("/kept", http.HandlerFunc(biloba.PassOn.ServeHTTP))
				Expect([]any{fetched(b, "/kept"), fetched(b, "/kept")}).To(HaveEach("200 second1"))
				behind.Remove()
				Expect(fetched(b, "/kept")).To(Equal("200 first1"))
			})

			It("can read the request's body after its response has begun", func() {
				b.Route("/echo", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _, _ = io.Copy(w, r.Body) }))
				Expect(b.RunAsync(`fetch("/echo", {method: "POST", body: "x".repeat(1e5)}).then(r => r.text()).then(text => text.length)`)).To(BeEquivalentTo(1e5))
				Expect(b.HTTPClient().Post("/echo", "text/plain", strings.NewReader(strings.Repeat("x", 1e5)))).To(HaveHTTPBody(HaveLen(1e5)))
			})

			It("gets the beacons of all the frames that leave at once", func() {
				beacons := b.StubRequest("/bye", biloba.StubResponse{})
				b.Run(`document.body.innerHTML = "<iframe></iframe>".repeat(10)
					for (const {contentWindow: frame} of document.querySelectorAll("iframe")) {
						frame.onpagehide = () => { for (let i = 0; i < 4; i++) frame.navigator.sendBeacon(origin + "/bye", i) }
					}
					document.body.innerHTML = ""`)
				Eventually(beacons.Count).Should(Equal(40))
			})

			It("is not run again when it breaks a connection that Chrome has reused", func() {
				var calls atomic.Int32
				b.Route("/flaky", http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
					if calls.Add(1) == 1 {
						panic(http.ErrAbortHandler)
					}
				}))
				Expect([]any{fetched(b, "/flaky"), fetched(b, "/flaky")}).To(Equal([]any{"TypeError", "200 "}))
			})

			It("leaves a path that it does not match to fail as it would have", func() {
				Expect(failureOf(func() { b.Navigate(origin + "/other") })).To(mention("net::ERR_NAME_NOT_RESOLVED"))
			})

			It("shares no connection with the next spec", func() {
				peer := func() any {
					b.Route(origin+"/", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.RemoteAddr) }))
					b.Navigate(origin + "/")
					return fetched(b, "/")
				}
				before := peer()
				b.Prepare()
				Expect(peer()).NotTo(Equal(before))
			})
		})
	}

	It("serves a port and a host that Chrome would not use as they are", func() {
		b.Route(HavePrefix("http://"), respond(http.StatusOK, "<p>routed"))
		for _, url := range []string{"http://app.test:6000/", "http://[2001:db8::1]:81/"} {
			b.Navigate(url)
			Expect("p").To(b.HaveText("routed"))
		}
	})

	It("goes on serving http URLs once the host insists on https", func() {
		b.Route("https://strict.test/", respond(http.StatusOK, "", "Strict-Transport-Security", "max-age=600"))
		b.Route("http://strict.test/plain", respond(http.StatusOK, "<p>routed"))
		b.Navigate("https://strict.test/")
		b.Navigate("http://strict.test/plain")
		Expect("p").To(b.HaveText("routed"))
	})

	It("answers a prefetch by speculation rules", func() {
		stub := b.StubRequest("https://app.test/next", biloba.StubResponse{Body: "<!doctype html><p>stub"})
		b.StubRequest("https://app.test/", biloba.StubResponse{Body: `<!doctype html><a href=/next>next</a><script type=speculationrules>{"prefetch":[{"urls":["/next"]}]}</script>`})
		b.Navigate("https://app.test/")
		Eventually(stub.Count).Should(Equal(1))
		b.Click("a")
		Eventually("p").Should(b.HaveText("stub"))
	})
})

func keyHash(s *httptest.Server) string {
	hash := sha256.Sum256(s.Certificate().RawSubjectPublicKeyInfo)
	return base64.StdEncoding.EncodeToString(hash[:])
}

// describeRequest answers with the protocol and the target of a request, and any header that a proxy may leave.
func describeRequest(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "max-age=600")
	_, _ = fmt.Fprint(w, "real ", r.Proto, " ", r.RequestURI, r.Header.Get("Proxy-Connection"), r.Header.Get("X-Forwarded-For"), r.Header.Get("X-Biloba-Ticket"))
}

var _ = Describe("Traffic that no route matches", Ordered, ContinueOnFailure, func() {
	var tab *biloba.Biloba
	BeforeAll(func() {
		secure := httptest.NewUnstartedServer(http.HandlerFunc(describeRequest))
		secure.EnableHTTP2 = true
		secure.StartTLS()
		DeferCleanup(secure.Close)
		plain, closed := listen(http.HandlerFunc(describeRequest), false), listen(nil, false)
		closed.Close()
		tab = ownChrome(chromedp.Flag("ignore-certificate-errors-spki-list", keyHash(secure)), chromedp.Flag("host-resolver-rules", fmt.Sprintf(
			"MAP real.test:443 %s, MAP real.test %s, MAP closed.test %s, MAP plain.test %[2]s, MAP *.test ~NOTFOUND", secure.Listener.Addr(), plain.Listener.Addr(), closed.Listener.Addr())))
	})
	BeforeEach(func() { tab.Prepare() })

	for origin, protocol := range map[string]string{"http://real.test": "HTTP/1.1", "https://real.test": "HTTP/2.0"} {
		It("reaches "+origin+" untouched, and gives way to a route that comes later", func() {
			tab.Navigate(origin + "/")
			Expect(fetched(tab, "/a?b=%zz")).To(Equal("200 real " + protocol + " /a?b=%zz"))
			stub := tab.StubRequest("/a", biloba.StubResponse{Body: "stub"})
			Expect(fetched(tab, "/a?b=%zz")).To(Equal("200 stub"))
			Expect(fetched(tab, "/b")).To(Equal("200 real " + protocol + " /b"))
			stub.Remove()
			Expect(fetched(tab, "/a?b=%zz")).To(HavePrefix("200 real"))
		})

		It("reaches "+origin+" from a page that a route has served", func() {
			tab.Route(origin+"/", respond(http.StatusOK, ""))
			tab.Route(ContainSubstring("/routed"), respond(http.StatusOK, "routed"))
			tab.Navigate(origin + "/")
			Expect(fetched(tab, "/first", `{method: "POST", body: "a"}`)).To(Equal("200 real " + protocol + " /first"))
			Expect(tab.RunAsync(`Promise.all(Array.from({length: 20}, async (_, i) =>
				(await (await fetch((i % 2 ? "/routed" : "/real") + i)).text()).startsWith(i % 2 ? "routed" : "real")))`)).To(HaveEach(true))
		})
	}

	DescribeTable("fails with Chrome's own error", func(url, failure string) {
		for _, routed := range []bool{false, true} {
			if tab.Prepare(); routed {
				tab.StubRequest("/elsewhere", biloba.StubResponse{})
			}
			Expect(failureOf(func() { tab.Navigate(url) })).To(And(ContainSubstring(failure), Not(ContainSubstring("TUNNEL"))))
			Expect(tab.AllRequests()[0].Failure).To(Equal(failure))
		}
	},
		Entry(nil, "http://missing.test/", "net::ERR_NAME_NOT_RESOLVED"),
		Entry(nil, "https://missing.test/", "net::ERR_NAME_NOT_RESOLVED"),
		Entry(nil, "http://closed.test/", "net::ERR_CONNECTION_REFUSED"),
		Entry(nil, "https://closed.test/", "net::ERR_CONNECTION_REFUSED"),
		Entry(nil, "https://plain.test/", "net::ERR_SSL_PROTOCOL_ERROR"),
	)
})

var _ = Describe("A user's own proxy", func() {
	var seen *lists.Synced[string]
	var proxy, resolver string
	BeforeEach(func() {
		seen = &lists.Synced[string]{}
		secure, plain := listen(http.HandlerFunc(describeRequest), true), listen(http.HandlerFunc(describeRequest), false)
		resolver = "MAP direct.test " + plain.Listener.Addr().String() + ", MAP *.test ~NOTFOUND"
		proxy = listen(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if seen.Add(r.Method + " " + r.RequestURI); r.Method != http.MethodConnect {
				_, _ = io.WriteString(w, "proxied")
				return
			}
			server, _ := net.Dial("tcp", secure.Listener.Addr().String())
			client, _, _ := http.NewResponseController(w).Hijack()
			_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
			go func() { _, _ = io.Copy(server, client); _ = server.Close() }()
			_, _ = io.Copy(client, server)
			_ = client.Close()
		}), false).URL
	})
	expectItsUse := func(tab *biloba.Biloba) {
		GinkgoHelper()
		tab.Route(HavePrefix("https://routed.test/"), respond(http.StatusOK, "routed"))
		tab.StubRequest("https://far.test/stub", biloba.StubResponse{Body: "stub"})
		for url, text := range map[string]string{"http://far.test/a": "proxied", "http://direct.test/a": "real HTTP/1.1 /a", "https://routed.test/": "routed", "https://far.test/stub": "stub"} {
			tab.Navigate(url)
			Expect("body").To(tab.HaveText(text))
		}
		Expect(failureOf(func() { tab.Navigate("https://far.test/") })).To(ContainSubstring("net::ERR_CERT_AUTHORITY_INVALID"))
		Expect(seen.All()).To(ContainElements("GET http://far.test/a", "CONNECT far.test:443"))
		Expect(strings.Join(seen.All(), " ")).NotTo(ContainSubstring("direct"))
		if !inFullBrowser() { // That connects as a navigation starts, before a route can take the request.
			Expect(strings.Join(seen.All(), " ")).NotTo(ContainSubstring("routed"))
		}
	}

	It("gets what no route matches, if flags name it, and certificates are still checked", func() {
		tab := ownChrome(chromedp.ProxyServer(proxy), chromedp.Flag("proxy-bypass-list", "direct.test"), chromedp.Flag("host-resolver-rules", resolver))
		expectItsUse(tab)
		Expect(clientGets(tab.HTTPClient(), "http://far.test/client")).To(Equal("200 proxied"))
	})

	It("gets it if the environment names it", func() {
		if runtime.GOOS != "linux" {
			Skip("Chrome reads these variables only on Linux")
		}
		expectItsUse(ownChrome(chromedp.Flag("host-resolver-rules", resolver),
			chromedp.Env("http_proxy="+proxy, "HTTPS_PROXY="+proxy+"/", "no_proxy=irect.test", "XDG_CURRENT_DESKTOP=", "DESKTOP_SESSION=")))
	})

	It("is left to Chrome if it is a list, and a routed WebSocket then says why it fails", func() {
		tab := ownChrome(chromedp.ProxyServer(proxy+",direct://"), chromedp.Flag("proxy-bypass-list", "direct.test"), chromedp.Flag("host-resolver-rules", resolver))
		expectItsUse(tab)
		tab.Navigate("https://routed.test/")
		Expect(failureOf(func() {
			socketSays(tab, "wss://routed.test/ws")
			Eventually(func() []failure { tab.Run("0"); return gt.recorded() }).ShouldNot(BeEmpty())
		})).To(mention("the WebSocket to wss://routed.test/ws cannot reach Route(", "not a single HTTP proxy"))
	})
})
