package secret

import (
	"encoding/base64"
	"net/url"
	"strings"
)

// MaxScan is how much of one text or body is searched for names.
const MaxScan = 128 << 10

// minToken is the length below which the value under a token's name is taken for a flag or a count.
const minToken = 6

// Named remembers a value if its name calls it a secret, and it does not read as a label or a message.
// It also searches the value, which may be JSON or a URL.
func (v *Vault) Named(name, value string) {
	if strings.HasSuffix(name, "document.cookie") {
		v.cookies(value)
		return
	}
	v.named(kindOf(name), value, false)
	v.Scan(value)
}

// named remembers a value of a kind. sent marks one that is known to be data, and so may be a plain word.
func (v *Vault) named(k kind, value string, sent bool) {
	if k == ordinary {
		return
	}
	if scheme, rest, _ := strings.Cut(value, " "); rest != "" && (strings.EqualFold(scheme, "Bearer") || strings.EqualFold(scheme, "Basic")) {
		v.credentials(scheme, rest)
		return
	}
	switch {
	case len(value) < minLength || isStock(value) || isAddress(value) || strings.HasPrefix(value, `{"`) || strings.HasPrefix(value, "${"):
	case k == vague:
		if len(value) >= 10 && looksGenerated(value) && !strings.Contains(value, " ") {
			v.Add(value)
		}
	case k == token && len(value) < minToken:
	case sent && k == password, strings.HasPrefix(value, "-----BEGIN"):
		v.Add(value)
	case strings.Contains(value, " "):
		if k == password && looksGenerated(value) {
			v.Add(value)
		}
	case sent || !isWord(value):
		v.Add(value)
	}
}

// credentials remembers what follows an authentication scheme.
func (v *Vault) credentials(scheme, value string) {
	if plain, err := base64.StdEncoding.DecodeString(value); err == nil && strings.EqualFold(scheme, "Basic") {
		if user, pass, found := strings.Cut(string(plain), ":"); found {
			v.Login(user, pass)
		}
	} else if !strings.Contains(value, " ") {
		v.named(token, value, false)
	}
}

// Login remembers a password, alone and as Basic authentication sends it. A user name that comes without
// one may be a key.
func (v *Vault) Login(user, pass string) {
	if pass == "" {
		v.named(vague, user, true)
		return
	}
	v.Add(pass)
	v.Add(base64.StdEncoding.EncodeToString([]byte(user + ":" + pass)))
}

// Field remembers the value of a form's field, if the words that describe it, one to a line, call it a
// secret. edited says that it has just been changed.
func (v *Vault) Field(description, value string, edited bool) {
	found := ordinary
	for name := range strings.SplitSeq(description, "\n") {
		found = max(found, kindOf(name))
	}
	if strings.HasPrefix(description, "hidden\n") { // Its value may be a flag, as for "has_password".
		v.named(found, value, found == password)
	} else if edited && (found == password || found == token && looksGenerated(value)) {
		v.typed(value)
	} else if found == password {
		v.Add(value)
	} else {
		v.named(found, value, false)
	}
}

// Answer remembers what was given to a prompt that asks for a secret.
func (v *Vault) Answer(question, answer string) {
	if k := kindOfLabel(question); k == password {
		v.Add(answer)
	} else {
		v.named(k, answer, false)
	}
}

// Cookie remembers a value that is a secret unless it reads as a preference: that of a cookie, or of a
// header that the spec adds.
func (v *Vault) Cookie(name, value string) {
	value = strings.Trim(value, `" `)
	if k := kindOfLabel(name); k >= token {
		v.named(token, value, true)
	} else if looksGenerated(value) && !isSetting(name) && !isAddress(value) && !strings.Contains(value, " ") {
		v.Add(value)
	}
	v.Scan(value)
}

func (v *Vault) cookies(line string) {
	for pair := range strings.SplitSeq(line, ";") {
		if name, value, named := strings.Cut(pair, "="); named {
			v.Cookie(name, value)
		} else {
			v.Cookie("", pair)
		}
	}
}

