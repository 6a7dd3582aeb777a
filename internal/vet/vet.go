// Package vet finds the mistakes that Biloba's API lets past the compiler.
package vet

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/onsi/biloba/internal/action"
)

// ignoreComment silences the findings on its line, for specs that make a mistake on purpose.
const ignoreComment = "//biloba:ignore"

// Analyzer is the checker. It uses no facts, so dependencies are never parsed.
var Analyzer = &analysis.Analyzer{
	Name: "biloba",
	Doc: `find misuse of Biloba that compiles

It reports a matcher that is thrown away, an immediate action used as a matcher, a poll of a
value that was read once, an action that is negated or under Consistently, wrong arguments,
and a suite that never calls Prepare.`,
	URL: "https://github.com/onsi/biloba/blob/master/docs/vet.md",
	Run: run,
}

// inspection is the check of one package.
type inspection struct {
	pass *analysis.Pass
	info *types.Info
	// values holds the expression of each local variable that is given a value only once.
	values  map[types.Object]ast.Expr
	ignored map[line]bool
}

type line struct {
	file   string
	number int
}

func run(pass *analysis.Pass) (any, error) {
	in := &inspection{pass: pass, info: pass.TypesInfo, values: fixedValues(pass), ignored: map[line]bool{}}
	for _, file := range pass.Files {
		for _, group := range file.Comments {
			for _, comment := range group.List {
				if strings.HasPrefix(comment.Text+" ", ignoreComment+" ") {
					in.ignored[in.lineOf(comment.Pos())] = true
				}
			}
		}
		ast.Inspect(file, in.visit)
	}
	in.checkPrepare()
	return nil, nil
}

func (in *inspection) visit(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.BlockStmt:
		in.checkStateUse(node)
	case *ast.ExprStmt:
		in.checkDiscarded(node.X)
		in.checkUnusedLocator(node.X)
	case *ast.DeferStmt:
		in.checkDiscarded(node.Call)
	case *ast.GoStmt:
		in.checkDiscarded(node.Call)
	case *ast.AssignStmt:
		for i, value := range node.Rhs {
			if name, ok := node.Lhs[i].(*ast.Ident); ok && name.Name == "_" {
				in.checkDiscarded(value)
			}
		}
	case *ast.ValueSpec:
		for i, value := range node.Values {
			// With a type, the declaration is there to make the compiler check that type.
			if node.Type == nil && node.Names[i].Name == "_" {
				in.checkDiscarded(value)
			}
		}
	case *ast.CallExpr:
		in.checkArguments(node)
		in.checkInput(node)
		in.checkValues(node)
		in.checkCaptureArguments(node)
		in.checkPaste(node)
		in.checkAssertion(node)
	}
	return true
}

func (in *inspection) lineOf(pos token.Pos) line {
	position := in.pass.Fset.Position(pos)
	return line{position.Filename, position.Line}
}

func (in *inspection) report(at ast.Node, fixes []analysis.SuggestedFix, format string, args ...any) {
	if !in.ignored[in.lineOf(at.Pos())] {
		in.pass.Report(analysis.Diagnostic{Pos: at.Pos(), End: at.End(), Message: fmt.Sprintf(format, args...), SuggestedFixes: fixes})
	}
}

// checkDiscarded judges an expression whose value nothing receives.
func (in *inspection) checkDiscarded(expr ast.Expr) {
	c := in.callOf(expr)
	if !c.isBiloba() || !isMatcher(in.info.TypeOf(expr)) {
		return
	}
	if signature, ok := c.action(); ok {
		if in.formOf(c, signature) == action.Matcher {
			in.report(expr, nil, "%s does nothing: this form only returns a matcher. Write %s to act now, or Eventually(selector).Should(%s)",
				show(expr), signature.ImmediateUsage(show(c.Fun)), signature.MatcherUsage(show(c.Fun)))
		}
		return
	}
	// A refinement such as WithMethod may change a matcher that a variable still holds.
	for root := c; root.on != "" && root.on != tabType; {
		if root = in.callOf(root.receiver); !root.isBiloba() {
			return
		}
	}
	in.report(expr, nil, "%s checks nothing: it only returns a matcher. Write Eventually(subject).Should(%[1]s)", show(expr))
}
