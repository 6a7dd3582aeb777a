package main

import (
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
)

func init() {
	register(command{name: "version", summary: "print the version", run: runVersion, usage: `Usage: biloba version

Prints the version of Biloba that this command was built from.

Examples:
  biloba version`})
}

func runVersion(args []string, stdout, stderr io.Writer) int {
	rest, code, ok := parseFlags(newFlagSet("version"), args, stdout, stderr)
	if !ok {
		return code
	}
	if len(rest) > 0 {
		return usageError(stderr, "version", "unexpected argument %q", rest[0])
	}
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	_, _ = fmt.Fprintf(stdout, "biloba %s %s %s/%s\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return exitOK
}
