package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Invoking JavaScript on elements", func() {
	BeforeEach(func() { b.Navigate(fixture("dom.html")) })

	It("calls a method of the first match", func() {
		Expect(b.InvokeOn(".book", "setAttribute", "lang", `e"n'\`)).To(BeNil())
		Expect(b.InvokeOn(b.XPath("li"), "getAttribute", "lang")).To(Equal(`e"n'\`))
		Expect(b.InvokeOn("#ulysses", "getAttributeNames")).To(Equal([]any{"id", "class"}))
	})

	It("calls a method of each match", func() {
		Expect(b.InvokeOnEach(b.XPath("li"), "getAttribute", "data-due")).To(Equal([]any{"May", nil, "June"}))
		Expect(b.InvokeOnEach("table", "remove")).To(BeEmpty())
	})

	It("passes the first match and the arguments to a function", func() {
		Expect(b.InvokeWith(".book", `(el, n, o) => el.id.repeat(n) + o.end`, 2, map[string]string{"end": "!"})).To(Equal("emmaemma!"))
		Expect(b.InvokeWith(b.XPath("h1"), "function (el) { return el.tabIndex } // a comment")).To(Equal(3.0))
	})

	It("passes each match to a function", func() {
		Expect(b.InvokeWithEach(b.XPath("li"), `(el, n) => el.id.length + n`, 1)).To(Equal([]any{5.0, 8.0, 7.0}))
		Expect(b.InvokeWithEach("table", `el => el.id`)).To(BeEmpty())
	})

	It("never passes a JSVar on as text", func() {
		Expect(b.InvokeWith("h1", "(_, v) => v", b.JSVar("1 + 1"))).To(Equal(2.0))
	})

	It("does not lose the result of an async function", func() {
		Expect(b.InvokeWith("h1", "async el => el.id")).To(Equal("heading"))
	})

	It("explains what went wrong", func() {
		Expect(failureOf(func() { b.InvokeOn("#emma", "levitate") })).To(mention("#emma", "levitate"))
		Expect(failureOf(func() { b.InvokeOnEach(".book", "levitate") })).To(mention(".book", "levitate"))
		Expect(failureOf(func() { b.InvokeWith("#emma", `() => { throw new Error("torn page") }`) })).To(mention("#emma", "torn page"))
		Expect(failureOf(func() { b.InvokeWithEach(".book", `el => {`) })).To(mention("SyntaxError"))
		Expect(failureOf(func() { b.InvokeWith("#emma", `42`) })).To(mention("function"))
		Expect(failureOf(func() { b.InvokeOn("#emma", "append", make(chan int)) })).To(mention("chan int"))
	})
})
