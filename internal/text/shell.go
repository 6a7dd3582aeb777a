package text

import (
	"regexp"
	"strings"
)

// Shell writes commands for people to paste. The zero value is a POSIX shell.
type Shell struct{ powerShell bool }

// ShellOf gives the usual shell of a GOOS: PowerShell on Windows, and otherwise a POSIX shell.
func ShellOf(goos string) Shell { return Shell{powerShell: goos == "windows"} }

var (
	posixWord = regexp.MustCompile(`^[\w./=,-]+$`)
	// PowerShell makes a list at a comma, and splits a word that starts with a dash at its first dot.
	powerShellWord = regexp.MustCompile(`^(-[\w=-]+|[\w.][\w./-]*)$`)
	// It also takes typographic quotes for plain ones.
	powerShellQuote = regexp.MustCompile(`['‘’‚‛]`)
	escapeOrQuote   = regexp.MustCompile(`\\.|"`)
)

// Quote makes s one word.
func (sh Shell) Quote(s string) string {
	if sh.powerShell {
		return "'" + powerShellQuote.ReplaceAllString(s, "$0$0") + "'"
	}
	return ShellQuote(s)
}

// Word is Quote, but leaves s as it is if it needs no quotes.
func (sh Shell) Word(s string) string {
	if sh.powerShell && powerShellWord.MatchString(s) || !sh.powerShell && posixWord.MatchString(s) {
		return s
	}
	return sh.Quote(s)
}

// Flag makes one word of name=value.
func (sh Shell) Flag(name, value string) string {
	if sh.powerShell {
		return sh.Quote(name + "=" + value)
	}
	return name + "=" + sh.Quote(value)
}

// Regexp spells a regular expression so that it reaches a program whole, once it is quoted. Windows
// PowerShell drops the double quotes in an argument, and mangles one that ends in a backslash.
func (sh Shell) Regexp(pattern string) string {
	if !sh.powerShell {
		return pattern
	}
	return escapeOrQuote.ReplaceAllStringFunc(pattern, func(found string) string {
		switch found {
		case `"`, `\"`:
			return `\x22`
		case `\\`:
			return `\x5c`
		}
		return found
	})
}

// Command joins words, which are already quoted, into a line that runs with these NAME=value
// settings and does not leave them set.
func (sh Shell) Command(environment []string, words ...string) string {
	command := strings.Join(words, " ")
	var set, unset []string
	for _, pair := range environment {
		if name, value, _ := strings.Cut(pair, "="); sh.powerShell {
			set, unset = append(set, "$env:"+name+"="+sh.Quote(value)), append(unset, "$env:"+name+"=$null")
		} else {
			set = append(set, name+"="+sh.Word(value))
		}
	}
	if len(unset) == 0 {
		return strings.Join(append(set, command), " ")
	}
	return strings.Join(set, "; ") + "; try { " + command + " } finally { " + strings.Join(unset, "; ") + " }"
}
