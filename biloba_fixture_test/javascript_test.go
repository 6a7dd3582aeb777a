package biloba_fixture_test

import (
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("JavaScript", func() {
	DescribeTable("returns the value of a script",
		func(script string, value any) { Expect([]any{b.Run(script)}).To(Equal([]any{value})) },
		EntryDescription("%[1]s"),
		Entry(nil, `1 + 1`, 2.0),
		Entry(nil, `"text"`, "text"),
		Entry(nil, `null`, nil),
		Entry(nil, `undefined`, nil),
		Entry(nil, `-0`, 0.0),
		Entry(nil, `[1, "a", [true], null]`, []any{1.0, "a", []any{true}, nil}),
		Entry(nil, `({a: {b: 1}})`, map[string]any{"a": map[string]any{"b": 1.0}}),
		Entry(nil, `const n = 2; n * 3 // the last statement`, 6.0),
		Entry(nil, `const one = [1]; [one, one]`, []any{[]any{1.0}, []any{1.0}}),
	)

	It("runs in the page's global scope", func() {
		b.Run(`var a = 1; let c = 2; function sum() { return a + c }`)
		Expect("sum() + c + window.a").To(b.EvaluateTo(6))
	})

	It("decodes into a pointer", func() {
		var book struct {
			Title string
			Pages []int `json:"p"`
		}
		b.Run(`({title: "Emma", p: [1, 2]})`, &book)
		Expect(book.Title).To(Equal("Emma"))
		Expect(book.Pages).To(Equal([]int{1, 2}))

		var n int
		Expect(failureOf(func() { b.Run(`"text"`, &n) })).To(mention("string", "int"))
		Expect(failureOf(func() { b.Run(`1`, n) })).To(mention("pointer"))
	})

	It("fails with what the script threw", func() {
		Expect(failureOf(func() { b.Run(`noSuchThing()`) })).To(mention("ReferenceError", "noSuchThing"))
		Expect(failureOf(func() { b.Run(`{a: 1, b: 2}`) })).To(mention("SyntaxError"))
		Expect(failureOf(func() { b.Run(`throw ["100", "%d"].join("")`) })).To(mention("100%d"))
	})

	It("returns errors from RunErr instead of failing", func() {
		Expect(b.RunErr(`6 * 7`)).To(Equal(42.0))
		Expect(b.RunErr(`null.x`)).Error().To(MatchError(ContainSubstring("TypeError")))
		var n int
		Expect(b.RunErr(`7`, &n)).Error().NotTo(HaveOccurred())
		Expect(n).To(Equal(7))
	})

	It("matches with EvaluateTo, and polls through exceptions", func() {
		Expect("[1, 2]").To(b.EvaluateTo(HaveExactElements(1.0, 2.0)))
		Expect("1").NotTo(b.EvaluateTo("1"))
		Expect("undefined").To(b.EvaluateTo(nil))
		b.Run(`setTimeout(() => { window.app = {ready: true} }, 50)`)
		Eventually("app.ready").Should(b.EvaluateTo(true))
		Expect(failureOf(func() { Expect("6 * 7").To(b.EvaluateTo(41)) })).To(mention("6 * 7", "42", "41"))
		Expect(failureOf(func() { Expect("noSuchThing").NotTo(b.EvaluateTo(1)) })).To(mention("ReferenceError"))
	})

	Describe("RunAsync", func() {
		DescribeTable("awaits",
			func(body string, value any) { Expect([]any{b.RunAsync(body)}).To(Equal([]any{value})) },
			EntryDescription("%[1]s"),
			Entry(nil, `new Promise(done => setTimeout(done, 10, 5))`, 5.0),
			Entry(nil, `await Promise.resolve("return")`, "return"),
			Entry(nil, `await Promise.resolve(5);`, 5.0),
			Entry(nil, `await Promise.resolve(5) // a comment`, 5.0),
			Entry(nil, `Promise.resolve(2).then(n => { return n * 2 })`, 4.0),
			Entry(nil, `const n = await Promise.resolve(2); return n * 3`, 6.0),
			Entry(nil, `return Promise.resolve(1)`, 1.0),
			Entry(nil, `await null; await null`, nil),
		)

		It("decodes into a pointer", func() {
			b.Navigate(fixture("dom.html"))
			var status int
			b.RunAsync(`(await fetch("/missing")).status`, &status)
			Expect(status).To(Equal(404))
		})

		It("fails on a rejection, having run the body once", func() {
			Expect(failureOf(func() { b.RunAsync(`Promise.reject(new RangeError("too " + "far"))`) })).To(mention("RangeError", "too far"))
			Expect(failureOf(func() { b.RunAsync(`(window.runs = (window.runs || 0) + 1, JSON.parse("{"))`) })).To(mention("SyntaxError"))
			Expect("runs").To(b.EvaluateTo(1))
			Expect(failureOf(func() { b.RunAsync(`const = 1`) })).To(mention("SyntaxError"))
		})
	})

	Describe("JSFunc", func() {
		echo := b.JSFunc("(...args) => args")

		It("passes Go values as data", func() {
			args := []any{1.5, "a\"'`${x}\\\n\u2028</script>", nil, []any{true}, map[string]any{"k": "v"}}
			Expect(b.Run(echo.Invoke(args...))).To(Equal(args))
			Expect(b.JSFunc("Object.keys").Invoke(map[string]int{"__proto__": 1})).To(b.EvaluateTo([]string{"__proto__"}))
		})

		It("evaluates a JSVar at any depth", func() {
			b.Run("var n = 4")
			Expect(echo.Invoke("n", b.JSVar("n * 2"), map[string]any{"deep": []any{b.JSVar("n")}})).
				To(b.EvaluateTo([]any{"n", 8, map[string]any{"deep": []int{4}}}))
		})

		It("fails on an argument that cannot be encoded", func() {
			Expect(failureOf(func() { b.Run(echo.Invoke(1, func() {})) })).To(mention("argument 2", "func()"))
		})
	})

	Describe("results", func() {
		It("may be 20 MB", Serial, func() {
			text, _ := b.Run(`"0123456789".repeat(2e6)`).(string)
			Expect(strings.Count(text, "0123456789")).To(Equal(2_000_000))
		})

		It("may come from arguments of megabytes", func() {
			Expect(b.InvokeWith("body", `(_, text) => text.length`, strings.Repeat("x", 2e6))).To(Equal(2e6))
		})

		DescribeTable("that have no JSON form fail clearly, and the tab carries on", func(expression, cause string) {
			Expect(failureOf(func() { b.Run(expression) })).To(MatchRegexp(cause))
			Expect(failureOf(func() { b.RunAsync(expression) })).To(MatchRegexp(cause))
			Expect(failureOf(func() { b.InvokeWith("body", "() => "+expression) })).To(MatchRegexp(cause))
			Expect("1").To(b.EvaluateTo(1))
		},
			Entry("a circular object", `(o => o.self = o)({})`, `(?i)circular`),
			Entry("a circular array", `(a => (a.push(a), a))([])`, `(?i)circular`),
			Entry("the window", `window`, `(?i)circular|serial`),
			Entry("a symbol", `Symbol("s")`, `(?i)serial|JSON`),
			Entry("a getter that throws", `({get bad() { throw new Error("no") }})`, `(?i)serial|JSON|Error: no`),
		)

		It("fail clearly for a circular property", func() {
			b.Run(`document.body.loop = {}; document.body.loop.self = document.body.loop; 0`)
			Expect(failureOf(func() { b.GetProperty("body", "loop") })).To(MatchRegexp(`(?i)circular`))
		})
	})
})

var _ = Describe("A result that is decoded into a pointer", func() {
	DescribeTable("does not leave the old value there", func(script string) {
		visit(`<script>var cart = {total: 12, gone: null}</script>`)
		total, item := 12, struct{ Name string }{"lamp"}
		b.Run(script, &total)
		b.RunAsync(script, &item)
		Expect(total).To(BeZero())
		Expect(item).To(BeZero())
	}, Entry(nil, "cart.totl"), Entry(nil, "cart.gone"), Entry(nil, "() => {}"))

	It("does not leave it there for an absent item of storage", func() {
		visit("")
		theme, count := "dark", 3
		b.LocalStorage().Get("theme", &theme)
		b.SessionStorage().Get("count", &count)
		Expect(theme).To(BeEmpty())
		Expect(count).To(BeZero())
	})

	It("keeps a long BigInt exact", func() {
		var order struct {
			ID    int64
			Parts []uint64
		}
		const script = `({id: -1234567890123456789n, parts: [2n ** 64n - 1n, 7n]})`
		Expect(b.Run(script, &order)).To(Equal(map[string]any{"id": int64(-1234567890123456789), "parts": []any{uint64(1<<64 - 1), 7.0}}))
		Expect(order.ID).To(Equal(int64(-1234567890123456789)))
		Expect(order.Parts).To(Equal([]uint64{1<<64 - 1, 7}))
		Expect("9007199254740993n").To(b.EvaluateTo(9007199254740993))
		Expect("9007199254740993n").NotTo(b.EvaluateTo(9007199254740992))
		Expect(failureOf(func() { b.Run("2n ** 64n") })).To(mention("BigInt 18446744073709551616 does not fit"))
	})
})
