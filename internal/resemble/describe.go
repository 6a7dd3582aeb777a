package resemble

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

// Describe gives a value on one line, safe to print. It leaves out zero fields, and cuts what is
// long, deep or cyclic.
func Describe(value any) string { return text.Safe(render(reflect.ValueOf(value), 4, 1000)) }

func brief(v reflect.Value) string { return render(v, 2, 200) }

// render formats a value down to depth levels. It stops adding to a structure at about maxLen characters.
func render(v reflect.Value, depth, maxLen int) string {
	if own, ok := as[interface{ GomegaString() string }](v); ok && depth > 0 {
		return text.Clip(own.GomegaString(), maxLen)
	}
	if _, ok := as[matcher](v); ok {
		inner := deref(v)
		name := strings.TrimSuffix(inner.Type().Name(), "Matcher")
		if inner.Kind() != reflect.Struct {
			return name
		}
		return name + renderStructure(inner, depth, maxLen, false)
	}
	if err, ok := as[error](v); ok {
		return "error " + strconv.Quote(text.Clip(err.Error(), maxLen))
	}
	switch v = deref(v); {
	case !v.IsValid():
		return "nil"
	case isOpaque(v):
		written, _ := asText(v)
		return text.Clip(written, maxLen)
	case isText(v):
		return strconv.Quote(text.Clip(textOf(v), maxLen))
	case isStructure(v):
		return renderStructure(v, depth, maxLen, true)
	case v.CanFloat() && math.Abs(v.Float()) < 1e21 && v.Float() == math.Trunc(v.Float()):
		return strconv.FormatFloat(v.Float(), 'f', 0, 64)
	}
	return fmt.Sprint(v)
}

func renderStructure(v reflect.Value, depth, maxLen int, unexported bool) string {
	var parts []string
	add := func(label string, item reflect.Value) (more bool) {
		if depth <= 0 || maxLen <= 0 {
			parts = append(parts, "…")
			return false
		}
		part := label + render(item, depth-1, max(maxLen, 40))
		parts, maxLen = append(parts, part), maxLen-len(part)-2
		return true
	}
	switch v.Kind() {
	case reflect.Map:
		for _, key := range sortedKeys(v) {
			if !add(childPath("", key)+": ", v.MapIndex(key)) {
				break
			}
		}
	case reflect.Struct:
		for i, m := range members(v) {
			if !m.value.IsZero() && (unexported || v.Type().Field(i).IsExported()) && !add(m.key.String()+": ", m.value) {
				break
			}
		}
	default:
		for i := range v.Len() {
			if !add("", v.Index(i)) {
				break
			}
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	return "{" + strings.Join(parts, ", ") + "}"
}
