package biloba_fixture_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Network: modifiers", func() {
	BeforeEach(func() { visit("") })

	It("change a request, unseen by the page", func() {
		m := b.ModifyRequest("/old").WithURL(serve(echoRequest)).WithMethod("put").WithHeader("X-Note", "n").WithBody(map[string]int{"a": 1})
		Expect(fetched(b, "/old", `{method: "POST", body: "before"}`)).To(Equal(`200 PUT|n|{"a":1}`))
		Expect(b.RunAsync(`(await fetch("/old")).url`)).To(Equal(fixture("old")))
		Expect(m.Count()).To(Equal(2))
	})

	It("empty a request's body and keep its cookies", func() {
		url := serve(func(w http.ResponseWriter, r *http.Request) {
			echoRequest(w, r)
			_, _ = io.WriteString(w, r.Header.Get("Cookie"))
		})
		b.Run(`document.cookie = "a=1"`)
		b.ModifyRequest(url).WithHeader("X-Note", "n").WithBody("")
		Expect(fetched(b, url, `{method: "POST", body: "before"}`)).To(Equal("200 POST|n|a=1"))
	})

	It("change each part of a compressed response", func() {
		url := serve(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Encoding", "gzip")
			zip := gzip.NewWriter(w)
			_, _ = io.WriteString(zip, "real")
			_ = zip.Close()
		})
		m := b.ModifyResponse(url).WithStatus(503).WithHeader("X-Note", "n")
		Expect(fetched(b, url)).To(Equal("503 real"))
		Expect(b.RunAsync(`(await fetch("` + url + `")).headers.get("X-Note")`)).To(Equal("n"))
		Expect(b).To(b.HaveMadeRequest(url).WithStatus(503))
		m.WithStatus(204)
		Expect(fetched(b, url)).To(Equal("204 "))
		m.WithStatus(503).WithBody("changed")
		Expect(fetched(b, url)).To(Equal("503 changed"))
		m.WithBody("")
		Expect(fetched(b, url)).To(Equal("503 "))
	})

	It("let redirects pass and act on the final response", func() {
		end := serve(respond(200, "end"))
		start := serve(redirectTo(serve(redirectTo(end, 307)), 302))
		for _, url := range []any{start, end, ContainSubstring("/inline/")} {
			m := b.ModifyResponse(url).WithStatus(201).WithBody("changed")
			Expect(fetched(b, start)).To(Equal("201 changed"))
			Expect(m.Count()).To(Equal(1))
			m.Remove()
		}
		hold := b.HoldResponse(start)
		startFetch(start)
		hold.Await()
		Expect(b).NotTo(b.BeNetworkIdle())
		Expect(b.Run("result")).To(BeNil())
		hold.Release()
		Eventually("result").Should(b.EvaluateTo("200 end"))
		Expect(fetched(b, start)).To(Equal("200 end"))
	})

	It("change a document", func() {
		page := servePage("<title>real</title>")
		b.ModifyResponse(page).WithStatus(500)
		Expect(b.NavigateWithStatus(page, 500).Title()).To(Equal("real"))
	})

	It("pass a network failure on", func() {
		url := serve(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
		b.ModifyResponse(url).WithBody("changed")
		Expect(fetched(b, url)).To(Equal("TypeError"))
	})

	It("release what is held on Remove", func() {
		url := serve(respond(200, "real"))
		hold := b.HoldResponse(url)
		startFetch(url)
		hold.Await()
		hold.Remove()
		Eventually("result").Should(b.EvaluateTo("200 real"))
	})

	It("say what came instead of an awaited response", func() {
		fetched(b, "/api/order")
		hold := b.WithTimeout(50 * time.Millisecond).HoldResponse("/api/orders")
		Expect(failureOf(hold.Await)).To(mention("no response arrived", `HoldResponse("/api/orders")`, "/api/order (404)"))
	})
})
