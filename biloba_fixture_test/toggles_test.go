package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("SetValue on toggles", func(track func(*biloba.Biloba) *biloba.Biloba, trusted bool) {
	const (
		flip   = `onclick="this.ariaChecked = this.ariaChecked != 'true'"`
		srOnly = `style="position:absolute;width:1px;height:1px;margin:-1px;overflow:hidden;clip:rect(0,0,0,0)"`
		count  = `<script>clicks = 0; addEventListener("click", e => { if (e.composedPath()[0].closest?.("a")) clicks = NaN }, true)</script>`
	)
	var user *biloba.Biloba
	BeforeEach(func() { user = track(b) })

	define := func(body string) string {
		return `<script>customElements.define("x-box", class extends HTMLElement { value = "yes"; ` + body + ` })</script>`
	}

	DescribeTable("checks and unchecks", func(html, state string) {
		visit(`<body style="margin:40px">` + count + html)
		for _, checked := range []bool{true, true, false, false} {
			user.SetValue("#it", checked)
			Expect(state).To(b.EvaluateTo(checked))
			Expect("#it").To(b.HaveValue(checked))
		}
		Expect("clicks").To(b.EvaluateTo(0), "a link was clicked")
		Expect(`document.querySelector("x-box, button")?.value ?? "yes"`).To(b.EvaluateTo("yes"))
	},
		Entry("through a label", `<input id="c" type="checkbox"><label id="it" for="c">Post</label>`, "c.checked"),
		Entry("through text in a label", `<label><input id="c" type="checkbox"><b><i id="it">Post</i></b></label>`, "c.checked"),
		Entry("a box for screen readers only", `<input id="it" type="checkbox" `+srOnly+`><label for="it">Post</label>`, "it.checked"),
		Entry("a box that is not displayed", `<label><input id="it" type="checkbox" hidden>Post</label>`, "it.checked"),
		Entry("a box off the page", `<label><input id="it" type="checkbox" style="position:absolute;left:-9999px">Post</label>`, "it.checked"),
		Entry("a hidden box whose label is mostly a link", `<input id="it" type="checkbox" hidden>
			<label for="it">I take <a href="#terms">the long and tiresome terms of this service</a></label>`, "it.checked"),
		Entry("a transparent box under its picture", `<input id="it" type="checkbox" style="opacity:0;position:absolute;margin:0"><ins class="check-mark"
			style="position:absolute;width:20px;height:20px" onclick="it.click()"></ins>`, "it.checked"),
		Entry("a transparent box over its picture", `<input id="it" type="checkbox" style="opacity:0;position:absolute;margin:0"><div class="check-mark"
			style="width:20px;height:20px"></div>`, "it.checked"),
		Entry("an input that a script keeps in step with its picture", `<label for="it">Post</label>
			<div onclick="event.preventDefault(); window.on = !window.on; queueMicrotask(() => it.ariaChecked = it.checked = on)">
			<input id="it" type="checkbox" role="switch" aria-checked="false" style="position:absolute;width:0;height:0;opacity:0"><span class="switch">o</span></div>`, "on"),
		Entry("a button with the role", `<button id="it" role="checkbox" value="yes" aria-checked="false" `+flip+`>Post</button>`, "it.ariaChecked == 'true'"),
		Entry("text in a switch", `<div id="c" role="switch" `+flip+`><span id="it">Post</span></div>`, "c.ariaChecked == 'true'"),
		Entry("a switch through what labels it", `<span id="it">Post</span><div id="c" role="switch" aria-labelledby="it" `+flip+`>o</div>`, "c.ariaChecked == 'true'"),
		Entry("a switch through the input that mirrors it", `<button id="c" role="switch" value="yes" `+flip+`>o</button>
			<input id="it" type="checkbox" aria-hidden="true" `+srOnly+`>`, "c.ariaChecked == 'true'"),
		Entry("a switch that renders later", `<div id="it" role="switch" onclick="setTimeout(() => this.ariaChecked = this.ariaChecked != 'true', 20)">Post</div>`,
			"it.ariaChecked == 'true'"),
		Entry("a box with three states", `<div id="it" role="checkbox" aria-checked="false"
			onclick="this.ariaChecked = {false: 'mixed', mixed: 'true', true: 'false'}[this.ariaChecked]">Post</div>`, "it.ariaChecked == 'true'"),
		Entry("a custom element with ElementInternals", `<x-box id="it">Post</x-box>`+define(`inner = this.attachInternals()
			connectedCallback() { this.inner.role = "switch"; this.onclick = () => this.inner.ariaChecked = this.inner.ariaChecked != "true" }`),
			"it.inner.ariaChecked == 'true'"),
		Entry("a custom element with a checked property", `<x-box id="it">Post</x-box>`+define(`checked = false
			connectedCallback() { this.onclick = () => this.checked = !this.checked }`), "it.checked"),
		Entry("a custom element that keeps a hidden input in step", `<x-box id="it">Post</x-box>`+define(`checked = false
			connectedCallback() {
				this.attachShadow({mode: "open"}).innerHTML = "<input type=checkbox hidden><slot></slot>"
				this.onclick = () => this.shadowRoot.firstChild.checked = this.checked = !this.checked
			}`), "it.checked"),
		Entry("a custom element with the box in its shadow root", `<x-box id="it">Post</x-box>`+define(`connectedCallback() {
			this.attachShadow({mode: "open"}).innerHTML = "<label><input type=checkbox hidden><slot></slot></label>" }`), "it.shadowRoot.querySelector('input').checked"),
	)

	It("clears a box that is partly checked", func() {
		visit(`<input id="all" type="checkbox"><script>all.indeterminate = true</script>`)
		user.SetValue("#all", false)
		Expect("[all.checked, all.indeterminate]").To(b.EvaluateTo([]bool{false, false}))
	})

	It("clicks on its own track, in a frame too", func() {
		visit(`<iframe src="` + crossSite(servePage(`<div role="switch" onclick="this.ariaChecked = true; window.real = event.isTrusted">Post</div>`)) + `"></iframe>`)
		frame := user.Frame("iframe")
		Eventually(b.ByRole("switch")).Should(frame.SetValue(true))
		Expect("real").To(frame.EvaluateTo(trusted))
	})

	It("accepts a click that removes the box, its frame or its page", func() {
		next := servePage(`<title>Next</title>`)
		visit(`<div role="checkbox" onclick="this.remove()">Done</div><input type="checkbox" onchange="location = '` + next + `'">
			<iframe srcdoc="<input type=checkbox onchange='frameElement.remove()'>"></iframe>`)
		user.SetValue("div", true)
		Eventually("input").Should(user.Frame("iframe").SetValue(true))
		user.SetValue("input", true)
		Eventually(b).Should(b.HaveTitle("Next"))
	})

	It("fails after one click if the page undoes it", func() {
		visit(`<input type="checkbox" onclick="window.clicks = (window.clicks ?? 0) + 1; queueMicrotask(() => this.checked = false)">`)
		Expect(failureOf(func() { user.SetValue("input", true) })).To(mention(`<input type="checkbox">`, "was clicked", "still unchecked", "use Click"))
		Expect("clicks").To(b.EvaluateTo(1))
	})

	It("fails if the page draws the box afresh as it was", func() {
		visit(`<p onchange="this.innerHTML = this.innerHTML"><label><input id="box" type="checkbox">Post</label></p>`)
		Expect(failureOf(func() { user.SetValue("#box", true) })).To(mention("still unchecked"))
	})

	It("knows a box without an id again by its name", func() {
		visit(`<p onchange="this.innerHTML = this.innerHTML"><input name="post" type="checkbox"></p>`)
		Expect(failureOf(func() { user.SetValue("input", true) })).To(mention("still unchecked"))
	})

	DescribeTable("does not take another toggle for the one that the click removed", func(html string) {
		visit(html)
		user.SetValue(b.ByCSS("input").First(), true)
		Expect("input").To(b.HaveCount(1))
	},
		Entry("in the next row", `<p onchange="this.remove()"><input name="done" type="checkbox"></p><p><input name="done" type="checkbox"></p>`),
		Entry("in the next question", `<p onchange="this.innerHTML = this.innerHTML.replace('q1', 'q2')">
			<label><input id="yes" name="q1" type="radio">Yes</label></p>`),
	)

	DescribeTable("refuses", func(html string, value any, parts ...string) {
		visit(html + `<script>onclick = () => window.clicked = true</script>`)
		Expect(failureOf(func() { user.SetValue("#it", value) })).To(mention(parts...))
		Expect("window.clicked").To(b.EvaluateTo(BeNil()))
	},
		Entry("a read-only combobox", `<input id="it" role="combobox" readonly>`, "Oslo", "read-only", `Click ByRole("option")`),
		Entry("a box that is hidden with its form", `<form hidden><label><input id="it" type="checkbox">Post</label></form>`, true, "not visible"),
		Entry("a box in a collapsed panel", `<div style="height:0;overflow:hidden"><label><input id="it" type="checkbox" hidden>Post</label></div>`, true, "not visible"),
		Entry("a hidden box without a stand-in", `<input id="it" type="checkbox" hidden><p>Other text</p>`, true, "not visible"),
		Entry("a disabled box behind its label", `<label id="it"><input type="checkbox" hidden disabled>Post</label>`, true, "the field of `#it`, is not enabled"),
		Entry("an inert box behind its label", `<label inert><input id="it" type="checkbox" hidden>Post</label>`, true, "inert"),
		Entry("an aria-disabled switch", `<div id="it" role="switch" aria-disabled="true">Post</div>`, true, "aria-disabled"),
		Entry("an aria-readonly switch", `<div id="it" role="switch" aria-readonly="true">Post</div>`, true, "read-only"),
		Entry("text for a switch", `<button id="it" role="switch">Post</button>`, "on", "true or false"),
		Entry("a custom element that shows no state", `<x-box id="it">Post</x-box>`+define(""), true, `would overwrite its value "yes"`),
		Entry("a link in a label", `<label><input type="checkbox"><a id="it" href="#">terms</a></label>`, true, "not a form control"),
	)

	DescribeTable("chooses in a radio group", func(html string) {
		visit(html + `<script>
			function choose(radio) { for (const other of radio.parentNode.children) other.ariaChecked = other == radio }
			customElements.define("x-radio", class extends HTMLElement {
				value = this.dataset.key
				checked = false
				connectedCallback() { this.onclick = () => { for (const other of this.parentNode.children) other.checked = other == this } }
			})</script>`)
		Expect(b.GetValue("#it")).To(BeNil())
		user.SetValue("#it", "b")
		Expect("#it").To(And(b.HaveValue("b"), b.HaveValue(b.ValueLabel("Bus"))))
		user.SetValue("#it", "Air")
		Expect("#it").To(And(b.HaveValue("a"), Not(b.HaveValue(b.ValueLabel("Bus")))))
		user.SetValue(b.ByText("Bus"), true)
		Expect("#it").To(b.HaveValue("b"))
		user.SetValue("#it", b.ValueLabel("Air"))
		Expect("#it").To(b.HaveValue("a"))
		Expect(failureOf(func() { user.SetValue("#it", "Ship") })).To(mention(`no option with the value "Ship"`, `"a" (Air), "b" (Bus)`))
		Expect(failureOf(func() { user.SetValue("#it", b.ValueLabel("a")) })).To(mention(`no option with the text "a"`))
	},
		Entry("of hidden inputs", `<label><input id="it" type="radio" name="by" value="a" hidden>Air</label> <label><input type="radio" name="by" value="b" hidden>Bus</label>`),
		Entry("by its fieldset", `<fieldset id="it"><label><input type="radio" name="by" value="a">Air</label><label><input type="radio" name="by" value="b">Bus</label></fieldset>`),
		Entry("by its role", `<div id="it" role="radiogroup"><button role="radio" value="a" onclick="choose(this)">Air</button><button role="radio" value="b" onclick="choose(this)">Bus</button></div>`),
		Entry("by one of its buttons", `<div><p id="it" role="radio" data-value="a" onclick="choose(this)">Air</p><p role="radio" data-value="b" onclick="choose(this)">Bus</p></div>`),
		Entry("of custom elements", `<div><x-radio id="it" data-key="a">Air</x-radio> <x-radio data-key="b">Bus</x-radio></div>`),
	)
})

var _ = onBothTracks("SetValue on a field that is slow or refuses", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	It("waits for a long timer that the click set", func() {
		visit(`<input type="checkbox" onclick="setTimeout(() => this.checked = true, 1300); return false">`)
		track(b).SetValue("input", true)
		Expect("input").To(b.BeChecked())
	})

	It("returns while the page waits for its server", func() {
		save := servePage("saved")
		visit(`<input type="checkbox" onclick="fetch('` + save + `').then(() => this.checked = true); return false">`)
		hold := b.HoldResponse(save)
		track(b).SetValue("input", true)
		Expect("input").NotTo(b.BeChecked())
		hold.Release()
		Eventually("input").Should(b.BeChecked())
	})

	It("fails on an editable element that takes no text", func() {
		visit(`<div contenteditable onbeforeinput="return false">Signed</div>`)
		Expect(failureOf(func() { track(b).SetValue("div", "Changed") })).To(mention(`"Changed"`, `"Signed"`))
	})
})
