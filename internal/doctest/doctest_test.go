package doctest_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
	"testing/fstest"

	_ "github.com/onsi/biloba" // so that a change to the library invalidates go test's cached result
	"github.com/onsi/biloba/internal/doctest"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestDocs(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Docs")
}

var (
	checker    = doctest.NewChecker()
	repository = os.DirFS("../..")
)

var _ = Describe("The docs", func() {
	pages := []string{"README.md"}
	Expect(fs.WalkDir(repository, "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			pages = append(pages, name)
		}
		return err
	})).To(Succeed())

	for _, page := range pages {
		It(fmt.Sprintf("have examples that compile and links that resolve in %s", page), func() {
			text, err := fs.ReadFile(repository, page)
			Expect(err).NotTo(HaveOccurred())
			problems := []error{doctest.CheckLinks(repository, page)}
			for _, block := range doctest.Extract(page, string(text)) {
				problems = append(problems, checker.Check(block))
			}
			Expect(errors.Join(problems...)).To(Succeed())
		})
	}

	It("are all listed in docs/README.md", func() {
		index, err := fs.ReadFile(repository, "docs/README.md")
		Expect(err).NotTo(HaveOccurred())
		var unlisted []string
		for _, page := range pages {
			name := strings.TrimPrefix(page, "docs/")
			if name != "README.md" && !strings.Contains(string(index), "]("+name+")") {
				unlisted = append(unlisted, page)
			}
		}
		Expect(unlisted).To(BeEmpty())
	})
})

var _ = Describe("The link check", func() {
	check := func(text string) error {
		return doctest.CheckLinks(fstest.MapFS{
			"docs/sub/x.md": {Data: []byte("# Here\n" + text)},
			"docs/y.md":     {Data: []byte("## What `Prepare` does, [in place](x.md)\n## Limits\n### Limits\n```sh\n# comment\n```\n")},
			"src/main.go":   {},
		}, "docs/sub/x.md")
	}

	DescribeTable("accepts",
		func(text string) { Expect(check(text)).To(Succeed()) },
		Entry("a page, a file and a folder", "[a](../y.md) [b](../../src/main.go#L1) [c](../../src)"),
		Entry("an anchor in the same page", "[a](#here)"),
		Entry("a heading with code, punctuation and a link", "[a](../y.md#what-prepare-does-in-place)"),
		Entry("a repeated heading", "[a](../y.md#limits-1)"),
		Entry("another site", "[a](https://example.com/x.md#y)"),
		Entry("code that looks like a link", "`f[T](x)`\n```go\nf[T](x)\n```"),
	)

	DescribeTable("gives the line and target of",
		func(text, target string) {
			Expect(check(text)).To(MatchError(HavePrefix("docs/sub/x.md:2: broken link to " + target + ":")))
		},
		Entry("a missing page", "[`a`](y.md)", "y.md"),
		Entry("a missing image", `![a](a.png "title")`, "a.png"),
		Entry("a missing reference", "[a]: z.md", "z.md"),
		Entry("a missing anchor in the same page", "[a](#there)", "#there"),
		Entry("a missing anchor in another page", "[a](../y.md#limits-2)", "../y.md#limits-2"),
		Entry("an anchor that is only a comment in code", "[a](../y.md#comment)", "../y.md#comment"),
	)
})

var _ = Describe("The checker", func() {
	It("extracts only Go blocks", func() {
		text := "```sh\nls\n```\n\n- item\n  ```go\n  a()\n\n  ```\n````md\n```go\nb()\n```\n````\n"
		Expect(doctest.Extract("x.md", text)).To(Equal([]doctest.Block{{File: "x.md", Line: 7, Code: "  a()\n\n"}}))
	})

	It("leaves out a block that is marked as a fragment", func() {
		text := "```go fragment\nb.private()\n```\n```go\na()\n```\n"
		Expect(doctest.Extract("x.md", text)).To(Equal([]doctest.Block{{File: "x.md", Line: 5, Code: "a()\n"}}))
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
