package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Run and its relatives", func() {
	It("take a nil pointer for none", func() {
		for _, none := range []any{nil, (*int)(nil)} {
			Expect(b.Run(`"text"`, none)).To(Equal("text"))
			Expect(b.RunErr(`"text"`, none)).To(Equal("text"))
			Expect(b.RunAsync(`Promise.resolve("text")`, none)).To(Equal("text"))
		}
		Expect(failureOf(func() { b.Run("1", map[string]int(nil)) })).To(mention("must be a pointer"))
	})
})
