package biloba_fixture_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Network: a route's body", func() {
	DescribeTable("is exact both ways", func(size int, wrap string) {
		visitRoutedApp("").HandleFunc("/echo", func(w http.ResponseWriter, r *http.Request) { _, _ = io.Copy(w, r.Body) })
		Expect(b.RunAsync(fmt.Sprintf(`
			const sent = new Uint8Array(%d);
			for (let i = 0; i < sent.length; i++) sent[i] = i * 7 + (i >> 8);
			const got = new Uint8Array(await (await fetch("/echo", {method: "POST", body: %s})).arrayBuffer());
			return [got.length, got.findIndex((byte, i) => byte !== sent[i])]`, size, wrap))).To(HaveExactElements(float64(size), -1.0))
	},
		Entry("when empty", 0, "sent"),
		Entry("when binary", 1000, "sent"),
		Entry("from a Blob", 1000, "new Blob([sent])"),
		Entry("at 10 MB", Serial, 10<<20, "sent"),
	)

	describeUpload := func(w http.ResponseWriter, r *http.Request) {
		file, header, err := r.FormFile("doc")
		Expect(err).NotTo(HaveOccurred())
		content, _ := io.ReadAll(file)
		_, _ = fmt.Fprintf(w, "%s %s %x %s", r.FormValue("note"), header.Filename, content, r.Header.Get("Cookie"))
	}
	const form = `<form><input name=note value=hi><input type=file name=doc></form><script>document.cookie = "a=1"</script>`

	onBothTracks("with a file", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
		It("reaches the handler and the record", func() {
			visitRoutedApp(form).HandleFunc("/upload", describeUpload)
			track(b).SetUpload("[name=doc]", tempFile("a.bin", "\x00\xff\r\n"))
			Expect(fetched(b, "/upload", `{method: "POST", body: new FormData(document.forms[0])}`)).To(Equal("200 hi a.bin 00ff0d0a a=1"))
			Expect(b).To(b.HaveMadeRequest("/upload").WithBody(ContainSubstring("\x00\xff\r\n")))
		})
	})

	It("may hold a Blob in a form", func() {
		visitRoutedApp(form).HandleFunc("/upload", describeUpload)
		b.Run(`window.data = new FormData(document.forms[0]); data.set("doc", new Blob([new Uint8Array([0, 255])]), "b.bin")`)
		Expect(fetched(b, "/upload", `{method: "POST", body: data}`)).To(Equal("200 hi b.bin 00ff a=1"))
	})

	It("may be compressed, and keeps repeated headers", func() {
		visitRoutedApp("").HandleFunc("/zip", func(w http.ResponseWriter, _ *http.Request) {
			w.Header()["Set-Cookie"], w.Header()["X-Tag"] = []string{"a=1", "b=2"}, []string{"x", "y"}
			w.Header().Set("Content-Encoding", "gzip")
			zip := gzip.NewWriter(w)
			_, _ = io.WriteString(zip, "plain")
			_ = zip.Close()
		})
		Expect(b.RunAsync(`const r = await fetch("/zip"); return [await r.text(), r.headers.get("X-Tag"), document.cookie, r.url]`)).
			To(HaveExactElements("plain", "x, y", "a=1; b=2", routedApp+"/zip"))
		Expect(b.AllRequests()).To(ContainElement(HaveField("ResponseHeaders", HaveKeyWithValue("Set-Cookie", []string{"a=1", "b=2"}))))
	})

	DescribeTable("streams chunk by chunk", func(routed bool, url string) {
		if routed {
			visitRoutedApp("")
		} else {
			visit("")
		}
		next := newGate()
		b.Route("/tokens", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			flushText(w, "one")
			next.wait(r)
			flushText(w, "two")
		}))
		const read = `const {done, value} = await reader.read(); return done || new TextDecoder().decode(value)`
		b.RunAsync(`window.reader = (await fetch("` + url + `", {method: "POST", body: "{}", credentials: "include", headers: {"X-Note": "n"}})).body.getReader()`)
		Expect(b.RunAsync(read)).To(Equal("one"))
		next.open()
		Expect(b.RunAsync(read)).To(Equal("two"))
		Expect(b.RunAsync(read)).To(BeTrue())
		Eventually(b).Should(b.BeNetworkIdle())
	},
		Entry("to a served page", false, "/tokens"),
		Entry("to a served page from another origin", false, "https://api.test/tokens"),
		Entry("to a routed page", true, "/tokens"),
		Entry("to a routed page from another origin", true, "https://api.test/tokens"),
	)

	It("streams more than six event sources, until the page closes them", func() {
		mux, ended := visitRoutedApp(""), make([]chan struct{}, 8)
		for i := range ended {
			ended[i] = make(chan struct{})
			mux.Handle(fmt.Sprint("/events/", i), openStream(ended[i]))
		}
		Expect(b.RunAsync(`window.sources = [0, 1, 2, 3, 4, 5, 6, 7].map(i => new EventSource("/events/" + i));
			return Promise.all(sources.map(s => new Promise(r => s.onmessage = s.onerror = e => r(e.data))))`)).To(HaveEach("one"))
		b.Run(`sources.forEach(s => s.close())`)
		Eventually(ended).Should(HaveEach(BeClosed()))
	})

	It("streams to an insecure page with a strict policy, and to its frames and workers", func() {
		b.Route(ContainSubstring(".test/"), http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Security-Policy", "connect-src 'self'")
			w.Header().Set("Content-Type", map[bool]string{true: "text/javascript", false: "text/html"}[r.URL.Path == "/worker.js"])
			flushText(w, map[string]string{
				"/": `<iframe src="https://frame.test/frame"></iframe>`, "/frame": "<p>", "/tokens": "one",
				"/worker.js": `fetch("/tokens").then(r => r.text()).then(postMessage)`,
			}[r.URL.Path])
		}))
		b.Navigate("http://app.test/")
		Expect(fetched(b, "/tokens")).To(Equal("200 one"))
		Expect(fetched(b.Frame("iframe"), "/tokens")).To(Equal("200 one"))
		Expect(b.RunAsync(`new Promise(r => new Worker("/worker.js").onmessage = e => r(e.data))`)).To(Equal("one"))
		Expect(b.AllRequests()).To(HaveEach(HaveField("URL", ContainSubstring(".test/"))))
	})

	It("may be too large for one command", func() {
		visitRoutedApp("").Handle("/big", respond(200, string(make([]byte, 17<<20))))
		Expect(b.RunAsync(`(await (await fetch("/big")).arrayBuffer()).byteLength`)).To(BeEquivalentTo(17 << 20))
	})

	It("breaks off when a streaming handler aborts", func() {
		visitRoutedApp("").HandleFunc("/tokens", func(w http.ResponseWriter, _ *http.Request) {
			flushText(w, "one")
			panic(http.ErrAbortHandler)
		})
		Expect(fetched(b, "/tokens")).To(Equal("TypeError"))
	})
})
