package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/text"
)

func init() {
	register(command{name: "install", summary: "download the headless shell of Chrome", run: runInstall, usage: `Usage: biloba install

Puts the current stable headless shell of Chrome for Testing into your cache,
unless it is there. BILOBA_CHROME_MIRROR names another place to get it from.

Examples:
  biloba install
  biloba install --if-missing`})
}

func runInstall(args []string, stdout, stderr io.Writer) int {
	fs := newFlagSet("install")
	ifMissing := fs.Bool("if-missing", false, "do nothing if this machine has any browser that Biloba can use")
	rest, code, ok := parseFlags(fs, args, stdout, stderr)
	if !ok {
		return code
	}
	if len(rest) > 0 {
		return usageError(stderr, "install", "unexpected argument %q", rest[0])
	}
	if found, err := chrome.Find("", false); *ifMissing && err == nil {
		_, _ = fmt.Fprintf(stdout, "Nothing to do: suites use %s\n", describeBinary(found))
		return exitOK
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	fetched, err := chrome.Fetch(ctx, stderr)
	if err != nil {
		return commandFailed(stderr, "install", fmt.Errorf("%s\nRun \"biloba doctor\" to see whether an installed browser will do", text.Safe(err.Error())))
	}
	_, _ = fmt.Fprintf(stdout, "The headless shell is at %s\n", fetched.Path)
	if found, err := chrome.Find("", false); err == nil && found.Path != fetched.Path {
		_, _ = fmt.Fprintf(stdout, "Suites still use %s. Set BILOBA_CHROME to choose.\n", describeBinary(found))
	}
	return exitOK
}

func describeBinary(b chrome.Binary) string {
	return text.Safe(fmt.Sprintf("%s (from %s)", b.Path, b.Source))
}
