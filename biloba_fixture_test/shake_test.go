package biloba_fixture_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/shake"
)

var _ = Describe("Shaking", func() {
	recordOf := func(run *childRun, spec string) (record shake.Record, ids []string) {
		GinkgoHelper()
		for _, entry := range run.spec(spec).ReportEntries {
			if entry.Name == shake.EntryName {
				record, _ = shake.Parse(entry.StringRepresentation())
			}
		}
		for _, d := range record.Disturbances {
			ids = append(ids, d.ID)
		}
		return record, slices.Sorted(slices.Values(ids))
	}

	It("disturbs a spec alike in parallel and alone, and says how to replay it", func() {
		const spec = "that's number 1"
		together := childSuite{Package: "shaken", Procs: 2, Env: []string{"BILOBA_SHAKE=3"}}.run(1)
		record, ids := recordOf(together, spec)
		Expect(record.Replay).To(Equal(`BILOBA_SHAKE=3 go test -count=1 -tags=childsuite github.com/onsi/biloba/biloba_fixture_test/testdata/shaken -ginkgo.focus='a spec that'\''s number 1$'`))
		Expect(together.output()).To(And(mention("Shaken with seed 3.", record.Replay), MatchRegexp(`\] GET /api\?q=. ?.* answers`), MatchRegexp(`a timer of \d ms set at /\S*:\d+ fires \d+ ms late`)))
		_, others := recordOf(together, "that's number 0")
		Expect(others).NotTo(Equal(ids))

		alone := childSuite{Package: "shaken", Flags: []string{"focus=number 1"}, Env: []string{"BILOBA_SHAKE=3"}}
		_, again := recordOf(alone.run(1), spec)
		Expect(again).To(Equal(ids))

		alone.Env = append(alone.Env, "BILOBA_SHAKE_ONLY="+strings.Join(ids[:2], ","))
		_, only := recordOf(alone.run(1), spec)
		Expect(only).To(Equal(ids[:2]))
	})

	It("keeps timers in order and clearable, and BeSettled waits for the late ones", func() {
		GinkgoT().Setenv("BILOBA_SHAKE", "1")
		GinkgoT().Setenv("BILOBA_SHAKE_BUDGET", "100ms")
		tab := connect()
		tab.Navigate(servePage(`<script>
			const fired = []
			for (let ms = 0; ms < 12; ms++) setTimeout(() => fired.push(ms), ms)
			setTimeout(() => clearTimeout(doomed), 12)
			const doomed = setTimeout(() => fired.push("cleared"), 13)
			const interval = setInterval(() => { fired.push("once"); clearInterval(interval) }, 14)
		</script>`))
		Eventually(tab).Should(tab.BeSettled())
		Expect("fired").To(tab.EvaluateTo([]any{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, "once"}))
	})

	It("holds a read on its way back, so that it can be stale", func() {
		GinkgoT().Setenv("BILOBA_SHAKE", "1")
		settings, err := shake.FromEnvironment()
		Expect(err).NotTo(HaveOccurred())
		plan := settings.For(GinkgoT().Name())
		var read shake.Decision
		var path string
		for i, late := 0, false; !late; i++ {
			path = fmt.Sprint("/list?", i)
			read, late = plan.Decide(shake.Response, "GET "+path)
		}
		GinkgoT().Setenv("BILOBA_SHAKE_ONLY", read.ID)
		GinkgoT().Setenv("BILOBA_SHAKE_BUDGET", never.String())
		var reads atomic.Int64
		serveAt("/list", func(http.ResponseWriter, *http.Request) { reads.Add(1) })
		tab := connect().Navigate(servePage(""))
		tab.Run(`void fetch("` + path + `").then(() => window.answered = true)`)
		Eventually(reads.Load).Should(BeEquivalentTo(1))
		Consistently("window.answered").Should(tab.EvaluateTo(BeNil()))
	})

	It("lets a drag wait for the late timers that start it", func() {
		GinkgoT().Setenv("BILOBA_SHAKE", "1")
		tab := connect().Navigate(servePage(`<p id="from">From</p><p id="to">To</p><script>
			const drops = []
			let fired
			from.onpointerdown = () => { fired = 0; for (let ms = 0; ms < 12; ms++) setTimeout(() => fired++, ms) }
			onpointerup = () => drops.push(fired)
		</script>`))
		tab.DragTo("#from", "#to")
		tab.DragBy("#from", 0, 40)
		Expect("drops").To(tab.EvaluateTo([]any{12, 12}))
	})

	It("lets BeSettled follow a chain of different timers", func() {
		GinkgoT().Setenv("BILOBA_SHAKE", "1")
		GinkgoT().Setenv("BILOBA_SHAKE_ONLY", "none")
		tab := connect().Navigate(servePage(""))
		tab.Run(chainOfTimers)
		Eventually(tab).Should(tab.BeSettled())
		Expect("window.done").To(tab.EvaluateTo(true))
	})

	DescribeTable("refuses a bad setting", func(name, value, says string) {
		GinkgoT().Setenv("BILOBA_SHAKE", "random")
		GinkgoT().Setenv(name, value)
		Expect(failureOf(func() { biloba.ConnectToChrome(gt) })).To(mention(name, fmt.Sprintf("%q", value), says))
	},
		Entry("of the seed", "BILOBA_SHAKE", "yes", "neither a whole number nor the word random"),
		Entry("of the budget", "BILOBA_SHAKE_BUDGET", "250", "not a positive duration"),
		Entry("of the ids", "BILOBA_SHAKE_ONLY", "timers", "not the id of a disturbance"),
	)
})

