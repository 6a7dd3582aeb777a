package vet

import (
	"go/ast"
	"go/types"

	"github.com/onsi/biloba/internal/action"
)

// checkUpload reports each file of a call of SetUpload whose type the library is sure to refuse.
func (in *inspection) checkUpload(c call, a action.Signature) {
	files := c.Args
	if in.formOf(c, a) == action.Immediate {
		files = files[1:]
		if bilobaType(in.info.TypeOf(c.Args[0])) == "File" {
			in.report(c.Args[0], nil, "SetUpload takes this File for the selector. Put a selector first or, for the matcher, all the files in one slice")
		}
	}
	for _, file := range files {
		in.checkUploaded(file)
	}
}

func (in *inspection) checkUploaded(file ast.Expr) {
	t := in.info.TypeOf(file)
	if t == nil || isValueOf(t, "InputOption") {
		return
	}
	item := t
	if slice, ok := types.Unalias(t).(*types.Slice); ok {
		item = slice.Elem()
	}
	if !types.IsInterface(item) && !isValueOf(item, "File") && !types.Identical(types.Default(item), types.Typ[types.String]) && item != types.Typ[types.Invalid] {
		in.report(file, nil, "SetUpload cannot upload %s. Give a path, or a biloba.File with a Name and its Content", show(file))
	}
}
