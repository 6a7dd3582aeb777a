package match

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/onsi/gomega/format"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/text"
)

// Describe prints a value, or a matcher much as it was written: ContainSubstring("/api").
func Describe(expected any) string {
	if equal, ok := expected.(equalMatcher); ok {
		expected = equal.expected
	}
	if printable, ok := expected.(format.GomegaStringer); ok {
		return printable.GomegaString()
	}
	value := reflect.Indirect(reflect.ValueOf(expected))
	if _, isMatcher := expected.(types.GomegaMatcher); !isMatcher || value.Kind() != reflect.Struct {
		if value.Kind() == reflect.String {
			return fmt.Sprintf("%q", text.Clip(value.String(), 200))
		}
		return text.Clip(fmt.Sprintf("%v", expected), 200)
	}
	var arguments []string
	for i := range value.NumField() {
		field := value.Field(i)
		switch {
		case !field.CanInterface() || field.IsZero() || field.Kind() == reflect.Func:
		case field.Kind() == reflect.Slice && field.Type().Elem().Kind() == reflect.Interface:
			for j := range field.Len() {
				arguments = append(arguments, Describe(field.Index(j).Interface()))
			}
		default:
			arguments = append(arguments, Describe(field.Interface()))
		}
	}
	return strings.TrimSuffix(value.Type().Name(), "Matcher") + "(" + strings.Join(arguments, ", ") + ")"
}

// DescribeArgument names a wrong argument without dumping it.
func DescribeArgument(arg any) string {
	switch reflect.ValueOf(arg).Kind() {
	case reflect.Invalid:
		return "nil"
	case reflect.Pointer, reflect.Func, reflect.Struct, reflect.Map, reflect.Chan:
		return fmt.Sprintf("a %T", arg)
	}
	return fmt.Sprintf("the %T %s", arg, text.Clip(fmt.Sprintf("%#v", arg), 80))
}
