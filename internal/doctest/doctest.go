// Package doctest checks Markdown pages: their Go examples must compile, and their relative links
// must resolve.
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
	Line int // the line of File on which Code starts
	Code string
}

// Extract returns the Go blocks of a Markdown text, indented ones included. It leaves out a block
// whose opening fence says "go fragment": that marks an excerpt of the library's own source, which
// cannot compile on its own.
func Extract(file, markdown string) []Block {
	var blocks []Block
	for _, block := range fencedBlocks(markdown) {
		if block.info == "go" {
			blocks = append(blocks, Block{File: file, Line: block.start + 1, Code: strings.Join(block.lines, "\n") + "\n"})
		}
	}
	return blocks
}

// A fencedBlock is a code block in any language.
type fencedBlock struct {
	info  string // what follows the backticks of the opening fence
	start int    // the index in the page of the first of lines
	lines []string
}

func fencedBlocks(markdown string) []fencedBlock {
	var blocks []fencedBlock
	var fence string // the backticks that will close the current block, or "" outside a block
	for i, line := range strings.Split(markdown, "\n") {
		text := strings.TrimSpace(line)
		switch {
		case fence == "" && strings.HasPrefix(text, "```"):
			info := strings.TrimLeft(text, "`")
			fence = strings.TrimSuffix(text, info)
			blocks = append(blocks, fencedBlock{info: strings.TrimSpace(info), start: i + 1})
		case fence != "" && text == fence:
			fence = ""
		case fence != "":
			current := &blocks[len(blocks)-1]
			current.lines = append(current.lines, line)
		}
	}
	return blocks
}

// A block that is not a whole file may use these packages and variables without declaring them.
const (
	prelude = "prelude.go"
	imports = `package example
import (
	"bytes"; "context"; "encoding/json"; "errors"; "fmt"; "io"; "log/slog"; "net/http"; "net/http/httptest"
	"net/url"; "os"; "path/filepath"; "strings"; "testing"; "time"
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

// Checker checks blocks against the packages of the current module. It is not safe for concurrent use.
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
	_, _ = config.Check("example", c.fset, []*ast.File{file}, nil) // The Error callback has collected every error.
	return errors.Join(errs...)
}

// harmless reports whether an error comes from the code that parse adds around a block: an import
// that the block does not use, or a variable such as b that the block declares too.
func (c *Checker) harmless(e types.Error) bool {
	if strings.HasPrefix(e.Msg, "\t") { // go/types indents a note that continues the previous error.
		return true
	}
	return c.fset.Position(e.Pos).Filename == prelude && !strings.HasPrefix(e.Msg, "could not import")
}

// parse tries the block as a whole file, then as top-level declarations, then as a function's body.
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
