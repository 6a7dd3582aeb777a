package hunt

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const bilobaPackage = "github.com/onsi/biloba"

// cleanUpTime is how long an interrupted child has before it is killed.
const cleanUpTime = 10 * time.Second

func command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.WaitDelay = cleanUpTime
	interruptible(cmd)
	return cmd
}

func (h *hunter) goTool(ctx context.Context, args ...string) ([]byte, error) {
	cmd := command(ctx, "go", slices.Insert(args, 1, "-tags="+h.Tags)...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	cmd.Env = append(os.Environ(), "GOTMPDIR="+h.scratch) // An interrupted go command does not remove its temporary files.
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, excerpt(stderr.String()))
	}
	return out, nil
}

type goPackage struct {
	ImportPath, Dir                 string
	Deps, TestGoFiles, XTestGoFiles []string
	TestImports, XTestImports       []string
}

// findSuites lists the packages whose tests use Biloba.
func (h *hunter) findSuites(ctx context.Context) ([]*suite, error) {
	out, err := h.goTool(ctx, append([]string{"list", "-test", "-json=ImportPath,Dir,Deps,TestGoFiles,XTestGoFiles,TestImports,XTestImports", "--"}, h.Packages...)...)
	if err != nil {
		return nil, err
	}
	var suites []*suite
	listed := map[string]goPackage{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p goPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		listed[p.ImportPath] = p
		path, isTest := strings.CutSuffix(p.ImportPath, ".test")
		if isTest && slices.ContainsFunc(p.Deps, func(dep string) bool { return dep == bilobaPackage || strings.HasPrefix(dep, bilobaPackage+" [") }) {
			suites = append(suites, &suite{path: path, binary: filepath.Join(h.scratch, fmt.Sprintf("suite-%d.exe", len(suites)))})
		}
	}
	var all []*suite
	for _, s := range suites {
		p := listed[s.path]
		s.dir = p.Dir
		var tests map[string]string
		s.test, tests = findTests(p)
		usesGinkgo := slices.ContainsFunc(slices.Concat(p.TestImports, p.XTestImports), func(path string) bool { return strings.HasPrefix(path, "github.com/onsi/ginkgo") })
		if usesGinkgo || len(tests) == 0 {
			all = append(all, s)
		}
		if len(tests) > 0 {
			all = append(all, &suite{path: s.path, dir: s.dir, binary: s.binary, tests: tests})
		}
	}
	return all, nil
}

// findTests names the test that calls RunSpecs, if one does so directly. If the package has a TestMain,
// as Open needs, it also gives the location of each other test.
func findTests(p goPackage) (runSpecs string, others map[string]string) {
	others = map[string]string{}
	for _, base := range slices.Concat(p.TestGoFiles, p.XTestGoFiles) {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, filepath.Join(p.Dir, base), nil, parser.SkipObjectResolution)
		if err != nil {
			continue // The compiler will say what is wrong.
		}
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil && strings.HasPrefix(f.Name.Name, "Test") {
				at := files.Position(f.Pos())
				others[f.Name.Name] = fmt.Sprintf("%s:%d", at.Filename, at.Line)
				for node := range ast.Preorder(f) {
					if id, ok := node.(*ast.Ident); ok && id.Name == "RunSpecs" && f.Name.Name != "TestMain" {
						runSpecs = f.Name.Name
						delete(others, runSpecs)
					}
				}
			}
		}
	}
	if others["TestMain"] == "" {
		return runSpecs, nil
	}
	delete(others, "TestMain")
	return runSpecs, others
}

// excerpt keeps both ends of a child's output.
func excerpt(output string) string {
	lines := strings.Split(strings.TrimSpace(output), "\n")
	if extra := len(lines) - 60; extra > 0 { // A panic names its cause first, and Ginkgo last.
		lines = slices.Replace(lines, 30, 30+extra, fmt.Sprintf("… %d more lines …", extra))
	}
	return strings.Join(lines, "\n")
}
