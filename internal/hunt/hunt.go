// Package hunt runs suites under many seeds, and shrinks each flake to the disturbances that cause it.
package hunt

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
)

// unshakenRuns is how often in a row a spec must fail unshaken to count as always failing.
const unshakenRuns = 5

// Options say what to hunt.
type Options struct {
	Packages, Focus   []string
	Tags, LabelFilter string
	FirstSeed         uint64
	Seeds             int
	// Budget is the longest delay of one event.
	Budget time.Duration
	// Artifacts is the folder in which the evidence of each finding is kept.
	Artifacts string
	// Progress is called with a description of each step as it begins.
	Progress func(string)
}

type hunter struct {
	Options
	scratch string
	// artifactFiles lists the screenshots, outlines and traces of all runs, to be removed at the end.
	// Removing scratch is not enough, since a suite may write them to a folder of its own.
	artifactFiles []string
	found         []*finding
	result        Result
}

// finding is a Finding that later runs may still change, with what is needed to complete it.
type finding struct {
	Finding
	suite    *suite
	spec     spec
	settings *shake.Settings
	evidence outcome
}

// Run hunts until it is done or the context ends, and reports what it has by then.
func Run(ctx context.Context, options Options) Result {
	h := &hunter{Options: options, result: Result{Findings: []Finding{}, Errors: []string{}}}
	var err error
	if h.scratch, err = os.MkdirTemp("", "biloba-hunt-"); err != nil {
		h.fail(ctx, err)
		return h.result
	}
	defer h.cleanUp()
	h.hunt(ctx)
	for _, f := range h.found {
		h.result.Findings = append(h.result.Findings, h.finish(f))
	}
	if ctx.Err() != nil {
		h.result.Stopped = context.Cause(ctx).Error()
	}
	if len(h.found)+len(h.result.Errors) == 0 && h.result.Seeds == 0 {
		reason := "found no specs to run: name packages with a Ginkgo suite that uses Biloba, and check --tags, --focus and --label-filter"
		if ctx.Err() != nil {
			reason = "the hunt stopped before it had finished one seed"
		}
		h.result.Errors = append(h.result.Errors, reason)
	}
	return h.result
}

// fail records an error, unless the hunt has been stopped, which is then the likely cause.
func (h *hunter) fail(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil {
		h.result.Errors = append(h.result.Errors, err.Error())
	}
}

func (h *hunter) hunt(ctx context.Context) {
	suites, err := h.findSuites(ctx)
	h.fail(ctx, err)
	// forEachSuite runs step on each suite that has specs left, and reports whether the hunt can go on.
	// A suite whose step returns an error is dropped from the hunt.
	forEachSuite := func(step func(*suite) error) bool {
		ran := false
		for _, s := range suites {
			if len(s.remaining) == 0 || ctx.Err() != nil {
				continue
			}
			if err := step(s); err != nil {
				s.remaining = nil
				h.fail(ctx, fmt.Errorf("%s: %w", s.path, err))
			} else {
				ran = true
			}
		}
		return ran && ctx.Err() == nil
	}
	for _, s := range suites {
		h.Progress("Compiling " + s.path)
		if err := h.prepare(ctx, s); err != nil {
			s.remaining = nil
			h.fail(ctx, fmt.Errorf("%s: %w", s.path, err))
		}
	}
	forEachSuite(func(s *suite) error { return h.runUnshaken(ctx, s) })
	for n := 0; n < h.Seeds && forEachSuite(func(s *suite) error { return h.runSeed(ctx, s, n) }); n++ {
		h.result.Seeds++
	}
}

// runUnshaken runs a suite without shaking, and drops the specs that fail or skip themselves from the hunt.
// It repeats the failed ones, to tell those that always fail from those that fail at times.
func (h *hunter) runUnshaken(ctx context.Context, s *suite) error {
	h.Progress(fmt.Sprintf("Running %s of %s unshaken", count(len(s.remaining), "spec"), s.path))
	outcomes, err := h.run(ctx, s, s.remaining, nil)
	var failing []spec
	s.remaining = slices.DeleteFunc(s.remaining, func(sp spec) bool {
		o, ran := outcomes[sp]
		if ran {
			h.result.Specs++
		}
		if o.failed {
			failing = append(failing, sp)
			f := h.recordFailure(s, sp, o, nil)
			f.Kind, f.Runs, f.Failures = Failing, 1, 1
		}
		return o.failed || !ran
	})
	for n := 2; n <= unshakenRuns && len(failing) > 0 && err == nil; n++ {
		h.Progress(fmt.Sprintf("Running %s that failed again, %d/%d", count(len(failing), "spec"), n, unshakenRuns))
		outcomes, err = h.run(ctx, s, failing, nil)
		for _, sp := range failing {
			if o, ran := outcomes[sp]; ran {
				f := h.findingOf(s, sp)
				if f.Runs++; o.failed {
					f.Failures++
				} else {
					f.Kind = FlakyUnshaken
				}
			}
		}
	}
	return err
}

