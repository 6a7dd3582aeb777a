package vet

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/onsi/biloba/internal/action"
)

// negates has Gomega's assertion methods, and says which of them want the matcher to fail.
var negates = map[string]bool{"Should": false, "To": false, "ShouldNot": true, "ToNot": true, "NotTo": true}

// assertion is the Expect, Eventually or Consistently on which Should is called.
type assertion struct {
	poll    string   // Eventually, Consistently, or empty
	subject ast.Expr // nil if the call that names it cannot be found
}

// leaf is a matcher inside any number of Gomega's wrappers, such as And and Not.
type leaf struct {
	call
	at      ast.Expr
	negated bool
}

func (in *inspection) checkAssertion(node *ast.CallExpr) {
	c := in.callOf(node)
	negated, ok := negates[c.name]
	if !ok || !c.isGomega() || c.receiver == nil || len(c.Args) == 0 {
		return
	}
	a, leaves := in.assertionOf(c.receiver), in.leavesOf(c.Args[0], negated)
	for _, l := range leaves {
		in.checkActionMatcher(a, l)
		in.checkNegatedCapture(l)
		in.checkFullPage(a, l)
	}
	if a.poll != "" && a.subject != nil {
		in.checkPolled(a, leaves)
	}
}

// assertionOf follows a chain such as Eventually(x).WithTimeout(d) to its start.
func (in *inspection) assertionOf(expr ast.Expr) assertion {
	for c := in.resolve(expr); c.isGomega(); c = in.resolve(c.receiver) {
		name, hasOffset := strings.CutSuffix(c.name, "WithOffset")
		var a assertion
		switch name {
		case "Eventually", "Consistently":
			a.poll = name
		case "Expect", "Ω":
		default:
			continue
		}
		args := c.Args
		if hasOffset {
			args = args[1:]
		}
		if len(args) > 1 && hasMethod(in.info.TypeOf(args[0]), "Deadline") {
			args = args[1:] // A context may come before the subject.
		}
		if len(args) > 0 {
			a.subject = args[0]
		}
		return a
	}
	return assertion{}
}

func (in *inspection) leavesOf(expr ast.Expr, negated bool) []leaf {
	c := in.resolve(expr)
	if !c.isGomega() || !slices.ContainsFunc(c.Args, func(arg ast.Expr) bool { return isMatcher(in.info.TypeOf(arg)) }) {
		return []leaf{{c, expr, negated}}
	}
	var leaves []leaf
	for _, arg := range c.Args {
		if isMatcher(in.info.TypeOf(arg)) {
			leaves = append(leaves, in.leavesOf(arg, negated != (c.name == "Not"))...)
		}
	}
	return leaves
}

func (in *inspection) checkActionMatcher(a assertion, l leaf) {
	signature, ok := l.action()
	if !ok {
		return
	}
	switch form := in.formOf(l.call, signature); {
	case form == action.Immediate:
		in.report(l.at, in.dropSelector(a, l), "%s acts at once and returns nil, not a matcher. Write Eventually(selector).Should(%s), or call it as a statement",
			show(l.CallExpr), signature.MatcherUsage(show(l.Fun)))
	case form == action.Invalid || in.spreads(l.call):
	case l.negated:
		in.report(l.at, nil, "%s is an action: negated, it still acts whenever it can. Assert on the state, as in ShouldNot(%s.BeEnabled()) or ShouldNot(%[2]s.BeClickable())",
			show(l.CallExpr), show(l.receiver))
	case a.poll == "Consistently":
		in.report(l.at, nil, "%s is an action: Consistently repeats it on every poll. Write Eventually to act once, or assert on the state, as in Should(%s.BeClickable())",
			show(l.CallExpr), show(l.receiver))
	}
}

// dropSelector turns an immediate form into the matcher, if its selector only repeats the subject.
func (in *inspection) dropSelector(a assertion, l leaf) []analysis.SuggestedFix {
	if a.subject == nil || a.poll == "Consistently" || l.negated || ast.Unparen(l.at) != l.CallExpr {
		return nil
	}
	// Type and SetUpload would take the second of several arguments for the selector.
	if action.Table[l.name].Repeats() && len(l.Args) > 2 {
		return nil
	}
	selector := l.Args[0]
	_, isName := selector.(*ast.Ident)
	if !isName && in.info.Types[selector].Value == nil || types.ExprString(selector) != types.ExprString(a.subject) {
		return nil
	}
	end := l.Rparen
	if len(l.Args) > 1 {
		end = l.Args[1].Pos()
	}
	return []analysis.SuggestedFix{{Message: "Drop the repeated selector", TextEdits: []analysis.TextEdit{{Pos: selector.Pos(), End: end}}}}
}

// checkPolled reports a subject that is computed once, before the polling begins.
func (in *inspection) checkPolled(a assertion, leaves []leaf) {
	c := in.callOf(a.subject)
	if signature, ok := c.action(); ok {
		if !in.spreads(c) {
			in.report(a.subject, nil, "%s cannot poll %s: the selector is the subject. Write Eventually(selector).Should(%s)", a.poll, show(c.CallExpr), signature.MatcherUsage(show(c.Fun)))
		}
		return
	}
	// A tab's matcher asks the page on each poll, and a value that was read may be its selector.
	if !in.isReading(c) || slices.ContainsFunc(leaves, func(l leaf) bool { return l.on != "" }) {
		return
	}
	// Polling a pointer is fine, since what it points to can change. Whether it is nil cannot.
	if _, isPointer := in.info.TypeOf(a.subject).(*types.Pointer); isPointer &&
		slices.ContainsFunc(leaves, func(l leaf) bool { return !l.isGomega() || l.name != "BeNil" }) {
		return
	}
	better, edits := "a function that makes the call", []analysis.TextEdit(nil)
	switch {
	case c.signature.Results().Len() > 1:
	case c.signature.Params().Len() == 0 && in.callOf(c.receiver).CallExpr == nil:
		better, edits = show(c.Fun), []analysis.TextEdit{{Pos: c.Lparen, End: c.End()}}
	default:
		better = "func() any { return " + show(c.CallExpr) + " }"
		edits = []analysis.TextEdit{
			{Pos: c.Pos(), End: c.Pos(), NewText: []byte("func() any { return ")},
			{Pos: c.End(), End: c.End(), NewText: []byte(" }")},
		}
	}
	var fixes []analysis.SuggestedFix
	if edits != nil {
		fixes = []analysis.SuggestedFix{{Message: "Poll a function", TextEdits: edits}}
	}
	in.report(a.subject, fixes, "%s polls a value that never changes: %s is called only once. Pass %s", a.poll, show(c.CallExpr), better)
}

// isReading says whether c gives the state of the browser at one instant, and not a selector,
// a script, a view or a handle.
func (in *inspection) isReading(c call) bool {
	if !c.isBiloba() || c.on == "" || c.signature.Results().Len() == 0 {
		return false
	}
	if _, isLive := c.signature.Recv().Type().(*types.Pointer); !isLive {
		return in.isReading(in.callOf(c.receiver)) // As in b.Dialogs().MostRecent().
	}
	result := c.signature.Results().At(0).Type()
	switch result.Underlying().(type) {
	case *types.Pointer, *types.Signature:
		return false
	case *types.Basic:
		return bilobaType(result) == "" // XPath, JSFunc and JSVar are strings.
	}
	return !isMatcher(result) && bilobaType(result) != "Locator" && bilobaType(result) != "InputOption"
}
