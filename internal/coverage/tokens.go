package coverage

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
)

// token is the start of a name, a keyword, a literal or a closing bracket. Offsets and columns are in
// UTF-16 units, as in V8 and in source maps. All numbers are from 0.
type token struct {
	offset int
	// line and column follow JavaScript's line ends, and row counts only line feeds, as editors do.
	line, column, row int
	closes            bool
}

// beforeValue has the keywords after which a slash begins a regular expression.
var beforeValue = []string{"return", "typeof", "instanceof", "in", "of", "new", "delete", "void", "throw", "case", "do", "else", "yield", "await", "default"}

// lexer knows just enough JavaScript to tell code from comments and from the inside of literals.
type lexer struct {
	text                     []uint16
	at, line, lineStart, row int
}

func (l *lexer) peek(ahead int) rune {
	if l.at+ahead >= len(l.text) {
		return -1
	}
	return rune(l.text[l.at+ahead])
}

func endsLine(c rune) bool { return c == '\n' || c == '\r' || c == '\u2028' || c == '\u2029' }

func isSpace(c rune) bool { return unicode.IsSpace(c) || c == '\uFEFF' }

func inWord(c rune) bool {
	return c == '_' || c == '$' || c == '#' || c == '\\' || c > unicode.MaxASCII && !isSpace(c) || unicode.IsLetter(c) || unicode.IsDigit(c)
}

// next consumes a unit. It gives -1 at the end.
func (l *lexer) next() rune {
	c := l.peek(0)
	if c < 0 {
		return c
	}
	l.at++
	if c == '\n' {
		l.row++
	}
	if endsLine(c) && (c != '\r' || l.peek(0) != '\n') {
		l.line, l.lineStart = l.line+1, l.at
	}
	return c
}

// skipLiteral consumes the rest of a string or a regular expression. It stops at the end of the line,
// so that a division that was taken for a regular expression costs no more than that.
func (l *lexer) skipLiteral(end rune) {
	for inClass := false; ; {
		switch c := l.next(); {
		case c == '\\':
			if l.next() == '\r' && l.peek(0) == '\n' {
				l.next()
			}
		case c < 0 || c == '\n' || c == end && !inClass:
			return
		case end == '/' && (c == '[' || c == ']'):
			inClass = c == '['
		}
	}
}

// skipTemplate consumes a template's text, and reports whether a substitution follows.
func (l *lexer) skipTemplate() bool {
	for {
		switch c := l.next(); {
		case c == '\\':
			l.next()
		case c < 0 || c == '`':
			return false
		case c == '$' && l.peek(0) == '{':
			l.next()
			return true
		}
	}
}

// skipComment consumes a comment, if one begins here.
func (l *lexer) skipComment() bool {
	switch first, second := l.peek(0), l.peek(1); {
	case first == '/' && second == '/', l.at == 0 && first == '#' && second == '!':
		for l.peek(0) >= 0 && !endsLine(l.peek(0)) {
			l.next()
		}
	case first == '/' && second == '*':
		l.at += 2
		for c := l.next(); c >= 0 && (c != '*' || l.peek(0) != '/'); {
			c = l.next()
		}
		l.next()
	default:
		return false
	}
	return true
}

// tokens lists a script's tokens. It leaves out export, so that the line of an exported function counts its calls.
func tokens(source string) iter.Seq[token] {
	return func(yield func(token) bool) {
		l := lexer{text: utf16.Encode([]rune(source))}
		// open has a mark for each open bracket: '`' for a substitution, and 'i' for the head of an if or a loop.
		var open []rune
		wantsValue, word := true, ""
		for l.peek(0) >= 0 {
			if l.skipComment() {
				continue
			}
			t := token{offset: l.at, line: l.line, column: l.at - l.lineStart, row: l.row}
			c, before, counts := l.next(), word, true
			if isSpace(c) {
				continue
			}
			word = ""
			switch {
			case inWord(c):
				for inWord(l.peek(0)) {
					l.at++
				}
				if t.offset == 0 || l.text[t.offset-1] != '.' {
					word = string(utf16.Decode(l.text[t.offset:l.at]))
				}
				wantsValue = slices.Contains(beforeValue, word)
				counts = word != "export" && (word != "default" || before != "export")
			case c == '"' || c == '\'' || c == '/' && wantsValue:
				l.skipLiteral(c)
				wantsValue = false
			case c == '`':
				if wantsValue = l.skipTemplate(); wantsValue {
					open = append(open, c)
				}
			case strings.ContainsRune("([{", c):
				if before == "if" || before == "while" || before == "for" {
					c = 'i'
				}
				open, wantsValue, counts = append(open, c), true, false
			case strings.ContainsRune(")]}", c):
				var mark rune
				if last := len(open) - 1; last >= 0 {
					mark, open = open[last], open[:last]
				}
				t.closes, wantsValue = true, mark == 'i' || mark == '{'
				if mark == '`' && l.skipTemplate() {
					open, wantsValue = append(open, mark), true
				}
			case (c == '+' || c == '-') && l.peek(0) == c:
				l.next()
				counts = false
			default:
				wantsValue, counts = true, false
			}
			if counts && !yield(t) {
				return
			}
		}
	}
}
