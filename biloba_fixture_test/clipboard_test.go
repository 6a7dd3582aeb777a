package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("The clipboard", func() {
	const (
		fields = `<input id=from value=hello><input id=to><textarea id=area></textarea>`
		logger = `<script>log = []; for (const type of ["paste", "beforeinput", "input"]) addEventListener(type, e =>
			log.push([type, e.inputType, e.clipboardData?.getData("text/plain") ?? e.data].filter(Boolean).join(" ")), true)</script>`
		readText = `navigator.clipboard.readText()`
	)
	copyText := func(tab *biloba.Biloba, text string) {
		GinkgoHelper()
		tab.RunAsync(`navigator.clipboard.writeText("` + text + `")`)
	}

	onBothTracks("with a user", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
		It("gets what a Copy button copies, whichever way it does", onOtherBrowsers, func() {
			visit(`<button onclick="copy().then(() => done.textContent = 'Copied')">Copy</button><p id=done></p><p id=words>some <b>words</b></p><script>
				const viaField = (command, text) => {
					const field = document.body.appendChild(document.createElement("textarea"))
					field.value = text; field.select(); document.execCommand(command); field.remove()
				}
				const viaHandler = (text, stop) => {
					document.addEventListener("copy", e => { e.clipboardData.setData("text", text); e.preventDefault(); e[stop]?.() }, {once: true})
					document.execCommand("copy")
				}</script>`)
			for _, way := range [][2]string{
				{`navigator.clipboard.writeText("zażółć\n😀")`, "zażółć\n😀"},
				{`navigator.clipboard.write([new ClipboardItem({"text/plain": Promise.resolve(new Blob(["item"], {type: "text/plain"}))})])`, "item"},
				{`viaField("copy", "a\nb")`, "a\nb"},
				{`viaField("cut", "cut")`, "cut"},
				{`viaHandler("handled")`, "handled"},
				{`viaHandler("stopped", "stopImmediatePropagation")`, "stopped"},
				{`(getSelection().selectAllChildren(words), document.execCommand("copy"))`, "some words"},
				{`(getSelection().empty(), document.execCommand("copy"))`, "some words"},
				{`navigator.clipboard.writeText("")`, ""},
			} {
				b.Run(`done.textContent = ""; window.copy = async () => ` + way[0] + `; 0`)
				track(b).Click("button")
				Eventually("#done").Should(b.HaveText("Copied"), way[0])
				Expect(b.ClipboardText()).To(Equal(way[1]), way[0])
				Expect(b.RunAsync(readText)).To(Equal(way[1]), way[0])
			}
		})

		It("copies, cuts and pastes with keys", func() {
			visit(fields + logger)
			user := track(b)
			user.Type("#from", b.Ctrl(), "ac")
			Expect(b.ClipboardText()).To(Equal("hello"))
			user.Type("#to", b.Ctrl(), "v")
			Expect(b.Run("log")).To(HaveExactElements("paste hello", "beforeinput insertFromPaste hello", "input insertFromPaste hello"))
			user.Press("!")
			user.Press(b.Meta(), "axvv")
			Expect("#to").To(b.HaveValue("hello!hello!"))
			user.Type("#area", b.Shift(), biloba.Keys.Insert)
			Expect("#area").To(b.HaveValue("hello!"))
		})

		It("pastes as Chrome does", func() {
			visit(fields + `<input id=short maxlength=3><div id=rich contenteditable></div>` + logger)
			user := track(b)
			user.Click("#area")
			user.Paste("a\r\nb")
			Expect("#area").To(b.HaveValue("a\nb"))
			Expect(b.Run("log")).To(HaveExactElements(HavePrefix("paste a"), "beforeinput insertFromPaste a\nb", "input insertFromPaste a\nb"))
			user.Click("#to")
			user.Paste("a\nb\n")
			Expect("#to").To(b.HaveValue("a b"))
			user.Click("#short")
			user.Paste("12345")
			Expect("#short").To(b.HaveValue("123"))
			user.Click("#rich")
			user.Paste("<b>text</b>")
			Expect("#rich").To(b.HaveText("<b>text</b>"))
			Expect(b.ClipboardText()).To(Equal("<b>text</b>"))
		})
	})

	It("keeps markup and images", func() {
		visit(`<p id=source><b>bold</b></p><div id=rich contenteditable></div><div id=plain contenteditable></div>`)
		b.Run(`getSelection().selectAllChildren(source.firstChild)`)
		b.Press(b.Ctrl(), "c")
		b.Type("#rich", b.Ctrl(), "v")
		Expect("#rich b").To(b.HaveText("bold"))
		b.Type("#plain", b.Ctrl(), b.Shift(), "v")
		Expect("#plain").To(b.HaveProperty("innerHTML", "bold"))
		Expect(b.RunAsync(`
			const png = await new Promise(done => document.createElement("canvas").toBlob(done))
			await navigator.clipboard.write([new ClipboardItem({"text/html": new Blob(["<i>é</i>"], {type: "text/html"}), "image/png": png})])
			const [item] = await navigator.clipboard.read()
			document.onpaste = e => window.files = [...e.clipboardData.files].map(f => f.type)
			return [await (await item.getType("text/html")).text(), (await createImageBitmap(await item.getType("image/png"))).width]`)).To(HaveExactElements("<i>é</i>", 300.0))
		b.Press(b.Ctrl(), "v")
		Expect(b.Run("files")).To(ConsistOf("image/png"))
		Expect(b.ClipboardText()).To(BeEmpty())
	})

	It("fails a Paste that nothing takes", func() {
		visit(`<input id=fixed readonly><input id=full maxlength=1><input id=guarded onpaste="return false"><button>OK</button>`)
		paste := func() { b.Paste("text") }
		Expect(failureOf(paste)).To(mention("Paste", "<body> has the focus", "no paste listener"))
		b.Click("#fixed")
		Expect(failureOf(paste)).To(mention(`<input id="fixed"> is read-only`))
		b.Type("#full", "x")
		Expect(failureOf(paste)).To(mention(`<input id="full"> took none of the text`))
		Expect(failureOf(func() { b.Paste("") })).To(mention("the text is empty"))
		b.Click("#guarded")
		paste()
		Expect("#guarded").To(b.HaveValue(""))
		b.Click("button")
		b.Run(`document.onpaste = e => { window.got = e.clipboardData.getData("text") }; 0`)
		paste()
		Expect("got").To(b.EvaluateTo("text"))
	})

	It("is shared with frames and popups, and with no other tab", func() {
		url := servePage(fields)
		visit(`<iframe id=allowed allow="clipboard-read; clipboard-write" src="` + crossSite(url) + `"></iframe><iframe id=other src="` + crossSite(url) + `"></iframe>`)
		frame := b.Frame("#allowed")
		copyText(frame, "framed")
		Expect(b.RunAsync(readText)).To(Equal("framed"))
		Expect(b.Frame("#other").RunAsync(`navigator.clipboard.writeText("x").catch(e => e.name)`)).To(Equal("NotAllowedError"))
		frame.Type("#to", b.Ctrl(), "v")
		b.Paste("!")
		Expect("#to").To(frame.HaveValue("framed!"))

		popup := spawn(b, url)
		Eventually("#from").Should(popup.Exist())
		popup.Type("#from", b.Ctrl(), "ac")
		Expect(b.ClipboardText()).To(Equal("hello"))

		stranger := b.NewTab()
		stranger.Navigate(url)
		stranger.Type("#to", b.Ctrl(), "v")
		Expect("#to").To(stranger.HaveValue(""))
		Expect(stranger.RunAsync(readText)).To(BeEmpty())
		stranger.Type("#from", "2")
		stranger.Press(b.Ctrl(), "ac")
		popup.Type("#to", b.Ctrl(), "v")
		Expect("#to").To(popup.HaveValue("hello"))
	})

	It("outlasts a navigation, and is emptied by Prepare in the same context", func() {
		visit(fields)
		copyText(b, "kept")
		visit(`<script>first = ` + readText + `; onpagehide = () => navigator.clipboard.writeText("late")</script>`)
		Expect(b.RunAsync("first")).To(Equal("kept"))
		Expect(whyReplaced(b)).To(BeEmpty())
		Expect(b.ClipboardText()).To(BeEmpty())
	})

	It("works in a document that a script has written", func() {
		visit(`<iframe></iframe><script>frames[0].document.write("<input value=written>"); frames[0].document.close()</script>`)
		frame := b.Frame("iframe")
		frame.Run(`document.querySelector("input").select(); document.execCommand("cut")`)
		Expect(b.ClipboardText()).To(Equal("written"))
		frame.Type("input", b.Ctrl(), "vv")
		Expect("input").To(frame.HaveValue("writtenwritten"))
	})

	It("pastes with keys that are held down", func() {
		visit(fields)
		copyText(b, "held")
		b.Click("#to")
		b.KeyDown(b.Ctrl())
		b.KeyDown("v")
		Expect("#to").To(b.HaveValue("held"))
	})

	It("works in Quill", func() {
		visit(`<style>.ql-editor { white-space: pre-wrap }</style><div id="editor"></div>` + bundle("quill_editor.js"))
		b.Click(".ql-editor")
		b.Paste("one\ntwo")
		Eventually("quill.getText()").Should(b.EvaluateTo("one\ntwo\n"))
		b.Run("quill.setSelection(0, 3)")
		b.Press(b.Ctrl(), "x")
		Expect(b.ClipboardText()).To(Equal("one"))
		b.Press(b.Ctrl(), "vv")
		Eventually("quill.getText()").Should(b.EvaluateTo("oneone\ntwo\n"))
	})

	It("works in Monaco", func() {
		visit(`<div id="code" style="height:200px"></div><script src="` + npmFile("monaco-editor/min/vs/loader.js") + `"></script><script>
			require.config({paths: {vs: "` + npmFile("monaco-editor/min/vs") + `"}})
			require(["vs/editor/editor.main"], () => window.editor = monaco.editor.create(code))</script>`)
		Eventually("!!window.editor").WithTimeout(3 * waitTimeout).Should(b.EvaluateTo(true))
		b.Run("editor.focus()")
		b.Paste("f(\n  x")
		Eventually("editor.getValue()").Should(b.EvaluateTo("f(\n  x"))
		b.Press(b.Ctrl(), "ax")
		Expect(b.ClipboardText()).To(Equal("f(\n  x"))
		Eventually("editor.getValue()").Should(b.EvaluateTo(""))
		b.Press(b.Ctrl(), "v")
		Eventually("editor.getValue()").Should(b.EvaluateTo("f(\n  x"))
	})
})
