package biloba_fixture_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"reflect"
	"strconv"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// interpret evaluates Go source that is a chain of calls on b with literal arguments, such as a generated locator.
func interpret(tab *biloba.Biloba, source string) any {
	GinkgoHelper()
	tree, err := parser.ParseExpr(source)
	Expect(err).NotTo(HaveOccurred(), "%s is not Go", source)
	var evaluate func(ast.Expr) reflect.Value
	evaluate = func(node ast.Expr) reflect.Value {
		switch node := node.(type) {
		case *ast.Ident:
			Expect(node.Name).To(Equal("b"), source)
			return reflect.ValueOf(tab)
		case *ast.BasicLit:
			if node.Kind == token.INT {
				n, err := strconv.Atoi(node.Value)
				Expect(err).NotTo(HaveOccurred(), source)
				return reflect.ValueOf(n)
			}
			text, err := strconv.Unquote(node.Value)
			Expect(err).NotTo(HaveOccurred(), source)
			return reflect.ValueOf(text)
		}
		call := node.(*ast.CallExpr)
		method := call.Fun.(*ast.SelectorExpr)
		var args []reflect.Value
		for _, arg := range call.Args {
			args = append(args, evaluate(arg))
		}
		return evaluate(method.X).MethodByName(method.Sel.Name).Call(args)[0]
	}
	return evaluate(tree).Interface()
}

// exploredLine is a line of Explore, taken apart.
type exploredLine struct {
	// facts is what stands between the number and the frame or the locator.
	facts string
	// view and locator are Go.
	view, locator string
}

func exploredLines(output string) (lines []exploredLine) {
	GinkgoHelper()
	for text := range strings.SplitSeq(output, "\n") {
		if strings.HasPrefix(text, "… and ") {
			continue
		}
		rest, numbered := strings.CutPrefix(text, strconv.Itoa(len(lines)+1)+" ")
		facts, locator, found := strings.Cut(rest, "  ")
		Expect(numbered && found).To(BeTrue(), "malformed line: %s", text)
		facts, frames, inFrame := strings.Cut(facts, " in b.Frame(")
		line := exploredLine{facts, "b", locator}
		if inFrame {
			line.view = "b.Frame(" + frames
		}
		lines = append(lines, line)
	}
	return lines
}

// run gives the view and the locator that the line's Go builds.
func (l exploredLine) run(tab *biloba.Biloba) (*biloba.Biloba, biloba.Locator) {
	GinkgoHelper()
	return interpret(tab, l.view).(*biloba.Biloba), interpret(tab, l.locator).(biloba.Locator)
}

// expectEachUnique checks that each line's locator finds one element, and one that no other line's finds.
func expectEachUnique(tab *biloba.Biloba, lines []exploredLine) {
	GinkgoHelper()
	claim := `e => { const seen = window.explored ??= new Set(), fresh = !seen.has(e); seen.add(e); return fresh }`
	for _, line := range lines {
		view, locator := line.run(tab)
		Expect(view.InvokeWithEach(locator, claim)).To(Equal([]any{true}), "%s: %s", line.facts, line.locator)
	}
}
