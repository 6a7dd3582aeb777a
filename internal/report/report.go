// Package report merges Ginkgo's JSON reports and writes them, with Biloba's
// screenshots and traces, as an HTML index or as Allure results.
package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/text"
)

// Status is the outcome of a spec.
type Status string

// The outcomes. A flaky spec passed on a retry.
const (
	Failed  Status = "failed"
	Flaky   Status = "flaky"
	Passed  Status = "passed"
	Skipped Status = "skipped"
	Pending Status = "pending"
)

var statuses = []Status{Failed, Flaky, Passed, Skipped, Pending}

// Report is the merged outcome of one or more runs.
type Report struct {
	Sources  []string
	Specs    []*Spec
	Warnings []string
	// Coverage is nil unless AddCoverage was given a file.
	Coverage *Coverage
}

// Spec is one run of a spec, or a failure of a suite itself. Its text is safe to print.
type Spec struct {
	ID               string // the same on every machine and in every run
	Suite, Text      string
	Containers       []string
	Labels           []string
	Status           Status
	State            string // Ginkgo's word, such as "panicked"
	Source, Location string
	Start            time.Time
	Duration         time.Duration
	Process          int
	Attempts         int
	Reason           string // why it was skipped
	Failures         []Failure
	Notes            []Note
	Files            []*File
	Output           string

	source string // the path of the JSON report, as given
}

// Failure is one failed assertion, panic or timeout.
type Failure struct{ Message, Location, Stack string }

// Note is a report entry that names no file.
type Note struct{ Name, Text string }

// Load merges the JSON reports at paths. It looks for artifacts where they were
// recorded, under artifactDirs and next to each report.
func Load(paths, artifactDirs []string) (*Report, error) {
	r := &Report{}
	var m merger
	for _, path := range paths {
		suites, err := readSuites(path)
		if err != nil {
			return nil, err
		}
		r.Sources = append(r.Sources, printable(path))
		m.add(path, suites)
	}
	r.Specs = m.specs()
	f := finder{roots: artifactDirs, indexes: map[string]map[string][]string{}}
	neverRan := 0
	for _, s := range r.Specs {
		if s.inOtherShard() {
			neverRan++
		}
		for _, file := range s.Files {
			if file.Problem != "" {
				continue // The report entry itself says why no file was saved.
			}
			if err := f.locate(file, s); err != nil {
				file.Problem = printable(err.Error())
				r.Warnings = append(r.Warnings, fmt.Sprintf("%s of %q: %s", file.Kind, s.Name(), file.Problem))
			}
		}
	}
	if neverRan > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d of the specs ran in none of these shards: is a report missing?", neverRan))
	}
	return r, nil
}

// With lists the specs that have a status.
func (r *Report) With(status Status) []*Spec {
	return slices.DeleteFunc(slices.Clone(r.Specs), func(s *Spec) bool { return s.Status != status })
}

// Summary counts the specs, as in "1 failed, 12 passed", and ends with the coverage.
func (r *Report) Summary() string {
	var parts []string
	for _, status := range statuses {
		if n := len(r.With(status)); n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, status))
		}
	}
	if r.Coverage != nil {
		parts = append(parts, r.Coverage.Summary())
	}
	return cmp.Or(strings.Join(parts, ", "), "no specs")
}

// Name is the spec's full text.
func (s *Spec) Name() string {
	return strings.Join(append(slices.Clone(s.Containers), s.Text), " ")
}

func (s *Spec) ran() bool { return s.Status != Skipped && s.Status != Pending }

func (s *Spec) inOtherShard() bool {
	return s.Status == Skipped && strings.Contains(s.Reason, "not in shard")
}

func newSpec(source, suiteName string, suite ginkgoSuite, g ginkgoSpec) *Spec {
	s := &Spec{
		Suite: suiteName, Text: printable(g.LeafNodeText), State: printable(g.State), Status: statusOf(g),
		Source: printable(source), source: source, Location: g.LeafNodeLocation.relativeTo(suite.SuitePath),
		Start: g.StartTime, Duration: g.RunTime, Process: g.ParallelProcess, Attempts: g.NumAttempts,
		Output: printable(strings.TrimSpace(g.CapturedGinkgoWriterOutput + "\n" + g.CapturedStdOutErr)),
	}
	if g.LeafNodeType != "It" {
		s.Text = strings.TrimSpace("[" + printable(g.LeafNodeType) + "] " + s.Text)
	}
	if s.Start.IsZero() {
		s.Start = suite.StartTime
	}
	for _, container := range g.ContainerHierarchyTexts {
		s.Containers = append(s.Containers, printable(container))
	}
	for _, label := range slices.Concat(suite.SuiteLabels, slices.Concat(g.ContainerHierarchyLabels...), g.LeafNodeLabels) {
		if label = printable(label); !slices.Contains(s.Labels, label) {
			s.Labels = append(s.Labels, label)
		}
	}
	if g.Failure != nil && s.ran() {
		s.Failures = append(s.Failures, g.Failure.describe(suite.SuitePath))
	} else if g.Failure != nil {
		s.Reason = printable(g.Failure.Message)
	}
	for _, more := range g.AdditionalFailures {
		s.Failures = append(s.Failures, more.Failure.describe(suite.SuitePath))
	}
	for _, entry := range g.ReportEntries {
		attempt := ""
		if g.NumAttempts > 1 {
			attempt = fmt.Sprintf(" (attempt %d)", g.attemptOf(entry))
		}
		if file := fileOf(entry); file != nil {
			file.Title += attempt
			s.Files = append(s.Files, file)
		} else {
			s.Notes = append(s.Notes, Note{printable(entry.Name) + attempt, printable(entry.Value.Representation)})
		}
	}
	return s
}

func statusOf(g ginkgoSpec) Status {
	switch status := Status(g.State); {
	case status == Passed && g.NumAttempts > 1 && g.MaxMustPassRepeatedly <= 1:
		return Flaky
	case status == Passed, status == Skipped, status == Pending:
		return status
	}
	return Failed
}

func (f ginkgoFailure) describe(suitePath string) Failure {
	return Failure{
		Message:  printable(strings.TrimSpace(f.Message + "\n" + f.ForwardedPanic)),
		Location: f.Location.relativeTo(suitePath),
		Stack:    printable(f.Location.FullStackTrace),
	}
}

func (l location) relativeTo(dir string) string {
	if l.FileName == "" {
		return ""
	}
	return printable(fmt.Sprintf("%s:%d", strings.TrimPrefix(slashed(l.FileName), slashed(dir)+"/"), l.LineNumber))
}

// slashed gives a path of any system with forward slashes.
func slashed(path string) string { return strings.ReplaceAll(path, `\`, "/") }

// terminalEscapes matches colours, and the pictures that Biloba draws in iTerm2 and kitty.
var terminalEscapes = regexp.MustCompile(`\x1b\[[0-9;]*m|\x1b(?:\]1337;|_G)[^\a\x1b]*(?:\a|\x1b\\)`)

// printable removes colours and inline pictures from a report's text, and escapes other control codes.
func printable(s string) string {
	return text.Safe(terminalEscapes.ReplaceAllString(strings.ReplaceAll(s, "\r\n", "\n"), ""))
}