// Headers remembers the secrets in the headers of a request or a response. A repeated header has a line
// for each value.
func (v *Vault) Headers(headers map[string]string) {
	for name, lines := range headers {
		for value := range strings.SplitSeq(lines, "\n") {
			v.header(name, value)
		}
	}
}

func (v *Vault) header(name, value string) {
	switch is := func(other string) bool { return strings.EqualFold(name, other) }; {
	case is("Cookie"):
		v.cookies(value)
	case is("Set-Cookie"):
		pair, _, _ := strings.Cut(value, ";")
		v.cookies(pair)
	case is("Location"), is("Referer"), is("Refresh"), is("Link"):
		v.Scan(value)
	case is("Authorization"), is("Proxy-Authorization"):
		v.named(token, value, true)
		v.named(token, value[strings.LastIndex(value, " ")+1:], true)
	default:
		v.named(kindOf(name), value, true)
	}
}

// Sent is Scan for the body of a request, in which a password may be any text.
func (v *Vault) Sent(body []byte) { v.scan(string(body[:min(len(body), MaxScan)]), true) }

// Received is Scan for the body of a response. It ignores any but JSON.
func (v *Vault) Received(body []byte) {
	body = body[:min(len(body), MaxScan)]
	if start := strings.TrimSpace(string(body[:min(len(body), 16)])); strings.HasPrefix(start, "{") || strings.HasPrefix(start, "[") {
		v.Scan(string(body))
	}
}

// Scan remembers the secrets that a text itself points out: the values of secret names in URLs, forms,
// JSON and scripts, the passwords of URLs, bearer tokens and JWTs.
func (v *Vault) Scan(s string) { v.scan(s[:min(len(s), MaxScan)], false) }

func (v *Vault) scan(s string, sent bool) {
	for range 3 { // A URL may be a parameter of another, and JSON a string in JSON.
		v.scanLayer(s, sent)
		if !strings.Contains(s, `\"`) && !strings.Contains(s, "%3") && !strings.Contains(s, "%22") {
			return
		}
		s, _ = unescape(s, false)
		sent = false // The values that had a delimiter in them now seem to end there.
	}
}

func (v *Vault) scanLayer(s string, sent bool) {
	for i := range len(s) {
		switch rest := s[i:min(len(s), i+maxLength)]; s[i] {
		case ':', '=', ',':
			if strings.HasPrefix(rest, "://") {
				v.userInfo(rest[3:])
			} else {
				v.pair(s[:i], s[i], rest[1:], sent)
			}
		case 'B':
			if scheme, after, _ := strings.Cut(rest[:min(len(rest), 7)], " "); scheme == "Bearer" && after == "" && len(rest) > 7 {
				if value := bare(rest[7:]); looksGenerated(value) {
					v.Add(value)
				}
			}
		case 'e':
			if strings.HasPrefix(rest, "eyJ") && (i == 0 || !isAlnum(s[i-1]) && s[i-1] != '.') {
				if jwt := strings.TrimRight(bare(rest), "."); strings.Count(jwt, ".") >= 2 {
					v.Add(jwt)
				}
			}
		}
	}
}

// userInfo reads what follows the "://" of a URL.
func (v *Vault) userInfo(s string) {
	if end := strings.IndexAny(s, "/?#\"\\ \n"); end >= 0 {
		s = s[:end]
	}
	if at := strings.LastIndex(s, "@"); at >= 0 {
		user, pass, _ := strings.Cut(s[:at], ":")
		if plain, err := url.PathUnescape(pass); err == nil {
			pass = plain
		}
		v.Login(user, pass)
	}
}

func isQuote(c byte) bool { return c == '"' || c == '\'' || c == '`' }

