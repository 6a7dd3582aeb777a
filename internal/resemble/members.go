package resemble

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// member is a struct's field or a map's entry.
type member struct {
	key, value reflect.Value
	// tag is the name in a field's json tag.
	tag string
	// embedded marks a struct whose fields count as those of the struct around it.
	field, embedded bool
}

// members lists a struct's fields. Unexported ones are made readable, so that nothing below panics.
func members(v reflect.Value) []member {
	v = addressable(v)
	all := make([]member, v.NumField())
	for i := range all {
		f := v.Type().Field(i)
		value := reflect.NewAt(f.Type, v.Field(i).Addr().UnsafePointer()).Elem()
		tag, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		inner := deref(value)
		_, isMatcher := as[matcher](value)
		all[i] = member{reflect.ValueOf(f.Name), value, tag, true, f.Anonymous && tag == "" && inner.Kind() == reflect.Struct && !isOpaque(inner) && !isMatcher}
	}
	return all
}

func sortedKeys(m reflect.Value) []reflect.Value {
	return slices.SortedFunc(slices.Values(m.MapKeys()), func(x, y reflect.Value) int { return cmp.Compare(fmt.Sprint(x), fmt.Sprint(y)) })
}

// lookUp finds the counterpart of want in a map or struct. The value is invalid if there is none.
func lookUp(container reflect.Value, want member) (key, value reflect.Value) {
	key = want.key
	if key.Kind() == reflect.Interface {
		key = key.Elem()
	}
	if container.Kind() == reflect.Struct {
		if key.Kind() != reflect.String {
			return key, value
		}
		name := key.String()
		for _, fits := range []func(member) bool{
			func(m member) bool { return m.tag != "" && m.tag != "-" && m.tag == cmp.Or(want.tag, name) },
			func(m member) bool { return m.key.String() == name },
			func(m member) bool { return strings.EqualFold(m.key.String(), name) },
		} {
			if value = findField(container, fits, 8); value.IsValid() {
				break
			}
		}
		return key, value
	}
	if want.tag != "" {
		key = reflect.ValueOf(want.tag)
	}
	if key.IsValid() && key.Type().AssignableTo(container.Type().Key()) && container.MapIndex(key).IsValid() {
		return key, container.MapIndex(key)
	}
	anyCase := want.field || container.Type() == reflect.TypeFor[http.Header]()
	for _, other := range sortedKeys(container) {
		// JSON has only strings for keys, so 7 finds "7".
		if w, g := fmt.Sprint(key), fmt.Sprint(other); w == g || anyCase && strings.EqualFold(w, g) {
			return other, container.MapIndex(other)
		}
	}
	return key, value
}

func findField(v reflect.Value, fits func(member) bool, depth int) reflect.Value {
	all := members(v)
	if i := slices.IndexFunc(all, fits); i >= 0 {
		return all[i].value
	}
	for _, m := range all {
		if m.embedded && depth > 0 {
			if found := findField(deref(m.value), fits, depth-1); found.IsValid() {
				return found
			}
		}
	}
	return reflect.Value{}
}

var plainName = regexp.MustCompile(`^[\pL_$][\pL\pN_$-]*$`)

// childPath extends a path by a key.
func childPath(path string, key reflect.Value) string {
	switch key = deref(key); {
	case key.Kind() != reflect.String || !plainName.MatchString(key.String()):
		return path + "[" + brief(key) + "]"
	case path == "":
		return key.String()
	}
	return path + "." + key.String()
}
