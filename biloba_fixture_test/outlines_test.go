package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Outlines", onOtherBrowsers, func() {
	const signIn = `<main><div><h1>Sign <em>in</em></h1></div>
		<form aria-label="Account"><input aria-label="Name" value="Ada"><input type="password" aria-label="Password" value="hunter2">
		<input type="checkbox" aria-label="Remember" checked><button disabled>Go</button></form></main>`

	It("gives roles, names, states and values", func() {
		visit(signIn)
		Expect(b.A11yOutline()).To(Equal(`main
  heading "Sign in" [level=1]
  form "Account"
    textbox "Name": "Ada"
    textbox "Password"
    checkbox "Remember" [checked]
    button "Go" [disabled]`))
		Expect(b.A11yOutline(b.ByRole("button"))).To(Equal(`button "Go" [disabled]`))
	})

	DescribeTable("describes", func(html, expected string) {
		visit(html)
		Expect(b.A11yOutline()).To(Equal(expected))
		Expect(b).To(b.HaveOutline(expected))
	},
		Entry("text that runs on, and blocks", `<div>a <b>b</b>c</div><div>"d"\<br>e</div>`, "text \"a bc\"\ntext \"\\\"d\\\"\\\\\"\ntext \"e\""),
		Entry("nothing that is hidden", `<p hidden>a</p><p aria-hidden="true">b</p><p inert>c</p><div style="visibility:hidden">d<i style="visibility:visible">e</i></div>`, `text "e"`),
		Entry("a closed details", `<details><summary>More</summary>a<p>b</p></details>`, "group\n  button \"More\""),
		Entry("a modal dialog alone", `<h1>a</h1><div><dialog>b</dialog></div><script>document.querySelector("dialog").showModal()</script>`, "dialog\n  text \"b\""),
		Entry("shadow roots and slots", `<div><template shadowrootmode="open"><nav><slot></slot></nav></template><a href="#">Home</a></div>`, "navigation\n  link \"Home\""),
		Entry("a frame as a line", `<iframe title="Map" srcdoc="<p>a"></iframe>`, `iframe "Map"`),
		Entry("a select", `<select aria-label="Size"><option>S<option selected>M</select>`, "combobox \"Size\": \"M\"\n  option \"S\"\n  option \"M\" [selected]"),
		Entry("several lines of a value", "<textarea>a\nb</textarea>", `textbox: "a\nb"`),
		Entry("a name that is not the content", `<button aria-label="Close">x</button>`, "button \"Close\"\n  text \"x\""),
		Entry("an adopted element", `<ul aria-owns="far"></ul><div id="far" role="listitem">a</div>`, "list\n  listitem\n    text \"a\""),
	)

	It("never shows a password, even in a name or when revealed", func() {
		visit(`<table><tr><td><input type="password" value="hunter2"><td><input autocomplete="new-password" value="hunter3"></table>`)
		Expect(b.A11yOutline()).To(And(mention("cell", "textbox"), Not(mention("hunter"))))
	})

	It("matches a part, of a tab, a selector or a frame", func() {
		visit(signIn + `<iframe src="` + crossSite(servePage(`<h2>Inside</h2>`)) + `"></iframe>`)
		Expect(b).To(b.HaveOutline(`
			- main:
				- heading [level=1]
				- checkbox "Remember"
		`))
		Expect("form").To(b.HaveOutline(`textbox: "Ada"`))
		Expect("form").NotTo(b.HaveOutline(`heading`))
		Eventually(b.Frame("iframe")).Should(b.HaveOutline(`heading "Inside"`))
	})

	It("fails with a line diff", func() {
		visit(signIn)
		Expect(failureOf(func() { Expect("main").To(b.HaveOutline("form\n  button \"Send\"")) })).
			To(mention("`main`", "\n  form\n-   button \"Send\"\n+   button \"Go\" [disabled]"))
	})

	It("refuses wrong calls at once", func() {
		visit(signIn)
		Expect(promptFailureOf(func() { Eventually(b, never).ShouldNot(b.HaveOutline("main\n  button Go")) })).To(mention("line 2", "button Go"))
		Expect(promptFailureOf(func() { Eventually(b, never).Should(b.HaveOutline(" \n")) })).To(mention("outline is empty"))
		Expect(failureOf(func() { b.A11yOutline("a", "b") })).To(mention("one selector or none"))
		Expect(failureOf(func() { b.A11yOutline("#none") })).To(mentionCause(notFound, "#none"))
	})
})
