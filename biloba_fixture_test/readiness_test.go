package biloba_fixture_test

import (
	"fmt"
	"net/http"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("An action that waits", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	var tab, waiting *biloba.Biloba
	BeforeEach(func() {
		tab = track(b)
		waiting = tab.WithTimeout(waitTimeout)
	})

	// Each page has a function, start, that shows content and sets off whatever makes it work.
	const lateButton = `<main id=m></main><script>var hits = 0
		const show = () => m.innerHTML = '<button id=k>Buy</button>', wire = () => k.addEventListener('click', () => hits++)
		const start = () => { show(); %s }</script>`

	DescribeTable("clicks once, after what wires the element up", func(wiring string) {
		visit(fmt.Sprintf(lateButton, wiring))
		b.Run("start()")
		Eventually("#k").Should(tab.Click())
		Expect("hits").To(b.EvaluateTo(1))
	},
		Entry("a short timeout", `setTimeout(wire, 40)`),
		Entry("a longer one, where nothing else listens", `setTimeout(wire, 300)`),
		Entry("a timeout, on a page that also delegates clicks", `document.onclick = () => {}; setTimeout(wire, 90)`),
		Entry("two frames", `requestAnimationFrame(() => requestAnimationFrame(wire))`),
		Entry("an idle callback", `requestIdleCallback(wire, {timeout: 50})`),
		Entry("a chain of promises", `(async () => { await new Promise(r => setTimeout(r, 30)); await new Promise(requestAnimationFrame); setTimeout(wire, 30) })()`),
		Entry("a page that says that it is busy", `document.documentElement.ariaBusy = true
			setTimeout(() => { show(); wire(); document.documentElement.ariaBusy = null }, 550)`),
	)

	It("waits in a frame of another site, and in a shadow root", func() {
		visit(`<iframe src="` + crossSite(servePage(`<div id=host></div><script>var hits = 0; const root = host.attachShadow({mode: 'open'})
			const start = () => { root.innerHTML = '<button>Buy</button>'; setTimeout(() => root.firstChild.onclick = () => hits++, 150) }</script>`)) + `"></iframe>`)
		frame := waiting.Frame("iframe")
		frame.Run("start()")
		frame.Click(b.ByRole("button"))
		Expect("hits").To(frame.EvaluateTo(1))
	})

	It("waits for the script that defines a custom element", func() {
		module := serve(func(w http.ResponseWriter, r *http.Request) {
			time.Sleep(150 * time.Millisecond)
			respond(http.StatusOK, `customElements.define('x-buy', class extends HTMLElement { connectedCallback() { this.onclick = () => hits++ } })`, "Content-Type", "text/javascript")(w, r)
		})
		visit(`<x-buy>Buy</x-buy><script>var hits = 0</script>`)
		b.Run(`void import("` + module + `")`)
		Eventually(b).Should(b.HaveMadeRequest(module))
		waiting.Click("x-buy")
		Expect("hits").To(b.EvaluateTo(1))
	})

	It("waits for the deferred scripts of the page that a link led to", func() {
		script := serve(func(w http.ResponseWriter, r *http.Request) {
			time.Sleep(150 * time.Millisecond)
			respond(http.StatusOK, `k.onclick = () => document.title = 'bought'`, "Content-Type", "text/javascript")(w, r)
		})
		visit(`<a href="` + servePage(`<script defer src="`+script+`"></script><button id=k>Buy</button>`) + `">Shop</a>`)
		tab.Click("a")
		waiting.Click("#k")
		Expect(b).To(b.HaveTitle("bought"))
	})

	It("waits under a fake clock that runs", func() {
		b.InstallClock(time.Now()).Resume()
		visit(fmt.Sprintf(lateButton, `setTimeout(wire, 150)`))
		b.Run("start()")
		waiting.Click("#k")
		Expect("hits").To(b.EvaluateTo(1))
	})

	DescribeTable("waits before any gesture", func(event string, act func()) {
		visit(`<p id=k>Card</p><p id=bin>Bin</p><script>var hits = 0
			const start = () => setTimeout(() => k.addEventListener('` + event + `', () => hits++), 100)</script>`)
		b.Run("start()")
		act()
		Eventually("hits").Should(b.EvaluateTo(1))
	},
		Entry("Tap", "click", func() { waiting.Tap("#k") }),
		Entry("Hover", "mouseenter", func() { waiting.Hover("#k") }),
		Entry("ScrollWheel", "wheel", func() { waiting.ScrollWheel("#k", 0, 10) }),
		Entry("DragTo", "pointerdown", func() { waiting.DragTo("#k", "#bin") }),
	)

	It("lets ClickEach wait", func() {
		visit(fmt.Sprintf(lateButton, `setTimeout(wire, 150)`))
		b.Run("start()")
		waiting.ClickEach("button")
		Expect("hits").To(b.EvaluateTo(1))
	})

	DescribeTable("enters text after a panel has come in", func(enter func()) {
		visit(`<div id=panel tabindex=-1 style="opacity: 0; transition: opacity .25s"><input id=i></div><script>
			const start = () => { panel.offsetWidth; panel.style.opacity = 1 }
			panel.ontransitionend = () => { i.value = ''; i.focus(); window.arrived = true }</script>`)
		b.Run("start()")
		enter()
		Eventually("window.arrived").Should(b.EvaluateTo(true))
		Expect("#i").To(b.HaveValue("Ada"))
	},
		Entry("Type", func() { Eventually("#i").Should(tab.Type("Ada")) }),
		Entry("SetValue", func() { waiting.SetValue("#i", "Ada") }),
		Entry("Fill", func() { waiting.Fill("#i", "Ada") }),
		Entry("Press", func() { waiting.Press("Ada") }),
	)

	It("types into a frame after the panel around it has come in", func() {
		visit(`<div id=panel tabindex=-1 style="opacity: 0; transition: opacity .4s"><iframe srcdoc="<input>"></iframe></div><script>
			panel.ontransitionend = () => { panel.focus(); window.arrived = true }</script>`)
		b.Run("panel.offsetWidth; panel.style.opacity = 1")
		waiting.Frame("iframe").Type("input", "Ada")
		Expect("window.arrived").To(b.EvaluateTo(true))
		Expect("input").To(b.Frame("iframe").HaveValue("Ada"))
	})

	It("waits for timeouts that shaking has made late", func() {
		GinkgoT().Setenv("BILOBA_SHAKE", "1")
		GinkgoT().Setenv("BILOBA_SHAKE_BUDGET", "100ms")
		shaken := connect().Navigate(servePage(fmt.Sprintf(lateButton, `setTimeout(wire, 10 + hits)`)))
		for range 8 {
			shaken.Run("start()")
			Eventually("#k").Should(track(shaken).Click())
		}
		Expect("hits").To(shaken.EvaluateTo(8))
	})

	It("acts even if the poll's time runs out while it waits", func() {
		visit(fmt.Sprintf(lateButton, `setTimeout(wire, 200)`))
		b.Run("start()")
		Eventually("#k").WithTimeout(time.Millisecond).Should(tab.Click())
		Expect("hits").To(b.EvaluateTo(1))
	})

	It("gives up on a page that stays busy, and acts once", func() {
		visit(`<html aria-busy=true><button onclick="hits++">Buy</button><script>var hits = 0</script>`)
		tab.WithTimeout(100 * time.Millisecond).Click("button")
		Expect("hits").To(b.EvaluateTo(1))
	})
})

