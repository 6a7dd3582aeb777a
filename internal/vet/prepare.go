package vet

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// checkPrepare reports a suite that connects and never prepares. It sees one package, so it says
// nothing where another package has the means to call Prepare.
func (in *inspection) checkPrepare() {
	var connects []*ast.CallExpr
	isSuite := false
	for _, file := range in.pass.Files {
		for node := range ast.Preorder(file) {
			if in.mayPrepare(node) {
				return
			}
			if node, ok := node.(*ast.CallExpr); ok {
				switch c := in.callOf(node); {
				case c.isBiloba() && c.name == "ConnectToChrome":
					connects = append(connects, node)
					isSuite = isSuite || strings.HasSuffix(in.lineOf(node.Pos()).file, "_test.go")
				case within(c.pkg, ginkgoPath) && c.name == "RunSpecs":
					isSuite = true
				}
			}
		}
	}
	if isSuite && len(connects) > 0 {
		in.report(connects[0], nil, "this suite never calls Prepare, so specs inherit each other's state and failures have no screenshots. Add BeforeEach(func() { b.Prepare() }, OncePerOrdered)")
	}
}

// mayPrepare says whether node mentions Prepare, or shares a tab with another package.
func (in *inspection) mayPrepare(node ast.Node) bool {
	name, ok := node.(*ast.Ident)
	if !ok {
		return false
	}
	switch object := in.info.ObjectOf(name).(type) {
	case *types.Var:
		if !holdsTab(object.Type()) || object.Pkg() == nil || object.Pkg().Path() == bilobaPath {
			return false
		}
		importable := object.Exported() && object.Parent() == in.pass.Pkg.Scope() && !strings.HasSuffix(in.pass.Pkg.Name(), "_test")
		return importable || object.Pkg() != in.pass.Pkg
	case *types.Func:
		signature := object.Signature()
		if receiver := signature.Recv(); receiver != nil && object.Name() == "Prepare" && signature.Params().Len() == 0 {
			return bilobaType(receiver.Type()) == tabType || types.IsInterface(receiver.Type())
		}
		if object.Pkg() == nil || object.Pkg() == in.pass.Pkg || object.Pkg().Path() == bilobaPath {
			return false
		}
		return slices.ContainsFunc(slices.Collect(signature.Params().Variables()), func(v *types.Var) bool { return holdsTab(v.Type()) })
	}
	return false
}

// holdsTab says whether t is a tab, or a way to get one.
func holdsTab(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return holdsTab(t.Elem())
	case *types.Slice:
		return holdsTab(t.Elem())
	case *types.Signature:
		return t.Results().Len() == 1 && holdsTab(t.Results().At(0).Type())
	}
	return bilobaType(t) == tabType || types.IsInterface(t) && hasMethod(t, "Prepare")
}
