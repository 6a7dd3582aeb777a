package vet

import (
	"go/ast"
	"go/types"

	"github.com/onsi/biloba/internal/action"
)

// limited has the variadic methods of a tab that are not dual actions, but refuse some numbers of arguments.
var limited = map[string]struct {
	least, most int // most is 0 where there is no limit
	usage       string
}{
	"A11yOutline":   {0, 1, "(), or with one selector"},
	"HaveAttribute": {1, 2, "(name), or with one expected value after the name"},
	"HaveProperty":  {1, 2, "(property), or with one expected value after the property"},
	"Press":         {1, 0, "(keys...), with text or biloba.Keys"},
	"Run":           {1, 2, "(script), or with one pointer for the result. JSFunc passes arguments"},
	"RunAsync":      {1, 2, "(script), or with one pointer for the result. JSFunc passes arguments"},
	"RunErr":        {1, 2, "(script), or with one pointer for the result. JSFunc passes arguments"},
}

// eitherForm is a call whose static types allow both forms.
const eitherForm = action.Matcher | action.Immediate

func (c call) action() (action.Signature, bool) {
	a, ok := action.Table[c.name]
	return a, ok && c.on == tabType
}

// formOf gives the forms that a call can have when it runs. An argument of an interface type may turn
// out to be an option, which does not count, or a Key, so each possibility is tried.
func (in *inspection) formOf(c call, a action.Signature) action.Form {
	if in.spreads(c) {
		return eitherForm
	}
	var params []types.Type
	undecided := 0
	for _, arg := range c.Args {
		t := in.info.TypeOf(arg)
		if isValueOf(t, "InputOption") {
			continue
		}
		params = append(params, t)
		if a.Modifiers && mayHoldStringer(t) {
			undecided++
		}
	}
	isKey := len(params) > 0 && isValueOf(params[0], "Key")
	mayBeKey := isKey || len(params) > 0 && mayHoldStringer(params[0])
	var forms action.Form
	for count := len(params) - undecided; count <= len(params); count++ {
		forms |= a.FormOf(count, isKey) | a.FormOf(count, mayBeKey)
	}
	return forms
}

func isValueOf(t types.Type, name string) bool {
	_, isPointer := types.Unalias(t).(*types.Pointer)
	return !isPointer && bilobaType(t) == name
}

// mayHoldStringer says whether t is an interface that an InputOption or a Key could be behind.
func mayHoldStringer(t types.Type) bool {
	methods, ok := t.Underlying().(*types.Interface)
	return ok && (methods.NumMethods() == 0 || methods.NumMethods() == 1 && methods.Method(0).Name() == "String")
}

// checkArguments reports the calls that the library is sure to refuse.
func (in *inspection) checkArguments(node *ast.CallExpr) {
	c := in.callOf(node)
	in.checkMatcherArguments(c)
	if c.on != tabType || in.spreads(c) {
		return
	}
	if limit, ok := limited[c.name]; ok && (len(c.Args) < limit.least || limit.most > 0 && len(c.Args) > limit.most) {
		in.report(node, nil, "wrong number of arguments (%d) for %s. Write %s%s", len(c.Args), c.name, show(c.Fun), limit.usage)
	}
	a, ok := c.action()
	if !ok {
		return
	}
	if c.name == "SetUpload" {
		in.checkUpload(c, a)
	}
	count := 0
	for _, arg := range c.Args {
		if !isValueOf(in.info.TypeOf(arg), "InputOption") {
			count++
		} else if option := in.resolve(arg); !a.Modifiers || !a.At && option.on == tabType && option.name == "At" {
			in.report(arg, nil, "%s does not take the option %s. Leave it out", c.name, show(arg))
		}
	}
	if in.formOf(c, a) == action.Invalid {
		in.report(node, nil, "wrong number of arguments (%d) for %s. Write %s, or Eventually(selector).Should(%s)",
			count, c.name, a.ImmediateUsage(show(c.Fun)), a.MatcherUsage(show(c.Fun)))
	}
}
