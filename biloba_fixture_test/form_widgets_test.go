package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("Real form widgets", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	var user *biloba.Biloba
	BeforeEach(func() { user = track(b).WithTimeout(waitTimeout) })
	script := func(path string) string { return `<script src="` + npmFile(path) + `"></script>` }
	styles := func(path string) string { return `<link rel="stylesheet" href="` + npmFile(path) + `">` }

	It("fills a Shoelace form", func() {
		visit(styles("@shoelace-style/shoelace/dist/themes/light.css") + `<form id="order">
			<sl-input name="who" label="Name"></sl-input>
			<sl-checkbox name="gift" value="wrapped">Gift</sl-checkbox><sl-switch name="news">News</sl-switch>
			<sl-radio-group name="by" label="Carrier"><sl-radio value="air">Plane</sl-radio><sl-radio value="sea">Ship</sl-radio></sl-radio-group>
			<sl-radio-group name="size"><sl-radio-button value="s">Small</sl-radio-button><sl-radio-button value="l">Large</sl-radio-button></sl-radio-group>
			<sl-select name="fruit" label="Fruit"><sl-option value="f1">Fig</sl-option><sl-option value="f2">Lime</sl-option></sl-select>
			<sl-select name="tags" multiple value="a"><sl-option value="a">A</sl-option><sl-option value="b">B</sl-option><sl-option value="c">C</sl-option></sl-select>
			<sl-button>Send</sl-button></form>
			<script>changed = new Set(); order.addEventListener("sl-change", e => changed.add(e.target.name))</script>` + bundle("shoelace_form.js"))
		const submitted = `[...new FormData(order)].map(pair => pair.join("=")).sort().join("&")`
		Eventually("[name=tags]").Should(b.HaveValue([]string{"a"}))

		By("the hosts")
		user.SetValue("sl-input", "Ada")
		user.SetValue("sl-checkbox", true)
		user.SetValue("sl-switch", true)
		user.SetValue("[name=by]", "sea")
		user.SetValue("[name=size]", "Large")
		user.SetValue("[name=fruit]", "Lime")
		user.SetValue("[name=tags]", []string{"b", "c"})
		Expect(submitted).To(b.EvaluateTo("by=sea&fruit=f2&gift=wrapped&news=on&size=l&tags=b&tags=c&who=Ada"))
		Expect("changed").To(b.EvaluateTo(ConsistOf("who", "gift", "news", "by", "size", "fruit", "tags")))
		Expect("[name=fruit]").To(And(b.HaveValue("f2"), b.HaveValue(b.ValueLabel("Lime"))))

		By("labels and roles")
		user.SetValue(b.ByLabel("Name"), "Grace")
		user.SetValue(b.ByText("Gift"), false)
		user.SetValue(b.ByRole("switch"), false)
		user.SetValue(b.ByRole("radio").WithName("Plane"), true)
		user.SetValue(b.ByRole("radio").WithName("Small"), true)
		user.SetValue(b.ByRole("combobox").WithName("Fruit"), "f1")
		user.SetValue("[name=tags]", []string{})
		Expect(submitted).To(b.EvaluateTo("by=air&fruit=f1&size=s&who=Grace"))

		Expect(failureOf(func() { track(b).SetValue("[name=fruit]", "Kiwi") })).To(mention(`"Kiwi"`, `"f1" (Fig)`))
		Expect(failureOf(func() { track(b).SetValue("sl-button", "x") })).To(mention("not a form control"))
	})

	It("sets Radix UI's checkbox and radio items, and refuses its select", func() {
		visit(`<div id="app"></div>` + bundle("radix_choices.jsx"))
		user.Click(b.ByRole("button").WithName("View"))
		user.SetValue(b.ByRole("menuitemcheckbox"), true)
		user.SetValue(b.ByRole("menuitemradio"), "Dates")
		Expect("#state").To(b.HaveText("true date"))
		visit(`<div id="app"></div>` + bundle("radix_widgets.jsx"))
		Eventually(b.ByRole("combobox")).Should(b.Exist())
		Expect(failureOf(func() { track(b).SetValue(b.ByRole("combobox"), "Plum") })).To(mention(`Click ByRole("option")`))
	})

	It("chooses in Tom Select", func() {
		visit(styles("tom-select/dist/css/tom-select.css") + script("tom-select/dist/js/tom-select.complete.js") + `
			<label for="land">Country</label><select id="land"><option value="">Choose<option value="pe">Peru<option value="ml">Mali</select>
			<select id="tags" multiple><option>red<option>green<option>blue</select>
			<script>new TomSelect("#land", {onChange: value => window.told = value}); new TomSelect("#tags")</script>`)
		user.SetValue("#land", "Peru")
		Expect("#land + div .item").To(b.HaveText("Peru"))
		user.SetValue(b.ByLabel("Country"), "Mali")
		Expect("told").To(b.EvaluateTo("ml"))
		Expect(b.ByLabel("Country")).To(b.HaveValue("ml"))
		Expect(failureOf(func() { track(b).SetValue(b.ByLabel("Country"), "Oz") })).To(mention(`"Oz"`, `"pe" (Peru)`))
		user.SetValue("#tags", []string{"red", "blue"})
		Expect("#tags + div .item").To(b.EachHaveInnerText("red", "blue"))

		user.Fill(b.ByLabel("Country"), "Pe")
		Eventually(b.ByRole("option").Within("#land + div")).Should(b.EachHaveInnerText("Peru"))
	})

	DescribeTable("enters text into a mask of", func(library, setUp, unmasked string) {
		visit(`<input id="phone"><input id="other">` + script(library) + `<script>` + setUp + `</script>`)
		user.Type("#phone", "5551234")
		Expect("#phone").To(b.HaveValue("(555) 1234"))
		user.Focus("#other")
		for _, digits := range []string{"2029876", "3034567"} {
			user.SetValue("#phone", digits)
			Expect(unmasked).To(b.EvaluateTo(digits))
		}
		Expect("#phone").To(b.HaveValue("(303) 4567"))
	},
		Entry("IMask", "imask/dist/imask.js", `mask = IMask(phone, {mask: "(000) 0000", lazy: false})`, "mask.unmaskedValue"),
		Entry("Inputmask", "inputmask/dist/inputmask.js", `Inputmask({mask: "(999) 9999", clearMaskOnLostFocus: false}).mask(phone)`, "phone.inputmask.unmaskedvalue()"),
	)

	It("replaces the text in Monaco", func() {
		visit(`<div id="code" style="height:200px"></div>` + script("monaco-editor/min/vs/loader.js") + `<script>
			require.config({paths: {vs: "` + npmFile("monaco-editor/min/vs") + `"}})
			require(["vs/editor/editor.main"], () => window.editor = monaco.editor.create(code, {value: "old\ntext", language: "go"}))</script>`)
		Eventually("!!window.editor").WithTimeout(3 * waitTimeout).Should(b.EvaluateTo(true))
		const program = "func f() {\n    g(\"[\")\n}"
		user.SetValue("#code", program)
		Expect("editor.getValue()").To(b.EvaluateTo(program))
		Expect("#code").To(b.HaveValue(program))
		user.SetValue(b.ByRole("textbox"), "")
		Expect("editor.getValue()").To(b.EvaluateTo(""))
		user.Fill(".view-lines", "1 + ")
		user.Press("2")
		Eventually("editor.getValue()").Should(b.EvaluateTo("1 + 2"))

		b.Run("editor.updateOptions({readOnly: true})")
		Expect(failureOf(func() { track(b).SetValue("#code", "x") })).To(MatchRegexp(`read-only|did not take the value "x"`))
	})

	It("lets Vue pass the value down before a field validates it on blur", func() {
		visit(`<div id="app"></div>` + script("vue/dist/vue.global.prod.js") + `<script>
			const Field = {props: ["modelValue"], data: () => ({verdict: ""}), template: ` + "`" + `<input :value="modelValue"
				@input="$emit('update:modelValue', $event.target.value)" @blur="verdict = modelValue ? 'Fine' : 'Required'"><p>{{verdict}}</p>` + "`" + `}
			Vue.createApp({components: {Field}, data: () => ({name: ""}), template: "<Field v-model='name'/>"}).mount("#app")</script>`)
		user.SetValue("input", "Ada")
		Expect("p").To(b.HaveText("Fine"))
		user.SetValue("input", "")
		Expect("p").To(b.HaveText("Required"))
	})

	It("enters lines into Quill", func() {
		visit(`<style>.ql-editor { white-space: pre-wrap }</style><div id="editor"></div>` + bundle("quill_editor.js"))
		user.SetValue(".ql-editor", "one\ntwo")
		Eventually("quill.getText()").Should(b.EvaluateTo("one\ntwo\n"))
	})
})
