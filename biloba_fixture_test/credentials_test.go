package biloba_fixture_test

import (
	"crypto/md5"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("SetHTTPCredentials", func() {
	const user, password = "ada", "pä55:w0rd"
	hash := func(s string) string { return fmt.Sprintf("%x", md5.Sum([]byte(s))) }
	schemes := map[string]func(*http.Request) (challenge string, ok bool){
		"Basic": func(r *http.Request) (string, bool) {
			u, p, _ := r.BasicAuth()
			return `Basic realm="shop"`, u == user && p == password
		},
		"Digest": func(r *http.Request) (string, bool) {
			got := map[string]string{}
			for _, field := range regexp.MustCompile(`(\w+)="?([^",]*)`).FindAllStringSubmatch(r.Header.Get("Authorization"), -1) {
				got[field[1]] = field[2]
			}
			expected := hash(hash(user+":shop:"+password) + ":n0:" + got["nc"] + ":" + got["cnonce"] + ":auth:" + hash(r.Method+":"+r.RequestURI))
			return `Digest realm="shop", nonce="n0", qop="auth"`, got["response"] == expected
		},
	}
	var refusals atomic.Int32
	guarded := func(scheme string, handler http.HandlerFunc) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if challenge, ok := schemes[scheme](r); !ok {
				refusals.Add(1)
				_, _ = io.Copy(io.Discard, r.Body)
				respond(401, "who?", "WWW-Authenticate", challenge)(w, r)
				return
			}
			handler(w, r)
		}
	}
	var paths atomic.Int32
	routed := func(origin string, handler http.Handler) string {
		url := fmt.Sprintf("%s/guarded/%d/", origin, paths.Add(1))
		b.Route(url, handler)
		return url
	}
	places := map[string]func(http.HandlerFunc) string{
		"a server":                  serve,
		"a route on loopback":       func(h http.HandlerFunc) string { return routed(server.URL, h) },
		"a route on a made-up host": func(h http.HandlerFunc) string { return routed(routedApp, h) },
		"a server behind PassOn":    func(h http.HandlerFunc) string { url := serve(h); b.Route(url, passingOn()); return url },
	}

	for place, host := range places {
		for scheme := range schemes {
			It(fmt.Sprintf("answers the %s challenge of %s once for each request", scheme, place), func() {
				echo := host(guarded(scheme, echoRequest))
				b.Navigate(host(respond(200, "")))
				if !inFullBrowser() { // That would ask a person.
					Expect(fetched(b, echo)).To(Equal("401 who?"))
				}
				b.SetHTTPCredentials(user, "wrong")
				refusals.Store(0)
				Expect(fetched(b, echo)).To(Equal("401 who?"))
				Expect(clientGets(b.HTTPClient(), echo)).To(Equal("401 who?"))
				Expect(refusals.Load()).To(BeEquivalentTo(4))
				b.NavigateWithStatus(echo, 401)

				b.SetHTTPCredentials(user, password)
				stubBody("/later", "")
				Expect(fetched(b, echo, `{method: "POST", body: "sent"}`)).To(Equal("200 POST||sent"))
				Expect(clientGets(b.HTTPClient(), echo)).To(Equal("200 GET||"))
				b.Navigate(echo)

				b.Prepare()
				b.NavigateWithStatus(host(guarded(scheme, echoRequest)), 401)
			})
		}
	}

	for _, place := range []string{"a server", "a route on a made-up host"} {
		DescribeTable("answers "+place+" for", func(open func(page, script string)) {
			host := places[place]
			echo := host(guarded("Basic", echoRequest))
			script := host(respond(200, fmt.Sprintf(`fetch(%q).then(r => new BroadcastChannel("c").postMessage(r.status))`, echo), "Content-Type", "text/javascript"))
			page := host(guarded("Basic", respond(200, `<script>new BroadcastChannel("c").postMessage(200)</script>`)))
			b.SetHTTPCredentials(user, password)
			b.Navigate(host(respond(200, `<script>(window.c = new BroadcastChannel("c")).onmessage = e => window.result = e.data</script>`)))
			open(page, script)
			Eventually("window.result").Should(b.EvaluateTo(200.0))
		},
			Entry("a frame", func(page, _ string) {
				b.Run(fmt.Sprintf(`void document.body.append(Object.assign(document.createElement("iframe"), {src: %q}))`, page))
			}),
			Entry("a popup", func(page, _ string) { spawn(b, page) }),
			Entry("a worker", func(_, script string) { b.Run(fmt.Sprintf(`void (window.w = new Worker(%q))`, script)) }),
			Entry("a shared worker", func(_, script string) { b.Run(fmt.Sprintf(`void (window.w = new SharedWorker(%q))`, script)) }),
			Entry("a service worker", func(_, script string) { b.Run(fmt.Sprintf(`void navigator.serviceWorker.register(%q)`, script)) }),
		)
	}

	It("answers for a frame of another site, and behind ModifyResponse", Label("browsers"), func() {
		b.SetHTTPCredentials(user, password)
		visit(`<iframe src="` + crossSite(serve(guarded("Basic", respond(200, "<p>in</p>")))) + `"></iframe>`)
		Eventually("p").Should(b.Frame("iframe").HaveText("in"))
		url := serve(guarded("Digest", echoRequest))
		b.ModifyResponse(url).WithStatus(201)
		Expect(fetched(b, url)).To(Equal("201 GET||"))
	})

	It("counts one request for a route that challenges behind PassOn", func() {
		visitRoutedApp("")
		b.SetHTTPCredentials(user, password)
		b.Route("/once", guarded("Digest", echoRequest)).Times(1)
		spy := b.Route("/once", passingOn())
		Expect(fetched(b, "/once")).To(Equal("200 GET||"))
		Expect(spy.Count()).To(Equal(1))
	})

	It("does not answer a proxy's challenge", func() {
		visit("")
		b.SetHTTPCredentials(user, password)
		var offered atomic.Bool
		url := serve(func(w http.ResponseWriter, r *http.Request) {
			offered.CompareAndSwap(false, r.Header["Authorization"] != nil || r.Header["Proxy-Authorization"] != nil)
			respond(407, "", "Proxy-Authenticate", `Basic realm="proxy"`)(w, r)
		})
		Expect(fetched(b, url)).NotTo(HavePrefix("200"))
		Expect(clientGets(b.HTTPClient(), url)).To(HavePrefix("407"))
		Expect(offered.Load()).To(BeFalse())
	})

	It("refuses a user name with a colon, without showing it", func() {
		Expect(failureOf(func() { b.SetHTTPCredentials("ada:hunter22", "") })).To(And(mention("SetHTTPCredentials", "colon"), Not(ContainSubstring("hunter22"))))
	})
})
