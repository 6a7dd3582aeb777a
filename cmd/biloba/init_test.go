package main_test

import (
	"fmt"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("biloba init", func() {
	var dir string
	BeforeEach(func() { dir = GinkgoT().TempDir() })

	It("writes suites that pass, in a new folder and in a crowded package", func() {
		repo, err := filepath.Abs("../..")
		Expect(err).NotTo(HaveOccurred())
		put(dir, "go.sum", contentOf(repo, "go.sum"))
		put(dir, "go.mod", strings.Replace(contentOf(repo, "go.mod"), "github.com/onsi/biloba", "shop", 1)+
			fmt.Sprintf("require github.com/onsi/biloba v0.0.0\nreplace github.com/onsi/biloba => %q\n", repo))
		put(dir, "app/main.go", "package main\nfunc main() {}\n")
		put(dir, "app/zgen.go", "//go:build ignore\n\npackage other\n")
		const existing = `package main_test
import ("testing"; g "github.com/onsi/ginkgo/v2"; m "github.com/onsi/gomega")
type Entry struct{}
var b, http = 1, 2
var _ = g.BeforeSuite(func() {})
func TestBrowser(t *testing.T) { m.RegisterFailHandler(g.Fail); g.RunSpecs(t, "App") }
`
		put(dir, "app/browser_test.go", existing)

		fresh := cli(dir, "init", "test/2-e2e")
		Expect(fresh).To(exits(0, "ginkgo -p ./test/2-e2e\n", ""))
		Expect(fresh.Stdout).NotTo(ContainSubstring("git clone"))
		Expect(cli(filepath.Join(dir, "app"), "init")).To(exits(0, "Wrote browser2_test.go", ""))
		Expect(contentOf(dir, "app/browser_test.go")).To(Equal(existing))

		run := execute(dir, []string{"GOWORK=off", "GOPROXY=off"}, "go", "test", "-v", "-vet=off", "-ldflags=-s -w", "./...", "-ginkgo.no-color")
		Expect(run.Code).To(BeZero())
		Expect(strings.Count(run.Stdout, "1 Passed | 0 Failed")).To(Equal(2))
	})

	It("says how to get the dependency as the README does, and does not write twice", func() {
		put(dir, "go.mod", "module shop\n")
		put(dir, "shop.go", "package store\n")
		first := cli(dir, "init")
		_, route, _ := strings.Cut(contentOf("../../README.md"), "<!-- install: checkout -->\n```sh\n")
		route, _, _ = strings.Cut(route, "\n```")
		Expect(route).To(ContainSubstring("go mod edit"))
		Expect(first).To(exits(0, strings.ReplaceAll(route, "\n", "\n  "), ""))
		Expect(contentOf(dir, "browser_test.go")).To(HavePrefix("package store_test\n"))
		Expect(contentOf(dir, "go.mod")).To(Equal("module shop\n"))
		Expect(cli(dir, "init")).To(exits(1, "", "browser_test.go already has a Biloba suite"))
		Expect(filepath.Glob(filepath.Join(dir, "*_test.go"))).To(HaveLen(1))
	})

	DescribeTable("says how to get Biloba only if go.mod does not provide it", func(goMod string, provided bool) {
		put(dir, "go.mod", goMod)
		result := cli(dir, "init")
		Expect(result).To(exits(0, "go mod tidy", ""))
		Expect(strings.Contains(result.Stdout, "git clone")).To(Equal(!provided))
	},
		Entry("Biloba's own module, with a comment", "module github.com/onsi/biloba // a fork\n", true),
		Entry("Biloba's own module, quoted", `module "github.com/onsi/biloba"`, true),
		Entry("a quoted replacement", "module shop\nreplace \"github.com/onsi/biloba\" => ../biloba\n", true),
		Entry("a replacement in a block, with CRLF", "module shop\r\nreplace (\r\n\tgithub.com/onsi/biloba v0.0.0 => ../biloba\r\n)\r\n", true),
		Entry("a replacement by a branch", "module shop\nreplace github.com/onsi/biloba => example.com/fork main\n", true),
		Entry("a replacement among unknown lines", "module shop\nlater (\n\ta b\n)\nrequire example.com/x/v2 main\nreplace github.com/onsi/biloba => ../biloba\n", true),
		Entry("a replacement that is commented out", "module shop\n// replace github.com/onsi/biloba => ../biloba\n", false),
		Entry("a replacement of another module", "module shop\nreplace github.com/onsi/biloba/bench => ../bench\n", false),
		Entry("a requirement alone", "module shop\nrequire github.com/onsi/biloba v0.1.0\n", false),
		Entry("a block that is never closed", "module shop\nrequire (\n", false),
		Entry("an empty file", "", false),
	)

	It("takes the build constraint of the suite that it joins", func() {
		put(dir, "go.mod", "module shop\n")
		put(dir, "a_test.go", "//go:build e2e\n\npackage shop\nfunc TestA(t *testing.T) { RunSpecs(t, ``) }\n")
		Expect(cli(dir, "init")).To(exits(0, "add --tags", ""))
		Expect(contentOf(dir, "browser_test.go")).To(And(HavePrefix("//go:build e2e\n\npackage shop_test"), Not(ContainSubstring("RunSpecs"))))
	})

	It("writes nothing outside a module or next to broken code", func() {
		Expect(cli(dir, "init", "e2e")).To(exits(1, "", "go mod init"))
		Expect(filepath.Join(dir, "e2e")).NotTo(BeAnExistingFile())
		put(dir, "go.mod", "module shop\n")
		put(dir, "a.go", "package shop\nfunc {")
		Expect(cli(dir, "init")).To(exits(1, "", "a.go:2"))
		Expect(filepath.Join(dir, "browser_test.go")).NotTo(BeAnExistingFile())
	})
})
