package biloba_fixture_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("The clipboard", func() {
	It("copies text as it is written, whatever text-transform shows", func() {
		visit(`<body style="text-transform:uppercase"><p>code <b style="text-transform:capitalize">word</b></p><input style="text-transform:uppercase" value=field>`)
		b.SelectText("p", "code word")
		b.Press(b.Ctrl(), "c")
		Expect(b.ClipboardText()).To(Equal("code word"))
		b.Type("input", b.Ctrl(), "ac")
		Expect(b.ClipboardText()).To(Equal("field"))
		Expect("p").To(b.HaveInnerText("CODE Word"))
	})

	It("cuts and pastes in a closed shadow root", func() {
		visit(`<div></div><script>const root = document.querySelector("div").attachShadow({mode: "closed"})
			root.innerHTML = "<input value=a>"; field = root.firstChild; field.focus()</script>`)
		b.Press(b.Ctrl(), "axvv")
		b.Paste("!")
		Expect("field.value").To(b.EvaluateTo("aa!"))
		b.Run("field.readOnly = true")
		Expect(failureOf(func() { b.Paste("?") })).To(mention("Paste"))
		Expect("field.value").To(b.EvaluateTo("aa!"))
	})

	It("makes a paste a step of its own in the undo history", func() {
		visit(`<input><div contenteditable></div>`)
		for selector, property := range map[string]string{"input": "value", "div": "textContent"} {
			b.Type(selector, "a")
			b.Paste("bc")
			b.Press("d")
			b.Press(b.Ctrl(), "z")
			Expect(selector).To(b.HaveProperty(property, "abc"))
			b.Press(b.Ctrl(), "z")
			Expect(selector).To(b.HaveProperty(property, "a"))
		}
	})

	It("pastes thousands of lines in one edit", func() {
		visit(`<textarea></textarea><textarea id=short maxlength=6></textarea><div contenteditable></div><script>inputs = 0; oninput = () => inputs++</script>`)
		text := "\n  <b>&amp;\t \n\n" + strings.Repeat("a,b\n", 3000)
		for _, selector := range []string{"textarea", "#short", "div"} {
			b.Click(selector)
			b.Paste(text)
		}
		Expect("textarea").To(b.HaveValue(text))
		Expect("#short").To(b.HaveValue("\n  <b>"))
		Expect("div > div").To(b.HaveCount(3004))
		Expect("div > div:nth-child(2)").To(b.HaveProperty("textContent", "\u00a0 <b>&amp;\t\u00a0"))
		Expect("inputs").To(b.EvaluateTo(3.0))
	})

	It("is apart between parallel processes", Label("child"), func() {
		run := childSuite{Labels: "clipboard", Procs: 2, Env: []string{"CHILD_IN_SPEC=" + rendezvous(2)}}.run(0)
		Expect(run.entries("chrome")).To(HaveLen(1))
		Expect(run.entries("pasted")).To(ConsistOf("process 1", "process 2"))
	})
})
