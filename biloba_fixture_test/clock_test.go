package biloba_fixture_test

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("The clock", Label("clock"), func() {
	start := time.Date(2031, 3, 4, 5, 6, 7, 0, time.UTC)
	after := func(d time.Duration) int64 { return start.Add(d).UnixMilli() }

	It("fakes every source of time, across navigations, until Prepare", func() {
		clock := b.InstallClock(start)
		url := visit(`<script>first = Date.now(); ticks = performance.now()</script>`)
		clock.RunFor(time.Minute)
		Expect(`[first, +new Date, performance.now() - ticks, +new Date(5), new Date instanceof Date, Date().includes("2031"), new Intl.DateTimeFormat("en").format().slice(-4)]`).
			To(b.EvaluateTo([]any{after(0), after(time.Minute), 60000, 5, true, true, "2031"}))
		b.Navigate(crossSite(url))
		Expect("first").To(b.EvaluateTo(after(time.Minute)))
		Expect("Date.now()").To(b.NewTab().EvaluateTo(BeNumerically("~", time.Now().UnixMilli(), 60000)))

		b.Prepare()
		b.Navigate(url)
		b.InstallClock(start)
		b.Prepare()
		Expect("Date.now()").To(b.EvaluateTo(BeNumerically("~", time.Now().UnixMilli(), 60000)))
		b.Navigate(url)
		Expect("first").To(b.EvaluateTo(BeNumerically("~", time.Now().UnixMilli(), 60000)))
		Expect(failureOf(func() { clock.RunFor(time.Second) })).To(mention("earlier spec"))
	})

	It("fires timers in order, each at its time, with promises in between", func() {
		clock := b.InstallClock(start)
		visit(`<script>
			const t0 = Date.now(), log = [], note = (name) => log.push(name + "@" + (Date.now() - t0));
			setTimeout(note, 300, "late");
			setTimeout(async () => { await 0; await new Promise(r => setTimeout(r, 50)); note("chained") }, 100);
			const every = setInterval(() => { note("tick"); if (log.length > 3) clearInterval(every) }, 120);
			setTimeout(() => { throw new Error("boom") }, 10); onerror = () => { note("error"); return true };
			clearTimeout(setTimeout(note, 5, "cleared")); cancelAnimationFrame(requestAnimationFrame(note));
			setTimeout("note('text')");
		</script>`)
		Expect("log").To(b.EvaluateTo(BeEmpty()))
		clock.RunFor(299 * time.Millisecond)
		Expect("log.splice(0).join()").To(b.EvaluateTo("text@0,error@10,tick@120,chained@150,tick@240"))
		clock.SetTime(start.Add(time.Hour))
		Expect("log").To(b.EvaluateTo(BeEmpty()))
		clock.RunFor(time.Millisecond)
		Expect("log").To(b.EvaluateTo([]string{"late@3600001"}))
		Expect(failureOf(func() { clock.RunFor(-time.Second) })).To(mention("-1s", "SetTime"))
	})

	It("runs 30 minutes of intervals and animation frames, up to a logout that navigates", func() {
		clock := b.InstallClock(start)
		out := servePage("<h1>Logged out</h1>")
		visit(`<script>
			seconds = frames = 0; setInterval(() => seconds++, 1000);
			requestAnimationFrame(function loop() { frames++; requestAnimationFrame(loop) });
			setTimeout(() => location = "` + out + `", 30 * 60000);
		</script>`)
		clock.RunFor(30*time.Minute - time.Second)
		Expect("[seconds, frames]").To(b.EvaluateTo(biloba.Resemble([]any{1799, BeNumerically("~", 1799000/16, 1)})))
		clock.RunFor(time.Hour + time.Second)
		Eventually("h1").Should(b.HaveInnerText("Logged out"))
		Expect("Date.now()").To(b.EvaluateTo(after(90 * time.Minute)))
	})

	It("ends a run although timers keep setting one another", func() {
		clock := b.InstallClock(start)
		visit(`<script>n = 0; (function again() { n++; setTimeout(again) })()</script>`)
		clock.RunFor(100 * time.Millisecond)
		Expect("n").To(b.EvaluateTo(BeNumerically(">", 20)))
	})

	It("covers frames of any origin, workers and popups, old and new", func() {
		const probe = `{ const born = Date.now(); setTimeout(() => fetch("%s?" + [constructor.name, born, Date.now()]), 60000) }`
		reports := make(chan string, 20)
		script := fmt.Sprintf(probe, serve(func(_ http.ResponseWriter, r *http.Request) { reports <- r.URL.RawQuery }))
		source := serve(respond(http.StatusOK, script+`globalThis.onconnect = e => e.ports[0].postMessage(1); globalThis.postMessage?.(1)`, "Content-Type", "text/javascript"))
		inner := servePage("<script>" + script + "</script>")
		clock := b.InstallClock(start)
		visit(`<iframe src="` + inner + `"></iframe><iframe src="` + crossSite(inner) + `"></iframe><iframe srcdoc='<script>` + script + `</script>'></iframe>`)
		b.RunAsync(fmt.Sprintf(`await new Promise(r => (window.w = new Worker(%[1]q)).onmessage = r);
			await new Promise(r => (window.s = new SharedWorker(%[1]q)).port.onmessage = r);
			await navigator.serviceWorker.register(%[1]q); await navigator.serviceWorker.ready`, source))
		spawn(b, inner)
		spawn(b, crossSite(inner))
		clock.RunFor(time.Hour)
		var heard, expected []string
		for _, scope := range append(slices.Repeat([]string{"Window"}, 5), "DedicatedWorkerGlobalScope", "SharedWorkerGlobalScope", "ServiceWorkerGlobalScope") {
			expected = append(expected, fmt.Sprint(scope, ",", after(0), ",", after(time.Minute)))
		}
		Eventually(func() []string {
			for len(reports) > 0 {
				heard = append(heard, <-reports)
			}
			return heard
		}).Should(ConsistOf(expected))
	})

	It("takes over a loaded page, whose earlier timers can be cleared", func() {
		visit(`<iframe src="` + crossSite(servePage("")) + `"></iframe><script>
			kept = dropped = 0; setInterval(() => kept++, 5); const id = setInterval(() => dropped++, 5);
			const worker = new Worker(URL.createObjectURL(new Blob(["onmessage = () => postMessage(Date.now())"])));
			const ask = () => new Promise(r => { worker.onmessage = e => r(e.data); worker.postMessage(0) });
		</script>`)
		b.RunAsync("await ask()")
		b.InstallClock(start)
		Expect(b.RunAsync("return ask()")).To(BeEquivalentTo(after(0)))
		Expect("Date.now()").To(b.Frame("iframe").EvaluateTo(after(0)))
		b.Run("clearInterval(id); kept = dropped = 0")
		Eventually("kept").Should(b.EvaluateTo(BeNumerically(">", 3)))
		Expect("dropped").To(b.EvaluateTo(0))
	})

	It("resumes and pauses", func() {
		clock := b.InstallClock(start)
		url := visit(`<script>setTimeout(() => window.rang = true, 30)</script>`)
		clock.Resume()
		Eventually("window.rang").Should(b.EvaluateTo(true))
		clock.RunFor(time.Hour)
		b.Navigate(url)
		Eventually("window.rang").Should(b.EvaluateTo(true))
		clock.Pause()
		now := b.Run("Date.now()")
		Expect(now).To(BeNumerically("~", after(time.Hour+30*time.Second), 30000))
		Consistently("Date.now()", "40ms").Should(b.EvaluateTo(now))
	})

	It("leaves Biloba's own waits in real time", func() {
		b.InstallClock(start)
		visit(`<button onclick="setTimeout(() => {}, 100); fetch('` + servePage("") + `').then(r => r.text()).then(() => document.body.append(document.createElement('hr')))">Go</button><input>`)
		b.Realistic().Click("button")
		b.WithTimeout(waitTimeout).Click("hr")
		b.Realistic().SetValue("input", "hi")
		Eventually(b).Should(b.BeSettled())
		Expect(b.CaptureScreenshot()).NotTo(BeEmpty())
	})

	It("says that it is paused when a wait fails", func() {
		clock := b.InstallClock(start)
		visit("")
		poll := func() { Eventually("#toast", "30ms").Should(b.Exist()) }
		Expect(failureOf(poll)).To(mention("clock is paused", "RunFor"))
		Expect(failureOf(func() { Eventually("#toast", "30ms").Should(b.HaveInnerText("x")) })).To(mention("clock is paused"))
		Expect(failureOf(func() { Eventually("1", "30ms").Should(b.EvaluateTo(2)) })).To(mention("clock is paused"))
		Expect(failureOf(func() { Eventually("body", "30ms").ShouldNot(b.Exist()) })).To(mention("clock is paused"))
		Expect(failureOf(func() { b.WithTimeout(30 * time.Millisecond).Click("#toast") })).To(mention("clock is paused"))
		clock.Resume()
		Expect(failureOf(poll)).NotTo(mention("clock"))
		clock.Pause()
		b.Prepare()
		Expect(failureOf(poll)).NotTo(mention("clock"))
	})
})
