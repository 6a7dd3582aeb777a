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
}

// findSuites lists the packages whose tests use Biloba.
func (h *hunter) findSuites(ctx context.Context) ([]*suite, error) {
	out, err := h.goTool(ctx, append([]string{"list", "-test", "-json=ImportPath,Dir,Deps,TestGoFiles,XTestGoFiles", "--"}, h.Packages...)...)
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
	for _, s := range suites {
		s.dir, s.test = listed[s.path].Dir, findRunSpecsTest(listed[s.path])
	}
	return suites, nil
}

// findRunSpecsTest names the test that calls RunSpecs, so that a package's other tests can be left out.
// It is empty if no test does so directly.
func findRunSpecsTest(p goPackage) (name string) {
	for _, base := range slices.Concat(p.TestGoFiles, p.XTestGoFiles) {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(p.Dir, base), nil, parser.SkipObjectResolution)
		if err != nil {
			continue // The compiler will say what is wrong.
		}
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil && strings.HasPrefix(f.Name.Name, "Test") && f.Name.Name != "TestMain" {
				for node := range ast.Preorder(f) {
					if id, ok := node.(*ast.Ident); ok && id.Name == "RunSpecs" {
						name = f.Name.Name
					}
				}
			}
		}
	}
	return name
}

// excerpt keeps both ends of a child's output.
func excerpt(output string) string {
	lines := strings.Split(strings.TrimSpace(output), "\n")
	if extra := len(lines) - 60; extra > 0 { // A panic names its cause first, and Ginkgo last.
		lines = slices.Replace(lines, 30, 30+extra, fmt.Sprintf("… %d more lines …", extra))
	}
	return strings.Join(lines, "\n")
}
