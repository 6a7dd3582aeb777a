package biloba_test

import (
	"bytes"
	"go/ast"
	"go/build"
	"go/doc"
	"go/parser"
	"go/token"
	"reflect"
	"regexp"
	"slices"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("The index in doc.go", func() {
	var (
		pkg   *doc.Package
		links []string // the text between the brackets of each doc link
	)

	BeforeEach(func() {
		dir, err := build.ImportDir(".", 0)
		Expect(err).NotTo(HaveOccurred())
		fset := token.NewFileSet()
		var files []*ast.File
		links = nil
		for _, name := range dir.GoFiles {
			file, err := parser.ParseFile(fset, name, nil, parser.ParseComments)
			Expect(err).NotTo(HaveOccurred())
			files = append(files, file)
			if name == "doc.go" {
				for _, link := range regexp.MustCompile(`\[\*?([\w.]+)\]`).FindAllStringSubmatch(file.Doc.Text(), -1) {
					links = append(links, link[1])
				}
			}
		}
		pkg, err = doc.NewFromFiles(fset, files, "github.com/onsi/biloba")
		Expect(err).NotTo(HaveOccurred())
	})

	notLinked := func(names []string) []string {
		Expect(names).NotTo(BeEmpty())
		return slices.DeleteFunc(names, func(name string) bool { return slices.Contains(links, name) })
	}

	It("links to every method of Biloba", func() {
		var names []string
		methods := reflect.TypeFor[*biloba.Biloba]()
		for n := range methods.NumMethod() {
			names = append(names, "Biloba."+methods.Method(n).Name)
		}
		Expect(notLinked(names)).To(BeEmpty(), "Add these to a topic in doc.go.")
	})

	It("links to every function of the package", func() {
		funcs := slices.Clone(pkg.Funcs)
		for _, t := range pkg.Types { // go/doc files a function under the type that it returns.
			funcs = append(funcs, t.Funcs...)
		}
		var names []string
		for _, f := range funcs {
			names = append(names, f.Name)
		}
		Expect(notLinked(names)).To(BeEmpty(), "Add these to a topic in doc.go.")
	})

	It("has no dead link", func() {
		Expect(links).NotTo(BeEmpty())
		// A link that does not resolve is rendered as plain text, brackets included.
		dead := slices.DeleteFunc(links, func(link string) bool {
			return bytes.Contains(pkg.HTML("["+link+"]"), []byte("<a href="))
		})
		Expect(dead).To(BeEmpty())
	})
})
