package biloba_fixture_test

import (
	"math"
	"math/big"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("Fields", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	var user *biloba.Biloba
	BeforeEach(func() { user = track(b) })

	It("are set and read through their labels", func() {
		visit(`<label for="city">City</label><input id="city"><label><b>Size</b><select><option>S<option>M</select></label>
			<label for="secret">Secret</label><input id="secret" hidden>`)
		user.SetValue(b.ByText("City"), "Oslo")
		user.Type(b.ByText("City"), "!")
		user.SetValue("b", "M")
		Expect("#city").To(b.HaveValue("Oslo!"))
		Expect(b.GetValue(b.ByText("City"))).To(Equal("Oslo!"))
		Expect("b").To(b.HaveValue("M"))
		Expect(failureOf(func() { user.SetValue(b.ByText("Secret"), "x") })).To(mention(`<input id="secret">, the field of`, "is not visible"))
	})

	It("take an option by its text when no value matches", func() {
		visit(`<select id="one"><option value="1">2<option value="2">3<option value="3">  New&nbsp;York <option value="4" disabled>Shut</select>
			<select id="many" multiple><option value="1">2<option value="2">3<option value="3">Many</select><input>`)
		for value, want := range map[any]string{"2": "2", b.ValueLabel("2"): "1", "New York": "3"} {
			user.SetValue("#one", value)
			Expect("#one").To(b.HaveValue(want))
		}
		user.SetValue("#many", []any{b.ValueLabel("2"), "Many"})
		Expect("#many").To(And(b.HaveValue([]string{"1", "3"}), b.HaveValue([]any{b.ValueLabel("2"), "3"})))
		Expect(failureOf(func() { Expect("#many").To(b.HaveValue(b.ValueLabel("2"))) })).To(mention(`ValueLabel("Many")`))
		Expect(failureOf(func() { user.SetValue("#one", "Shut") })).To(mention(`"Shut"`, "disabled"))
		Expect(failureOf(func() { user.SetValue("input", b.ValueLabel("2")) })).To(mention("no options for a ValueLabel"))
	})

	It("include a select behind its widget, but not one that is only hidden", func() {
		const options = `<option>Red<option>Blue</select>`
		visit(`<div><select id="a" hidden onchange="this.nextSibling.textContent = this.value">` + options + `<div>Red</div></div>
			<div><select id="b" style="position:absolute;clip:rect(0 0 0 0)">` + options + `<span><span role="combobox">Choose</span></span></div>
			<div><select id="d" hidden>` + options + `<div class="picker"><b>Red</b><i role="option" data-value="Blue" hidden
				onmousedown="this.previousSibling.textContent = 'Blue'"></i></div></div>
			<div><label for="c">Colour</label><select id="c" hidden>` + options + `</div>`)
		user.SetValue("#a", "Blue")
		Expect("#a + div").To(b.HaveText("Blue"))
		user.SetValue("#d", "Blue")
		Expect(".picker").To(b.HaveText("Blue"))
		user.SetValue("span[role]", "Blue")
		Expect("#b").To(b.HaveValue("Blue"))
		Expect(failureOf(func() { user.SetValue("#c", "Blue") })).To(mention("not visible"))
	})

	DescribeTable("do not include", func(html string, parts ...string) {
		visit(html + `<script>customElements.define("x-button", class extends HTMLElement { value = "" })</script>`)
		before := b.GetProperty("#it", "value")
		Expect(failureOf(func() { user.SetValue("#it", "3") })).To(mention(append(parts, "#it", "is not a form control")...))
		Expect(failureOf(func() { user.Fill("#it", "3") })).To(mention("is not a form control"))
		Expect("it.value").To(b.EvaluateTo(before))
	},
		Entry("a button", `<button id="it">Go</button>`),
		Entry("a submit button", `<input id="it" type="submit" value="Go">`),
		Entry("a custom button", `<x-button id="it">Go</x-button>`),
		Entry("a list item", `<ol><li id="it">Eggs</ol>`),
		Entry("a progress bar", `<progress id="it" max="9" value="1"></progress>`),
		Entry("an output", `<output id="it">1</output>`),
		Entry("a button that opens a list", `<button id="it" role="combobox">Size</button>`, `Click ByRole("option")`),
		Entry("a wrapper", `<div id="it"><input name="q"></div>`, `It holds <input name="q">`),
	)

	It("include custom elements that have a value", func() {
		visit(`<x-stars>*</x-stars><x-text></x-text><x-deaf></x-deaf><script>
			heard = []
			oninput = onchange = e => heard.push(e.type + " " + e.target.value)
			customElements.define("x-stars", class extends HTMLElement { value = 0 })
			customElements.define("x-deaf", class extends HTMLElement {
				value = ""
				connectedCallback() { this.attachShadow({mode: "open"}).innerHTML = "<input>" }
			})
			customElements.define("x-text", class extends HTMLElement {
				value = ""
				connectedCallback() {
					this.attachShadow({mode: "open"}).innerHTML = "<input>"
					this.shadowRoot.firstChild.oninput = e => window.told = this.value = e.target.value
				}
			})</script>`)
		user.SetValue("x-stars", 4)
		user.SetValue("x-text", "a")
		Expect("heard").To(b.EvaluateTo([]string{"input 4", "change 4", "input a", "change a"}))
		Expect("told").To(b.EvaluateTo("a"))
		Expect(b.GetValue("x-stars")).To(Equal(4.0))
		user.SetValue("x-deaf", "b")
		Expect("x-deaf").To(b.HaveValue("b"))
	})

	It("include a custom element that has a value and radio buttons", func() {
		visit(`<x-size onchange="window.heard = this.value"></x-size><script>customElements.define("x-size", class extends HTMLElement {
			value = "s"
			connectedCallback() {
				this.attachShadow({mode: "open"}).innerHTML = "<input type=radio name=n value=s checked><input type=radio name=n value=m>"
				this.shadowRoot.addEventListener("change", e => this.value = e.target.value)
			}
		})</script>`)
		user.SetValue("x-size", "m")
		Expect("x-size >>> :checked").To(b.HaveProperty("value", "m"))
		Expect("heard").To(b.EvaluateTo("m"))
	})

	It("lose all their old text, though a mask moves the caret after the focus", func() {
		for _, later := range []string{"requestAnimationFrame", "(f => setTimeout(f, 40))"} {
			visit(`<input value="old" onfocus="` + later + `(() => this.value == 'old' && this.setSelectionRange(1, 1))">`)
			user.SetValue("input", "new")
			Expect("input").To(b.HaveValue("new"))
		}
	})

	It("are set in a form whose fields are named like members of an element", func() {
		visit(`<label for="box">Post</label><input id="box" type="checkbox" hidden><form><input name="matches"><input name="localName"><input name="value">
			<input name="children"><input name="getAttribute"><input name="role"><input name="contains"><p>Text</p></form>`)
		user.SetValue("[name=matches]", "a")
		user.SetValue("#box", true)
		b.Run(`document.querySelector("label").remove()`)
		Expect(failureOf(func() { user.SetValue("#box", false) })).To(mention("not visible"))
		Expect(failureOf(func() { user.SetValue("p", "a") })).To(mention("is not a form control"))
		Expect(failureOf(func() { user.SetValue("form", "a") })).To(mention("is not a form control"))
	})

	It("take line breaks without Enter", func() {
		const chat = ` onkeydown="if (event.key == 'Enter') { event.preventDefault(); window.sent = true }"`
		visit(`<textarea` + chat + `></textarea><div contenteditable` + chat + `>old</div>`)
		for _, field := range []string{"textarea", "div"} {
			user.SetValue(field, "Dear Sir,\nno.")
			Expect(field).To(b.HaveValue("Dear Sir,\nno."))
		}
		Expect("window.sent").To(b.EvaluateTo(BeNil()))
	})

	It("include an editor that is built on EditContext", func() {
		visit(`<div id="pad" style="height:40px;white-space:pre">old</div><script>
			pad.editContext = new EditContext({text: "old"})
			pad.editContext.ontextupdate = e => pad.textContent = pad.textContent.slice(0, e.updateRangeStart) + e.text + pad.textContent.slice(e.updateRangeEnd)</script>`)
		for _, text := range []string{"one\ntwo", ""} {
			user.SetValue("#pad", text)
			Expect("#pad").To(And(b.HaveValue(text), b.HaveProperty("textContent", text)))
		}
	})

	It("are left only after the page has rendered", func() {
		visit(`<input id="field"><script>let state
			field.oninput = async () => { await 0; await 0; state = field.value }
			field.onblur = () => window.validated = state</script>`)
		user.SetValue("#field", "Ada")
		Expect("validated").To(b.EvaluateTo("Ada"))
	})

	It("keep every digit of a long integer", func() {
		visit(`<input><select multiple><option>9007199254740992<option>9007199254740993</select>`)
		huge, _ := new(big.Int).SetString("123456789012345678901234567890", 10)
		for _, n := range [][3]any{
			{int64(9007199254740993), "9007199254740993", int64(9007199254740992)},
			{int64(math.MinInt64 + 1), "-9223372036854775807", int64(math.MinInt64)},
			{uint64(math.MaxUint64), "18446744073709551615", uint64(math.MaxUint64 - 1)},
			{huge, huge.String(), new(big.Int).Add(huge, big.NewInt(1))},
		} {
			user.Fill("input", n[0])
			Expect("input").To(And(b.HaveValue(n[0]), b.HaveValue(n[1]), Not(b.HaveValue(n[2]))))
		}
		user.SetValue("select", []int64{9007199254740993})
		Expect("select").To(And(b.HaveValue([]int64{9007199254740993}), Not(b.HaveValue([]int64{9007199254740992}))))
		Expect("2 ** 53").To(And(b.EvaluateTo(int64(1<<53)), Not(b.EvaluateTo(int64(1<<53+1)))))
	})

	Describe("that are filled", func() {
		const search = `<form onsubmit="event.preventDefault(); window.sought = q.value"><input id="q" value="old" onblur="window.left = true"></form>`

		It("keep the focus, with the caret at the end", func() {
			visit(search)
			user.Type("#q", biloba.Keys.Home)
			user.Fill("#q", "old")
			user.Press("er")
			Expect("#q").To(b.HaveValue("older"))
			Expect("#q").To(user.Fill("lamp"))
			user.Press("s", biloba.Keys.Enter)
			Expect("[sought, window.left]").To(b.EvaluateTo([]any{"lamps", nil}))
		})

		It("keep the focus in a frame", func() {
			visit(`<input autofocus><iframe src="` + crossSite(servePage(search)) + `"></iframe>`)
			frame := user.Frame("iframe")
			Eventually("#q").Should(frame.Fill(42))
			frame.Press(biloba.Keys.Enter)
			Expect("sought").To(frame.EvaluateTo("42"))
		})

		It("must take text", func() {
			visit(`<input type="checkbox"><select><option>a</select>`)
			Expect(failureOf(func() { user.Fill("input", "a") })).To(mention("Fill", "takes no text: use SetValue"))
			Expect(failureOf(func() { user.Fill("select", "a") })).To(mention("takes no text"))
			Expect(failureOf(func() { user.Fill("input", true) })).To(mention("a string or a number, not the bool true", "b.Fill(selector, text)"))
		})
	})
})

