package vet

import (
	"go/ast"
)

// checkStateUse finds, among a block's statements, a saved state that nothing receives, and one that
// is restored only to be cleaned away.
func (in *inspection) checkStateUse(block *ast.BlockStmt) {
	var previous call
	for _, statement := range block.List {
		var c call
		if expr, ok := statement.(*ast.ExprStmt); ok {
			c = in.callOf(expr.X)
		}
		switch {
		case !c.isBiloba():
			c = call{}
		case c.name == "SaveState" || c.name == "ReadState":
			in.report(c, nil, "%s does nothing: it only returns a State. Keep that, and give it to RestoreState", show(c.CallExpr))
		case c.name == "Prepare" && previous.name == "RestoreState" && c.receiver != nil && show(c.receiver) == show(previous.receiver) && !in.keepsState():
			in.report(previous, nil, "%s is undone by the Prepare that follows it. Call Prepare first", show(previous.CallExpr))
		}
		previous = c
	}
}

// keepsState says whether the package asks anywhere for state to outlast Prepare.
func (in *inspection) keepsState() bool {
	for _, object := range in.info.Uses {
		if object.Name() == "BilobaConfigKeepState" {
			return true
		}
	}
	return false
}
