package biloba_fixture_test

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func drainBody(_ http.ResponseWriter, r *http.Request) { _, _ = io.Copy(io.Discard, r.Body) }

var _ = Describe("A request's body in the record", func() {
	It("fails a matcher either way when it is past the cap", Serial, func() {
		url := serve(drainBody)
		visit("<p>page")
		fetched(b, url, `{method: "POST", body: "a".repeat(21e6)}`)
		reason := mention("cannot be matched", "too large", "21000000 bytes", "20 MB")
		for _, body := range []any{HavePrefix("a"), BeEmpty(), ""} {
			Expect(failureOf(func() { Expect(b).To(b.HaveMadeRequest(url).WithBody(body)) })).To(reason)
			Expect(failureOf(func() { Expect(b).NotTo(b.HaveMadeRequest(url).WithBody(body)) })).To(reason)
		}
		Expect(recorded(url).GomegaString()).To(mention("a body that is not known", "too large"))
		Expect(b).To(b.HaveMadeRequest(url).WithMethod("POST"))
		Expect(b).NotTo(b.HaveMadeRequest(url).WithMethod("PUT").WithBody("a"))
		fetched(b, url, `{method: "POST", body: "small"}`)
		Expect(b).To(b.HaveMadeRequest(url).WithBody("small"))
	})

	It("outlasts its page if it is a Blob or of middling size", func() {
		url := serve(drainBody)
		visit("<p>page")
		for _, body := range []string{`new Blob(["blob"])`, `"a".repeat(5e5)`, `new Blob([])`} {
			fetched(b, url, `{method: "POST", body: `+body+`}`)
		}
		b.Navigate(crossSite(servePage("<p>next")))
		for _, body := range []any{"blob", HaveLen(5e5), BeEmpty()} {
			Expect(b).To(b.HaveMadeRequest(url).WithBody(body))
		}
	})
})

var _ = Describe("Set-Cookie in the record", func() {
	for _, how := range []string{"served", "routed on loopback", "routed on another host"} {
		It("is there for each hop, "+how, func() {
			app := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				name := strings.TrimPrefix(r.URL.Path, "/")
				w.Header()["Set-Cookie"] = []string{name + "=1; HttpOnly", name + `2={"a":1}`}
				switch name {
				case "first":
					http.Redirect(w, r, "/second", http.StatusFound)
				case "second":
					http.Redirect(w, r, "/third", http.StatusFound)
				case "flushed":
					flushText(w, "part")
				case "packed":
					respond(200, gzipOf("x"), "Content-Encoding", "gzip")(w, r)
				default:
					respond(200, "<p>page")(w, r)
				}
			})
			origin, names := map[bool]string{true: "https://shop.test", false: server.URL}[how == "routed on another host"], strings.Fields("page first second third flushed packed")
			for _, name := range names {
				if how == "served" {
					serveAt("/"+name, app)
				} else {
					b.Route("/"+name, app)
				}
			}
			b.Navigate(origin + "/page")
			readAll("/first", "/flushed", "/packed")
			for _, name := range names {
				Eventually(func() []string { return recorded("/" + name).ResponseHeaders["Set-Cookie"] }).Should(Equal([]string{name + "=1; HttpOnly", name + `2={"a":1}`}))
			}
			Expect(recorded("/second").Headers.Get("Cookie")).To(And(ContainSubstring("first=1"), Not(ContainSubstring("second=1"))))
		})
	}

	It("is there when a route has added it", func() {
		url := serve(respond(200, "x"))
		b.ModifyResponse(url).WithHeader("Set-Cookie", "added=1").WithHeader("X-Added", "yes")
		visit("<p>page")
		readAll(url)
		Expect(recorded(url).ResponseHeaders).To(And(HaveKeyWithValue("Set-Cookie", []string{"added=1"}), HaveKey("X-Added")))
	})
})

var _ = Describe("IgnorePending", func() {
	It("has BeSettled and BeNetworkIdle leave a long poll out, until Prepare", func() {
		g := newGate()
		hang := func(_ http.ResponseWriter, r *http.Request) { g.wait(r) }
		poll, other := serveAt("/poll", hang), serve(hang)
		visit("<p>page")
		startFetch(poll + "?since=1")
		for _, quiet := range []OmegaMatcher{b.BeSettled(), b.BeNetworkIdle()} {
			Eventually(func() string { return failureOf(func() { Expect(b).To(quiet) }) }).Should(mention(poll, `IgnorePending("/poll")`))
		}
		b.IgnorePending("/poll")
		startFetch(serveAt("/moved", redirectTo(poll, http.StatusFound)))
		Eventually(b).Should(And(b.BeSettled(), b.BeNetworkIdle()))
		startFetch(other)
		Expect(b).NotTo(Or(b.BeSettled(), b.BeNetworkIdle()))

		b.Prepare()
		visit("<p>page")
		startFetch(poll)
		Expect(b).NotTo(Or(b.BeSettled(), b.BeNetworkIdle()))
	})

	It("leaves out a poll that keeps being answered", func() {
		url := serve(respond(200, "nothing new"))
		b.IgnorePending(HavePrefix(url))
		visit(`<script>(async () => { for (;;) await (await fetch("` + url + `")).text() })()</script>`)
		Eventually(b).Should(b.BeSettled())
	})

	It("refuses what is no URL", func() {
		Expect(failureOf(func() { b.IgnorePending("**/poll") })).To(mention("IgnorePending", "glob"))
		Expect(failureOf(func() { b.IgnorePending(nil) })).To(mention("IgnorePending", "a string or a matcher"))
	})
})

var _ = Describe("A certificate error", func() {
	It("names the option that accepts httptest's server", func() {
		secure := httptest.NewUnstartedServer(respond(200, "<p>page"))
		secure.Config.ErrorLog = log.New(io.Discard, "", 0)
		secure.StartTLS()
		DeferCleanup(secure.Close)
		hint := mention("net::ERR_CERT_", "httptest", "chromedp.IgnoreCertErrors", "SpinUpChrome")
		visit("<p>page")
		Expect(fetched(b, secure.URL)).To(Equal("TypeError"))
		Expect(failureOf(func() { Expect("#absent").To(b.Exist()) })).To(hint)
		failure := failureOf(func() { b.Navigate(secure.URL) })
		Expect(failure).To(hint)
		Expect(strings.Count(failure, "IgnoreCertErrors")).To(Equal(1))
	})
})