// pair reads a name and a value on the two sides of a separator.
func (v *Vault) pair(before string, separator byte, after string, sent bool) {
	if name, ok := strings.CutPrefix(after, `"`); ok && strings.HasSuffix(before, "form-data; name") {
		name, part, _ := strings.Cut(name, `"`)
		if value, ok := strings.CutPrefix(part, "\r\n\r\n"); ok {
			value, _, _ = strings.Cut(value, "\r\n")
			v.named(kindOf(name), value, sent)
		}
		return
	}
	name := strings.TrimRight(before, " ")
	quotedName := name != "" && isQuote(name[len(name)-1])
	if quotedName {
		name = name[:len(name)-1]
	} else if separator == ',' {
		return
	}
	start := len(name)
	for start > 0 && (isAlnum(name[start-1]) || strings.IndexByte("_-.[]%", name[start-1]) >= 0) {
		start--
	}
	inQuery := separator == '=' && (start == 0 && sent || start > 0 && strings.IndexByte("?&#", name[start-1]) >= 0)
	// A selector, as in [data-token="color-primary"], and a parser's error mostly quote ordinary text.
	doubtful := strings.LastIndexByte(name[start:], '[') > strings.LastIndexByte(name[start:], ']') || strings.HasSuffix(name, "nexpected token")
	name = strings.TrimSuffix(name[start:], "%5D")
	k := kindOf(name)
	if k == ordinary || k == vague && !inQuery {
		return
	}
	value := strings.TrimLeft(after, " ")
	switch {
	case value != "" && isQuote(value[0]):
		if value = inQuotes(value); strings.HasSuffix(strings.ToLower(name), "cookie") {
			v.header("Set-Cookie", value)
		} else if separator != ',' && !doubtful || looksGenerated(value) { // As in setItem("token", "…").
			v.named(k, value, sent)
		}
	case inQuery:
		value = bare(after)
		if plain, err := url.QueryUnescape(value); err == nil && (k == password || !strings.Contains(plain, " ")) {
			value = plain
		}
		v.named(k, value, true)
	case separator != ',':
		value = strings.TrimRight(bare(value), ".:")
		if number := strings.Trim(value, "0123456789") == ""; number && k == password || looksGenerated(value) && !strings.Contains(value, "(") {
			v.named(k, value, number)
		}
	}
}

// bare gives the value without quotes with which s begins.
func bare(s string) string {
	if end := strings.IndexAny(s, "&#;,\"'`<>{})]\\… \t\r\n"); end >= 0 {
		return s[:end]
	}
	return s
}

// inQuotes gives the content of the string with which s begins, as far as it has not been cut off.
func inQuotes(s string) string {
	end := 1
	for ; end < len(s) && s[end] != s[0] && s[end] != '\n'; end++ {
		if s[end] == '\\' {
			end++
		}
	}
	value, _, _ := strings.Cut(s[1:min(end, len(s))], "…")
	if strings.Contains(value, `\`) {
		value, _ = unescape(value, false)
	}
	return value
}

// Shown remembers what has been read from an element with a secret name, if it looks generated. Such an
// element more often shows a state, as "#auth" may show "signed-out".
func (v *Vault) Shown(name string, value any) {
	if text, _ := value.(string); !looksGenerated(text) {
		name = ""
	}
	v.Value(name, value)
}

// Value is Named for a value from a script, with the objects and arrays in it.
func (v *Vault) Value(name string, value any) {
	budget := 1000
	v.value(name, value, &budget)
}

func (v *Vault) value(name string, value any, budget *int) {
	if *budget--; *budget < 0 {
		return
	}
	switch value := value.(type) {
	case string:
		v.Named(name, value)
	case []byte:
		v.Received(value)
	case []any:
		for _, item := range value[:min(len(value), *budget)] {
			v.value(name, item, budget)
		}
	case map[string]string:
		for key, item := range value {
			v.value(key, item, budget)
		}
	case map[string]any:
		for key, item := range value {
			if kindOf(key) == vague { // Lists of records are full of keys and codes.
				key = ""
			}
			v.value(key, item, budget)
		}
	}
}
