package testrunner

import (
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/text"
)

// RerunCommand gives a shell command that runs t alone, with these NAME=value settings.
func RerunCommand(t T, environment []string) string {
	return strings.Join(environment, " ") + " go test -count=1 " + testedPackage() + " " + focusFlag(t)
}

// focusFlag is the flag of go test that picks t.
func focusFlag(t T) string {
	if _, plain := t.(*plainT); plain {
		parts := strings.Split(t.Name(), "/")
		for i, part := range parts {
			parts[i] = "^" + regexp.QuoteMeta(part) + "$"
		}
		return "-run " + text.ShellQuote(strings.Join(parts, "/"))
	}
	if container, found := ginkgohook.OrderedContainer(); found { // The spec may need those before it.
		return "-ginkgo.focus=" + text.ShellQuote(text.QuoteRegexp(container))
	}
	return "-ginkgo.focus=" + text.ShellQuote(text.QuoteRegexp(t.Name())+"$")
}

// testedPackage names the running suite for go test, from anywhere in its module.
func testedPackage() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || !strings.HasSuffix(info.Path, ".test") || info.Path == "command-line-arguments.test" {
		return "."
	}
	name := strings.TrimSuffix(info.Path, ".test")
	for _, setting := range info.Settings {
		if setting.Key == "-tags" {
			name = "-tags=" + setting.Value + " " + name
		}
	}
	return name
}