// The page is asked in the task in which it starts its activity, so that the answer does not depend on timing.
var _ = Describe("Whether a page is ready", func() {
	const page = `<style>@keyframes spin { to { rotate: 1turn } } @keyframes life { 0%, 100% { opacity: 0 } 20%, 80% { opacity: 1 } }</style>
		<div id=box><button id=k>Go</button><input id=i></div><p id=other>Elsewhere</p><script>
		const nothing = () => {}, sleep = ms => new Promise(r => setTimeout(r, ms))
		const type = () => { i.focus(); document.execCommand('insertText', false, 'a') }
		const fade = (e, seconds, from, to) => { e.style.opacity = from; e.offsetWidth; e.style.transition = 'opacity ' + seconds + 's'; e.style.opacity = to }
		const ready = (id, input, scripts) => JSON.parse(_biloba.run(JSON.stringify({op: 'ready', selector: {kind: 'css', value: id}, args: [{input, scripts, first: true, left: 1500}]}))).value</script>`

	DescribeTable("for a click", func(activity string, ready bool) {
		visit(page)
		Expect(b.RunAsync(activity + "; return ready('#k', 'click')")).To(Equal(ready))
	},
		Entry("at rest", ``, true),
		Entry("with a spinner", `box.style.animation = 'spin .3s infinite'; box.onanimationend = nothing`, true),
		Entry("with a transition elsewhere", `other.ontransitionend = nothing; fade(other, .5, 0, 1)`, true),
		Entry("with a transition that no script awaits", `fade(box, .5, 0, 1)`, true),
		Entry("with a transition too long to wait for", `box.ontransitionend = nothing; fade(box, 30, 0, 1)`, true),
		Entry("on an element that fades out", `box.ontransitionend = nothing; fade(box, .5, 1, 0)`, true),
		Entry("on a toast whose life is one animation", `box.onanimationend = nothing; box.style.animation = 'life 1s'`, true),
		Entry("on a toast with a timeout", `k.onclick = nothing; setTimeout(() => box.remove(), 70)`, true),
		Entry("on a toast whose clicks are delegated", `document.onclick = nothing; setTimeout(() => box.remove(), 150)`, true),
		Entry("with a loop of timeouts", `(async () => { for (;;) await sleep(5) })(); await new Promise(r => { let n = 0; (function tick() { setTimeout(tick, 5); if (++n > 4) r() })() })`, true),
		Entry("with a loop of frames", `await new Promise(r => { let n = 0; (function draw() { requestAnimationFrame(draw); if (++n > 4) r() })() })`, true),
		Entry("with an interval", `setInterval(nothing, 10)`, true),
		Entry("with a timeout that was cleared", `clearTimeout(setTimeout(nothing, 10))`, true),
		Entry("with a debounce", `k.onclick = nothing; i.oninput = () => setTimeout(nothing, 30); type()`, true),
		Entry("with a debounce that a microtask sets", `k.onclick = nothing; type(); await 0; setTimeout(nothing, 30)`, true),
		Entry("with a list that closes soon after its field is left", `document.onclick = nothing; i.onblur = () => setTimeout(nothing, 100); i.dispatchEvent(new Event('blur'))`, true),
		Entry("with a short timeout", `k.onclick = nothing; setTimeout(nothing, 20)`, false),
		Entry("with a debounce, on a button that nothing listens to yet", `i.oninput = () => setTimeout(nothing, 30); type()`, false),
		Entry("with a timeout that follows the removal of the focused element", `k.onclick = nothing; i.focus(); i.remove(); setTimeout(nothing, 20)`, false),
		Entry("in a transition that a listener awaits", `box.ontransitionend = nothing; fade(box, .5, 0, 1)`, false),
		Entry("in a transition that a timeout awaits", `k.onclick = nothing; setTimeout(nothing, 400); fade(box, .4, 0, 1)`, false),
		Entry("in an animation that a script made", `box.animate({opacity: [0, 1]}, 500)`, false),
		Entry("while a dialog goes", `other.role = 'dialog'; other.ontransitionend = nothing; fade(other, .5, 1, 0)`, false),
		Entry("while what it toggles changes", `k.dataset.target = '#other'; other.ontransitionend = nothing; fade(other, .5, 1, 0)`, false),
	)

	It("counts a script on its way only if the element may need it", func() {
		visit(page)
		Expect(b.Run("ready('#k', 'click', true)")).To(BeFalse())
		Expect(b.Run("k.onclick = nothing; ready('#k', 'click', true)")).To(BeTrue())
		b.Run("box.attachShadow({mode: 'open'}).innerHTML = '<slot></slot>'; other.innerHTML = '<x-dialog></x-dialog>'")
		Expect(b.Run("ready('#k', 'click', true)")).To(BeFalse())
	})

	It("does not count the timeouts of a paused clock", func() {
		b.InstallClock(time.Now())
		visit(page)
		Expect(b.Run("setTimeout(nothing, 20); requestAnimationFrame(nothing); ready('#k', 'click')")).To(BeTrue())
	})

	It("is not asked by an immediate action", func() {
		visit(`<html aria-busy=true><button onclick="document.documentElement.ariaBusy = null; document.title = late">Go</button><script>var late = false
			Document.prototype.getAnimations = () => (late = true, [])</script>`)
		b.Click("button")
		Expect(b).To(b.HaveTitle("false"))
	})
})
