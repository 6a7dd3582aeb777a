package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

func near(x, y float64) OmegaMatcher {
	return And(HaveField("X", BeNumerically("~", x, 1)), HaveField("Y", BeNumerically("~", y, 1)))
}

var _ = onBothTracks("The pointer", func(track func(*biloba.Biloba) *biloba.Biloba, trusted bool) {
	var user *biloba.Biloba
	BeforeEach(func() { user = track(b) })

	const pad = `<button id="pad" style="width:100px;height:60px">Pad</button><button id="other">Other</button>` + recorder
	presses := []string{"pointerdown", "mousedown", "pointerup", "mouseup", "click", "dblclick", "auxclick", "contextmenu"}

	It("sends the events of each kind of click", func() {
		visit(pad)
		user.Click("#pad")
		Expect(takeEventNames(b, append(presses, "pointerover", "mouseover", "focusin")...)).To(Equal([]string{
			"pointerover pad", "mouseover pad", "pointerdown pad", "mousedown pad", "focusin pad", "pointerup pad", "mouseup pad", "click pad"}))

		Expect("#pad").To(user.Click())
		Expect(takeEvents(b, "pointerdown", "click")).To(HaveExactElements(
			And(near(50, 30), HaveField("Buttons", 1), HaveField("PointerType", "mouse"), HaveField("Trusted", trusted)),
			And(near(50, 30), HaveField("Buttons", 0), HaveField("Detail", 1))))

		user.DblClick("#pad")
		Expect(takeEvents(b, "click", "dblclick")).To(HaveExactElements(
			HaveField("Detail", 1), HaveField("Detail", 2), HaveField("Type", "dblclick")))

		user.RightClick("#pad")
		Expect(takeEvents(b, "mousedown", "contextmenu", "click")).To(HaveExactElements(
			And(HaveField("Button", 2), HaveField("Buttons", 2)), HaveField("Type", "contextmenu")))

		user.MiddleClick("#pad")
		Expect(takeEvents(b, "mousedown", "auxclick", "click")).To(HaveExactElements(
			And(HaveField("Button", 1), HaveField("Buttons", 4)), HaveField("Type", "auxclick")))

		user.Tap("#pad")
		Expect(takeEvents(b, "pointerdown", "touchstart", "touchend", "click")).To(HaveExactElements(
			HaveField("PointerType", "touch"), HaveField("Type", "touchstart"), HaveField("Type", "touchend"), HaveField("Type", "click")))
	})

	It("takes a position and modifiers in every action, direct or as a matcher", func() {
		visit(pad)
		for event, action := range map[string]func(...any) OmegaMatcher{
			"click":       func(args ...any) OmegaMatcher { return user.Click(args...) },
			"dblclick":    func(args ...any) OmegaMatcher { return user.DblClick(args...) },
			"contextmenu": func(args ...any) OmegaMatcher { return user.RightClick(args...) },
			"auxclick":    func(args ...any) OmegaMatcher { return user.MiddleClick(args...) },
			"mousemove":   func(args ...any) OmegaMatcher { return user.Hover(args...) },
			"pointerdown": func(args ...any) OmegaMatcher { return user.Tap(args...) },
		} {
			action("#pad", b.At(10, 20), b.Shift(), b.Alt())
			Expect(takeEvents(b, event)).To(ConsistOf(And(near(10, 20), HaveField("Held", "alt+shift"))), event)
			Expect("#pad").To(action(b.Meta(), b.At(90, 5)))
			Expect(takeEvents(b, event)).To(ConsistOf(And(near(90, 5), HaveField("Held", "meta"))), event)
		}
		user.Hover("#other", b.Ctrl())
		user.Click("#pad")
		Expect(takeEvents(b, "mouseover")).To(HaveExactElements(HaveField("Held", "ctrl"), HaveField("Held", "")))
	})

	It("leaves one element as it enters the next", func() {
		visit(pad)
		user.Hover("#pad")
		Expect(takeEventNames(b, append(presses, "mouseenter")...)).To(And(ContainElement("mouseenter pad"), HaveEach(HavePrefix("mouseenter"))))
		Expect(b.HasElement("#pad:hover")).To(Equal(trusted))
		user.Hover("#other")
		Expect(takeEventNames(b, "mouseout", "mouseleave", "mouseover", "mouseenter")).To(Equal([]string{
			"mouseout pad", "mouseleave pad", "mouseover other", "mouseenter other"}))
	})

	It("moves the focus as a click does", func() {
		visit(`<input id="field"><p id="text">text</p><div id="card" tabindex="-1"><b id="child">child</b></div>
			<button id="tool" onmousedown="event.preventDefault()">B</button><label id="label" for="field">Field</label>
			<button id="quiet" onpointerdown="event.preventDefault()">Q</button>` + recorder)
		user.Click("#child")
		Expect("#card").To(b.BeFocused())
		user.Click("#label")
		Expect("#field").To(b.BeFocused())
		user.Click("#tool")
		Expect("#field").To(b.BeFocused())
		user.Click("#text")
		Expect("#field").NotTo(b.BeFocused())
		takeEvents(b)
		user.Click("#quiet")
		Expect(takeEventNames(b, presses...)).To(Equal([]string{"pointerdown quiet", "pointerup quiet", "click quiet"}))

		user.Focus("#field")
		Expect("#field").To(And(b.BeFocused(), user.Blur(), Not(b.BeFocused()), user.Focus(), b.BeFocused()))
		user.Blur("#field")
		Expect(takeEventNames(b, "focusin", "focusout")).To(HaveExactElements(
			"focusin field", "focusout field", "focusin field", "focusout field"))
		Expect(failureOf(func() { user.Focus("#text") })).To(mentionCause(`(?i)focus`, "#text"))
	})

	It("refuses what a person could not do, and acts once when it can", func() {
		visit(`<button id="off" disabled>1</button><button id="gone" hidden>2</button>` + recorder)
		for selector, cause := range map[string]string{"#absent": notFound, "#gone": notVisible, "#off": notEnabled} {
			Expect(failureOf(func() { user.Click(selector) })).To(mentionCause(cause, selector))
			Expect(failureOf(func() { Expect(selector).To(user.DblClick()) })).To(mentionCause(cause, selector))
			Expect(failureOf(func() { user.Tap(selector) })).To(mentionCause(cause, selector))
		}
		Expect(failureOf(func() { user.Hover("#gone") })).To(mentionCause(notVisible, "#gone"))
		Expect(failureOf(func() { user.DragTo("body", "#absent") })).To(mentionCause(notFound, "#absent"))
		Expect(failureOf(func() { user.Click("#off", "#gone") })).To(mention("Click("))
		Expect(failureOf(func() { user.ScrollWheel("body", "down", 1) })).To(mention("ScrollWheel("))
		user.Hover("#off")
		b.Run(`setTimeout(() => { off.disabled = false }, 30)`)
		Eventually("#off").Should(user.Click())
		Expect(takeEventNames(b, "mousedown", "click")).To(Equal([]string{"mousedown off", "click off"}))
	})

	It("scrolls", func() {
		visit(`<div id="pane" style="width:200px;height:100px;overflow:auto"><p id="wide" style="width:900px;height:900px;margin:0"></p></div>
			<div id="map" style="height:50px" onwheel="event.preventDefault()"></div>
			<div style="height:3000px"></div><p id="end">end</p>` + recorder)
		user.ScrollWheel("#pane", 30, 120)
		Eventually("[pane.scrollLeft, pane.scrollTop]").Should(b.EvaluateTo([]int{30, 120}))
		Expect(takeEvents(b, "wheel")).To(ConsistOf(And(HaveField("DeltaX", 30.0), HaveField("DeltaY", 120.0), HaveField("Trusted", trusted))))
		Expect("#pane").To(user.ScrollWheel(0, -20.0))
		Eventually("#pane").Should(b.HaveProperty("scrollTop", 100))
		user.ScrollWheel("#map", 0, 200)
		Eventually(`peekEvents("wheel")`).Should(b.EvaluateTo(ContainElement("map")))
		Expect("scrollY").To(b.EvaluateTo(0))

		user.ScrollIntoView("#end")
		Expect("#end").To(b.BeInViewport())
		Expect("#pane").To(And(Not(b.BeInViewport()), user.ScrollIntoView(), b.BeInViewport()))
	})

	It("drags with pointer events, captured or not", func() {
		visit(`<style>div { width:80px; height:80px; margin:20px; user-select:none }</style>
			<div id="loose">a</div><div id="held" onpointerdown="this.setPointerCapture(event.pointerId)">b</div><div id="bin">bin</div>` + recorder)
		user.DragTo("#loose", "#bin")
		events := takeEvents(b, "pointerdown", "pointermove", "pointerup", "dragstart")
		Expect(events).To(ContainElements(
			And(HaveField("Type", "pointerdown"), HaveField("Target", "loose")),
			And(HaveField("Type", "pointermove"), HaveField("Target", "bin"), HaveField("Buttons", 1))))
		Expect(events[len(events)-1]).To(And(HaveField("Type", "pointerup"), HaveField("Target", "bin"), near(40, 40), HaveField("Trusted", trusted)))
		Expect("#held").To(user.DragTo(b.ByText("bin")))
		Expect(takeEvents(b, "pointerup")).To(ConsistOf(And(HaveField("Target", "held"), near(40, 140))))
	})

	It("drags with HTML5 drag and drop, to a target off screen too", func() {
		visit(`<div id="card" draggable="true" ondragstart="event.dataTransfer.setData('text/x-card', 'ace')"><b id="grip">card</b></div>
			<p id="wall">wall</p><div style="height:2000px"></div>
			<p id="pile" ondragover="event.preventDefault()" ondrop="this.textContent = event.dataTransfer.getData('text/x-card')">pile</p>` + recorder)
		user.DragTo("#grip", "#wall")
		Eventually(`peekEvents("dragend")`).Should(b.EvaluateTo(HaveLen(1)))
		Expect(takeEventNames(b, "dragstart", "drop", "dragend")).To(Equal([]string{"dragstart card", "dragend card"}))
		user.DragTo("#card", "#pile")
		Eventually(`peekEvents("dragend")`).Should(b.EvaluateTo(HaveLen(1)))
		Expect("#pile").To(b.HaveText("ace"))
		Expect(takeEventNames(b, "dragstart", "drop", "dragend", "click")).To(Equal([]string{"dragstart card", "drop pile", "dragend card"}))
	})

	It("survives a click that opens a dialog or leaves the page", func() {
		visit(`<button onclick="alert('hi')">Greet</button><a href="/dom.html">Leave</a>`)
		user.Click("button")
		Expect(b.Dialogs()).To(HaveLen(1))
		user.Click("a")
		Eventually(b).Should(b.HaveURL(fixture("dom.html")))
	})
})

