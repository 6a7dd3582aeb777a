package biloba_fixture_test

import (
	"io"
	"net/http"
	"sync"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Requests sent on leaving", func() {
	const sender = `<script>
		const form = (...more) => { const f = new FormData; f.append('a"\n', "é\n"); for (const value of more) f.append("file", value); return f }
		const bodies = {
			text: () => "bye",
			params: () => new URLSearchParams({a: "b c"}),
			blob: () => new Blob([JSON.stringify({é: 1})], {type: "application/json"}),
			mixed: () => new Blob(["a", new Uint8Array([9, 255, 0]).subarray(1), new Blob(["b"]), new Uint8Array([7]).buffer]),
			form: () => form(),
			files: () => form(new Blob(["one"]), new File(["two"], 't"wo.txt', {type: "text/plain"})),
		}
		const send = () => {
			for (const [name, body] of Object.entries(bodies)) {
				navigator.sendBeacon("/bye?beacon-" + name, body())
				fetch("/bye?fetch-" + name, {method: "POST", keepalive: true, body: body()})
			}
		}
	</script>`
	var mu sync.Mutex
	var received map[string]string
	receive := func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		mu.Lock()
		defer mu.Unlock()
		received[server.URL+r.URL.String()] = string(body)
	}
	expectAllRecorded := func() {
		GinkgoHelper()
		Eventually(func() int { mu.Lock(); defer mu.Unlock(); return len(received) }).Should(Equal(12))
		for url, body := range received {
			Expect(body).NotTo(BeEmpty())
			Expect(b).To(b.HaveMadeRequest(url).WithMethod("POST").WithBody(body))
		}
		Expect(b.AllRequests()).To(HaveLen(2 + 12))
	}
	BeforeEach(func() {
		received = map[string]string{}
		serveAt("/bye", receive)
	})

	It("have their bodies in the record when sent on pagehide", func() {
		visit(sender + `<script>onpagehide = send</script>`)
		visit("<p>next")
		expectAllRecorded()
	})

	It("have their bodies in the record when sent by the click that leaves for another site", func() {
		visit(sender + `<a onclick=send() href="` + crossSite(servePage("<p>next")) + `">leave</a>`)
		b.Click("a")
		Eventually("p").Should(b.HaveText("next"))
		expectAllRecorded()
	})

	It("are in the record of a tab with a route when sent on pagehide for another site", func() {
		b.Route("/bye", http.HandlerFunc(receive))
		visit(sender + `<script>onpagehide = send</script>`)
		b.Navigate(crossSite(servePage("<p>next")))
		expectAllRecorded()
	})

	It("fail a matcher on a body that could not be read in time", func() {
		visit(`<script>onpagehide = () => navigator.sendBeacon("/bye", new Blob(["hello"]).slice(1))</script>`)
		visit("<p>next")
		Eventually(b).Should(b.HaveMadeRequest("/bye"))
		Expect(failureOf(func() { Expect(b).NotTo(b.HaveMadeRequest("/bye").WithBody("ello")) })).To(mention("its page had gone"))
	})

	It("never lend their bodies to a later request", func() {
		visit("<p>page")
		b.RunAsync(`
			await fetch("/bye", {method: "POST", keepalive: true, body: new Blob(["never sent"]), signal: AbortSignal.abort()}).catch(() => {})
			await fetch("/bye", {method: "POST", body: new Blob(["sent"])})`)
		Expect(b).To(b.HaveMadeRequest("/bye").WithBody("sent"))
	})

	It("have the line ends that Chrome sent", func() {
		visit("<p>page")
		b.RunAsync(`await fetch("/bye", {method: "POST", keepalive: true, body: new Blob(["a\r\nb\n"], {endings: "native"})})`)
		Expect(b).To(b.HaveMadeRequest("/bye").WithBody(Or(Equal("a\nb\n"), Equal("a\r\nb\r\n"))))
	})

	It("let a page nest blobs without end", func() {
		visit("<p>page")
		b.RunAsync(`
			let blob = new Blob([""])
			for (let i = 0; i < 40; i++) blob = new Blob([blob, blob])
			for (const letter of "abc") blob = new Blob([blob, letter])
			onpagehide = () => navigator.sendBeacon("/bye", blob)`)
		visit("<p>next")
		Eventually(b).Should(b.HaveMadeRequest("/bye").WithBody("abc"))
	})

	It("leave Blob, File and FormData as the page knows them", func() {
		visit("<p>page")
		Expect(b.Run(`(() => {
			class Mine extends Blob {}
			const file = new File(["a"], "a.txt"), refuses = f => { try { f() } catch (e) { return e instanceof TypeError } }
			return [new Blob().constructor === Blob, file.constructor === File, file instanceof Blob, Object.getPrototypeOf(File) === Blob, Blob.name === "Blob",
				new Mine(["ab"]) instanceof Mine, structuredClone(file) instanceof File, refuses(() => Blob()), refuses(() => new FormData().append())]
		})()`)).To(HaveEach(true))
	})
})
