package secret

import (
	"html"
	"reflect"
	"regexp"
	"strings"
)

// Text gives s without the known secrets, and without those that Scan finds in it.
func (v *Vault) Text(s string) string {
	v.Scan(s)
	return v.replace(s, false)
}

// Name is Text for the name of a spec or a file, or a command. It leaves the secrets that could be there
// by chance, so that a spec which types the password "apples" keeps that word in its name.
func (v *Vault) Name(s string) string {
	v.Scan(s)
	return v.replace(s, true)
}

// Struct redacts, in place, every string in the exported fields, slices and map values that pointer leads
// to. It scans them all first. Bytes are left alone, so text must be held as strings. A field's tag can
// choose another treatment than that of Text:
//
//	redact:"name"  as Name
//	redact:"html"  a snapshot, of which only the text and the attributes' values change
//	redact:"-"     none, for a constant
func (v *Vault) Struct(pointer any) {
	walk(reflect.ValueOf(pointer), "", func(s, tag string) string {
		if tag != "html" {
			v.Scan(s)
		}
		return s
	})
	m := markup{v, map[string]string{}}
	done := map[string]string{} // Snapshots share most of their pieces.
	walk(reflect.ValueOf(pointer), "", func(s, tag string) string {
		if tag == "html" {
			if _, known := done[s]; !known {
				done[s] = m.document(s)
			}
			return done[s]
		}
		return v.replace(s, tag == "name")
	})
}

func walk(value reflect.Value, tag string, change func(s, tag string) string) {
	// What a map or an interface holds can be changed only as a copy.
	changed := func(held reflect.Value) reflect.Value {
		copied := reflect.New(held.Type()).Elem()
		copied.Set(held)
		walk(copied, tag, change)
		return copied
	}
	switch value.Kind() {
	case reflect.String:
		value.SetString(change(value.String(), tag))
	case reflect.Pointer:
		walk(value.Elem(), tag, change)
	case reflect.Interface:
		if !value.IsNil() {
			value.Set(changed(value.Elem()))
		}
	case reflect.Slice, reflect.Array:
		for i := 0; i < value.Len() && value.Type().Elem().Kind() != reflect.Uint8; i++ {
			walk(value.Index(i), tag, change)
		}
	case reflect.Map:
		for _, key := range value.MapKeys() {
			value.SetMapIndex(key, changed(value.MapIndex(key)))
		}
	case reflect.Struct:
		for i := range value.NumField() {
			if field := value.Type().Field(i); field.IsExported() && field.Tag.Get("redact") != "-" {
				walk(value.Field(i), field.Tag.Get("redact"), change)
			}
		}
	default:
	}
}

// markup redacts snapshots. In those, "<", ">" and quotes are escaped everywhere but in style sheets, and
// every attribute has a value in double quotes.
type markup struct {
	vault *Vault
	// sheets has the style sheets so far, since most snapshots repeat them.
	sheets map[string]string
}

var (
	// shownAttribute matches the attributes that hold what a person reads or enters. The others may
	// decide how the page looks.
	shownAttribute = regexp.MustCompile(`^(value|title|alt|placeholder|label|content|aria-(label|description|valuetext)|data-.*)$`)
	// cssText matches the parts of a style sheet that are free text: strings and custom properties.
	cssText = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|--[\w-]+:[^;{}"]*`)
)

func (m markup) document(s string) string {
	var out strings.Builder
	for s != "" {
		text, rest, _ := strings.Cut(s, "<")
		out.WriteString(m.value(text))
		tag, rest, closed := strings.Cut(rest, ">")
		if !closed {
			return out.String() + m.value(s[len(text):])
		}
		out.WriteByte('<')
		m.tag(&out, tag)
		out.WriteByte('>')
		if s = rest; tag == "style" {
			sheet, _, _ := strings.Cut(rest, "</style>")
			if _, known := m.sheets[sheet]; !known {
				m.sheets[sheet] = m.css(sheet)
			}
			out.WriteString(m.sheets[sheet])
			s = rest[len(sheet):]
		}
	}
	return out.String()
}

func (m markup) value(s string) string {
	if s == "" {
		return ""
	}
	return m.vault.replace(s, false)
}

func (m markup) tag(out *strings.Builder, s string) {
	for {
		head, rest, found := strings.Cut(s, `="`)
		if out.WriteString(head); !found {
			return
		}
		value, rest, _ := strings.Cut(rest, `"`)
		switch name := head[strings.LastIndexByte(head, ' ')+1:]; {
		case name == "srcdoc":
			value = html.EscapeString(m.document(html.UnescapeString(value)))
		case name == "style":
			value = html.EscapeString(m.css(html.UnescapeString(value)))
		case name == "value" && m.value(`"`+value+`"`) == `"`+Redacted+`"`:
			value = Redacted
		case isPicture(value) || strings.HasPrefix(name, "data-biloba-"):
		default:
			if redacted := m.value(value); redacted != value && shownAttribute.MatchString(name) {
				value = redacted
			} else if redacted != value {
				value = m.vault.replace(value, true)
			}
		}
		out.WriteString(`="` + value + `"`)
		s = rest
	}
}

func (m markup) css(sheet string) string {
	if m.vault.replace(sheet, true) == sheet {
		return sheet
	}
	return cssText.ReplaceAllStringFunc(sheet, func(part string) string {
		name, value := "", part
		if part[0] != '"' {
			colon := strings.IndexByte(part, ':')
			name, value = part[:colon], part[colon:]
		} else if isPicture(part[1:]) {
			return part
		}
		return name + m.vault.replace(value, true)
	})
}

func isPicture(address string) bool {
	return strings.HasPrefix(address, "data:image/") && !strings.HasPrefix(address, "data:image/svg")
}
