package vet

import (
	"go/ast"
	"go/constant"
	"go/types"
	"strings"
	"unicode/utf8"
)

// checkInput reports the numbers, keys and options that the pointer and the keyboard are sure to refuse.
func (in *inspection) checkInput(node *ast.CallExpr) {
	c := in.callOf(node)
	if c.CallExpr == nil || in.spreads(c) {
		return
	}
	switch c.on + "." + c.name {
	case "Pointer.MoveTo":
		in.requireNumbers(c, c.Args)
	case "Pointer.MoveToElement":
		for _, arg := range c.Args[1:] {
			if option := in.resolve(arg); option.on == tabType && option.name != "At" {
				in.report(arg, nil, "MoveToElement does not take the option %s. Hold it with KeyDown", show(arg))
			}
		}
	case tabType + ".DragBy", tabType + ".ScrollWheel":
		var params []ast.Expr
		for _, arg := range c.Args {
			if t := in.info.TypeOf(arg); !isValueOf(t, "InputOption") {
				params = append(params, arg)
			}
		}
		// With fewer than two, or with one that may be an option, it is not known which are the numbers.
		if n := len(params); n >= 2 && !mayHoldStringer(in.info.TypeOf(params[n-1])) && !mayHoldStringer(in.info.TypeOf(params[n-2])) {
			in.requireNumbers(c, params[n-2:])
		}
	case tabType + ".KeyDown", tabType + ".KeyUp":
		if !in.mayBeOneKey(c.Args[0]) {
			in.report(c.Args[0], nil, `%s takes one key, not %s. Write a Key such as biloba.Keys.Enter, one character, or a modifier such as Shift()`, c.name, show(c.Args[0]))
		}
	}
}

func (in *inspection) requireNumbers(c call, args []ast.Expr) {
	for _, arg := range args {
		t := in.info.TypeOf(arg).Underlying()
		if basic, ok := t.(*types.Basic); !types.IsInterface(t) && (!ok || basic.Info()&(types.IsInteger|types.IsFloat) == 0) {
			in.report(arg, nil, "%s takes two numbers of pixels, and %s is not a number", c.name, show(arg))
			return
		}
	}
}

func (in *inspection) mayBeOneKey(arg ast.Expr) bool {
	known := in.info.Types[arg]
	if known.Value != nil && known.Value.Kind() == constant.String {
		return utf8.RuneCountInString(strings.ReplaceAll(constant.StringVal(known.Value), "\r\n", "\n")) == 1
	}
	if basic, ok := known.Type.Underlying().(*types.Basic); ok {
		return basic.Info()&types.IsString != 0 || basic.Kind() == types.Int32
	}
	if isValueOf(known.Type, "InputOption") {
		option := in.resolve(arg)
		return option.on != tabType || option.name != "At"
	}
	return types.IsInterface(known.Type) || isValueOf(known.Type, "Key")
}
