package biloba_fixture_test

import (
	"fmt"
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Network: routes and records reach", func() {
	const ask = `fetch("/who").then(r => r.text())`
	BeforeEach(func() { serveAt("/who", respond(200, "server")) })

	It("frames of any origin and popups, from their first request", func() {
		asking := `<body><script>` + ask + `.then(t => document.body.innerText = t)</script>`
		stubBody("/who", "stub")
		stubBody("/asking", asking)
		visit(`<iframe id=same src=/asking></iframe><iframe id=other src="` + crossSite(fixture("asking")) + `"></iframe>`)
		for _, frame := range []string{"#same", "#other"} {
			Eventually("body").Should(b.Frame(frame).HaveInnerText("stub"))
		}
		Eventually("body").Should(spawn(b, fixture("asking?popup")).HaveInnerText("stub"))
		b.Run(`void open("` + crossSite(fixture("asking?far")) + `", "", "noopener")`)
		Eventually("body").Should(spawned(b, crossSite(fixture("asking?far"))).HaveInnerText("stub"))
		Expect(b).To(b.HaveMadeRequest(crossSite(fixture("who"))).WithStatus(200))
		Expect(b).To(b.HaveMadeRequest("/asking?popup").WithStatus(200))
		Eventually(b).Should(b.BeNetworkIdle())
		Eventually(b).Should(b.BeSettled())
	})

	It("no other tab", func() {
		stubBody("/who", "stub")
		Expect(fetched(b.NewTab().Navigate(servePage("")), "/who")).To(Equal("200 server"))
		Expect(b.AllRequests()).To(BeEmpty())
	})

	for kind, w := range map[string]struct{ source, start string }{
		"dedicated": {`onmessage = %s`, `new Worker(%q)`},
		"shared":    {`onconnect = c => c.ports[0].onmessage = %s`, `new SharedWorker(%q).port`},
		"service":   {`onmessage = %s`, `await navigator.serviceWorker.register(%q).then(r => r.installing)`},
	} {
		source := `const first = ` + ask + `;` + fmt.Sprintf(w.source, `async e => e.ports[0].postMessage([await first, await `+ask+`])`)
		const question = `new Promise(r => { const c = new MessageChannel(); c.port1.onmessage = e => r(e.data); worker.postMessage(0, [c.port2]) })`

		It("a "+kind+" worker, from its first request", func() {
			visit("")
			stubBody("/who", "stub")
			b.Route("/worker.js", respond(200, source, "Content-Type", "text/javascript"))
			b.RunAsync(`window.worker = ` + fmt.Sprintf(w.start, "/worker.js") + `; return 0`)
			Expect(b.RunAsync(question)).To(HaveExactElements("stub", "stub"))
			Eventually(b).Should(b.HaveMadeRequest("/who").WithStatus(200))
			Eventually(b).Should(b.BeNetworkIdle())
		})

		It("a "+kind+" worker that started before the route", func() {
			visit("")
			// A shared worker can be routed only if Biloba hears of it before its script comes: see docs/network.md.
			asked, heard := newGate(), newGate()
			url := serve(func(rw http.ResponseWriter, r *http.Request) {
				asked.open()
				heard.wait(r)
				respond(200, source, "Content-Type", "text/javascript")(rw, r)
			})
			b.Run(`window.started = (async () => { window.worker = ` + fmt.Sprintf(w.start, url) + ` })(); 0`)
			Eventually(asked.opened).Should(BeClosed())
			b.Run("0") // Answered after Chrome's word of the worker,
			b.Run("0") // and after Biloba's reply to that.
			heard.open()
			b.RunAsync(`await started; return 0`)
			Expect(b.RunAsync(question)).To(HaveExactElements("server", "server"))
			route := stubBody("/who", "stub")
			Expect(b.RunAsync(question)).To(HaveExactElements("server", "stub"))
			route.Remove()
			Expect(b.RunAsync(question)).To(HaveExactElements("server", "server"))
		})
	}

	It("a service worker of an app with no listener, and its imports", func() {
		mux := visitRoutedApp("")
		mux.Handle("/sw.js", respond(200, `importScripts("/lib.js"); onactivate = e => e.waitUntil(clients.claim())`, "Content-Type", "text/javascript"))
		mux.Handle("/lib.js", respond(200, `onfetch = e => e.respondWith(fetch("/inner"))`, "Content-Type", "text/javascript"))
		mux.HandleFunc("/inner", func(w http.ResponseWriter, _ *http.Request) { flushText(w, "inner") })
		b.RunAsync(`await Promise.all([navigator.serviceWorker.register("/sw.js"), new Promise(r => navigator.serviceWorker.oncontrollerchange = r)]); return 0`)
		Expect(fetched(b, "/outer")).To(Equal("200 inner"))
		Expect(b.Navigate(routedApp + "/next").InnerText("body")).To(Equal("inner"))
		Eventually(b).Should(b.BeSettled())
	})

	It("what a service worker fetches for its page", func() {
		serveAt("/relay.js", respond(200, `onactivate = e => e.waitUntil(clients.claim()); onfetch = e => e.respondWith(fetch(e.request))`, "Content-Type", "text/javascript"))
		page := visit("")
		b.RunAsync(`navigator.serviceWorker.register("/relay.js"); await new Promise(r => navigator.serviceWorker.oncontrollerchange = r); return 0`)
		route := stubBody("/who", "stub")
		Expect(fetched(b, "/who")).To(Equal("200 stub"))
		Expect(fetched(b.Navigate(page), "/who")).To(Equal("200 stub"))
		Expect(route.Count()).To(Equal(2))
		Eventually(b).Should(b.BeNetworkIdle())
	})
})
