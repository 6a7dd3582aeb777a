// Package text makes text from a page or a user fit for terminals, messages and file names.
package text

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/onsi/ginkgo/v2/formatter"
)

var (
	// tagLike matches text in the form of Ginkgo's style tags, such as {{red}} and {{/}}.
	tagLike = regexp.MustCompile(`\{\{[\w/-]+\}\}`)
	// tagStripper removes the tags that Ginkgo knows, and leaves any other text.
	tagStripper = formatter.New(formatter.ColorModeNone)
)

// breakStyleTag puts spaces into a tag that Ginkgo would take for a style, so that it is printed as text.
func breakStyleTag(tag string) string {
	if tagStripper.F(tag) == tag {
		return tag
	}
	return "{ " + tag[1:len(tag)-1] + " }"
}

// Safe escapes whatever a terminal or Ginkgo would obey: control codes, direction overrides
// and colour tags. Line breaks and tabs stay.
func Safe(s string) string {
	var out strings.Builder
	for _, r := range tagLike.ReplaceAllStringFunc(s, breakStyleTag) {
		if r != '\n' && r != '\t' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Clip keeps the first limit characters and says how many it left out.
func Clip(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	count := 0
	for i := range s {
		if count == limit {
			return fmt.Sprintf("%s… (%d more characters)", s[:i], utf8.RuneCountInString(s[i:]))
		}
		count++
	}
	return s
}

// Few keeps the first limit items and counts the rest in a last one.
func Few(items []string, limit int) []string {
	if len(items) <= limit {
		return items
	}
	return append(items[:limit:limit], fmt.Sprintf("and %d more", len(items)-limit))
}

// Indent puts prefix before each line.
func Indent(s, prefix string) string { return prefix + strings.ReplaceAll(s, "\n", "\n"+prefix) }

// FileName gives a short, portable name for any text. Different texts get different names.
func FileName(s string) string {
	words := strings.FieldsFunc(strings.ToLower(s), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	name := strings.Join(words, "-")
	if len(name) > 80 {
		name = strings.ToValidUTF8(name[:80], "")
	}
	sum := sha256.Sum256([]byte(s))
	return strings.TrimPrefix(fmt.Sprintf("%s-%x", strings.TrimSuffix(name, "-"), sum[:3]), "-")
}

// Overlap is the share, from 0 to 1, of wanted's runs of three characters that are also in s.
func Overlap(wanted, s string) float64 {
	wanted, s = strings.ToLower(wanted), strings.ToLower(s)
	shared := 0
	for i := range len(wanted) - 2 {
		if strings.Contains(s, wanted[i:i+3]) {
			shared++
		}
	}
	return float64(shared) / float64(max(1, len(wanted)-2))
}

// ShellQuote makes s one word for a POSIX shell.
func ShellQuote(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }

// QuoteRegexp is a regular expression for exactly s that is safe to print.
func QuoteRegexp(s string) string {
	var out strings.Builder
	for _, r := range regexp.QuoteMeta(s) {
		if unicode.IsPrint(r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, `\x{%x}`, r)
		}
	}
	return out.String()
}
