package biloba_fixture_test

import (
	"net/http"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

const chainOfTimers = `void setTimeout(() => setTimeout(() => setTimeout(() => setTimeout(() => { window.done = true }, 150), 150), 150), 150)`

var _ = Describe("Network: waiting for quiet", func() {
	It("names a request in flight", func() {
		answer := newGate()
		url := serve(func(_ http.ResponseWriter, r *http.Request) { answer.wait(r) })
		visit("")
		startFetch(url)
		Expect(failureOf(func() { Expect(b).To(b.BeNetworkIdle()) })).To(mention("GET " + url))
		Expect(failureOf(func() { Expect(b).To(b.BeSettled()) })).To(mention("GET " + url))
		answer.open()
		Eventually(b).Should(b.BeNetworkIdle())
	})

	It("is not idle while a body is arriving", func() {
		rest := newGate()
		url := serve(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Length", "6")
			w.Header().Set("Content-Type", "application/json")
			w.Header().Set("Cache-Control", "no-store")
			flushText(w, "123")
			rest.wait(r)
			flushText(w, "456")
		})
		visit("")
		b.RunAsync(`void (await fetch("` + url + `")).text()`)
		Consistently(b, "700ms").ShouldNot(b.BeNetworkIdle())
		rest.open()
		Eventually(b).Should(b.BeNetworkIdle())
	})

	DescribeTable("is idle although the page never reads a body", func(size int, cache string, routed bool) {
		handler := respond(200, string(make([]byte, size)), "Cache-Control", cache)
		url := serve(handler)
		visit("")
		if routed {
			b.Route(url, handler)
		}
		b.RunAsync(`window.kept = await fetch("` + url + `"); return 0`)
		Eventually(b).Should(b.BeNetworkIdle())
	},
		Entry("that is small", 10, "no-cache", false),
		Entry("that is large", 5<<20, "no-cache", false),
		Entry("that may not be stored", 10, "no-store", false),
		Entry("that is chunked and may not be stored", 3000, "no-store", false),
		Entry("that is large and may not be stored", 5<<20, "no-store", false),
		Entry("from a route", 10, "no-store", true),
	)

	It("forgets the requests of a page or frame that is gone", func() {
		url := serve(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
		asking := servePage(`<script>fetch("` + url + `")</script>`)
		visit(`<iframe src="` + asking + `"></iframe>`)
		Eventually(b).Should(b.HaveMadeRequest(url))
		b.Run(`document.querySelector("iframe").remove()`)
		Eventually(b).Should(b.BeNetworkIdle())
		Expect(b.Navigate(asking)).NotTo(b.BeNetworkIdle())
		visit("")
		Eventually(b).Should(b.BeNetworkIdle())
	})

	onBothTracks("after a debounced fetch", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
		It("is not settled early, however often it is repeated", func() {
			stubBody("/search", "x")
			visit(`<button onclick="clearTimeout(window.t); t = setTimeout(async () => out.append(await (await fetch('/search')).text()), 200)">Go</button><p id=out>`)
			for _, want := range []string{"x", "xx", "xxx"} {
				track(b).Click("button")
				Eventually(b).Should(b.BeSettled())
				Expect(b.InnerText("#out")).To(Equal(want))
			}
		})
	})

	It("waits for a chain of timers and a finite animation", func() {
		visit(`<p id=out>a</p>`)
		b.Run(`void (async () => {
			for (let i = 0; i < 2; i++) await new Promise(r => setTimeout(r, 100));
			await out.animate({opacity: [0, 1]}, 200).finished;
			out.append("b") })()`)
		Eventually(b).Should(b.BeSettled())
		Expect(b.InnerText("#out")).To(Equal("ab"))
	})

	It("is settled despite open streams, repeating and long timers and endless animations", func() {
		b.Route("/events", openStream(make(chan struct{})))
		visit(`<p id=out>a</p><script>
			new EventSource("/events"); setInterval(() => {}, 20); setTimeout(() => {}, 60000);
			(function poll() { setTimeout(poll, 100) })();
			out.animate({opacity: [0, 1]}, {duration: 100, iterations: Infinity})</script>`)
		Eventually(b).Should(b.BeSettled())
		Expect(b).NotTo(b.BeNetworkIdle())
	})

	It("treats the timers of a fake clock that runs as it does real ones", func() {
		b.InstallClock(time.Now()).Resume()
		visit(`<script>setInterval(() => {}, 500); (function frame() { requestAnimationFrame(frame) })(); setTimeout(() => {}, 60000)</script>`)
		b.Run(chainOfTimers)
		Eventually(b).Should(b.BeSettled())
		Expect("window.done").To(b.EvaluateTo(true))
		b.Run(`(function poll() { setTimeout(poll, 100) })(); clearTimeout(setTimeout(() => {}, 900))`)
		Eventually(b).Should(b.BeSettled())
	})

	It("waits for a running fake clock's timers that are overdue", func() {
		b.InstallClock(time.Now()).Resume()
		visit("")
		// The clock rings one timer at a time, so the last is far behind its time.
		b.Run(`for (let i = 0; i < 200; i++) setTimeout(() => { for (const t = Date.now(); Date.now() - t < 2;); }); setTimeout(() => window.done = true, 40)`)
		Eventually(b).Should(b.BeSettled())
		Expect("window.done").To(b.EvaluateTo(true))
	})

	DescribeTable("names what is pending", func(script string, parts ...string) {
		visit(`<p id=out>a</p>`)
		b.Run(script)
		Expect(failureOf(func() { Expect(b).To(b.BeSettled()) })).To(mention(parts...))
	},
		Entry("a timer", `t = setTimeout(() => {}, 1000); setInterval(() => { clearTimeout(t); t = setTimeout(() => {}, 1000) }, 10)`, "a timer of 1000 ms"),
		Entry("an animation", `void out.animate({opacity: [0, 1]}, 60000)`, "an animation of", "out"),
		Entry("the DOM", `setInterval(() => out.append("."), 5)`, "changes to", "out"),
	)
})
