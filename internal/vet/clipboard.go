package vet

import (
	"go/ast"
	"go/constant"
)

// checkPaste reports a Paste of no text, which the library refuses.
func (in *inspection) checkPaste(node *ast.CallExpr) {
	c := in.callOf(node)
	if c.on != tabType || c.name != "Paste" || len(c.Args) != 1 {
		return
	}
	if value := in.info.Types[c.Args[0]].Value; value != nil && value.Kind() == constant.String && constant.StringVal(value) == "" {
		in.report(node, nil, `Paste needs some text. To paste what the clipboard holds, write %s.Press(%[1]s.Ctrl(), "v")`, show(c.receiver))
	}
}
