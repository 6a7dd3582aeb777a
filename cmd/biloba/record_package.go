package main

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/onsi/biloba/internal/record"
)

// suiteFacts are what a recording has to know of the tests that it joins, beyond a goPackage.
type suiteFacts struct {
	// tab is the variable at the top level that holds a *Biloba, and tabFile the file that declares it.
	tab     string
	tabFile *ast.File
	// mainFile calls biloba.Main.
	mainFile *ast.File
	calls    map[string]bool
	testID   string
	// suite matches the name of the test that calls RunSpecs.
	suite string
}

func inspectSuite(dir string) suiteFacts {
	facts := suiteFacts{calls: map[string]bool{}, suite: ".*"}
	entries, _ := os.ReadDir(dir) // inspectPackage reports what cannot be read.
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, "_test.go") && name[0] != '_' && name[0] != '.' {
			file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, name), nil, parser.ParseComments|parser.SkipObjectResolution)
			if err == nil && buildLine(file) != "//go:build ignore" {
				facts.read(file)
			}
		}
	}
	return facts
}

func importOf(file *ast.File, path string) *ast.ImportSpec {
	if i := slices.IndexFunc(file.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == strconv.Quote(path) }); i >= 0 {
		return file.Imports[i]
	}
	return nil
}

// lastName gives the Name of pkg.Name, or of a plain name.
func lastName(expr ast.Expr) string {
	if selector, ok := expr.(*ast.SelectorExpr); ok {
		expr = selector.Sel
	}
	name, _ := expr.(*ast.Ident)
	return name.String()
}

func (f *suiteFacts) read(file *ast.File) {
	for _, declaration := range file.Decls {
		if general, ok := declaration.(*ast.GenDecl); ok && general.Tok == token.VAR {
			for _, spec := range general.Specs {
				value := spec.(*ast.ValueSpec)
				if pointer, ok := value.Type.(*ast.StarExpr); ok && lastName(pointer.X) == "Biloba" && (f.tab == "" || value.Names[0].Name == "b") {
					f.tab, f.tabFile = value.Names[0].Name, file
				}
			}
		}
	}
	function := ""
	ast.Inspect(file, func(n ast.Node) bool {
		if declared, ok := n.(*ast.FuncDecl); ok {
			function = declared.Name.Name
		}
		if call, ok := n.(*ast.CallExpr); ok {
			name := lastName(call.Fun)
			if f.calls[name] = true; name == "Main" && importOf(file, "github.com/onsi/biloba") != nil {
				f.mainFile = file
			}
			if name == "RunSpecs" && strings.HasPrefix(function, "Test") {
				f.suite = function
			}
			if name == "BilobaConfigTestIDAttribute" && len(call.Args) == 1 {
				if literal, ok := call.Args[0].(*ast.BasicLit); ok {
					f.testID, _ = strconv.Unquote(literal.Value)
				}
			}
		}
		return true
	})
}

// styleFor fits a spec that is to be saved at path into the package that is there.
func (j *recordJob) styleFor(path string) (record.Style, error) {
	pkg, err := inspectPackage(j.options.Dir)
	if err != nil {
		return record.Style{}, err
	}
	facts := inspectSuite(j.options.Dir)
	words := strings.FieldsFunc(strings.TrimSuffix(filepath.Base(path), "_test.go"), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	style := record.Style{Package: pkg.Name, Title: strings.Join(words, " "), TestID: facts.testID, Suite: facts.suite, Qualifier: pkg.Prefix}
	if j.options.StateFile != "" {
		style.StateFile = j.options.Relative(j.options.StateFile)
	}
	if j.kind == "test" || j.kind == "" && facts.mainFile != nil && facts.tab == "" {
		if pkg.tests["TestMain"] && facts.mainFile == nil {
			return style, errors.New("the package's TestMain does not call biloba.Main, which an ordinary Go test needs: add that, or use --style ginkgo")
		}
		name := "Test"
		for _, word := range words {
			letters := []rune(word)
			name += string(unicode.ToUpper(letters[0])) + string(letters[1:])
		}
		if name == "TestMain" {
			name += "Page"
		}
		style.Test, style.NeedsMain, style.Constraint = pkg.Free(name), facts.mainFile == nil, buildLine(facts.mainFile)
		return style, nil
	}
	if style.Constraint = pkg.Constraint; !pkg.HasRunSpecs {
		style.Suite, style.NeedsSuite = pkg.Free("TestBrowser"), true
	}
	if facts.tab != "" {
		style.Package, style.Tab, style.Constraint = facts.tabFile.Name.Name, facts.tab, buildLine(facts.tabFile)
		style.Waits, style.Realistic = facts.calls["BilobaConfigAutoWait"], facts.calls["BilobaConfigRealistic"]
		// A dot import is known to clash with nothing only where the suite has one too.
		style.Qualifier = func(name string) string {
			if spec := importOf(facts.tabFile, "github.com/onsi/"+strings.Replace(name, "ginkgo", "ginkgo/v2", 1)); spec != nil && spec.Name.String() == "." {
				return ""
			} else if style.Package != pkg.Name {
				return name + "."
			}
			return pkg.Prefix(name)
		}
	}
	return style, nil
}
