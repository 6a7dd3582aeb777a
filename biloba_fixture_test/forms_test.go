package biloba_fixture_test

import (
	"encoding/json"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Forms", func() {
	BeforeEach(func() { b.Navigate(fixture("forms.html")) })

	DescribeTable("gets and sets a value", func(selector string, before, set, after any) {
		Expect(b.GetValue(selector)).To(Equal(before))
		b.SetValue(selector, set)
		Expect(b.GetValue(selector)).To(Equal(after))
		Expect(selector).To(b.HaveValue(after))
		Expect(selector).NotTo(b.HaveValue(before))
		Expect(selector).To(b.SetValue(before))
		Expect(selector).To(b.HaveValue(before))
	},
		Entry("text", "#name", "Ada", `O'Neil "\n" </script> 😀`, `O'Neil "\n" </script> 😀`),
		Entry("empty text", "#name", "Ada", "", ""),
		Entry("a textarea", "#notes", "none", "one\ntwo", "one\ntwo"),
		Entry("an integer", "#amount", "1", 12000000, "12000000"),
		Entry("a fraction", "#amount", "1", 2.5, "2.5"),
		Entry("a date", "#day", "2026-01-01", "2026-12-31", "2026-12-31"),
		Entry("a cleared date", "#day", "2026-01-01", "", ""),
		Entry("a colour, which the browser normalises", "#colour", "#112233", "#AABBCC", "#aabbcc"),
		Entry("a range", "#volume", "5", 8, "8"),
		Entry("an email address that is not valid", "#email", "", "nobody", "nobody"),
		Entry("a checkbox", "#gift", false, true, true),
		Entry("a select", "#fruit", "pear", "apple", "apple"),
		Entry("an option with quotes", "#fruit", "pear", `it's "odd"\`, `it's "odd"\`),
		Entry("an option by number", "#fruit", "pear", 7, "7"),
		Entry("a multiple select", "#extras", []string{"bag", "card"}, []string{"card", "bow"}, []string{"bow", "card"}),
		Entry("an emptied multiple select", "#extras", []string{"bag", "card"}, []string{}, []string{}),
		Entry("a radio group, through any of its buttons", "#small", "medium", "large", "large"),
		Entry("contenteditable", "#editor", "Old text", "<i>new</i>", "<i>new</i>"),
	)

	It("reads hidden and disabled fields", func() {
		Expect(b.GetValue("#secret")).To(Equal("kept"))
		Expect("#locked").To(b.HaveValue(HavePrefix("ke")))
		Expect(failureOf(func() { Expect("#name").To(b.HaveValue("Grace")) })).To(mention("#name", "Ada", "Grace"))
	})

	DescribeTable("fires events in a person's order", func(selector string, value any, id string) {
		b.SetValue(selector, value)
		Expect("events").To(b.EvaluateTo([]string{"focus " + id, "input " + id, "change " + id, "blur " + id}))
	},
		Entry("text", "#name", "Grace", "name"),
		Entry("a select", "#fruit", "apple", "fruit"),
		Entry("a multiple select", "#extras", []string{"bow"}, "extras"),
		Entry("a checkbox", "#gift", true, "gift"),
		Entry("a radio group, on the chosen button", "#small", "large", "large"),
	)

	It("fires focus and blur in a tab that is not in front", func() {
		b.NewTab()
		spawn(b, fixture("dom.html"))
		b.SetValue("#name", "Grace")
		Expect("events").To(b.EvaluateTo(HaveExactElements("focus name", "input name", "change name", "blur name")))
	})

	It("sets a checkbox rather than toggling it", func() {
		b.SetValue("#gift", true)
		b.SetValue("#gift", true)
		Expect("#gift").To(b.HaveValue(BeTrue()))
		b.Click("#gift")
		Expect("#gift").To(b.HaveValue(false))
	})

	DescribeTable("refuses a value and leaves the field alone", func(selector string, value any, cause string, parts ...string) {
		before := b.GetValue(selector)
		Expect(failureOf(func() { b.SetValue(selector, value) })).To(mentionCause(cause, append(parts, selector)...))
		Expect(failureOf(func() { Expect(selector).To(b.SetValue(value)) })).To(mentionCause(cause, parts...))
		Expect(b.GetValue(selector)).To(Equal(before))
		Expect("events").NotTo(b.EvaluateTo(ContainElement(MatchRegexp(`^(input|change)`))))
	},
		Entry("a hidden field", "#secret", "x", notVisible),
		Entry("a disabled field", "#locked", "x", notEnabled),
		Entry("a field in a disabled fieldset", "#fenced", "x", notEnabled),
		Entry("a read-only field", "#fixed", "x", `read-?only`),
		Entry("a read-only textarea", "#fixed-notes", "x", `read-?only`),
		Entry("a date in another format", "#day", "31/12/2026", "date", `"31/12/2026"`),
		Entry("a date that does not exist", "#day", "2026-02-30", "date", `"2026-02-30"`),
		Entry("a time in another format", "#hour", "9pm", "time", `"9pm"`),
		Entry("words for a number", "#amount", "twelve", "number", `"twelve"`),
		Entry("words for a range", "#volume", "loud", "range", `"loud"`),
		Entry("nonsense for a colour", "#colour", "sunny", "color", `"sunny"`),
		Entry("a missing option", "#fruit", "kiwi", "option", "kiwi", "apple", "pear"),
		Entry("a disabled option", "#fruit", "fig", notEnabled, "fig"),
		Entry("an option in a disabled group", "#fruit", "plum", notEnabled, "plum"),
		Entry("one missing option of several", "#extras", []string{"bow", "tag"}, "option", "tag", "bag", "card"),
		Entry("one disabled option of several", "#extras", []string{"bow", "gold"}, notEnabled, "gold"),
		Entry("a missing radio button", "#small", "vast", "radio", "vast", "medium", "large"),
		Entry("a disabled radio button", "#small", "huge", notEnabled),
		Entry("a hidden radio button", "#small", "tiny", notVisible),
		Entry("text for a checkbox", "#gift", "yes", `bool|true`),
	)

	It("refuses an element that takes no value", func() {
		Expect(failureOf(func() { b.SetValue("#order", "x") })).To(mention("#order", "form"))
	})

	Describe("radio groups", func() {
		It("have no value until a button is checked", func() {
			Expect(b.GetValue("#refund-small")).To(BeNil())
			Expect("#refund-small").To(b.HaveValue(BeNil()))
		})

		It("of the same name are kept apart by their form", func() {
			b.SetValue("#refund [name=size]", "large")
			b.SetValue("#formless", "small")
			Expect(b.GetPropertyForEach("[name=size]:checked", "id")).To(ConsistOf("medium", "refund-large", "formless"))
			Expect("#small").To(b.HaveValue("medium"))
			Expect("#refund-small").To(b.HaveValue("large"))
			Expect(failureOf(func() { b.SetValue("#refund-small", "medium") })).To(mention("medium"))
		})

		It("include a button that joins with the form attribute", func() {
			b.SetValue("#refund-small", "outside")
			Expect("#refund-outside").To(b.HaveProperty("checked", true))
		})

		It("may have quotes and backslashes in names and values", func() {
			b.SetValue("#odd-radio", `y'"\`)
			Expect("#odd-radio").To(b.HaveValue(`y'"\`))
		})

		It("name the button that cannot be chosen", func() {
			Expect(failureOf(func() { b.SetValue("#small", "huge") })).To(mentionCause(notEnabled, "huge"))
			Expect(failureOf(func() { b.SetValue("#small", "tiny") })).To(mentionCause(notVisible, "tiny"))
		})

		It("can be set through a button that is itself disabled", func() {
			b.SetValue("[value=huge]", "small")
			Expect("#small").To(b.HaveProperty("checked", true))
		})
	})
})

var _ = DescribeTable("Controlled inputs reach the state of", func(entry string) {
	visit(`<div id="app"></div>` + bundle(entry))
	state := func() (state map[string]any, err error) {
		err = json.Unmarshal([]byte(b.InnerText("#state")), &state)
		return state, err
	}
	Eventually("#state").Should(b.Exist())

	for _, step := range []struct {
		selector, key string
		value, state  any
	}{
		{"#text", "text", "Grace", "Grace"},
		{"#text", "text", "", ""},
		{"#loud", "loud", "quiet", "QUIET"},
		{"#notes", "notes", "one\ntwo", "one\ntwo"},
		{"#fruit", "fruit", "pear", "pear"},
		{"#extras", "extras", []string{"bag", "card"}, []any{"bag", "card"}},
		{"#gift", "gift", true, true},
		{"#gift", "gift", false, false},
		{"[name=size]", "size", "large", "large"},
		{"[name=size]", "size", "small", "small"},
		{"#rich", "rich", "typed", "typed"},
	} {
		b.SetValue(step.selector, step.value)
		Eventually(state).Should(HaveKeyWithValue(step.key, step.state))
		Expect(step.selector).To(b.HaveValue(step.state))
	}
},
	Entry("React", "react_form.jsx"),
	Entry("Vue", "vue_form.js"),
)

var _ = Describe("A failure about a form", func() {
	It("names the field that kept the browser from submitting it, in that spec only", func() {
		visit(`<form><input id="email" required><button>Send</button></form>`)
		b.Click("button")
		Expect(failureOf(func() { b.Click("#thanks") })).To(MatchRegexp(`\nFields that failed the browser's validation:\n  <input id="email">: \w+`))
		b.Prepare()
		Expect(failureOf(func() { b.Click("#thanks") })).NotTo(ContainSubstring("validation"))
	})

	It("points from a styled checkbox to its label", func() {
		visit(`<label><input type="checkbox" style="position:absolute;width:0;height:0"><span>Agree</span></label>`)
		Expect(failureOf(func() { b.Click(b.ByLabel("Agree")) })).To(mention(`Its label is visible, so click that instead: <label> "Agree"`))
		b.Click("label")
		Expect(b.ByLabel("Agree")).To(b.BeChecked())
	})
})