// runSeed shakes the specs that are left with the nth seed, and shrinks those that fail.
func (h *hunter) runSeed(ctx context.Context, s *suite, n int) error {
	settings := shake.Settings{Seed: h.FirstSeed + uint64(n), Budget: h.Budget}
	stage := fmt.Sprintf("Seed %d/%d", n+1, h.Seeds)
	h.Progress(fmt.Sprintf("%s: %s of %s, %d found", stage, count(len(s.remaining), "spec"), s.path, len(h.found)))
	outcomes, err := h.run(ctx, s, s.remaining, &settings)
	var shrinkers []*shrinker
	for _, sp := range s.remaining {
		if o := outcomes[sp]; o.failed {
			f := h.recordFailure(s, sp, o, &settings)
			if f.Kind == "" {
				f.Kind, f.FirstSeed = Flaky, settings.Seed
			}
			shrinkers = append(shrinkers, &shrinker{finding: f})
		}
	}
	if err != nil {
		return err
	}
	err = h.shrinkAll(ctx, s, shrinkers, settings, stage)
	// A spec whose failure could not be repeated stays in the hunt: another seed may fail it reliably.
	s.remaining = slices.DeleteFunc(s.remaining, func(sp spec) bool {
		f := h.findingOf(s, sp)
		return f != nil && (f.Confirmed || f.Kind != Flaky)
	})
	return err
}

func (h *hunter) findingOf(s *suite, sp spec) *finding {
	if i := slices.IndexFunc(h.found, func(f *finding) bool { return f.suite == s && f.spec == sp }); i >= 0 {
		return h.found[i]
	}
	return nil
}

// recordFailure makes o the failure that is reported for a spec, in place of any earlier one.
func (h *hunter) recordFailure(s *suite, sp spec, o outcome, settings *shake.Settings) *finding {
	f := h.findingOf(s, sp)
	if f == nil {
		f = &finding{suite: s, spec: sp}
		h.found = append(h.found, f)
	}
	f.evidence, f.settings = o, settings
	return f
}

func (h *hunter) finish(f *finding) Finding {
	f.Package, f.Spec, f.Location = f.suite.path, f.spec.name, f.spec.location
	f.Failure, f.Replay = f.evidence.message, h.replay(f.suite, f.spec, f.settings)
	if f.settings != nil {
		f.Seed = f.settings.Seed
	}
	if f.Kind == Flaky && f.evidence.record != nil {
		f.Disturbances = f.evidence.record.Disturbances
	}
	f.Summary = f.summary()
	var err error
	if f.Trace, err = h.keepEvidence(f); err != nil {
		h.result.Errors = append(h.result.Errors, "could not keep a trace: "+err.Error())
	}
	return f.Finding
}

// keepEvidence copies a finding's evidence to a new folder, and gives the trace's path there.
func (h *hunter) keepEvidence(f *finding) (string, error) {
	if f.evidence.trace == "" {
		return "", nil
	}
	parent, err := filepath.Abs(h.Artifacts)
	if err == nil {
		err = os.MkdirAll(parent, 0o755)
	}
	if err != nil {
		return "", err
	}
	base := filepath.Join(parent, "hunt-"+text.FileName(f.Spec))
	dir := base
	for n := 2; errors.Is(os.Mkdir(dir, 0o755), os.ErrExist); n++ {
		dir = fmt.Sprintf("%s-%d", base, n)
	}
	if err := os.CopyFS(dir, os.DirFS(filepath.Dir(f.evidence.trace))); err != nil {
		return "", err
	}
	return filepath.Join(dir, filepath.Base(f.evidence.trace)), nil
}

func (h *hunter) cleanUp() {
	for _, file := range h.artifactFiles {
		_ = os.Remove(file)
		_ = os.Remove(filepath.Dir(file)) // Only once it is empty.
	}
	_ = os.RemoveAll(h.scratch)
}
