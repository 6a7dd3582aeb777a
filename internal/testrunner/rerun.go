package testrunner

import (
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/text"
)

// RerunCommand gives a command for this platform's shell that runs t alone, with these NAME=value settings.
func RerunCommand(t T, environment []string) string {
	shell := text.ShellOf(runtime.GOOS)
	words := []string{"go test -count=1"}
	for _, word := range testedPackage() {
		words = append(words, shell.Word(word))
	}
	return shell.Command(environment, append(words, focusFlag(shell, t))...)
}

// focusFlag is the flag of go test that picks t.
func focusFlag(shell text.Shell, t T) string {
	if _, plain := t.(*plainT); plain {
		parts := strings.Split(t.Name(), "/")
		for i, part := range parts {
			parts[i] = "^" + regexp.QuoteMeta(part) + "$"
		}
		return "-run " + shell.Quote(shell.Regexp(strings.Join(parts, "/")))
	}
	focus := text.QuoteRegexp(t.Name()) + "$"
	if container, found := ginkgohook.OrderedContainer(); found { // The spec may need those before it.
		focus = text.QuoteRegexp(container)
	}
	return shell.Flag("-ginkgo.focus", shell.Regexp(focus))
}

// testedPackage gives the arguments that name the running suite for go test, from anywhere in its module.
func testedPackage() []string {
	info, ok := debug.ReadBuildInfo()
	if !ok || !strings.HasSuffix(info.Path, ".test") || info.Path == "command-line-arguments.test" {
		return []string{"."}
	}
	var args []string
	for _, setting := range info.Settings {
		if setting.Key == "-tags" {
			args = append(args, "-tags="+setting.Value)
		}
	}
	return append(args, strings.TrimSuffix(info.Path, ".test"))
}
