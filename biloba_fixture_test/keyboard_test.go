package biloba_fixture_test

import (
	"fmt"
	"os"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("The keyboard", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	var user *biloba.Biloba
	keys := biloba.Keys

	BeforeEach(func() {
		user = track(b)
		visit(`<form id="form" onsubmit="event.preventDefault()"><input id="line"><input id="filled" value="old"><button id="go">Go</button></form>
			<textarea id="area"></textarea><div id="rich" contenteditable>old</div><input id="mail" type="email" value="a@b">
			<input id="digits" onkeydown="if (!/\d/.test(event.key)) event.preventDefault()"><input id="short" maxlength="2">
			<input id="box" type="checkbox"><input id="off" disabled><input id="gone" hidden><p id="text">text</p>` + recorder)
	})

	It("types any text exactly", func() {
		const text = "zażółć čaj ą 中文 😀 e\u0301 A~\"\\<"
		user.Type("#line", text)
		Expect("#line").To(b.HaveValue(text))
		Expect(takeEvents(b, "keydown")).To(HaveEach(HaveField("Trusted", true)))
		Expect("#area").To(user.Type("one\ntwo\r\n\tthree"))
		Expect("#area").To(b.HaveValue("one\ntwo\n\tthree"))
	})

	It("sends a key's events, and lets the page refuse it", func() {
		user.Type("#line", "a")
		Expect(takeEventNames(b, "keydown", "keypress", "beforeinput", "input", "keyup")).To(Equal([]string{
			"keydown line", "keypress line", "beforeinput line", "input line", "keyup line"}))
		user.Type("#digits", "1aż😀2")
		Expect("#digits").To(b.HaveValue("12"))
		Expect(takeEvents(b, "keydown")).To(ContainElement(And(HaveField("Key", "a"), HaveField("Code", "KeyA"))))
		user.Type("#short", "abc")
		Expect("#short").To(b.HaveValue("ab"))
	})

	It("appends to a field without the focus, and types at the caret of one with it", func() {
		user.Type("#mail", ".c")
		Expect("#mail").To(b.HaveValue("a@b.c"))
		user.Type("#rich", "er")
		Expect("#rich").To(b.HaveText("older"))
		user.Type("#filled", "er", keys.Home)
		user.Type("#filled", "b", keys.ArrowRight, keys.Delete, keys.End, keys.Backspace)
		Expect("#filled").To(b.HaveValue("bode"))
	})

	It("holds a modifier for the whole call", func() {
		user.Type("#filled", "a", b.Ctrl())
		Expect(b.GetProperties("#filled", "value", "selectionStart", "selectionEnd")).To(And(
			HaveKeyWithValue("value", "old"), HaveKeyWithValue("selectionStart", 0.0), HaveKeyWithValue("selectionEnd", 3.0)))
		user.Press("new")
		user.Press(b.Shift(), keys.ArrowLeft, keys.ArrowLeft)
		user.Press("o")
		user.Press(b.Alt(), "x")
		user.Press(b.Meta(), "k")
		Expect("#filled").To(b.HaveValue("no"))
		Expect(takeEvents(b, "keydown")).To(ContainElements(
			And(HaveField("Key", "a"), HaveField("Held", "ctrl")), And(HaveField("Key", "n"), HaveField("Held", "")),
			And(HaveField("Key", "x"), HaveField("Held", "alt")), And(HaveField("Key", "k"), HaveField("Held", "meta"))))
		user.Press(b.Shift(), "w1")
		Expect("#filled").To(b.HaveValue("noW!"))
	})

	It("has the default effects of keys", func() {
		user.Type("#line", "q", keys.Enter)
		Expect(takeEventNames(b, "submit")).To(Equal([]string{"submit form"}))
		Expect("#line").To(user.Type(keys.Tab))
		Expect("#filled").To(b.BeFocused())
		user.Press(keys.Tab, b.Shift())
		Expect("#line").To(b.BeFocused())
		user.Type("#box", keys.Space)
		Expect("#box").To(b.BeChecked())
	})

	It("names every key as the browser does", func() {
		b.Run(`onkeydown = event => event.preventDefault(); 0`)
		user.Press(keys.Enter, keys.Tab, keys.Escape, keys.Backspace, keys.Delete, keys.Space, keys.ArrowUp, keys.ArrowDown, keys.ArrowLeft,
			keys.ArrowRight, keys.Home, keys.End, keys.PageUp, keys.PageDown, keys.Insert,
			keys.F1, keys.F2, keys.F3, keys.F4, keys.F5, keys.F6, keys.F7, keys.F8, keys.F9, keys.F10, keys.F11, keys.F12)
		expected := []string{"Enter", "Tab", "Escape", "Backspace", "Delete", " ", "ArrowUp", "ArrowDown", "ArrowLeft",
			"ArrowRight", "Home", "End", "PageUp", "PageDown", "Insert"}
		for i := range 12 {
			expected = append(expected, fmt.Sprint("F", i+1))
		}
		var pressed []string
		for _, event := range takeEvents(b, "keydown") {
			pressed = append(pressed, event.Key)
		}
		Expect(pressed).To(Equal(expected))
	})

	It("types nothing when it cannot, and once when it can", func() {
		user.Focus("#line")
		for selector, cause := range map[string]string{"#absent": notFound, "#gone": notVisible, "#off": notEnabled, "#text": `(?i)focus`} {
			Expect(failureOf(func() { user.Type(selector, "x") })).To(mentionCause(cause, selector))
		}
		Expect(failureOf(func() { user.Type("#line", 3.5) })).To(mention("Type("))
		Expect(failureOf(func() { user.Type() })).To(mention("Type("))
		Expect(failureOf(func() { user.Press(b.At(1, 1)) })).To(mention("Press"))
		Expect(takeEvents(b, "keydown")).To(BeEmpty())
		b.Run(`setTimeout(() => { off.disabled = false }, 30)`)
		Eventually("#off").Should(user.Type("once"))
		Expect("#off").To(b.HaveValue("once"))
	})
})

