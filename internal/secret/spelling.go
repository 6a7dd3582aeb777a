package secret

import (
	"encoding/base64"
	"encoding/json"
	"html"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Escapes come in too many mixtures to list, so a text is unescaped, layer by layer, and searched
// again. Base64 cannot be recognised in a text, so there the secret is encoded instead.

// maxLayers bounds how often a text is unescaped.
const maxLayers = 6

// spelling is one way to write a secret.
type spelling struct {
	text  string
	of    *entry
	coded bool
}

func spellingsOf(e *entry) (all []spelling) {
	add := func(text string, coded bool) {
		if len(text) >= minLength && !slices.ContainsFunc(all, func(s spelling) bool { return s.text == text }) {
			all = append(all, spelling{text, e, coded})
		}
	}
	inJSON, _ := json.Marshal(e.value) // A string can always be encoded.
	inGo := strconv.Quote(e.value)
	plain := []string{e.value, string(inJSON[1 : len(inJSON)-1]), inGo[1 : len(inGo)-1], url.QueryEscape(e.value)}
	for text, layer := e.value, 0; layer < maxLayers; layer++ { // The secret may itself have been learnt escaped.
		text, _ = unescape(text, false)
		plain = append(plain, text)
	}
	slices.Sort(plain)
	for _, text := range slices.Compact(plain) {
		add(text, false)
		if e.reach == quoted {
			continue
		}
		for offset := range 3 { // The characters at both ends also depend on the secret's neighbours.
			coded := base64.RawStdEncoding.EncodeToString(append(make([]byte, offset), text...))
			if coded = coded[(offset*4+2)/3 : (offset+len(text))*4/3]; len(coded) >= 6 {
				add(coded, true)
			}
		}
	}
	return all
}

// fold makes the same of characters that stand for each other: a form has "+" for a space, and base64
// for URLs has "-" and "_" for "+" and "/".
var fold = func() (table [256]byte) {
	for c := range table {
		table[c] = byte(c)
	}
	table[' '], table['-'], table['_'] = '+', '+', '/'
	return table
}()

// shift says that from an offset in an unescaped text on, the original's offsets are greater by some bytes.
type shift struct{ from, by int }

// unescape undoes one layer of the escapes of URLs, strings and HTML. If asked, it lists the shifts.
func unescape(s string, withShifts bool) (string, []shift) {
	var out strings.Builder
	var shifts []shift
	done := 0
	for i := 0; ; {
		next := strings.IndexAny(s[i:], `%\&`)
		if next < 0 {
			break
		}
		i += next
		plain, length := escapeAt(s[i:])
		if length == 0 {
			i++
			continue
		}
		out.WriteString(s[done:i])
		out.WriteString(plain)
		i += length
		if done = i; withShifts {
			shifts = append(shifts, shift{out.Len(), i - out.Len()})
		}
	}
	if done == 0 {
		return s, nil
	}
	return out.String() + s[done:], shifts
}

// escapeAt reads the escape with which s begins. The length is 0 if there is none.
func escapeAt(s string) (plain string, length int) {
	hex := func(from, to int) (rune, bool) {
		if to > len(s) {
			return 0, false
		}
		n, err := strconv.ParseUint(s[from:to], 16, 16)
		return rune(n), err == nil
	}
	switch {
	case len(s) < 2:
	case s[0] == '%':
		if n, ok := hex(1, 3); ok {
			return string([]byte{byte(n)}), 3
		}
	case s[0] == '&':
		if end := strings.IndexByte(s[:min(len(s), 10)], ';') + 1; end > 0 {
			if plain = html.UnescapeString(s[:end]); utf8.RuneCountInString(plain) == 1 {
				return plain, end
			}
		}
	case !isAlnum(s[1]) && s[1] < utf8.RuneSelf:
		return s[1:2], 2
	default:
		if high, ok := hex(2, 6); ok && s[1] == 'u' && utf16.IsSurrogate(high) && strings.HasPrefix(s[6:], `\u`) {
			low, _ := hex(8, 12)
			return string(utf16.DecodeRune(high, low)), min(12, len(s))
		}
		if r, _, tail, err := strconv.UnquoteChar(s, 0); err == nil {
			return string(r), len(s) - len(tail)
		}
	}
	return "", 0
}

// original gives the offset that corresponds to one in the unescaped text.
func original(offset int, shifts []shift) int {
	i, _ := slices.BinarySearchFunc(shifts, offset+1, func(s shift, at int) int { return s.from - at })
	if i == 0 {
		return offset
	}
	return offset + shifts[i-1].by
}
