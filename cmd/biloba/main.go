// Command biloba sets up, checks and reports on Biloba browser suites.
// Run "biloba help" for its commands.
package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
)

// Exit codes that all commands share.
const (
	exitOK      = 0
	exitFailure = 1
	exitUsage   = 2
)

// command is one subcommand. Its usage is the whole help text but the flags:
// a "Usage:" line, a description and examples. Its run returns the exit code,
// and answers -h by way of parseFlags.
type command struct {
	name, summary, usage string
	run                  func(args []string, stdout, stderr io.Writer) int
}

var commands = map[string]command{}

// runAsVetTool, if set, gets the arguments first. It returns true if they came from go vet -vettool and
// it has handled them.
var runAsVetTool func(args []string) bool

// register adds a command. Call it from init.
func register(c command) { commands[c.name] = c }

func main() {
	if runAsVetTool != nil && runAsVetTool(os.Args[1:]) {
		return
	}
	os.Exit(dispatch(os.Args[1:], os.Stdout, os.Stderr))
}

func dispatch(args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		printOverview(stderr)
		return exitUsage
	}
	name, rest := args[0], args[1:]
	switch {
	case name == "--version" || name == "-version":
		name = "version"
	case isHelp(name) && (len(rest) == 0 || isHelp(rest[0])):
		printOverview(stdout)
		return exitOK
	case isHelp(name):
		name, rest = rest[0], []string{"-h"}
	}
	c, ok := commands[name]
	if !ok {
		_, _ = fmt.Fprintf(stderr, "biloba: unknown command %q\n", name)
		if near := nearest(name, append(slices.Sorted(maps.Keys(commands)), "help")); near != "" {
			_, _ = fmt.Fprintf(stderr, "Did you mean \"biloba %s\"?\n", near)
		}
		_, _ = fmt.Fprintln(stderr, `Run "biloba help" for the commands.`)
		return exitUsage
	}
	return c.run(rest, stdout, stderr)
}

func isHelp(arg string) bool {
	return slices.Contains([]string{"help", "-h", "-help", "--help"}, arg)
}

func printOverview(w io.Writer) {
	_, _ = fmt.Fprint(w, "biloba sets up, checks and reports on Biloba browser suites.\n\nUsage: biloba <command> [flags] [arguments]\n\nCommands:\n")
	for _, name := range slices.Sorted(maps.Keys(commands)) {
		_, _ = fmt.Fprintf(w, "  %-9s %s\n", name, commands[name].summary)
	}
	_, _ = fmt.Fprint(w, `
Examples:
  biloba init e2e       write a first suite into ./e2e
  biloba doctor         check that Chrome starts
  biloba help report    show a command's flags and examples
`)
}

// nearest returns the candidate that word is a likely typo of, or "".
func nearest(word string, candidates []string) string {
	best, least := "", min(3, len(word)/2+1)
	for _, c := range candidates {
		d := editDistance(strings.ToLower(word), strings.ToLower(c))
		if len(word) >= 3 && strings.HasPrefix(c, word) {
			d = min(d, 1)
		}
		if d < least {
			best, least = c, d
		}
	}
	return best
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			cost := 1
			if a[i-1] == b[j-1] {
				cost = 0
			}
			d[i][j] = min(d[i-1][j]+1, d[i][j-1]+1, d[i-1][j-1]+cost)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
