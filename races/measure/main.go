// Command measure runs `biloba hunt` on the planted races and prints how well it did. `make races`
// runs it from the root of the repository.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/hunt"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/ginkgo/v2/types"
)

var (
	plainRuns = flag.Int("plain", 100, "unshaken runs of each racy spec")
	seeds     = flag.Int("seeds", 20, "seeds to hunt with")
	replays   = flag.Int("replays", 10, "replays of each flake")
	only      = flag.String("only", "", "measure only the races whose names match this `regexp`")
	write     = flag.Bool("write", false, "put the table into "+page)
)

// racyLabels picks the racy specs, and the earlier specs that they depend on.
const racyLabels = "racy || earlier"

// row is what was measured of one race.
type row struct {
	plainPasses, replayFailures int
	racy, twin                  *hunt.Finding
	// took is the time of the hunt for the racy spec alone.
	took time.Duration
}

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "measure:", err)
		os.Exit(1)
	}
}

func run() error {
	if min(*plainRuns, *seeds, *replays) < 1 {
		return errors.New("-plain, -seeds and -replays must be at least 1")
	}
	if *write && *only != "" {
		return errors.New("-write needs all the races, so it cannot go with -only")
	}
	names, err := choose(*only)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "biloba-races-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	started := time.Now()
	rows, err := measure(scratch, names)
	if err != nil {
		return err
	}
	result := table(rows, time.Since(started))
	fmt.Print(result)
	if *write {
		return writeTable(result)
	}
	return nil
}

func measure(scratch string, names []string) (map[string]*row, error) {
	if out, err := exec.Command("go", "build", "-o", scratch, "./cmd/biloba").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("go build: %w\n%s", err, out)
	}
	fmt.Fprintln(os.Stderr, "Running the racy specs unshaken")
	line := "BILOBA_SHAKE= go test -count=1 -timeout=0 -tags=races ./races -ginkgo.timeout=24h -ginkgo.label-filter=" + text.ShellQuote(racyLabels)
	if *only != "" { // Otherwise a race with no expected cause runs too, and is noticed.
		for _, name := range names {
			line += " -ginkgo.focus=" + text.ShellQuote(regexp.QuoteMeta(name))
		}
	}
	specs, err := repeat(scratch, line, *plainRuns)
	if err != nil {
		return nil, err
	}
	rows := map[string]*row{}
	for _, spec := range specs {
		name := spec.ContainerHierarchyTexts[0]
		if causeOf(name) == "" {
			return nil, fmt.Errorf("the race %q has no expected cause in races/measure/causes.go", name)
		}
		if rows[name] == nil {
			rows[name] = &row{}
		}
		if spec.LeafNodeText == "racy" && !spec.Failed() {
			rows[name].plainPasses++
		}
	}

	for _, name := range names {
		r, started := rows[name], time.Now()
		if r == nil {
			return nil, fmt.Errorf("races/measure/causes.go has %q, which is no race", name)
		}
		fmt.Fprintln(os.Stderr, "Hunting:", name)
		findings, err := huntFor(scratch, racyLabels, []string{name})
		if err != nil {
			return nil, err
		}
		r.took = time.Since(started)
		for _, f := range findings {
			if f.Spec != name+" racy" {
				return nil, fmt.Errorf("%s, which has no race, was reported: %s", f.Spec, f.Summary)
			}
			r.racy = &f
			fmt.Fprintf(os.Stderr, "  %s (%s)\n", f.Summary, r.took.Round(time.Second))
		}
	}

	// The remaining jobs mostly wait, and their results should not depend on load, so they run concurrently.
	fmt.Fprintln(os.Stderr, "Replaying, and hunting the twins")
	var jobs []func() error
	for group := range slices.Chunk(names, (len(names)+1)/2) {
		jobs = append(jobs, func() error { return replay(scratch, group, rows) }, func() error {
			findings, err := huntFor(scratch, "fixed", group)
			for _, f := range findings {
				rows[strings.TrimSuffix(f.Spec, " fixed")].twin = &f
			}
			return err
		})
	}
	errs := make([]error, len(jobs))
	var wg sync.WaitGroup
	for i, job := range jobs {
		wg.Go(func() { errs[i] = job() })
	}
	wg.Wait()
	return rows, errors.Join(errs...)
}

func replay(scratch string, names []string, rows map[string]*row) error {
	for _, name := range names {
		if r := rows[name]; r.racy != nil {
			specs, err := repeat(scratch, r.racy.Replay, *replays)
			if err != nil {
				return err
			}
			r.replayFailures = specs.CountWithState(types.SpecStateFailureStates)
		}
	}
	return nil
}

func huntFor(scratch, label string, names []string) ([]hunt.Finding, error) {
	args := []string{"hunt", "--json", "--tags=races", "--label-filter=" + label, fmt.Sprint("--seeds=", *seeds), "--artifacts=" + scratch}
	for _, name := range names {
		args = append(args, "--focus="+regexp.QuoteMeta(name))
	}
	out, exit := exec.Command(filepath.Join(scratch, "biloba"), append(args, "./races")...).Output()
	var result hunt.Result
	if err := json.Unmarshal(out, &result); err != nil || len(result.Errors) > 0 || result.Stopped != "" {
		return nil, fmt.Errorf("biloba hunt: %v\n%s", exit, out)
	}
	return result.Findings, nil
}

// repeat runs a `go test` command line with each spec declared several times, and gives those that ran.
func repeat(scratch, line string, times int) (types.SpecReports, error) {
	dir, err := os.MkdirTemp(scratch, "run-")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "report.json")
	cmd := exec.Command("sh", "-c", line+" -ginkgo.json-report="+text.ShellQuote(path))
	cmd.Env = append(os.Environ(), fmt.Sprint("RACES_REPEAT=", times), "BILOBA_ARTIFACTS_DIR="+dir)
	out, exit := cmd.CombinedOutput()
	var reports []types.Report
	if content, err := os.ReadFile(path); err == nil && json.Unmarshal(content, &reports) == nil && len(reports) == 1 {
		specs := reports[0].SpecReports.WithLeafNodeType(types.NodeTypeIt).WithState(types.SpecStatePassed | types.SpecStateFailed)
		if len(specs) > 0 && len(specs) == reports[0].PreRunStats.SpecsThatWillRun {
			return specs, nil
		}
	}
	return nil, fmt.Errorf("%s did not run all its specs: %v\n%s", line, exit, out)
}
