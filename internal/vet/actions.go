package vet

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// action mirrors the library's signature type: how a dual action is called, after its selector.
type action struct {
	params []string
	// variadic actions repeat their last parameter, and with keys a leading Key marks the matcher.
	variadic, keys bool
	// modifiers and at say which InputOptions the action takes.
	modifiers, at bool
}

var pointing = action{modifiers: true, at: true}

// actions are the library's dual actions. A spec compares them with its source.
var actions = map[string]action{
	"Click": pointing, "DblClick": pointing, "MiddleClick": pointing, "RightClick": pointing, "Tap": pointing, "Hover": pointing,
	"Focus": {}, "Blur": {}, "ScrollIntoView": {},
	"ScrollWheel": {params: []string{"dx", "dy"}},
	"DragTo":      {params: []string{"target"}},
	"SetValue":    {params: []string{"value"}},
	"SetProperty": {params: []string{"property", "value"}},
	"SetUpload":   {params: []string{"paths..."}, variadic: true},
	"Type":        {params: []string{"keys..."}, variadic: true, keys: true, modifiers: true},
}

// limited are the other variadic methods of a tab that refuse some numbers of arguments.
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

// form is the set of things that a call of an action can be, going by its static types.
type form int

const (
	wrongCount  form = 0
	matcherForm form = 1 << iota
	immediateForm
	eitherForm = matcherForm | immediateForm
)

func (c call) action() (action, bool) {
	a, ok := actions[c.name]
	return a, ok && c.on == tabType
}

// formOf applies the library's rules to each way in which the arguments can turn out.
func (in *inspection) formOf(c call, a action) form {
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
		if a.modifiers && mayHoldStringer(t) {
			undecided++
		}
	}
	var forms form
	for count := len(params) - undecided; count <= len(params); count++ {
		switch {
		case count == len(a.params):
			forms |= matcherForm
		case count < len(a.params):
		case a.keys && isValueOf(params[0], "Key"):
			forms |= matcherForm
		case a.keys && mayHoldStringer(params[0]):
			forms |= eitherForm
		case a.variadic || count == len(a.params)+1:
			forms |= immediateForm
		}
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
	count := 0
	for _, arg := range c.Args {
		if !isValueOf(in.info.TypeOf(arg), "InputOption") {
			count++
		} else if option := in.resolve(arg); !a.modifiers || !a.at && option.on == tabType && option.name == "At" {
			in.report(arg, nil, "%s does not take the option %s. Leave it out", c.name, show(arg))
		}
	}
	if in.formOf(c, a) == wrongCount {
		in.report(node, nil, "wrong number of arguments (%d) for %s. Write %s, or Eventually(selector).Should(%s)",
			count, c.name, a.immediateUsage(c), a.matcherUsage(c))
	}
}

func (a action) immediateUsage(c call) string {
	return show(c.Fun) + "(" + strings.Join(slices.Concat([]string{"selector"}, a.params), ", ") + ")"
}

func (a action) matcherUsage(c call) string {
	return show(c.Fun) + "(" + strings.Join(a.params, ", ") + ")"
}
