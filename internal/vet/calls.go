package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/typeutil"
)

const (
	bilobaPath = "github.com/onsi/biloba"
	gomegaPath = "github.com/onsi/gomega"
	ginkgoPath = "github.com/onsi/ginkgo/v2"
	tabType    = "Biloba"
)

// call is a call of a declared function or method. The zero value stands for any other expression.
type call struct {
	*ast.CallExpr
	signature *types.Signature
	pkg, name string
	// on names the type that declares a method, and receiver is what the method is called on.
	on       string
	receiver ast.Expr
}

func (in *inspection) callOf(expr ast.Expr) call {
	node, ok := ast.Unparen(expr).(*ast.CallExpr)
	if !ok {
		return call{}
	}
	fn, ok := typeutil.Callee(in.info, node).(*types.Func)
	if !ok || fn.Pkg() == nil {
		return call{}
	}
	c := call{CallExpr: node, signature: fn.Signature(), pkg: fn.Pkg().Path(), name: fn.Name()}
	if receiver := c.signature.Recv(); receiver != nil {
		selector, ok := ast.Unparen(node.Fun).(*ast.SelectorExpr)
		if !ok || in.info.Selections[selector] == nil || in.info.Selections[selector].Kind() != types.MethodVal {
			return call{}
		}
		c.on, c.receiver = bilobaType(receiver.Type()), selector.X
	}
	return c
}

// resolve is callOf, but also sees through local variables that never change.
func (in *inspection) resolve(expr ast.Expr) call {
	if name, ok := ast.Unparen(expr).(*ast.Ident); ok {
		if value := in.values[in.info.Uses[name]]; value != nil {
			return in.resolve(value)
		}
	}
	return in.callOf(expr)
}

func (c call) isBiloba() bool { return c.pkg == bilobaPath && token.IsExported(c.name) }

func (c call) isGomega() bool { return within(c.pkg, gomegaPath) }

func within(path, root string) bool { return strings.HasPrefix(path+"/", root+"/") }

// spreads says whether the arguments are unknown until the call runs, as in f(args...) and f(g()).
func (in *inspection) spreads(c call) bool {
	if len(c.Args) == 1 {
		if _, ok := in.info.TypeOf(c.Args[0]).(*types.Tuple); ok {
			return true
		}
	}
	return c.Ellipsis.IsValid()
}

// bilobaType names the type of Biloba's that t is or points to, or is empty.
func bilobaType(t types.Type) string {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == bilobaPath {
		return named.Obj().Name()
	}
	return ""
}

func hasMethod(t types.Type, name string) bool {
	if t == nil {
		return false
	}
	found, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	_, ok := found.(*types.Func)
	return ok
}

func isMatcher(t types.Type) bool {
	return hasMethod(t, "Match") && hasMethod(t, "NegatedFailureMessage")
}

// show gives an expression for a message, on one line.
func show(expr ast.Expr) string {
	return strings.Join(strings.Split(types.ExprString(expr), "\n"), " ")
}

// fixedValues finds the local variables that keep the value they are declared with.
func fixedValues(pass *analysis.Pass) map[types.Object]ast.Expr {
	values := map[types.Object]ast.Expr{}
	var changed []ast.Expr
	declare := func(target, value ast.Expr) {
		if name, ok := target.(*ast.Ident); ok {
			if object := pass.TypesInfo.Defs[name]; object != nil && object.Parent() != pass.Pkg.Scope() {
				values[object] = value
			}
		}
	}
	for _, file := range pass.Files {
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.AssignStmt:
				changed = append(changed, node.Lhs...)
				for i := 0; len(node.Lhs) == len(node.Rhs) && i < len(node.Lhs); i++ {
					declare(node.Lhs[i], node.Rhs[i])
				}
			case *ast.ValueSpec:
				for i := 0; len(node.Names) == len(node.Values) && i < len(node.Names); i++ {
					declare(node.Names[i], node.Values[i])
				}
			case *ast.RangeStmt:
				changed = append(changed, node.Key, node.Value)
			case *ast.UnaryExpr:
				changed = append(changed, node.X)
			}
		}
	}
	for _, expr := range changed {
		if name, ok := ast.Unparen(expr).(*ast.Ident); ok {
			delete(values, pass.TypesInfo.Uses[name])
		}
	}
	return values
}
