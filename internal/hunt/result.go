package hunt

import (
	"fmt"
	"strings"

	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
)

// Kind says in what way a spec fails.
type Kind string

// The kinds of finding.
const (
	Flaky         Kind = "flaky"          // It passes unshaken and fails when its timing is disturbed.
	FlakyUnshaken Kind = "flaky-unshaken" // It fails at times with no disturbance, or depends on another spec.
	Failing       Kind = "failing"        // It failed in every unshaken run.
)

// Finding is one spec that failed.
type Finding struct {
	Kind     Kind   `json:"kind"`
	Package  string `json:"package"`
	Spec     string `json:"spec"`
	Location string `json:"location"`
	Summary  string `json:"summary"`
	Failure  string `json:"failure"`
	// FirstSeed is the first seed under which the spec failed, and Seed is the one that Replay uses.
	FirstSeed    uint64              `json:"firstSeed,omitempty"`
	Seed         uint64              `json:"seed,omitempty"`
	Disturbances []shake.Disturbance `json:"disturbances,omitempty"`
	// Confirmed says that Disturbances failed it repeatedly, and Minimal that none can be left out.
	Confirmed bool `json:"confirmed"`
	Minimal   bool `json:"minimal"`
	// Runs and Failures count the unshaken runs of a spec that failed its first unshaken run.
	Runs     int    `json:"runs,omitempty"`
	Failures int    `json:"failures,omitempty"`
	Replay   string `json:"replay"`
	Trace    string `json:"trace,omitempty"`
	// CauseRuns counts the runs with just the Disturbances, and CauseFailures those of them that failed.
	CauseRuns     int `json:"causeRuns,omitempty"`
	CauseFailures int `json:"causeFailures,omitempty"`
	// Passes is the order in which a spec passes that fails unshaken.
	Passes *Order `json:"passes,omitempty"`
	// DependsOn names the earlier specs that decide whether it passes.
	DependsOn []string `json:"dependsOn,omitempty"`
	// Fix says which line to change, and how.
	Fix string `json:"fix"`
}

// Order is some disturbances that make a spec pass, and how often they did.
type Order struct {
	Disturbances []shake.Disturbance `json:"disturbances"`
	Runs         int                 `json:"runs"`
	Passes       int                 `json:"passes"`
	Replay       string              `json:"replay"`
}

// Result is what a hunt found.
type Result struct {
	// Specs counts the specs that ran, and Seeds the seeds that were finished.
	Specs int `json:"specs"`
	Seeds int `json:"seeds"`
	// Stopped says why the hunt ended early, if it did.
	Stopped  string    `json:"stopped,omitempty"`
	Findings []Finding `json:"findings"`
	Errors   []string  `json:"errors"`
}

// summary says how the spec fails, and why. spoiled says that the specs it depends on make it fail.
func (f Finding) summary(spoiled bool) string {
	switch {
	case len(f.DependsOn) > 0 && spoiled:
		return "passes alone, and fails after " + quoted(f.DependsOn)
	case len(f.DependsOn) > 0:
		return "fails alone, and passes after " + quoted(f.DependsOn)
	}
	var parts []string
	if f.Kind != Flaky || !f.Confirmed || len(f.Disturbances) == 0 {
		parts = append(parts, f.symptom())
	}
	if f.Confirmed && len(f.Disturbances) > 0 {
		cause := "fails when " + when(f.Disturbances, f.CauseFailures, f.CauseRuns)
		if !f.Minimal {
			cause += " (shrinking was cut short)"
		}
		parts = append(parts, cause)
	}
	if p := f.Passes; p != nil && len(p.Disturbances) > 0 {
		parts = append(parts, "passes when "+when(p.Disturbances, p.Passes, p.Runs))
	}
	return strings.Join(parts, "; ")
}

// when words some disturbances, with a count unless they had their effect in every run.
func when(disturbances []shake.Disturbance, hits, runs int) string {
	var causes []string
	for _, d := range disturbances {
		causes = append(causes, d.Words)
	}
	if hits < runs {
		return fmt.Sprintf("%s, in %d of %d runs", strings.Join(causes, " and "), hits, runs)
	}
	return strings.Join(causes, " and ")
}

func quoted(names []string) string { return `"` + strings.Join(names, `" and "`) + `"` }

func (f Finding) symptom() string {
	switch {
	case f.Kind == Failing && f.Runs < unshakenRuns:
		return fmt.Sprintf("failed unshaken in %d of %s, too few to tell whether it always does", f.Failures, count(f.Runs, "run"))
	case f.Kind == Failing:
		return fmt.Sprintf("always fails: %d of %d unshaken runs", f.Failures, f.Runs)
	case f.Kind == FlakyUnshaken && f.Runs > 0:
		return fmt.Sprintf("fails at times without shaking: %d of %d runs", f.Failures, f.Runs)
	case f.Kind == FlakyUnshaken:
		return "fails at times with no disturbance"
	case !f.Confirmed:
		return fmt.Sprintf("failed under seed %d, but no cause was confirmed", f.Seed)
	}
	return fmt.Sprintf("fails under seed %d", f.Seed)
}

// ExitCode is 2 after an error, 1 with findings and otherwise 0.
func (r Result) ExitCode() int {
	if len(r.Errors) > 0 {
		return 2
	}
	return min(len(r.Findings), 1)
}

// String is the report for people. It leaves out Errors.
func (r Result) String() string {
	var out strings.Builder
	failing := 0
	for _, f := range r.Findings {
		label := "FLAKY"
		if f.Kind == Failing {
			label = "FAILING"
			failing++
		}
		fmt.Fprintf(&out, "%s %s\n  %s\n  Spec:    %s\n  Failure: %s\n  Replay:  %s\n", label, f.Spec, f.Summary, f.Location, headline(f.Failure), f.Replay)
		if f.Passes != nil {
			fmt.Fprintf(&out, "  Passes:  %s\n", f.Passes.Replay)
		}
		if f.Trace != "" {
			fmt.Fprintf(&out, "  Trace:   %s\n", f.Trace)
		}
		fmt.Fprintf(&out, "  Fix:     %s\n\n", f.Fix)
	}
	if r.Stopped != "" {
		fmt.Fprintf(&out, "Stopped early: %s.\n", r.Stopped)
	}
	scope := fmt.Sprintf("in %s under %s.\n", count(r.Specs, "spec"), count(r.Seeds, "seed"))
	if len(r.Findings) > 0 {
		fmt.Fprintf(&out, "Found %d flaky and %d failing %s", len(r.Findings)-failing, failing, scope)
	} else if len(r.Errors) == 0 {
		out.WriteString("Found no flakes " + scope)
	}
	return text.Safe(out.String())
}

// headline is a failure's first line, with the next few if it only introduces them. Such a line ends in a
// colon or is one of Gomega's openings. If Gomega rewords those, the first line is shown alone.
func headline(message string) string {
	first, _, _ := strings.Cut(message, "\n")
	if first == "Expected" || strings.HasSuffix(first, ":") || strings.HasPrefix(first, "Timed out after") || strings.HasPrefix(first, "Failed after") {
		lines := strings.Split(message, "\n")
		first = strings.Join(strings.Fields(strings.Join(lines[:min(len(lines), 5)], " ")), " ")
	}
	return text.Clip(first, 200)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
