package biloba_fixture_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func alwaysGzipped(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		zipper := gzip.NewWriter(w)
		_, _ = io.WriteString(zipper, body)
		_ = zipper.Close()
	}
}

type shouting struct{ io.ReadCloser }

func (s shouting) Read(p []byte) (int, error) {
	n, err := s.ReadCloser.Read(p)
	return copy(p, bytes.ToUpper(p[:n])), err
}

var _ = Describe("ResponseModifier.Using", func() {
	BeforeEach(func() { visit("") })
	appending := func(suffix string) func(*http.Response) error {
		return func(r *http.Response) error {
			body, err := io.ReadAll(r.Body)
			r.Body = io.NopCloser(strings.NewReader(string(body) + suffix))
			return err
		}
	}
	reading := func(r *http.Response) error {
		_, err := io.ReadAll(r.Body)
		return errors.Join(err, r.Body.Close())
	}

	It("edits the decoded final response, and puts its length right", func() {
		url := serve(alwaysGzipped("real"))
		start := serve(redirectTo(url, 307))
		b.ModifyResponse(start).Using(appending(" and more")).Using(func(r *http.Response) error {
			sent, err := io.ReadAll(r.Request.Body)
			r.StatusCode = 201
			r.Header.Set("X-Seen", fmt.Sprint(r.Request.Method, " ", r.Request.URL, " ", string(sent)))
			return err
		})
		Expect(b.RunAsync(fmt.Sprintf(`fetch(%q, {method: "POST", body: "sent"}).then(async r => [r.status + "", r.headers.get("X-Seen"), r.headers.get("Content-Length"), await r.text()])`, start))).
			To(HaveExactElements("201", "POST "+url+" sent", "13", "real and more"))
	})

	It("applies changes in the order of their calls", func() {
		url := serve(respond(200, "real"))
		modifier := b.ModifyResponse(url).WithBody("fixed").WithStatus(202).Using(reading).Using(appending("!"))
		Expect(fetched(b, url)).To(Equal("202 fixed!"))
		modifier.WithBody("last")
		Expect(fetched(b, url)).To(Equal("202 last"))
		modifier.WithStatus(204)
		Expect(fetched(b, url)).To(Equal("204 "))
	})

	It("delivers a body that was only read, to a navigation", func() {
		url := servePage("<p>real</p>", "Set-Cookie", "a=1")
		b.ModifyResponse(url).Using(reading).Using(func(r *http.Response) error { r.Header.Set("Set-Cookie", "b=2"); return nil })
		b.Navigate(url)
		Expect("p").To(b.HaveText("real"))
		Expect(b.Run("document.cookie")).To(Equal("b=2"))
	})

	It("lets a stream flow, also through a wrapper", func() {
		plain, wrapped := serve(openStream(make(chan struct{}))), serve(openStream(make(chan struct{})))
		b.ModifyResponse(plain).Using(func(*http.Response) error { return nil })
		b.ModifyResponse(wrapped).Using(func(r *http.Response) error { r.Body = shouting{r.Body}; return nil })
		Expect(firstChunk(plain)).To(Equal("data: one\n\n"))
		Expect(firstChunk(wrapped)).To(Equal("DATA: ONE\n\n"))
	})

	It("adds no CORS headers", func() {
		url := crossSite(serve(respond(200, "real")))
		b.ModifyResponse(url).Using(reading)
		Expect(fetched(b, url)).To(Equal("TypeError"))
	})

	DescribeTable("fails the spec", func(edit func(*http.Response) error, cause string) {
		url := serve(openStream(make(chan struct{})))
		b.ModifyResponse(url).Using(edit)
		Expect(failureOf(func() { fetched(b, url) })).To(mention("ModifyResponse(", "GET "+url, cause))
	},
		Entry("on an error", func(*http.Response) error { return errors.New("no good") }, "no good"),
		Entry("on a panic", func(*http.Response) error { panic("boom") }, "boom"),
		Entry("on a bad status", func(r *http.Response) error { r.StatusCode = 0; return nil }, "from 200 to 999, not 0"),
		Entry("on reading a stream to its end", reading, "is a stream"),
	)

	It("refuses nil", func() {
		Expect(failureOf(func() { b.ModifyResponse("/x").Using(nil) })).To(mention("Using", "the function is nil"))
	})
})
