package record

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strconv"
	"strings"
)

// message is what js/record sends. Its Kind says which other fields it has.
type message struct {
	Kind string
	// ID is the same for all messages about one element of a document.
	ID int
	// Other is a second locator: what to hover over before a click, or where a drag ends.
	Locator, Other string
	Text           string
	Texts          []string
	// Secret marks a Text that is a password.
	Secret bool
	// Check is text, value, visible or hidden.
	Check string
	// Alert marks an effect that is an alert, and Arrived one in the document that an action led to.
	Alert, Arrived bool
	Checked        *bool
	// Options are those chosen in a select. Each has a Label, unless another shares it.
	Options   []struct{ Label, Value string }
	Multiple  bool
	Button    int
	Modifiers []string
	// At is a point in the element, and By the distance of a drag.
	At, By  []int
	Dropped bool
}

// code is Go source in pieces. Text from a page is always a piece of its own, so that it is quoted,
// and searched for passwords, in one place.
type code []piece

type piece struct {
	text string
	kind pieceKind
}

type pieceKind int

const (
	source pieceKind = iota
	// literal is the value of a string.
	literal
	// address is a literal that may start with the app's base URL.
	address
	// imported is a name from another package, such as gomega.Eventually.
	imported
)

func str(value string) code   { return code{{value, literal}} }
func urlOf(value string) code { return code{{value, address}} }
func use(name string) code    { return code{{name, imported}} }

// join strings together code, and strings of source that this package has written.
func join(parts ...any) (c code) {
	for _, part := range parts {
		if text, ok := part.(string); ok {
			part = code{{text, source}}
		}
		c = append(c, part.(code)...)
	}
	return c
}

// call writes a call of function, which is code or source.
func call(function any, args ...code) code { return join(function, "(", commas(args), ")") }

func commas(items []code) (c code) {
	for i, item := range items {
		if i > 0 {
			c = join(c, ", ")
		}
		c = join(c, item)
	}
	return c
}

var (
	constructors = strings.Fields("ByRole ByText ByTextContains ByTextMatching ByLabel ByLabelContains ByTestID ByCSS ByPlaceholder ByAltText ByTitle")
	refinements  = strings.Fields(`WithName WithNameContains WithNameMatching ContainingText NotContainingText Level Visible Within NotWithin
		Containing NotContaining And Or Not Nth First Last IgnoringCase Checked Disabled Expanded Pressed Selected`)
)

// parseLocator takes apart a locator that a document has written. It gives nil for anything but a chain of
// the locators' own methods with constant arguments, so that no other code can get into a spec.
func parseLocator(locator string) code {
	expr, err := parser.ParseExpr(locator)
	if err != nil {
		return nil
	}
	return locatorCode(expr)
}

func locatorCode(expr ast.Expr) code {
	called, ok := expr.(*ast.CallExpr)
	if !ok || called.Ellipsis.IsValid() {
		return nil
	}
	method, ok := called.Fun.(*ast.SelectorExpr)
	if !ok {
		return nil
	}
	var receiver code
	if root, ok := method.X.(*ast.Ident); ok && root.Name == "b" && slices.Contains(constructors, method.Sel.Name) {
		receiver = join("b")
	} else if slices.Contains(refinements, method.Sel.Name) {
		receiver = locatorCode(method.X)
	}
	args := make([]code, len(called.Args))
	for i, arg := range called.Args {
		if args[i] = argumentCode(arg); args[i] == nil {
			return nil
		}
	}
	if receiver == nil {
		return nil
	}
	return call(join(receiver, ".", method.Sel.Name), args...)
}

func argumentCode(expr ast.Expr) code {
	switch constant, ok := expr.(*ast.BasicLit); {
	case !ok:
		return locatorCode(expr)
	case constant.Kind == token.INT:
		return join(constant.Value)
	case constant.Kind == token.STRING:
		value, _ := strconv.Unquote(constant.Value) // The parser has checked it.
		return str(value)
	}
	return nil
}
