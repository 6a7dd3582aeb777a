package vet

import (
	"go/ast"
	"go/constant"
	"slices"
	"strings"
)

const locatorType = "Locator"

// wordless are the calls that bring no text, name, label or pattern into a Locator, whatever their arguments.
var wordless = strings.Fields(`ByRole ByTestID ByCSS IgnoringCase Level Checked Disabled Expanded Pressed Selected Visible First Last Nth`)

// checkUnusedLocator reports a statement that only builds a Locator, as if loc.Visible() asserted or changed loc.
func (in *inspection) checkUnusedLocator(expr ast.Expr) {
	if in.callOf(expr).isBiloba() && isValueOf(in.info.TypeOf(expr), locatorType) {
		in.report(expr, nil, "%s does nothing: it only returns a new Locator. Keep the result, or give it to an action or an assertion", show(expr))
	}
}

// checkValues reports the constant patterns and durations, and the Locators, that the library is sure to refuse.
func (in *inspection) checkValues(node *ast.CallExpr) {
	c := in.callOf(node)
	if len(node.Args) == 0 || !c.isBiloba() && !c.isGomega() {
		return
	}
	if value := in.info.Types[c.Args[0]].Value; value != nil {
		switch c.on + "." + c.name {
		case "Biloba.ByTextMatching", "Locator.WithNameMatching":
			if strings.HasPrefix(strings.TrimPrefix(constant.StringVal(value), "^"), "(?i)") {
				in.report(c.Args[0], nil, "%s takes a JavaScript regular expression, in which (?i) is invalid. Use IgnoringCase()", c.name)
			}
		case "Clock.FastForward", "Clock.RunFor":
			if constant.Sign(value) < 0 {
				in.report(c.Args[0], nil, "%s cannot move the clock back. Use SetTime", c.name)
			}
		}
	}
	for _, arg := range c.Args {
		if in.ignoresCaseOfNothing(arg) {
			in.report(arg, nil, "IgnoringCase has no text, name, label or pattern to apply to in %s. Leave it out", show(arg))
		}
	}
}

// ignoresCaseOfNothing says whether expr is a whole Locator, with IgnoringCase and without words.
func (in *inspection) ignoresCaseOfNothing(expr ast.Expr) bool {
	ignores := false
	for c := in.resolve(expr); c.isBiloba() && slices.Contains(wordless, c.name); c = in.resolve(c.receiver) {
		if c.on != locatorType {
			return ignores
		}
		ignores = ignores || c.name == "IgnoringCase"
	}
	return false
}
