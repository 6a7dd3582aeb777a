package biloba_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Properties", func() {
	full := biloba.Properties{"id": "a", "width": 2.5, "open": true, "tags": []any{"x", nil}, "none": nil}
	blank := biloba.Properties{"id": "b", "width": 3.0, "open": nil, "tags": nil, "none": nil}
	both := biloba.SliceOfProperties{full, blank}

	It("converts values", func() {
		Expect(full.Get("width")).To(Equal(2.5))
		Expect(full.GetString("id")).To(Equal("a"))
		Expect(full.GetInt("width")).To(Equal(2))
		Expect(full.GetFloat64("width")).To(Equal(2.5))
		Expect(full.GetBool("open")).To(BeTrue())
		Expect(full.GetStringSlice("tags")).To(Equal([]string{"x", ""}))
		Expect(full.GetAnySlice("tags")).To(Equal([]any{"x", nil}))
	})

	DescribeTable("gives zero or empty values", func(p biloba.Properties, key string) {
		Expect(p.Get(key)).To(BeNil())
		Expect(p.GetString(key)).To(BeEmpty())
		Expect(p.GetInt(key)).To(BeZero())
		Expect(p.GetFloat64(key)).To(BeZero())
		Expect(p.GetBool(key)).To(BeFalse())
		Expect(p.GetStringSlice(key)).To(Equal([]string{}))
		Expect(p.GetAnySlice(key)).To(Equal([]any{}))
	},
		Entry("for nil", full, "none"),
		Entry("for a missing key", full, "missing"),
		Entry("when Find found nothing", biloba.Properties(nil), "id"),
	)

	It("panics on a wrong type, naming the key and both types", func() {
		Expect(func() { full.GetInt("id") }).To(PanicWith(`biloba: cannot get property "id" as int: it is a string`))
		Expect(func() { both.GetStringSlice("open") }).To(PanicWith(ContainSubstring(`"open" as []string: it is a bool`)))
		numbers := biloba.Properties{"n": []any{"1", 2.0}}
		Expect(func() { numbers.GetStringSlice("n") }).To(PanicWith(ContainSubstring(`"n[1]" as string: it is a float64`)))
	})

	It("gives one value for each element of a slice", func() {
		Expect(both.Get("open")).To(Equal([]any{true, nil}))
		Expect(both.GetString("none")).To(Equal([]string{"", ""}))
		Expect(both.GetInt("width")).To(Equal([]int{2, 3}))
		Expect(both.GetFloat64("width")).To(Equal([]float64{2.5, 3}))
		Expect(both.GetBool("open")).To(Equal([]bool{true, false}))
		Expect(both.GetStringSlice("tags")).To(Equal([][]string{{"x", ""}, {}}))
		Expect(both.GetAnySlice("tags")).To(Equal([][]any{{"x", nil}, {}}))
		Expect(both.GetBool("missing")).To(Equal([]bool{}))
	})

	It("finds and filters by value or matcher", func() {
		Expect(both.Find("width", 3)).To(Equal(blank))
		Expect(both.Find("open", nil)).To(Equal(blank))
		Expect(both.Find("id", Not(BeEmpty()))).To(Equal(full))
		Expect(both.Find("id", "c")).To(BeNil())
		Expect(both.Filter("tags", ContainElement("x"))).To(Equal(biloba.SliceOfProperties{full}))
		Expect(both.Filter("id", "c")).To(Equal(biloba.SliceOfProperties{}))
	})
})
