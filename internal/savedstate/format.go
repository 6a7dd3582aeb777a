package savedstate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/onsi/biloba/internal/text"
)

// Encode writes the state as JSON, with its version.
func (s State) Encode() ([]byte, error) {
	if s.Version == 0 {
		return nil, errEmpty
	}
	return json.Marshal(s)
}

// Decode reads a state, and refuses one that is damaged or has an unknown version. A key that the
// format lacks is left for Warnings.
func Decode(data []byte) (State, error) {
	s, err := decode(data)
	if err != nil {
		return State{}, fmt.Errorf("biloba: %w", err)
	}
	return s, nil
}

// DecodeFile is Decode for the content of a file that a person may have edited. It also refuses a
// key that the format lacks, and text in a legacy encoding.
func DecodeFile(path string, data []byte) (State, error) {
	s, err := decode(data)
	if decoded, _ := text.ToUTF8(data); err == nil && !utf8.Valid(decoded) {
		err = errors.New("the saved state is neither UTF-8 nor UTF-16: save it as UTF-8")
	}
	if err == nil && len(s.unknown) > 0 {
		err = errors.New(strings.Join(text.Few(s.unknown, maxWarnings), "\n"))
	}
	if err != nil {
		return State{}, fmt.Errorf("biloba: %s: %w", path, err)
	}
	return s, nil
}

func decode(data []byte) (State, error) {
	var head struct{ Version json.RawMessage }
	data, err := text.ToUTF8(data)
	if err == nil {
		err = json.Unmarshal(data, &head)
	}
	if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
		err = fmt.Errorf("line %d: %w", 1+bytes.Count(data[:max(0, syntax.Offset-1)], []byte("\n")), err)
	}
	if err != nil {
		return State{}, fmt.Errorf("this is not a saved state: %w", err)
	}
	var s State
	var format any
	switch string(head.Version) {
	case "":
		return State{}, errors.New("this is not a saved state: it has no version")
	case "1":
		format = &s.version1
	case "2":
		format = &s
	default:
		return State{}, fmt.Errorf("the saved state has the unknown version %s; this release reads versions 1 to %d", head.Version, version)
	}
	if err = json.Unmarshal(data, format); err == nil {
		s.unknown = append(unknownKeys(data, reflect.TypeOf(format), ""), s.unknownPolicies()...)
		err = s.check()
	}
	if err != nil {
		return State{}, fmt.Errorf("the saved state is damaged: %w", err)
	}
	return s, nil
}

var webOrigin = regexp.MustCompile(`^https?://[^/?#\s]+$`)

func (s State) check() error {
	for _, origin := range s.origins() {
		if !webOrigin.MatchString(origin) {
			return fmt.Errorf("%q is not an origin", origin)
		}
		for _, item := range s.LocalStorage[origin] {
			if !bytes.HasPrefix(item[0], []byte(`"`)) || !bytes.HasPrefix(item[1], []byte(`"`)) {
				return fmt.Errorf("an item of %q is not a pair of strings", origin)
			}
		}
		if err := checkDatabases(s.IndexedDB[origin]); err != nil {
			return fmt.Errorf("the IndexedDB of %s: %w", origin, err)
		}
	}
	return nil
}

// unknownPolicies describes each sameSite that Chrome would pass over.
func (s State) unknownPolicies() (found []string) {
	for _, c := range s.Cookies {
		if !slices.Contains([]string{"", "Strict", "Lax", "None"}, c.SameSite) {
			found = append(found, fmt.Sprintf("the cookie %q has the unknown sameSite %q; it must be Strict, Lax or None", c.Name, c.SameSite))
		}
	}
	return found
}

// unknownKeys describes each key that json.Unmarshal passed over when it read data into a t.
func unknownKeys(data []byte, t reflect.Type, path string) (found []string) {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	var items []json.RawMessage
	if t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Struct && json.Unmarshal(data, &items) == nil {
		for i, item := range items {
			found = append(found, unknownKeys(item, t.Elem(), fmt.Sprintf("%s[%d]", path, i))...)
		}
	}
	var members map[string]json.RawMessage
	if t.Kind() != reflect.Struct && t.Kind() != reflect.Map || json.Unmarshal(data, &members) != nil {
		return found
	}
	names, types := fieldsOf(t)
	for _, key := range slices.Sorted(maps.Keys(members)) {
		if t.Kind() == reflect.Map {
			found = append(found, unknownKeys(members[key], t.Elem(), fmt.Sprintf("%s[%q]", path, key))...)
		} else if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, key) }); i >= 0 {
			found = append(found, unknownKeys(members[key], types[i], path+"."+names[i])...)
		} else {
			found = append(found, fmt.Sprintf("the saved state has the unknown key %q%s; the keys there are %s",
				key, strings.Replace(path, ".", " in ", 1), strings.Join(names, ", ")))
		}
	}
	return found
}

// fieldsOf lists the JSON keys of a struct, and their types.
func fieldsOf(t reflect.Type) (names []string, types []reflect.Type) {
	if t.Kind() != reflect.Struct {
		return nil, nil
	}
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
			names, types = append(names, name), append(types, field.Type)
		}
	}
	return names, types
}