var _ = Describe("Uploads", func() {
	BeforeEach(func() {
		visit(`<label>Photo <input id="one" type="file" hidden></label><input id="many" type="file" multiple>
			<input id="off" type="file" disabled><input id="text">` + recorder)
	})
	names := func(selector any) any { return b.InvokeWith(selector, "el => [...el.files].map(file => file.name)") }

	It("chooses files, in hidden inputs and by relative paths too", func() {
		first, second := tempFile("zażółć 1.txt", "first"), tempFile("2.csv", "second")
		b.SetUpload(b.ByLabel("Photo"), first)
		Expect(b.RunAsync("return [one.files[0].name, one.files[0].type, await one.files[0].text()]")).To(HaveExactElements("zażółć 1.txt", "text/plain", "first"))
		Expect(takeEventNames(b, "input", "change")).To(Equal([]string{"input one", "change one"}))

		Expect("#one").To(b.Realistic().SetUpload(filepath.Join("fixtures", "dom.html")))
		content, err := os.ReadFile("fixtures/dom.html")
		Expect(err).NotTo(HaveOccurred())
		Expect(b.RunAsync("one.files[0].text()")).To(BeEquivalentTo(content))

		b.SetUpload("#many", first, second)
		Expect(names("#many")).To(HaveExactElements("zażółć 1.txt", "2.csv"))
		Expect("#many").To(b.SetUpload([]string{second, first}))
		Expect(names("#many")).To(HaveExactElements("2.csv", "zażółć 1.txt"))
		b.SetUpload("#many", []string{})
		Expect(names("#many")).To(BeEmpty())
	})

	It("explains what it cannot upload", func() {
		file := tempFile("a.txt", "a")
		Expect(promptFailureOf(func() { b.WithTimeout(never).SetUpload("#one", "no-such.txt") })).To(mention("no-such.txt"))
		Expect(promptFailureOf(func() { Eventually("#one").WithTimeout(never).Should(b.SetUpload("no-such.txt")) })).To(mention("no-such.txt"))
		Expect(failureOf(func() { b.SetUpload("#one", "fixtures") })).To(mentionCause(`(?i)directory|not a regular file`, "fixtures"))
		Expect(promptFailureOf(func() { b.WithTimeout(never).SetUpload("#one", file, file) })).To(mentionCause(`(?i)multiple|one file`, "#one"))
		Expect(failureOf(func() { b.SetUpload("#text", file) })).To(mentionCause(`(?i)file input|type=.?file`, "#text"))
		Expect(failureOf(func() { b.SetUpload("#off", file) })).To(mentionCause(notEnabled, "#off"))
		Expect(failureOf(func() { b.SetUpload("#absent", file) })).To(mentionCause(notFound, "#absent"))
		Expect(failureOf(func() { b.SetValue("#many", file) })).To(mention("SetUpload"))
		Expect(takeEvents(b, "change")).To(BeEmpty())
	})
})

var _ = It("A realistic SetValue refuses more than a person could type", func() {
	visit(`<input maxlength="3">`)
	Expect(failureOf(func() { b.Realistic().SetValue("input", "abcdef") })).To(mention(`"abcdef"`, `would hold "abc"`, "maxlength"))
})
