package biloba_fixture_test

import (
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("The clock", Label("clock"), func() {
	start := time.Date(2031, 3, 4, 5, 6, 7, 0, time.UTC)

	It("fires each due timer once in FastForward, at the new time", func() {
		clock := b.InstallClock(start)
		url := servePage(`<script>
			const t0 = Date.now(), log = [], note = (name) => log.push(name + "@" + (Date.now() - t0));
			setTimeout(note, 61000, "later");
			setTimeout(() => { note("timeout"); clearTimeout(cleared); setTimeout(note, 500, "chained") }, 5000);
			const cleared = setTimeout(note, 6000, "cleared");
			setInterval(note, 700, "tick");
			let frames = 0; (function draw() { requestAnimationFrame(() => { frames++; draw() }) })();
		</script>`)
		visit(`<iframe id=near src="` + url + `"></iframe><iframe id=far src="` + crossSite(url) + `"></iframe>`)
		expectLogs := func(script string, expected any) {
			GinkgoHelper()
			Expect(script).To(b.Frame("#near").EvaluateTo(expected))
			Expect(script).To(b.Frame("#far").EvaluateTo(expected))
		}
		clock.FastForward(time.Minute)
		expectLogs("[log.splice(0).join(), frames]", []any{"tick@60000,timeout@60000", 1})
		clock.RunFor(time.Second)
		expectLogs("log.join()", "chained@60500,tick@60700,later@61000")
		b.Navigate(url)
		Expect("t0").To(b.EvaluateTo(start.Add(61 * time.Second).UnixMilli()))
		Expect(failureOf(func() { clock.FastForward(-time.Second) })).To(mention("FastForward", "-1s", "SetTime"))
	})

	It("holds the date after SetFixedTime while timers run, in later documents, frames and workers", func() {
		fixed := start.Add(time.Hour)
		clock := b.InstallClock(start)
		clock.SetFixedTime(fixed)
		url := servePage(`<script>
			const seen = {};
			setTimeout(() => { seen.soon = Date.now() }, 20);
			setTimeout(() => { seen.late = +new Date }, 3600000);
			new Worker(URL.createObjectURL(new Blob(["setTimeout(() => postMessage(Date.now()), 20)"]))).onmessage = (e) => { seen.worker = e.data };
		</script>`)
		visit(`<iframe src="` + crossSite(url) + `"></iframe>`)
		frame, at := b.Frame("iframe"), fixed.UnixMilli()
		Eventually("[seen.soon, seen.worker]").Should(frame.EvaluateTo([]any{at, at}))
		clock.FastForward(time.Hour)
		Expect("[seen.late, performance.now() > 3600000]").To(frame.EvaluateTo([]any{at, true}))
		Expect(clock.GomegaString()).To(Equal("clock running with its date fixed at 2031-03-04T06:06:07Z"))
		Expect(failureOf(func() { b.Click("#none") })).To(mention("date is fixed", "SetTime"))

		clock.Pause()
		clock.SetFixedTime(start)
		Expect(clock.GomegaString()).To(HavePrefix("clock paused with its date fixed"))
		b.Navigate(url)
		clock.RunFor(20 * time.Millisecond)
		Expect("seen.soon").To(b.EvaluateTo(start.UnixMilli()))
		clock.SetTime(start)
		clock.RunFor(time.Second)
		Expect("Date.now()").To(b.EvaluateTo(start.Add(time.Second).UnixMilli()))
	})
})
