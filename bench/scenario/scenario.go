// Package scenario holds the scenarios that every tool runs. In a set's file, a scenario is a name
// and then one step a line: a verb and its arguments, divided by "|". Each suite under ../suites
// turns a verb into its tool's own calls, so all tools do and assert the same things.
//
// A selector is CSS. In the set "apps" it may also be "role=button:Save" (a role and the whole name),
// "role=button~Save" (a part of the name), "label=…" or "placeholder=…".
package scenario

import (
	"embed"
	"fmt"
	"os"
	"strings"
	"time"
)

//go:embed *.txt
var files embed.FS

// In every tool, an assertion fails if it does not hold within Timeout. The Go suites try it once
// every Interval, which is Gomega's default.
const (
	Timeout  = 5 * time.Second
	Interval = 10 * time.Millisecond
)

// Scenario is one test.
type Scenario struct {
	Name  string
	Steps []Step
}

// Step is an action or an assertion. Arguments that the verb does not take are empty.
type Step struct{ Verb, A, B, C string }

// Load reads the set "apps", "short" or "flows".
func Load(set string) ([]Scenario, error) {
	data, err := files.ReadFile(set + ".txt")
	if err != nil {
		return nil, fmt.Errorf("there is no scenario set %q: use apps, short or flows", set)
	}
	var all []Scenario
	for block := range strings.SplitSeq(strings.TrimSpace(string(data)), "\n\n") {
		lines := strings.Split(block, "\n")
		s := Scenario{Name: lines[0]}
		for _, line := range lines[1:] {
			var fields [4]string
			for n, field := range strings.SplitN(line, "|", len(fields)) {
				fields[n] = strings.TrimSpace(field)
			}
			s.Steps = append(s.Steps, Step{fields[0], fields[1], fields[2], fields[3]})
		}
		all = append(all, s)
	}
	return all, nil
}

// FromRunner gives the server's URL and the scenarios that the runner asked this process for.
func FromRunner() (string, []Scenario, error) {
	url := os.Getenv("BENCH_URL")
	if url == "" {
		return "", nil, fmt.Errorf("BENCH_URL is not set: run this suite with make bench")
	}
	all, err := Load(os.Getenv("BENCH_SET"))
	return url, all, err
}
