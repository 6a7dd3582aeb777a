package console

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

var formatDirective = regexp.MustCompile(`%[sdifoOc%]`)

// formatArguments joins the arguments as the console does, with the first as a format string.
func formatArguments(args []*runtime.RemoteObject) string {
	var parts []string
	if len(args) > 1 && wire.OrZero(args[0]).Type == runtime.RemoteObjectTypeString {
		format := describe(args[0])
		args = args[1:]
		parts = append(parts, formatDirective.ReplaceAllStringFunc(format, func(directive string) string {
			if directive == "%%" {
				return "%"
			}
			if len(args) == 0 {
				return directive
			}
			arg := args[0]
			if args = args[1:]; directive == "%c" {
				return ""
			}
			return describe(arg)
		}))
	}
	for _, arg := range args {
		parts = append(parts, describe(arg))
	}
	return strings.Join(parts, " ")
}

// DescribeException gives what was thrown as text. For an Error that includes the stack.
func DescribeException(details *runtime.ExceptionDetails) string {
	if details.Exception == nil {
		return details.Text
	}
	return text.Clip(describe(details.Exception), MaxText)
}

func describe(o *runtime.RemoteObject) string {
	o = wire.OrZero(o)
	switch {
	case o.Type == runtime.RemoteObjectTypeString:
		var s string
		if json.Unmarshal(o.Value, &s) != nil {
			return string(o.Value)
		}
		return s
	case o.Type == runtime.RemoteObjectTypeUndefined:
		return "undefined"
	case len(o.Value) > 0:
		return string(o.Value)
	case o.Preview == nil || o.Subtype != "" && o.Subtype != runtime.RemoteObjectSubtypeArray:
		return o.Description
	}
	var items []string
	for _, property := range o.Preview.Properties {
		property = wire.OrZero(property)
		item := property.Value
		if property.Type == runtime.PropertyPreviewTypeString {
			item = strconv.Quote(item)
		}
		if o.Subtype != runtime.RemoteObjectSubtypeArray {
			item = property.Name + ": " + item
		}
		items = append(items, item)
	}
	if o.Preview.Overflow {
		items = append(items, "…")
	}
	if o.Subtype == runtime.RemoteObjectSubtypeArray {
		return "[" + strings.Join(items, ", ") + "]"
	}
	return "{" + strings.Join(items, ", ") + "}"
}
