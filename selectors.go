package biloba

import (
	"fmt"
	"reflect"

	"github.com/onsi/biloba/internal/text"
)

// query is a selector that has been checked.
type query struct {
	wire wireSelector
	// source is the selector as the user wrote it.
	source string
}

// wireSelector is the Selector of js/select.js.
type wireSelector struct {
	Kind  string `json:"kind"`
	Value string `json:"value"`
}

func (q *query) String() string { return "`" + text.Clip(q.source, 500) + "`" }

func (b *Biloba) newQuery(selector any) (*query, error) {
	if xpath, ok := selector.(XPath); ok {
		return &query{wireSelector{"xpath", string(xpath)}, string(xpath)}, nil
	}
	if value := reflect.ValueOf(selector); value.Kind() == reflect.String {
		return &query{wireSelector{"css", value.String()}, value.String()}, nil
	}
	return nil, fmt.Errorf("a selector is a CSS string, an XPath or a Locator, not %s", describeArgument(selector))
}

// describeArgument names a wrong argument without dumping it.
func describeArgument(arg any) string {
	switch reflect.ValueOf(arg).Kind() {
	case reflect.Invalid:
		return "nil"
	case reflect.Pointer, reflect.Func, reflect.Struct, reflect.Map, reflect.Chan:
		return fmt.Sprintf("a %T", arg)
	}
	return fmt.Sprintf("the %T %s", arg, text.Clip(fmt.Sprintf("%#v", arg), 80))
}
