package main

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
)

// goPackage describes the package that init adds a test file to, so that the new file's names do not
// clash with it. init_suite.tmpl uses its exported fields and methods.
type goPackage struct {
	Name                        string // of the external test package
	HasRunSpecs, HasBeforeSuite bool
	Constraint                  string // the //go:build line of the file with RunSpecs

	bilobaFile string
	declared   map[string]bool // at the top level of the external test package
	imported   map[string]bool
	tests      map[string]bool
}

var (
	testFunctionName = regexp.MustCompile(`^(Test|Benchmark|Example|Fuzz)`)
	notInPackageName = regexp.MustCompile(`^[^a-z]+|[^a-z0-9_]`)
)

func inspectPackage(dir string) (*goPackage, error) {
	p := &goPackage{declared: map[string]bool{}, imported: map[string]bool{}, tests: map[string]bool{}}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var built, tagged string
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() || !strings.HasSuffix(name, ".go") || name[0] == '_' || name[0] == '.' {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, name), nil, parser.ParseComments|parser.SkipObjectResolution)
		if buildLine(file) == "//go:build ignore" {
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("fix the package first: %w", err)
		}
		base := file.Name.Name
		if strings.HasSuffix(name, "_test.go") {
			base = strings.TrimSuffix(base, "_test")
			p.recordCalls(name, file)
			p.recordNames(file)
		}
		if ok, _ := build.Default.MatchFile(dir, name); ok {
			built = base
		}
		tagged = base
	}
	p.Name = cmp.Or(built, tagged, notInPackageName.ReplaceAllString(strings.ToLower(filepath.Base(dir)), ""), "browser") + "_test"
	return p, nil
}

func buildLine(file *ast.File) string {
	if file == nil {
		return ""
	}
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if comment.Pos() < file.Package && constraint.IsGoBuild(comment.Text) {
				return strings.TrimSpace(comment.Text)
			}
		}
	}
	return ""
}

func (p *goPackage) recordCalls(name string, file *ast.File) {
	ast.Inspect(file, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		if !ok {
			return true
		}
		callee, _ := call.Fun.(*ast.Ident)
		if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
			callee = selector.Sel
		}
		switch callee.String() {
		case "RunSpecs", "RunSpecsWithDefaultAndCustomReporters":
			if !p.HasRunSpecs || p.Constraint != "" {
				p.HasRunSpecs, p.Constraint = true, buildLine(file)
			}
		case "BeforeSuite", "SynchronizedBeforeSuite":
			p.HasBeforeSuite = true
		case "SpinUpChrome", "ConnectToChrome":
			p.bilobaFile = name
		}
		return true
	})
}

func (p *goPackage) recordNames(file *ast.File) {
	external := strings.HasSuffix(file.Name.Name, "_test")
	note := func(names ...*ast.Ident) {
		for _, id := range names {
			if testFunctionName.MatchString(id.Name) {
				p.tests[id.Name] = true
			} else if external {
				p.declared[id.Name] = true
			}
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			if n.Recv == nil {
				note(n.Name)
			}
		case *ast.ValueSpec:
			note(n.Names...)
		case *ast.TypeSpec:
			note(n.Name)
		case *ast.ImportSpec:
			if n.Name != nil && external {
				p.imported[n.Name.Name] = true
			}
		}
		return false
	})
}

// Free returns name, with a number appended if the package already uses that name.
func (p *goPackage) Free(name string) string {
	free := name
	for n := 2; p.declared[free] || p.imported[free] || p.tests[free]; n++ {
		free = fmt.Sprint(name, n)
	}
	return free
}

// Import gives the line that imports a package under a free name.
func (p *goPackage) Import(importPath string) string {
	name := path.Base(strings.TrimSuffix(importPath, "/v2"))
	switch prefix := p.Prefix(name); prefix {
	case name + ".":
		return fmt.Sprintf("%q", importPath)
	case "":
		return fmt.Sprintf(". %q", importPath)
	default:
		return fmt.Sprintf("%s %q", strings.TrimSuffix(prefix, "."), importPath)
	}
}

// Prefix returns the qualifier for an imported package's names, such as "http.". Ginkgo and Gomega are
// dot-imported and need none, unless an exported name of the test package could collide with theirs.
func (p *goPackage) Prefix(name string) string {
	dot := name == "ginkgo" || name == "gomega"
	for declared := range p.declared {
		dot = dot && !token.IsExported(declared)
	}
	if dot {
		return ""
	}
	return p.Free(name) + "."
}
