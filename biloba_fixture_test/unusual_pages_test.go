package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Unusual pages", func() {
	const form = `<title>Odd</title><p class="a b" data-k="v">one</p><p>two</p><button>go</button>
		<input id="text"><input id="box" type="checkbox"><div id="rich" contenteditable>old</div>
		<input type="radio" name="r" value="x"><input type="radio" name="r" value="y">
		<select multiple><option>m</option><option>n</option></select>`
	const onClick = `document.querySelector("button").onclick = function () { this.textContent = "went" };`

	DescribeTable("work as usual", func(script string, headers ...string) {
		url := visit(form+serveScript(onClick+script), headers...)
		Expect(b).To(And(b.HaveTitle("Odd"), b.HaveURL(url)))
		Expect("p").To(And(b.HaveCount(2), b.BeVisible(), b.HaveClass("b"), b.EachHaveInnerText("one", "two")))
		Expect(b.XPath("p")).To(b.EachHaveProperty("dataset.k", "v", nil))
		Expect(b.GetProperties("p", "classList", "dataset")).To(BeEquivalentTo(map[string]any{
			"classList": []any{"a", "b"}, "dataset": map[string]any{"k": "v"},
		}))
		b.Click("button")
		Expect("button").To(b.HaveInnerText("went"))
		for selector, value := range map[string]any{"#text": "t", "#box": true, "#rich": "<new>", "[name=r]": "y", "select": []string{"n"}} {
			b.SetValue(selector, value)
			Expect(selector).To(b.HaveValue(value))
		}
		b.SetProperty("p", "dataset.k", "w")
		Expect(b.InvokeOn("p", "getAttribute", "data-k")).To(Equal("w"))
		Expect(b.InvokeWithEach("p", "(el, end) => el.textContent + end", "!")).To(Equal([]any{"one!", "two!"}))
		Expect("({list: [1, 2]})").To(b.EvaluateTo(map[string]any{"list": []int{1, 2}}))
		Expect(b.RunAsync("const n = await 2; return n")).To(Equal(2.0))
		Expect(b.RunAsync("await 2")).To(Equal(2.0))
		Expect(failureOf(func() { b.Click("#absent") })).To(mentionCause(notFound, "#absent"))
	},
		Entry("with a strict CSP", "", "Content-Security-Policy", "default-src 'none'; script-src 'self'"),
		Entry("in a sandbox", "", "Content-Security-Policy", "sandbox allow-scripts"),
		Entry("with Trusted Types", "", "Content-Security-Policy", "require-trusted-types-for 'script'; trusted-types 'none'"),
		Entry("that replace static built-ins", `
			Array.from = Array.isArray = Object.keys = Object.entries = Object.fromEntries = Object.assign = () => "replaced"
			Object.getOwnPropertyDescriptor = Object.getPrototypeOf = JSON.stringify = JSON.parse = Reflect.apply = () => "replaced"`),
		Entry("that replace methods of arrays and strings", `
			for (const m of ["map", "filter", "find", "some", "every", "includes", "forEach", "slice", "reduce"]) Array.prototype[m] = () => "replaced"
			String.prototype.split = String.prototype.trim = () => "replaced"`),
		Entry("that extend prototypes", `Array.prototype.toJSON = () => "replaced"; Object.prototype.extra = function () {}`),
		Entry("that reuse global names", `
			var Map = 1, Set = 1, Promise = 1, Event = 1, InputEvent = 1, MouseEvent = 1, Node = 1, Element = 1, Symbol = 1
			var XPathResult = 1, JSON = 1, getComputedStyle = 1; window.eval = window.Function = 1`),
	)

	It("are not confused by fields named like DOM methods", func() {
		visit(`<title>Named</title><img name="querySelector"><img name="querySelectorAll"><img name="evaluate"><img name="title">
			<form onclick="window.clicked = true"><input name="click"><input name="disabled"><input name="elements">
			<input type="radio" name="r" value="x"></form>`)
		Expect("img").To(b.HaveCount(4))
		Expect(b.XPath("form")).To(And(b.BeVisible(), b.BeEnabled()))
		Expect(b.Title()).To(Equal("Named"))
		b.SetValue("[name=r]", "x")
		b.Click("form")
		Expect("window.clicked").To(b.EvaluateTo(true))
	})

	It("may be rewritten with document.write", func() {
		visit("")
		b.Run(`document.open(); document.write("<p>rewritten</p>"); document.close()`)
		Expect("p").To(b.HaveInnerText("rewritten"))
	})

	It("may be SVG or plain text", func() {
		b.Navigate(serve(respond(200, `<svg xmlns="http://www.w3.org/2000/svg"><rect width="9" height="9"/></svg>`, "Content-Type", "image/svg+xml")))
		Expect("rect").To(b.BeVisible())
		b.Navigate(serve(respond(200, "plain", "Content-Type", "text/plain")))
		Expect("body").To(b.HaveInnerText("plain"))
	})

	It("may hold half a surrogate pair anywhere", func() {
		const mended = "a\uFFFDz"
		visit(`<p></p><script>const half = "a\ud83dz"; document.title = document.querySelector("p").textContent = half</script>`)
		Expect(b.InnerText("p")).To(Equal(mended))
		Expect(b.Title()).To(Equal(mended))
		Expect(b.Run(`({[half]: "\udc00😀"})`)).To(Equal(map[string]any{mended: "\uFFFD😀"}))
		Expect(failureOf(func() { b.Run(`throw new Error(half)`) })).To(mention(mended))

		b.Run(`console.log(half); console.log("still heard"); alert(half)`)
		Eventually(gt.output).Should(mention(mended, "still heard"))
		Expect(b.Dialogs()).To(ConsistOf(HaveField("Message", mended)))
	})
})
