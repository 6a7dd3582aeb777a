package hunt

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2/types"

	"github.com/onsi/biloba/internal/shake"
)

// listTests finds the ordinary Go tests and subtests that call Open, by running them.
func (h *hunter) listTests(ctx context.Context, s *suite) error {
	if filter, err := types.ParseLabelFilter(h.LabelFilter); err != nil || !filter(nil) { // They have no labels.
		return err
	}
	focused := func(name string) bool {
		return len(h.Focus) == 0 || slices.ContainsFunc(h.Focus, func(focus string) bool { return matches(focus, name) })
	}
	names := slices.Sorted(maps.Keys(s.tests))
	// A pattern that matches no test may match a subtest, of which there is no list.
	if !slices.ContainsFunc(h.Focus, func(focus string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return matches(focus, name) })
	}) {
		names = slices.DeleteFunc(names, func(name string) bool { return !focused(name) })
	}
	var tests []spec
	for _, name := range names {
		tests = append(tests, s.testSpec(name))
	}
	got, err := h.executeTests(ctx, s, tests, nil)
	for _, name := range got.order {
		if got.timelines[name] != nil && focused(name) {
			s.all = append(s.all, s.testSpec(name))
		}
	}
	s.remaining = slices.Clone(s.all)
	return err
}

func matches(pattern, name string) bool {
	matched, _ := regexp.MatchString(pattern, name)
	return matched
}

func (s *suite) testSpec(name string) spec {
	top, _, _ := strings.Cut(name, "/")
	return spec{name: name, location: s.tests[top]}
}

// runPattern is the value of -run that picks these tests.
func runPattern(tests []spec) string {
	var patterns []string
	for _, test := range tests {
		patterns = append(patterns, "^"+strings.ReplaceAll(regexp.QuoteMeta(test.name), "/", "$/^")+"$")
	}
	return strings.Join(patterns, "|")
}

// testRun is what a run of ordinary tests printed and left.
type testRun struct {
	// order has the tests' names as they began.
	order     []string
	verdicts  map[string]string
	output    map[string]string
	timelines map[string]*shake.Timeline
}

// frame matches a line by which package testing tells test2json whose output follows, or how a test ended.
var frame = regexp.MustCompile(`\x16\s*(?:=== (RUN|CONT|NAME|PAUSE) *(\S*)|--- (PASS|FAIL|SKIP): (\S+).*|(PASS|FAIL))\r?\n`)

// executeTests runs ordinary tests, one at a time. A failed test is not an error, but a crash is.
func (h *hunter) executeTests(ctx context.Context, s *suite, tests []spec, settings *shake.Settings) (testRun, error) {
	// A test may run Ginkgo's specs through a helper, and those are hunted as a suite of their own.
	child, err := h.start(ctx, s, settings, func(string) []string {
		return []string{"-test.v=test2json", "-test.parallel=1", "-test.run=" + runPattern(tests), "-ginkgo.skip=."}
	})
	got := testRun{verdicts: map[string]string{}, output: map[string]string{}, timelines: child.timelines}
	if err != nil {
		return got, err
	}
	current, from, finished := "", 0, false
	for _, at := range frame.FindAllStringSubmatchIndex(child.output, -1) {
		line := frame.FindStringSubmatch(child.output[at[0]:at[1]])
		got.output[current] += child.output[from:at[0]]
		if current, from, finished = line[2], at[1], finished || line[5] != ""; line[1] == "RUN" {
			got.order = append(got.order, current)
		} else if line[3] != "" {
			got.verdicts[line[4]] = line[3]
		}
	}
	if child.exit != nil && !finished {
		return got, fmt.Errorf("the tests crashed: %w\n%s", child.exit, excerpt(strings.ReplaceAll(child.output, "\x16", "")))
	}
	return got, nil
}

var (
	// entry matches what Biloba prints of a failed test in place of a report entry: its name, and its value's first line.
	entry = regexp.MustCompile(`(?m)^ *(Biloba (?:trace|screenshot|outline|note|shake).*):\n *(.*)$`)
	// logged matches the start of what a test has logged.
	logged = regexp.MustCompile(`(?m)^ +(\S+\.go:\d+): ?`)
)

func (h *hunter) runTests(ctx context.Context, s *suite, tests []spec, settings *shake.Settings) (map[spec]outcome, error) {
	got, err := h.executeTests(ctx, s, tests, settings)
	outcomes := map[spec]outcome{}
	for name, verdict := range got.verdicts {
		o := outcome{ran: verdict != "SKIP", failed: verdict == "FAIL", timeline: got.timelines[name]}
		output := strings.NewReplacer("\x0f", "", "\x0e", "").Replace(got.output[name])
		for _, found := range entry.FindAllStringSubmatch(output, -1) {
			o.noteEntry(found[1], found[2])
		}
		if at := entry.FindStringIndex(output); at != nil {
			output = output[:at[0]]
		}
		if all := logged.FindAllStringSubmatchIndex(output, -1); len(all) > 0 { // The failure is what it said last.
			at := all[len(all)-1]
			o.where, output = filepath.Base(output[at[2]:at[3]]), output[at[1]:]
		}
		o.message = strings.TrimSpace(strings.ReplaceAll(output, "\n        ", "\n"))
		h.noteFiles(o.files)
		outcomes[s.testSpec(name)] = o
	}
	return outcomes, err
}