var _ = Describe("Watch", func() {
	const page = `<p class="error" hidden>Broken</p><div id="host"></div><script>
		host.attachShadow({mode: "open"})
		function toast(text, parent = document.body) {
			const p = Object.assign(document.createElement("p"), {className: "toast", role: "status", textContent: text})
			parent.append(p)
			return new Promise(resolve => setTimeout(() => resolve(p.remove()), 1))
		}
	</script>`

	It("reads toasts that are gone, across navigations, and not those of other tabs or frames", func() {
		toasts := b.Watch(b.ByRole("status"))
		Expect(toasts.Appeared()).To(BeFalse())
		url := visit(page + `<iframe srcdoc="<p role=status>Framed"></iframe>`)
		b.RunAsync(`await toast("Saved"); await toast("Saved"); await toast(" In\n shadow", host.shadowRoot)`)
		spawn(b, url).RunAsync(`toast("Popup")`)
		b.Navigate(crossSite(servePage(page + `<script>toast("On load")</script>`)))
		Expect(toasts.Texts()).To(Equal([]string{"Saved", "Saved", "In shadow", "On load"}))
		Expect(toasts.Appeared()).To(BeTrue())
	})

	It("tells a banner that flashed from one that stayed hidden, and follows its text", func() {
		visit(page)
		banner := b.Watch(".error")
		b.SetProperty(".error", "textContent", "Still hidden")
		Expect(banner.Appeared()).To(BeFalse())
		b.RunAsync(`const p = document.querySelector(".error"); p.hidden = false; await 0; p.textContent = "Worse"; await 0; p.hidden = true`)
		Expect(banner.Texts()).To(Equal([]string{"Still hidden", "Worse"}))
	})

	DescribeTable("sees only what a style sheet that is late leaves visible", func(head string) {
		parsed := newGate()
		serveAt("/parsed.png", func(http.ResponseWriter, *http.Request) { parsed.open() })
		serveAt("/late.css", func(w http.ResponseWriter, r *http.Request) {
			parsed.wait(r)
			respond(200, ".error { display: none }", "Content-Type", "text/css")(w, r)
		})
		watcher := b.Watch("p")
		visit(head + `<p class="error">Broken</p><p>Fine</p><svg><image href="/parsed.png"/></svg>`)
		Expect(watcher.Texts()).To(Equal([]string{"Fine"}))
	},
		Entry("in a link", `<link rel="stylesheet" href="/late.css">`),
		Entry("in an import", `<style>@import "/late.css";</style>`),
	)

	It("works in a frame, ends at Prepare, and refuses a bad selector", func() {
		url := servePage(page)
		visit(`<p class="toast">Outer</p><iframe src="` + crossSite(url) + `"></iframe>`)
		frame := b.Frame("iframe")
		toasts := frame.Watch(".toast")
		frame.Reload()
		frame.RunAsync(`toast("Inner")`)
		Expect(toasts.Texts()).To(Equal([]string{"Inner"}))
		b.Prepare()
		toasts = b.Watch(".toast")
		b.Prepare()
		b.Navigate(url).RunAsync(`toast("Later")`)
		Expect(toasts.Texts()).To(BeEmpty())
		Expect(failureOf(func() { b.Watch("#1st") })).To(mentionCause(invalidSelector, "Watch", "#1st"))
	})
})
