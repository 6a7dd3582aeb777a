// Package doctest type-checks the Go examples in Markdown files.
package doctest

import (
	"errors"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
)

// Block is one fenced Go example.
type Block struct {
	File string
	Line int // of the first line of Code
	Code string
}

// Extract returns the Go blocks of a Markdown text, indented ones included.
func Extract(file, markdown string) []Block {
	var blocks []Block
	var fence string // what closes the block we are in
	var isGo bool
	for i, line := range strings.Split(markdown, "\n") {
		text := strings.TrimSpace(line)
		switch {
		case fence == "" && strings.HasPrefix(text, "```"):
			language := strings.TrimLeft(text, "`")
			fence = strings.TrimSuffix(text, language)
			if isGo = strings.TrimSpace(language) == "go"; isGo {
				blocks = append(blocks, Block{File: file, Line: i + 2})
			}
		case fence != "" && text == fence:
			fence, isGo = "", false
		case isGo:
			blocks[len(blocks)-1].Code += line + "\n"
		}
	}
	return blocks
}

// A block that is not a whole file may use these packages and variables without declaring them.
const (
	prelude = "prelude.go"
	imports = `package example
import (
	"bytes"; "context"; "encoding/json"; "errors"; "fmt"; "net/http"; "net/http/httptest"
	"os"; "path/filepath"; "strings"; "testing"; "time"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/chromedp"
	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)
`
	variables = `
//line ` + prelude + `:1
var b *biloba.Biloba
var server *httptest.Server
`
)

// Checker checks blocks against the packages of the current module. It is for one goroutine.
type Checker struct {
	fset     *token.FileSet
	importer types.Importer
}

// NewChecker returns a Checker, which builds each package the first time a block imports it.
func NewChecker() *Checker {
	fset := token.NewFileSet()
	return &Checker{fset: fset, importer: importer.ForCompiler(fset, "gc", openExportData)}
}

func openExportData(path string) (io.ReadCloser, error) {
	var stderr strings.Builder
	cmd := exec.Command("go", "list", "-export", "-f", "{{.Export}}", "--", path)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, stderr.String())
	}
	return os.Open(strings.TrimSpace(string(out)))
}

// Check reports the compile errors of a block, at their lines in the Markdown file. A block is a
// whole file, top-level declarations, or the statements of a function.
func (c *Checker) Check(block Block) error {
	file, err := c.parse(block)
	if err != nil {
		return err
	}
	var errs []error
	config := types.Config{Importer: c.importer, Error: func(err error) {
		var e types.Error
		if !errors.As(err, &e) || !c.harmless(e) {
			errs = append(errs, err)
		}
	}}
	_, _ = config.Check("example", c.fset, []*ast.File{file}, nil) // errs has every error
	return errors.Join(errs...)
}

// harmless is true of an unneeded import of the prelude, and of a block that declares its own b.
func (c *Checker) harmless(e types.Error) bool {
	if strings.HasPrefix(e.Msg, "\t") { // a note on the error before it
		return true
	}
	return c.fset.Position(e.Pos).Filename == prelude && !strings.HasPrefix(e.Msg, "could not import")
}

func (c *Checker) parse(block Block) (*ast.File, error) {
	code := fmt.Sprintf("//line %s:%d:1\n%s", block.File, block.Line, block.Code)
	if _, err := parser.ParseFile(c.fset, prelude, code, parser.PackageClauseOnly); err == nil {
		return parser.ParseFile(c.fset, prelude, code, 0)
	}
	file, err := parser.ParseFile(c.fset, prelude, imports+code+variables, 0)
	if err == nil || strings.HasPrefix(block.Code, "func ") {
		return file, err
	}
	return parser.ParseFile(c.fset, prelude, imports+"func _() {\n"+code+"}"+variables, 0)
}
