package doctest_test

import (
	"io/fs"
	"strings"

	"github.com/onsi/biloba/internal/doctest/headline"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("The README's benchmark figures", func() {
	generated := func(page string) string {
		GinkgoHelper()
		text, err := fs.ReadFile(repository, page)
		Expect(err).NotTo(HaveOccurred())
		_, block, _, err := headline.Split(string(text))
		Expect(err).NotTo(HaveOccurred(), page)
		return block
	}

	It("agree with docs/performance.md", func() {
		Expect(headline.From(generated("docs/performance.md"))).To(Equal(generated("README.md")),
			"Write both pages with: make bench BENCH_FLAGS=-write")
	})

	results := "A CPU, 8 cores.\n" +
		"| " + headline.ShortSpeed + " | 7.04× |\n" +
		"| " + headline.RealisticSpeed + "   | 3.26× |\n" +
		"| " + headline.AppsSpeed + " | 2.00× |\n" +
		"| " + headline.AppsMemory + " | 0.41× |\n"

	It("are the table's, rounded", func() {
		Expect(headline.From(results)).To(MatchRegexp(`(?s)^On 8 cores.* 2\.0 times.* 41%.* 3\.3 times.* 7\.0 times`))
	})

	It("need every row that they quote", func() {
		_, err := headline.From(strings.Replace(results, "2.00×", "-", 1))
		Expect(err).To(MatchError(ContainSubstring(headline.AppsSpeed)))
	})
})
