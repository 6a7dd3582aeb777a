package vet

import (
	"go/ast"
	"go/types"
	"slices"
)

// notOfOneElement has the matchers of a tab that Each refuses: their subject is a tab, a script or all matches.
var notOfOneElement = []string{
	"BeNetworkIdle", "BeSettled", "Each", "EachHaveInnerText", "EachHaveProperty", "EvaluateTo", "HaveCompleteDownload",
	"HaveCookie", "HaveCount", "HaveMadeRequest", "HaveSpawnedTab", "HaveTab", "HaveTitle", "HaveURL",
}

// checkMatcherArguments reports what Each and Capture are sure to refuse.
func (in *inspection) checkMatcherArguments(c call) {
	switch {
	case !c.isBiloba() || len(c.Args) == 0 || in.spreads(c):
	case c.on == tabType && c.name == "Each":
		for _, l := range in.leavesOf(c.Args[0], false) {
			if _, isAction := l.action(); isAction {
				in.report(l.at, nil, "%s is an action, and Each only checks. To act on every match, use ClickEach, SetPropertyForEach or InvokeOnEach", show(l.CallExpr))
			} else if l.pkg == gomegaPath || l.isBiloba() && (l.on != tabType || slices.Contains(notOfOneElement, l.name)) {
				in.report(l.at, nil, "%s is not an element matcher. Give Each one such as %s.BeVisible() or %[2]s.HaveText(expected)", show(l.CallExpr), show(c.receiver))
			}
		}
	case c.isCapture():
		switch in.info.TypeOf(c.Args[0]).Underlying().(type) {
		case *types.Pointer, *types.Interface:
		default:
			in.report(c.Args[0], nil, "Capture needs a pointer to a variable, and %s is none. Write %s(&variable)", show(c.Args[0]), show(c.Fun))
		}
		if len(c.Args) > 2 {
			in.report(c.CallExpr, nil, "wrong number of arguments (%d) for Capture. Write %s(&variable), or with one expected value after the pointer", len(c.Args), show(c.Fun))
		}
	}
}

func (c call) isCapture() bool { return c.isBiloba() && c.on == "" && c.name == "Capture" }

// checkNegatedCapture reports a Capture that is, or is the expected value of, a matcher that must fail.
func (in *inspection) checkNegatedCapture(l leaf) {
	candidates := []ast.Expr{l.at}
	if l.on == tabType {
		candidates = l.Args
	}
	for _, expr := range candidates {
		if c := in.resolve(expr); l.negated && c.isCapture() {
			in.report(expr, nil, "%s keeps only a value that matches, so negated it keeps nothing. Write Should, and put Not inside: %s(&variable, Not(expected))", show(c.CallExpr), show(c.Fun))
		}
	}
}
