package openapi

import (
	"regexp"
	"regexp/syntax"
	"strings"
	"time"
	"unicode"

	"github.com/dlclark/regexp2/v2"
	"github.com/santhosh-tekuri/jsonschema/v6"
)

// compilePattern reads a JavaScript regular expression. Package regexp, which never backtracks, takes
// those that it can.
func compilePattern(pattern string) (jsonschema.Regexp, error) {
	if linear, err := regexp.Compile(pattern); err == nil {
		return linear, nil
	}
	options := regexp2.ECMAScript
	if strings.Contains(strings.ToLower(pattern), `\p{`) {
		options |= regexp2.Unicode
	}
	re, err := regexp2.Compile(pattern, options)
	if err != nil {
		return nil, err
	}
	re.MatchTimeout = time.Second
	return backtracking{re}, nil
}

type backtracking struct{ *regexp2.Regexp }

func (b backtracking) MatchString(s string) bool {
	matched, _ := b.Regexp.MatchString(s)
	return matched
}

var (
	lookaround    = regexp.MustCompile(`\(\?<?[=!](?:\\.|\[(?:\\.|[^\]\\])*\]|\((?:\\.|[^()\\])*\)|[^()\\])*\)`)
	unicodeEscape = regexp.MustCompile(`\\u([0-9a-fA-F]{4})`)
)

// matching gives a string that is likely to match a pattern, of at least length characters if the
// pattern can stretch so far. Each variant gives another.
func matching(pattern string, length, variant int) string {
	plain := unicodeEscape.ReplaceAllString(lookaround.ReplaceAllString(pattern, ""), `\x{$1}`)
	tree, err := syntax.Parse(plain, syntax.Perl)
	if err != nil {
		return ""
	}
	mixed := strings.Contains(pattern, "(?=")
	if mixed { // Such a pattern tends to ask for a password's mix of characters.
		length += variant
	}
	shortest := speller{variant: variant, mixed: mixed}
	shortest.spell(tree)
	s := speller{variant: variant, mixed: mixed, spare: length - len(shortest.out)}
	s.spell(tree)
	if missing := length - len(s.out); missing > 0 && !strings.HasSuffix(pattern, "$") {
		return string(s.out) + strings.Repeat("x", missing)
	} else if missing > 0 && !strings.HasPrefix(pattern, "^") {
		return strings.Repeat("x", missing) + string(s.out)
	}
	return string(s.out)
}

// speller writes out one string of a regular expression.
type speller struct {
	out []rune
	// variant is used up by the choices, as the digits of a number.
	variant int
	// spare is how many characters are wanted beyond the fewest.
	spare int
	// mixed takes the kinds of character in turn.
	mixed bool
}

func (s *speller) choose(options int) int {
	choice := s.variant % options
	s.variant /= options
	return choice
}

func (s *speller) spell(re *syntax.Regexp) {
	if len(s.out) > maxGenerated {
		return
	}
	switch re.Op {
	case syntax.OpLiteral:
		s.out = append(s.out, re.Rune...)
	case syntax.OpCharClass:
		s.spellClass(re.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		s.spellClass([]rune{'!', '~'})
	case syntax.OpAlternate:
		s.spell(re.Sub[s.choose(len(re.Sub))])
	case syntax.OpStar:
		s.repeat(re.Sub[0], 0, -1)
	case syntax.OpPlus:
		s.repeat(re.Sub[0], 1, -1)
	case syntax.OpQuest:
		s.repeat(re.Sub[0], 0, 1)
	case syntax.OpRepeat:
		s.repeat(re.Sub[0], re.Min, re.Max)
	default:
		for _, sub := range re.Sub {
			s.spell(sub)
		}
	}
}

// repeat spells re from least to most times. A most of -1 is no limit.
func (s *speller) repeat(re *syntax.Regexp, least, most int) {
	for range least {
		s.spell(re)
	}
	for count := least; count != most && s.spare > 0; count++ {
		before, spare := len(s.out), s.spare
		s.spare = 0
		s.spell(re)
		s.spare = spare - max(len(s.out)-before, 1)
	}
}

// spellClass picks from pairs of first and last characters, plain ones if it can.
func (s *speller) spellClass(ranges []rune) {
	var plain, firsts []rune
	for _, kind := range []string{"abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "1234567890", "!@#$%&*-_.+"} {
		before := len(plain)
		for _, c := range kind {
			for i := 0; i < len(ranges); i += 2 {
				if ranges[i] <= c && c <= ranges[i+1] {
					plain = append(plain, c)
				}
			}
		}
		if len(plain) > before {
			firsts = append(firsts, plain[before])
		}
	}
	for i := 0; i < len(ranges) && len(plain) == 0; i += 2 {
		for c := ranges[i]; c <= ranges[i+1] && len(plain) < 26; c++ {
			if unicode.IsPrint(c) {
				plain = append(plain, c)
			}
		}
	}
	switch {
	case s.mixed && len(firsts) > 0:
		s.out = append(s.out, firsts[len(s.out)%len(firsts)])
	case len(plain) > 0:
		s.out = append(s.out, plain[s.choose(len(plain))])
	case len(ranges) > 0:
		s.out = append(s.out, ranges[0])
	}
}