var _ = DescribeTable("Type puts text", func(onFocus, want string) {
	visit(`<input id="field" value="(__)"><script>const place = () => field.setSelectionRange(1, 1); field.onfocus = () => { ` + onFocus + ` }</script>`)
	b.Type("#field", "12")
	Expect("#field").To(b.HaveValue(want))
},
	Entry("at the caret that the page places on focus", "place()", "(12__)"),
	Entry("at the very start, if the page says so", "field.setSelectionRange(0, 0)", "12(__)"),
	Entry("at the caret that a microtask places", "queueMicrotask(place)", "(12__)"),
	Entry("at the caret that a timer places", "setTimeout(place, 30)", "(12__)"),
	Entry("at the caret that an animation frame places", "requestAnimationFrame(place)", "(12__)"),
	Entry("at the caret that a timer's animation frame places", "setTimeout(() => requestAnimationFrame(place))", "(12__)"),
	Entry("at the end if the page leaves the caret alone", "setTimeout(() => {})", "(__)12"),
	Entry("at the end if the page selects everything", "field.value = 'ab'; field.select()", "ab12"),
	Entry("after a sign that the page selects", "field.value = '+'; field.select()", "+12"),
	Entry("in place of a mask's blanks that the page selects", "field.select()", "12"),
)

var _ = onBothTracks("Type into a field that hides its caret from scripts", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	It("appends, though the page selects the text just after the focus", func() {
		visit(`<input type="number" value="12" onfocus="setTimeout(() => this.select())">`)
		track(b).Type("input", "34")
		Expect("input").To(b.HaveValue("1234"))
	})
})

var _ = It("SetValue does not recommend the field with which a widget only catches keys", func() {
	visit(`<div id="editor"><div style="height:0;width:3px;overflow:hidden"><textarea></textarea></div><pre>code</pre></div>`)
	Expect(failureOf(func() { b.SetValue("#editor", "more") })).To(And(mention("not a form control"), Not(mention("textarea"))))
})
