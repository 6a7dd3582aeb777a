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
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
	"golang.org/x/tools/txtar"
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

var _ = It("knows each dual action of the library, with its parameters and options", func() {
	// The source of each method of a tab, and the methods of a tab that it calls.
	sources, callees := map[string]string{}, map[string][]string{}
	files := token.NewFileSet()
	for _, path := range must(filepath.Glob("../../*.go")) {
		source := must(os.ReadFile(path))
		for _, decl := range must(parser.ParseFile(files, path, source, 0)).Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && fn.Recv != nil && show(fn.Recv.List[0].Type) == "*Biloba" {
				name := fn.Name.Name
				sources[name] = string(source[files.Position(fn.Pos()).Offset:files.Position(fn.End()).Offset])
				for _, match := range regexp.MustCompile(`return \w+\.(\w+)\(`).FindAllStringSubmatch(sources[name], -1) {
					callees[name] = append(callees[name], match[1])
				}
			}
		}
	}
	library := map[string]action{}
	for name := range maps.Keys(sources) {
		reached := []string{name}
		for i := 0; i < len(reached) && token.IsExported(name); i++ {
			if source := sources[reached[i]]; strings.Contains(source, ".dual(") {
				a := action{
					modifiers: strings.Contains(source, "modifiers: true"), at: strings.Contains(source, " at: true"),
					variadic: strings.Contains(source, "selectorFirst:"), keys: strings.Contains(source, ".(Key)"),
				}
				if params := regexp.MustCompile(`params: \[\]string\{"(.*?)"\}`).FindStringSubmatch(source); params != nil {
					a.params = strings.Split(params[1], `", "`)
				}
				library[name] = a
				break
			}
			for _, callee := range callees[reached[i]] {
				if !slices.Contains(reached, callee) {
					reached = append(reached, callee)
				}
			}
		}
	}
	Expect(actions).To(Equal(library), "update the table in actions.go")
	for name := range limited {
		Expect(sources).To(HaveKeyWithValue(name, ContainSubstring("...any)")))
	}
})
