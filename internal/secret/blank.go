package secret

import (
	"regexp"
	"strings"
)

// The vault leaves out of its memory what could be ordinary text, such as the token "banana". Where a
// text puts such a value under a secret name, the functions here still remove it, from that place only.

// IsName reports whether a name says that its value is a secret.
func IsName(name string) bool { return kindOf(name) >= token }

const quotedText = `"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?`

var (
	// namedValue matches the value with which a text begins, after a name: in JSON, a script, a form, a tag or XML.
	namedValue = regexp.MustCompile(`^(?:(?:["']?\s*:|\s*=)\s*(` + quotedText + `|\[\s*"(?:[^"\\]|\\.)*"(?:\s*,\s*"(?:[^"\\]|\\.)*")*\s*\])` +
		`|"\s*:\s*(\d+)|=([^\s&"'<>=;,][^\s&"<>]*)|>([^<]+)</)`)
	fieldTag  = regexp.MustCompile(`(?i)<(?:input|meta)\s(?:"[^"]*"|'[^']*'|[^"'>])*`)
	attribute = regexp.MustCompile(`([\w-]+)\s*=\s*("[^"]*"|'[^']*'|[^\s"']+)`)
)

// Blank replaces the values that a text puts under secret names. With spareProse it leaves those with a
// space in them, for a text such as {"password": "is too short"}.
func Blank(s string, spareProse bool) string {
	var out strings.Builder
	done := 0
	for i := 0; i < len(s); i++ {
		start := i
		for i < len(s) && (isAlnum(s[i]) || strings.IndexByte("_-.[]%", s[i]) >= 0) {
			i++
		}
		if i == start || i == len(s) || strings.IndexByte("\"':= >", s[i]) < 0 || !IsName(strings.TrimSuffix(s[start:i], "%5D")) ||
			s[i] == '>' && !strings.HasSuffix(s[:start], "<") {
			continue
		}
		found := namedValue.FindStringSubmatchIndex(s[i:])
		for group := 2; group < len(found); group += 2 {
			if found[group] < 0 {
				continue
			}
			from, to := i+found[group], i+found[group+1]
			value := strings.Trim(s[from:to], `"'`)
			if value != "" && value != "true" && value != "false" && (!spareProse || !strings.Contains(value, " ")) {
				out.WriteString(s[done:from])
				if group <= 4 { // JSON stays JSON.
					out.WriteString(`"` + Redacted + `"`)
				} else {
					out.WriteString(Redacted)
				}
				done, i = to, to-1
			}
		}
	}
	return out.String() + s[done:]
}

// BlankFields replaces in HTML what a snapshot leaves out too: the values of hidden and secret fields, and
// the content of meta tags. The vault learns those that have a secret name.
func (v *Vault) BlankFields(html string) string {
	return fieldTag.ReplaceAllStringFunc(html, func(tag string) string {
		values := map[string]string{}
		for _, pair := range attribute.FindAllStringSubmatch(tag, -1) {
			values[strings.ToLower(pair[1])] = strings.Trim(pair[2], `"'`)
		}
		v.Named(values["name"], values["value"]+values["content"])
		kind := strings.ToLower(values["type"])
		hidden := kind == "hidden" || kind == "password" || IsName(values["name"]) || IsName(values["id"]) || IsName(values["autocomplete"])
		return attribute.ReplaceAllStringFunc(tag, func(pair string) string {
			name, _, _ := strings.Cut(pair, "=")
			if is := strings.ToLower(strings.TrimSpace(name)); is == "content" || is == "value" && hidden {
				return name + `="` + Redacted + `"`
			}
			return pair
		})
	})
}
