package vet

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
	"golang.org/x/tools/txtar"

	"github.com/onsi/biloba/internal/action"
)

func TestVet(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Vet")
}

func must[T any](value T, err error) T {
	GinkgoHelper()
	Expect(err).NotTo(HaveOccurred())
	return value
}

var _ = Describe("the checker", Ordered, ContinueOnFailure, func() {
	var dir string
	var cases *txtar.Archive

	BeforeAll(func() {
		dir = must(filepath.EvalSymlinks(GinkgoT().TempDir()))
		cases = must(txtar.ParseFile("testdata/cases.txtar"))
		Expect(os.CopyFS(dir, must(txtar.FS(cases)))).To(Succeed())
		mod := strings.Replace(string(must(os.ReadFile("../../go.mod"))), bilobaPath, "cases", 1) +
			fmt.Sprintf("\nrequire %s v0.0.0\nreplace %[1]s => %q\n", bilobaPath, must(filepath.Abs("../..")))
		Expect(os.WriteFile(filepath.Join(dir, "go.mod"), []byte(mod), 0o600)).To(Succeed())
		Expect(os.WriteFile(filepath.Join(dir, "go.sum"), must(os.ReadFile("../../go.sum")), 0o600)).To(Succeed())
	})

	It("reports and fixes the marked lines, and no others", func() {
		found := map[line][]Finding{}
		for _, finding := range must(Check(dir, "", "./...")) {
			at := line{finding.Position.Filename, finding.Position.Line}
			found[at] = append(found[at], finding)
		}
		for _, file := range cases.Files {
			for i, text := range strings.Split(string(file.Data), "\n") {
				findings := found[line{filepath.Join(dir, file.Name), i + 1}]
				_, want, marked := strings.Cut(text, "// want ")
				if !marked {
					Expect(findings).To(BeEmpty(), text)
					continue
				}
				want, fixed, fixable := strings.Cut(want, " // fixed ")
				Expect(findings).To(ConsistOf(HaveField("Message", ContainSubstring(want))), text)
				if !fixable {
					Expect(findings[0].Fix).To(BeEmpty(), text)
					continue
				}
				source := string(file.Data)
				for _, edit := range slices.Backward(findings[0].Fix) {
					source = source[:edit.Start] + edit.Text + source[edit.End:]
				}
				Expect(strings.Split(source, "\n")[i]).To(HavePrefix("\t" + fixed + " //"))
			}
		}
	})

	Describe("as a command", func() {
		var binary string
		BeforeAll(func() {
			binary = must(gexec.Build(bilobaPath + "/cmd/biloba"))
			DeferCleanup(gexec.CleanupBuildArtifacts)
		})
		start := func(in, name string, args ...string) (string, int) {
			command := exec.Command(name, args...)
			command.Dir = filepath.Join(dir, in)
			output, _ := command.CombinedOutput()
			return string(output), command.ProcessState.ExitCode()
		}

		DescribeTable("biloba vet", func(in string, args []string, code int, pattern string) {
			output, actual := start(in, binary, append([]string{"vet"}, args...)...)
			Expect(output).To(MatchRegexp(pattern))
			Expect(actual).To(Equal(code))
		},
			Entry("checks ./... and its tests", "unprepared", nil, 1, `^app.go:6:2: b.Tap\(\) does nothing.*\nsuite_test.go:14:6: this suite never.*\n$`),
			Entry("is silent on good code", ".", []string{"./quiet/..."}, 0, `^$`),
			Entry("names a compile error", ".", []string{"-tags", "broken", "./quiet/value"}, 2, `undefined: missing`),
			Entry("names a missing package", ".", []string{"./absent"}, 2, `absent`),
			Entry("names an unknown flag", ".", []string{"-bogus"}, 2, `-bogus`),
		)

		It("is a tool for go vet", func() {
			output, code := start(".", "go", "vet", "-vettool="+binary, "./unprepared", "./quiet/value")
			Expect(output).To(And(ContainSubstring("app.go:6:2: b.Tap() does nothing"), ContainSubstring("never calls Prepare"), Not(ContainSubstring("quiet"))))
			Expect(code).To(Equal(1))
		})
	})
})

var _ = It("knows each dual action of the library, and each method whose arguments are limited", func() {
	// A dual action is a method of a tab that is declared as (args ...any) types.GomegaMatcher.
	var dual, variadic []string
	for _, path := range must(filepath.Glob("../../*.go")) {
		for _, decl := range must(parser.ParseFile(token.NewFileSet(), path, nil, 0)).Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if !ok || fn.Recv == nil || show(fn.Recv.List[0].Type) != "*Biloba" || !fn.Name.IsExported() {
				continue
			}
			if show(fn.Type) == "func(args ...any) types.GomegaMatcher" {
				dual = append(dual, fn.Name.Name)
			}
			if strings.Contains(show(fn.Type), "...any)") {
				variadic = append(variadic, fn.Name.Name)
			}
		}
	}
	Expect(dual).To(ConsistOf(slices.Collect(maps.Keys(action.Table))), "each dual action needs a row in action.Table")
	Expect(variadic).To(ContainElements(slices.Collect(maps.Keys(limited))))
})
