package query

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// wordKinds are the kinds of Selector and Refinement whose Value is words that a person reads, or a pattern for them.
var wordKinds = strings.Fields(`text textContains textMatching label labelContains attribute
	name nameContains nameMatching containingText notContainingText`)

// IgnoringCase gives a copy in which all words, at any depth, match in any case, and reports whether it has any.
func (s Selector) IgnoringCase() (_ Selector, hasWords bool) {
	s.AnyCase = slices.Contains(wordKinds, s.Kind)
	hasWords = s.AnyCase
	s.Refine = slices.Clone(s.Refine)
	for i := range s.Refine {
		r := &s.Refine[i]
		r.AnyCase = slices.Contains(wordKinds, r.Kind)
		hasWords = hasWords || r.AnyCase
		if r.Selector != nil {
			inner, innerHasWords := r.Selector.IgnoringCase()
			r.Selector, hasWords = &inner, hasWords || innerHasWords
		}
	}
	return s, hasWords
}

var (
	goFlags = regexp.MustCompile(`^\^?(\(\?[imsU]+\))`)
	// goOnly has a group for the syntax of Go's regexp that JavaScript would take for plain letters. It
	// also matches every other escape, so that an escaped backslash or bracket is passed over.
	goOnly        = regexp.MustCompile(`(\\[AzQ]|\\[pP][A-Z]|\\x\{|\[:\^?(?:alnum|alpha|ascii|blank|cntrl|digit|graph|lower|print|punct|space|upper|word|xdigit):\])|\\.`)
	noBreakSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")
)

// Pattern spells a JavaScript regular expression as the page's normalised text is spelled. Only the
// page can check its syntax, apart from the mistakes that this reports.
func Pattern(pattern string) (string, error) {
	if pattern == "" {
		return "", errors.New("the pattern is empty")
	}
	if flags := goFlags.FindStringSubmatch(pattern); flags != nil {
		return "", fmt.Errorf("the pattern is a JavaScript regular expression, in which %s is invalid: for any case, use IgnoringCase()", flags[1])
	}
	for _, found := range goOnly.FindAllStringSubmatch(pattern, -1) {
		if found[1] != "" {
			return "", fmt.Errorf(`the pattern is a JavaScript regular expression, which lacks Go's %s. It has ^, $, \d, \w, \s, \p{L} and \u{20AC}`, found[1])
		}
	}
	return norm.NFC.String(noBreakSpaces.Replace(pattern)), nil
}
