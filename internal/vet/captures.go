package vet

import (
	"go/ast"
	"go/constant"
	"go/types"
	"strings"
)

// checkCaptureArguments reports the values that SetMedia and CaptureScreenshotOf refuse.
func (in *inspection) checkCaptureArguments(node *ast.CallExpr) {
	c := in.callOf(node)
	if c.on != tabType || len(c.Args) != 1 {
		return
	}
	switch arg := c.Args[0]; c.name {
	case "SetMedia":
		value := in.info.Types[arg].Value
		if value == nil || value.Kind() != constant.String {
			return
		}
		if kind := strings.ToLower(constant.StringVal(value)); kind != "print" && kind != "screen" {
			in.report(arg, nil, `SetMedia does not take %s. Write "print" or "screen"`, show(arg))
		}
	case "CaptureScreenshotOf":
		if option := in.resolve(arg); option.isBiloba() && (option.name == "Mask" || option.name == "Tolerance") {
			in.report(arg, nil, "CaptureScreenshotOf does not take the option %s. Write a selector or FullPage()", show(arg))
		}
	}
}

// checkFullPage reports a check of a full page whose subject is a selector or a frame.
func (in *inspection) checkFullPage(a assertion, l leaf) {
	if l.on != tabType || l.name != "HaveScreenshot" || a.subject == nil {
		return
	}
	t, made := in.info.TypeOf(a.subject), in.resolve(a.subject)
	basic, _ := t.Underlying().(*types.Basic)
	isSelector := basic != nil && basic.Info()&types.IsString != 0 || bilobaType(t) == "Locator"
	if !isSelector && (made.on != tabType || made.name != "Frame") {
		return
	}
	for _, arg := range l.Args {
		if option := in.resolve(arg); option.isBiloba() && option.name == "FullPage" {
			in.report(arg, nil, "FullPage is for a tab, not for %s. Make the tab the subject, or leave it out", show(a.subject))
		}
	}
}
