package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/onsi/biloba/internal/vet"
)

func init() {
	register(command{
		name:    "vet",
		summary: "find misuse of Biloba that compiles",
		usage: `Usage: biloba vet [flags] [packages]

Checks packages and their tests (./... by default) for a matcher that is thrown
away, an immediate action used as a matcher, a poll of a value that was read
once, an action under ShouldNot or Consistently, wrong arguments, and a suite
without Prepare. A //biloba:ignore comment silences its line.

Exits with 1 if it finds any, and with 2 on wrong usage or code that does not compile.

Examples:
  biloba vet
  biloba vet --tags e2e ./e2e/...
  go vet -vettool="$(go tool -n biloba)" ./...`,
		run: runVet,
	})
	runAsVetTool = func(args []string) bool {
		if !calledByGoVet(args) {
			return false
		}
		if !skipDependency(args[len(args)-1]) {
			flag.CommandLine = flag.NewFlagSet(os.Args[0], flag.ExitOnError) // Without the flags that Ginkgo registers on import.
			unitchecker.Main(vet.Analyzer)
		}
		return true
	}
}

// calledByGoVet recognises the go command's calls: for the tool's version, for its flags, and
// with flags and one package's configuration file.
func calledByGoVet(args []string) bool {
	if slices.Equal(args, []string{"-V=full"}) || slices.Equal(args, []string{"-flags"}) {
		return true
	}
	return len(args) > 0 && strings.HasSuffix(args[len(args)-1], ".cfg") && (len(args) == 1 || strings.HasPrefix(args[0], "-"))
}

// skipDependency answers go vet's request for the facts of a dependency. The checker has none, and
// unitchecker would type-check every one of a suite's hundreds of dependencies to find that out.
func skipDependency(configFile string) bool {
	var config unitchecker.Config
	data, err := os.ReadFile(configFile)
	if err != nil || json.Unmarshal(data, &config) != nil || !config.VetxOnly {
		return false
	}
	return os.WriteFile(config.VetxOutput, nil, 0o600) == nil
}

func runVet(args []string, stdout, stderr io.Writer) int {
	fs := newFlagSet("vet")
	tags := fs.String("tags", "", "a comma-separated `list` of build tags")
	patterns, code, ok := parseFlags(fs, args, stdout, stderr)
	if !ok {
		return code
	}
	if len(patterns) == 0 {
		patterns = []string{"./..."}
	}
	dir, err := os.Getwd()
	if err != nil {
		return commandFailed(stderr, "vet", err)
	}
	findings, err := vet.Check(dir, *tags, patterns...)
	if err != nil {
		commandFailed(stderr, "vet", fmt.Errorf("cannot load the packages: %w", err))
		return exitUsage
	}
	for _, finding := range findings {
		if path, err := filepath.Rel(dir, finding.Position.Filename); err == nil && filepath.IsLocal(path) {
			finding.Position.Filename = path
		}
		_, _ = fmt.Fprintf(stdout, "%s: %s\n", finding.Position, finding.Message)
	}
	if len(findings) > 0 {
		return exitFailure
	}
	return exitOK
}
