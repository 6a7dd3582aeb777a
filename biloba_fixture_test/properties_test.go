package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Properties", func() {
	BeforeEach(func() { b.Navigate(fixture("dom.html")) })

	DescribeTable("come back with their JavaScript types",
		func(name string, value any) { Expect(b.GetProperty("h1", name)).To(Equal(value)) },
		EntryDescription("%[1]s"),
		Entry(nil, "id", "heading"),
		Entry(nil, "tabIndex", 3.0),
		Entry(nil, "hidden", false),
		Entry(nil, "title", ""),
		Entry(nil, "classList", []any{"large", "title"}),
		Entry(nil, "dataset", map[string]any{"shelf": "top", "bookCount": "3"}),
		Entry(nil, "dataset.shelf", "top"),
		Entry(nil, "id.length", 7.0),
		Entry(nil, "nextElementSibling.children.length", 3.0),
	)

	It("are nil when missing at any depth", func() {
		Expect(b.GetProperty("h1", "nothing")).To(BeNil())
		Expect(b.GetProperty("h1", "nothing.at.all")).To(BeNil())
		Expect(b.GetProperty("h1", "firstElementChild.id")).To(BeNil())
	})

	It("turns any iterable into a slice", func() {
		b.Run(`heading.tags = new Set(["a", "b"])`)
		Expect(b.GetProperty("h1", "tags")).To(Equal([]any{"a", "b"}))
	})

	It("can be matched", func() {
		Expect("h1").To(b.HaveProperty("hidden"), "false is still defined")
		Expect("h1").NotTo(b.HaveProperty("dataset.missing"))
		Expect("h1").To(b.HaveProperty("tabIndex", 3))
		Expect("h1").To(b.HaveProperty("tabIndex", uint8(3)))
		Expect("h1").NotTo(b.HaveProperty("tabIndex", "3"))
		Expect("h1").To(b.HaveProperty("classList", ContainElement("large")))
		Expect("h1").To(b.HaveProperty("dataset.missing", BeNil()))
		Expect("h1").To(b.HaveProperty("dataset.missing", nil))
		Expect("a").To(b.HaveProperty("href", HaveSuffix("/forms.html")))
		Expect(failureOf(func() { Expect("h1").To(b.HaveProperty("dataset.shelf", "low")) })).To(mention("h1", "dataset.shelf", "top", "low"))
		Expect(failureOf(func() { Expect("h1").To(b.HaveProperty("dataset.floor")) })).To(mention("h1", "dataset.floor"))
	})

	It("can be read and matched on every element", func() {
		Expect(b.GetPropertyForEach(".book", "dataset.due")).To(Equal([]any{"May", nil, "June"}))
		Expect(b.GetPropertyForEach("table", "id")).To(Equal([]any{}))
		Expect(".lent").To(b.EachHaveProperty("dataset.due"))
		Expect(".book").NotTo(b.EachHaveProperty("dataset.due"))
		Expect("table").NotTo(b.EachHaveProperty("id"))
		Expect(".book").To(b.EachHaveProperty("dataset.due", "May", nil, "June"))
		Expect(".book").To(b.EachHaveProperty("tabIndex", -1, -1, -1))
		Expect(".book").To(b.EachHaveProperty("dataset.due", ConsistOf(BeNil(), "June", "May")))
		Expect(".book").To(b.EachHaveProperty("hidden", HaveEach(BeFalse())))
		Expect(failureOf(func() { Expect(".lent").To(b.EachHaveProperty("id", "emma", "dune")) })).To(mention(".lent", "walden", "dune"))
	})

	It("can be set on the first element, at once or by a matcher", func() {
		b.SetProperty(".book", "dataset.due", `it's "soon" \`)
		Eventually(b.XPath("li").Last()).Should(b.SetProperty("dataset.due", "July"))
		Expect(".book").To(b.EachHaveProperty("dataset.due", `it's "soon" \`, nil, "July"))

		b.SetProperty("#closed", "model", map[string]any{"pages": []int{1, 2}})
		Expect("#closed").To(b.HaveProperty("model.pages", []int{1, 2}))
		b.SetProperty("#closed", "model", nil)
		Expect("#closed").To(b.HaveProperty("model", nil))
	})

	It("can be set on every element", func() {
		b.SetPropertyForEach(".lent", "copies", 2)
		b.SetPropertyForEach("table", "no.such.path", 2)
		Expect(".book").To(b.EachHaveProperty("copies", 2, nil, 2))
	})

	It("keeps every digit of an integer where it holds text or a BigInt", func() {
		const id = int64(1<<53 + 1)
		b.Run(`document.querySelector("h1").serial = 0n`)
		b.SetProperty("h1", "title", id)
		b.SetProperty("h1", "serial", id)
		b.SetPropertyForEach("h1", "dataset.id", -id)
		Expect("h1").To(b.HaveProperty("title", "9007199254740993"))
		Expect("h1").To(b.HaveProperty("dataset.id", "-9007199254740993"))
		Expect(`document.querySelector("h1").serial === 9007199254740993n`).To(b.EvaluateTo(true))
	})

	It("cannot be set through a missing link", func() {
		Expect(failureOf(func() { b.SetProperty("h1", "shelf.row.slot", 1) })).To(mention("h1", "shelf"))
		Expect(failureOf(func() { b.SetPropertyForEach(".book", "shelf.row", 1) })).To(mention(".book", "shelf"))
		Expect(failureOf(func() { Expect("h1").To(b.SetProperty("shelf.row", 1)) })).To(mention("h1", "shelf"))
	})

	It("can be read several at a time", func() {
		Expect(b.GetProperties(".book", "id", "classList", "dataset.due", "nothing")).To(Equal(biloba.Properties{
			"id": "emma", "classList": []any{"book", "lent"}, "dataset.due": "May", "nothing": nil,
		}))

		books := b.GetPropertiesForEach(".book", "id", "dataset.due", "tabIndex", "nothing")
		Expect(books.GetString("dataset.due")).To(Equal([]string{"May", "", "June"}))
		Expect(books.GetInt("tabIndex")).To(Equal([]int{-1, -1, -1}))
		Expect(books.GetBool("nothing")).To(Equal([]bool{false, false, false}))
		Expect(books.Find("dataset.due", "June").GetString("id")).To(Equal("walden"))
		Expect(b.GetPropertiesForEach("table", "id")).To(BeEmpty())
	})
})
