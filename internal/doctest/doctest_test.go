package doctest_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"testing"

	_ "github.com/onsi/biloba" // so that a change to the library invalidates go test's cached result
	"github.com/onsi/biloba/internal/doctest"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestDocs(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Docs")
}

var checker = doctest.NewChecker()

var _ = Describe("The docs", func() {
	root := os.DirFS("../..")
	pages, err := fs.Glob(root, "docs/*.md")
	Expect(err).NotTo(HaveOccurred())
	Expect(pages).NotTo(BeEmpty())
	relativeLink := regexp.MustCompile(`\]\(([\w./-]+)(#[\w-]*)?\)`)

	for _, page := range append(pages, "README.md") {
		text, err := fs.ReadFile(root, page)
		Expect(err).NotTo(HaveOccurred())

		It(fmt.Sprintf("have examples that compile and links that resolve in %s", page), func() {
			var problems []string
			for _, block := range doctest.Extract(page, string(text)) {
				if err := checker.Check(block); err != nil {
					problems = append(problems, err.Error())
				}
			}
			for _, link := range relativeLink.FindAllStringSubmatch(string(text), -1) {
				if _, err := fs.Stat(root, path.Join(path.Dir(page), link[1])); err != nil {
					problems = append(problems, fmt.Sprintf("%s: broken link to %s", page, link[1]))
				}
			}
			Expect(problems).To(BeEmpty())
		})
	}
})

var _ = Describe("The checker", func() {
	It("extracts only Go blocks", func() {
		text := "```sh\nls\n```\n\n- item\n  ```go\n  a()\n\n  ```\n````md\n```go\nb()\n```\n````\n"
		Expect(doctest.Extract("x.md", text)).To(Equal([]doctest.Block{{File: "x.md", Line: 7, Code: "  a()\n\n"}}))
	})

	check := func(code string) error {
		return checker.Check(doctest.Block{File: "docs/x.md", Line: 10, Code: code + "\n"})
	}

	DescribeTable("accepts",
		func(code string) { Expect(check(code)).To(Succeed()) },
		Entry("a file", "// Package p.\npackage p\nimport \"sort\"\nvar _ = sort.Ints"),
		Entry("declarations", "var b *biloba.Biloba\nfunc f() { Expect(b).To(BeNil()) }"),
		Entry("statements", "var n int\nfmt.Println(n, b.XPath(), server.URL)"),
	)

	DescribeTable("gives the line in the page of",
		func(code, message string) { Expect(check(code)).To(MatchError(MatchRegexp(message))) },
		Entry("an unknown method", "b.XPath()\nb.Teleport()", `^docs/x.md:11:3: b.Teleport undefined`),
		Entry("a wrong argument", "func f() {\n\n\tb.XPath(1)\n}", `^docs/x.md:12:10: cannot use 1`),
		Entry("a missing import in a file", "package p\nvar _ = fmt.Sprint", `^docs/x.md:11:9: undefined: fmt`),
		Entry("an unused variable", "x := 1", `^docs/x.md:10:1: declared and not used`),
		Entry("bad syntax", "b.XPath()\nb.XPath(]", `^docs/x.md:11:9: expected`),
	)
})