var _ = Describe("Realistic input", func() {
	It("scrolls, and finds a point that hits the element", func() {
		visit(`<style>html { scroll-behavior: smooth }</style>
			<header style="position:sticky;top:0;height:65vh;background:gray;z-index:1"></header>
			<div style="height:1500px"></div><button id="under">Under the header</button>
			<div style="height:60px;overflow:auto"><div style="height:500px"></div><button id="nested">Nested</button></div>
			<div style="position:relative"><button id="half" style="width:200px">Half</button><div style="position:absolute;inset:0;width:140px"></div></div>
			<p style="width:100px;font:16px/40px monospace">aaaaaaa <a id="wrapped" href="#" onclick="return false">b c</a>ccccccc</p>
			<div id="huge" style="height:3000px"></div>` + recorder)
		for _, id := range []string{"under", "nested", "half", "wrapped", "huge", "under"} {
			b.Realistic().Click("#" + id)
			Expect(takeEventNames(b, "click")).To(Equal([]string{"click " + id}))
		}
	})

	DescribeTable("waits until the element holds still", func(start string) {
		visit(`<button id="slide" onclick="window.state = motion.playState">Slide</button>`)
		b.Run(`window.motion = slide.animate({translate: ["0", "300px"]}, {duration: 200, fill: "forwards"});` + start + `; 0`)
		b.Realistic().Click("#slide")
		Expect("state").To(b.EvaluateTo("finished"))
	},
		Entry("when an animation has just been started", ""),
		Entry("when its start is ahead of the page's frame, as on a busy machine", "motion.startTime = document.timeline.currentTime + 300"),
	)

	It("names what covers the element, which the default track ignores", func() {
		visit(`<button id="buy">Buy</button><div id="cookies" class="banner" style="position:fixed;inset:0">We use cookies</div>` + recorder)
		Expect(failureOf(func() { b.Realistic().Click("#buy") })).To(mentionCause(covered, "#buy", "div", "cookies"))
		Expect(failureOf(func() { Expect("#buy").To(b.Realistic().Hover()) })).To(mentionCause(covered, "cookies"))
		Expect(takeEvents(b, "pointerdown")).To(BeEmpty())
		b.Click("#buy")
		b.Run(`setTimeout(() => cookies.remove(), 30)`)
		b.Realistic().WithTimeout(waitTimeout).Click("#buy")
		Expect(takeEvents(b, "click")).To(HaveExactElements(HaveField("Trusted", false), HaveField("Trusted", true)))
	})

	It("does not press something that takes the element's place as the pointer arrives", func() {
		visit(`<button id="buy" onpointerover="trap.hidden = false">Buy</button>
			<div id="trap" hidden style="position:fixed;inset:0" onpointerdown="window.sprung = true" onclick="window.sprung = true"></div>`)
		Expect(failureOf(func() { b.Realistic().Click("#buy") })).To(mention("#buy", "trap"))
		Expect("window.sprung").To(b.EvaluateTo(BeNil()))
	})

	It("sets values and clicks each match with trusted events", func() {
		visit(`<input id="text" value="old"><textarea id="area">old</textarea><input id="box" type="checkbox"><input id="day" type="date">
			<input id="r1" type="radio" name="r" value="1"><input id="r2" type="radio" name="r" value="2">
			<select id="pick"><option>a<option>b</select><button id="one">1</button><button disabled>2</button><button id="three">3</button>` + recorder)
		person := b.Realistic()
		for selector, value := range map[string]any{"#text": "new ż", "#area": "a\nb", "#box": true, "[name=r]": "2"} {
			person.SetValue(selector, value)
			Expect(selector).To(b.HaveValue(value))
			Expect(takeEvents(b, "input")).To(HaveEach(HaveField("Trusted", true)), selector)
		}
		for selector, value := range map[string]any{"#text": "", "#box": true, "#day": "2026-12-31", "#pick": "b"} {
			person.SetValue(selector, value)
			Expect(selector).To(b.HaveValue(value))
		}
		takeEvents(b)
		person.ClickEach("button")
		Expect(takeEvents(b, "click")).To(And(HaveEach(HaveField("Trusted", true)), HaveExactElements(HaveField("Target", "one"), HaveField("Target", "three"))))
	})

	It("is the only pointer: Chrome's own does not hover over a tab or a popup", onOtherBrowsers, func() {
		page := servePage(`<script>seen = []; onpointerover = e => seen.push([e.clientX, e.clientY])</script>`)
		for name, tab := range map[string]*biloba.Biloba{"root": b, "new tab": b.NewTab(), "popup": spawn(b, servePage(""))} {
			tab.Navigate(page).RunAsync(`for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame)`)
			Expect(tab.Run("seen")).To(BeEmpty(), name)
			// That pointer's events reach a page only now and then, so this is the surer sign.
			Expect(tab.Run("screenX != 0 || screenY != 0")).To(BeTrue(), "the window of the %s is under the headless shell's pointer", name)
		}
	})

	It("leaves no hover, button, key or prompt to the next spec", func() {
		page := visit(`<div id="all" style="position:fixed;inset:0"><input id="field"></div>` + recorder)
		b.Run(`onbeforeunload = event => event.preventDefault(); 0`)
		b.Realistic().Type("#field", "a", b.Shift())
		b.Realistic().DragTo("#field", "#all")
		b.Realistic().Hover("#all", b.Ctrl())
		Expect("#all:hover").To(b.Exist())

		b.Prepare()
		b.Navigate(page)
		b.RunAsync(`for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame)`)
		Expect(":hover").NotTo(b.Exist())
		Expect(takeEvents(b)).To(BeEmpty())
		Expect(b.Dialogs()).To(BeEmpty())
		b.Realistic().Hover("#field")
		b.Type("#field", "a")
		Expect(takeEvents(b, "mousemove", "keydown")).To(HaveEach(And(HaveField("Buttons", 0), HaveField("Held", ""))))
	})
})

var _ = It("A realistic drag drops where its target shows, and names what covers all of it", func() {
	visit(`<div id="card" style="height:40px;user-select:none">card</div><div id="bin" style="position:fixed;top:100px;width:200px;height:200px"></div>
		<div id="banner" style="position:fixed;top:100px;width:300px;height:140px">Cookies?</div>` + recorder)
	b.Realistic().DragTo("#card", "#bin")
	Expect(takeEventNames(b, "pointerup")).To(Equal([]string{"pointerup bin"}))
	b.SetProperty("#banner", "style.height", "300px")
	Expect(failureOf(func() { b.Realistic().DragTo("#card", "#bin") })).To(mention("DragTo", "#bin", "covered", `id="banner"`))
	Expect(takeEventNames(b, "pointerdown")).To(BeEmpty())
})
