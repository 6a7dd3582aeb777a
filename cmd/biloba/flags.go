package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"
)

// newFlagSet makes the flag set of the named command, for parseFlags.
func newFlagSet(name string) *flag.FlagSet {
	fs := flag.NewFlagSet(name, flag.ContinueOnError)
	fs.SetOutput(io.Discard)
	return fs
}

// parseFlags parses flags that stand before, between or after the positional
// arguments, which it returns. Everything after "--" is positional. If ok is
// false it has printed help or a usage error, and the command returns code.
func parseFlags(fs *flag.FlagSet, args []string, stdout, stderr io.Writer) (positional []string, code int, ok bool) {
	for len(args) > 0 {
		err := fs.Parse(args)
		if errors.Is(err, flag.ErrHelp) {
			printHelp(fs, stdout)
			return nil, exitOK, false
		}
		if err != nil {
			return nil, usageError(stderr, fs.Name(), "%s", explainFlagError(fs, err)), false
		}
		rest := fs.Args()
		if used := len(args) - len(rest); len(rest) == 0 || used > 0 && args[used-1] == "--" {
			return append(positional, rest...), exitOK, true
		}
		positional, args = append(positional, rest[0]), rest[1:]
	}
	return positional, exitOK, true
}

// explainFlagError suggests the nearest flag for an unknown one. The flag package tells of that case only
// in its error's text, and any other text is passed on unchanged.
func explainFlagError(fs *flag.FlagSet, err error) string {
	name, unknown := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
	if !unknown {
		return err.Error()
	}
	var names []string
	fs.VisitAll(func(f *flag.Flag) { names = append(names, f.Name) })
	message := fmt.Sprintf("unknown flag %q", dashed(name))
	if near := nearest(name, names); near != "" {
		message += fmt.Sprintf("\nDid you mean %q?", dashed(near))
	}
	return message
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

func printHelp(fs *flag.FlagSet, w io.Writer) {
	_, _ = fmt.Fprintf(w, "%s\n\nFlags:\n", strings.TrimSpace(commands[fs.Name()].usage))
	fs.VisitAll(func(f *flag.Flag) {
		value, text := flag.UnquoteUsage(f)
		switch f.DefValue {
		case "", "0", "0s", "false":
		default:
			text += " (default " + f.DefValue + ")"
		}
		_, _ = fmt.Fprintf(w, "  %-20s %s\n", dashed(f.Name)+" "+value, text)
	})
	_, _ = fmt.Fprintf(w, "  %-20s %s\n", "-h, --help", "show this help")
}

// usageError reports a wrong use of the named command, and returns exitUsage.
func usageError(stderr io.Writer, name, format string, args ...any) int {
	_, _ = fmt.Fprintf(stderr, "biloba %s: %s\nRun \"biloba help %s\" for usage.\n", name, fmt.Sprintf(format, args...), name)
	return exitUsage
}

// commandFailed reports that the named command failed, and returns exitFailure.
func commandFailed(stderr io.Writer, name string, err error) int {
	_, _ = fmt.Fprintf(stderr, "biloba %s: %v\n", name, err)
	return exitFailure
}
