// Package hunt runs suites with their timing disturbed, by aim and by seed, and finds the cause of each flake.
package hunt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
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
	// Aims is how many aimed trials a search for one spec's race may take, and Parallel how many runs may go at once.
	Aims, Parallel int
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
	// A shared run holds a slot, and machine for reading. A run alone holds machine.
	slots   chan struct{}
	machine sync.RWMutex

	mu sync.Mutex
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
	// after has the earlier specs that make it fail, and passing the runs in which a disturbance made it pass.
	after   []spec
	passing tally
	// timelines are those of its repeated runs.
	timelines []*shake.Timeline
}

// blame makes some disturbances the cause.
func (f *finding) blame(t tally) {
	f.evidence, f.settings, f.Confirmed, f.CauseRuns, f.CauseFailures = t.latest, t.settings, true, t.runs, t.hits
}

// excuse notes the disturbances with which the spec passes.
func (f *finding) excuse(t tally, fix string) { f.passing, f.Fix, f.Minimal = t, fix, f.Confirmed }

// Run hunts until it is done or the context ends, and reports what it has by then.
func Run(ctx context.Context, options Options) Result {
	h := &hunter{Options: options, slots: make(chan struct{}, max(options.Parallel, 1)), result: Result{Findings: []Finding{}, Errors: []string{}}}
	var err error
	if h.scratch, err = os.MkdirTemp("", "biloba-hunt-"); err != nil {
		h.fail(ctx, err)
		return h.result
	}
	defer h.cleanUp()
	h.hunt(ctx)
	slices.SortStableFunc(h.found, func(a, b *finding) int {
		return cmp.Or(strings.Compare(a.suite.path, b.suite.path), slices.Index(a.suite.all, a.spec)-slices.Index(b.suite.all, b.spec))
	})
	for _, f := range h.found {
		h.retrace(ctx, f)
		h.result.Findings = append(h.result.Findings, h.finish(f))
	}
	if ctx.Err() != nil {
		h.result.Stopped = context.Cause(ctx).Error()
	}
	if len(h.found)+len(h.result.Errors) == 0 && h.result.Seeds == 0 {
		reason := "found no specs to run: name packages whose tests use Biloba, and check --tags, --focus and --label-filter"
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
		if err := h.prepare(ctx, s); err != nil {
			s.remaining = nil
			h.fail(ctx, fmt.Errorf("%s: %w", s.path, err))
		}
	}
	forEachSuite(func(s *suite) error { return h.runUnshaken(ctx, s) })
	// The first seed comes before the aiming, so that a hunt with little time has shaken every spec once.
	for n, seeds := 0, 1; n < h.Seeds; n, seeds = n+seeds, min(cap(h.slots), h.Seeds-n-seeds) {
		if !forEachSuite(func(s *suite) error { return h.shakeSuite(ctx, s, n, seeds) }) {
			return
		}
		if h.result.Seeds += seeds; n == 0 && h.Aims > 0 {
			forEachSuite(func(s *suite) error { return h.aimAtSuite(ctx, s) })
		}
		forEachSuite(func(s *suite) error { return h.shrinkFailures(ctx, s) })
	}
}

func (h *hunter) progress(format string, args ...any) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.Progress(text.Safe(fmt.Sprintf(format, args...)))
}

// runUnshaken runs a suite without shaking, and drops the specs that fail or skip themselves from the hunt.
// It repeats the failed ones alone, to tell those that always fail from those that fail at times, and
// looks for the reason.
func (h *hunter) runUnshaken(ctx context.Context, s *suite) (err error) {
	h.progress("Running %s of %s unshaken", count(len(s.remaining), "spec"), s.path)
	s.unshaken, err = h.runAlone(ctx, s, s.remaining, nil)
	var failing []spec
	s.remaining = slices.DeleteFunc(s.remaining, func(sp spec) bool {
		o := s.unshaken[sp]
		if o.ran {
			h.result.Specs++
		}
		if o.failed {
			failing = append(failing, sp)
			f := h.recordFailure(s, sp, o, nil)
			f.Kind, f.Runs, f.Failures = Failing, 1, 1
		}
		return !o.passed()
	})
	if err != nil {
		return err
	}
	return h.inquire(ctx, s, failing, h.FirstSeed, func(q *inquiry) {
		f := h.findingOf(s, q.spec)
		if q.repeat(f); f.Failures > 1 || !q.findDependency(f, outcome.isFailure) {
			q.explainUnreliable(f)
		}
	})
}

// dropSolved takes out of the hunt the specs whose cause is known. One whose failure could not be
// repeated stays: another seed may fail it reliably.
func (h *hunter) dropSolved(s *suite) {
	s.remaining = slices.DeleteFunc(s.remaining, func(sp spec) bool {
		f := h.findingOf(s, sp)
		return f != nil && (f.Confirmed || f.Kind != Flaky)
	})
}

func (h *hunter) foundSoFar() int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return len(h.found)
}

func (h *hunter) noteFiles(files []string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.artifactFiles = append(h.artifactFiles, files...)
}

func (h *hunter) findingOf(s *suite, sp spec) *finding {
	h.mu.Lock()
	defer h.mu.Unlock()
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
		h.mu.Lock()
		h.found = append(h.found, f)
		h.mu.Unlock()
	}
	f.evidence, f.settings = o, settings
	return f
}

func (h *hunter) finish(f *finding) Finding {
	f.Package, f.Spec, f.Location = f.suite.path, f.spec.name, f.spec.location
	f.Failure, f.Replay = f.evidence.message, h.replay(f.suite, f.spec, f.settings, f.after)
	if f.settings != nil {
		f.Seed = f.settings.Seed
	}
	if (f.Kind == Flaky || f.CauseRuns > 0) && f.evidence.timeline != nil {
		f.Disturbances = f.evidence.timeline.Disturbances
	}
	if t := f.passing; t.confirmed() && t.latest.timeline != nil {
		f.Passes = &Order{Disturbances: t.latest.timeline.Disturbances, Runs: t.runs, Passes: t.hits, Replay: h.replay(f.suite, f.spec, t.settings, nil)}
	}
	f.Summary, f.Fix = f.summary(len(f.after) > 0), cmp.Or(f.Fix, f.advice())
	var err error
	if f.Trace, err = h.keepEvidence(f); err != nil {
		h.result.Errors = append(h.result.Errors, "could not keep a trace: "+err.Error())
	}
	return f.Finding
}

// advice says which line to change, and how.
func (f *finding) advice() string {
	at := filepath.Base(f.Location)
	switch {
	case len(f.after) > 0:
		return fmt.Sprintf("undo what the spec at %s leaves behind, or reset that before the spec at %s", filepath.Base(f.after[0].location), at)
	case len(f.DependsOn) > 0:
		return fmt.Sprintf("have the spec at %s set up for itself what %s leaves behind", at, quoted(f.DependsOn))
	case f.Confirmed && f.evidence.fix() != "":
		return f.evidence.fix()
	case f.Confirmed:
		return "wait longer, or poll, at " + cmp.Or(f.evidence.where, at)
	}
	return "none is known; start from the failure at " + cmp.Or(f.evidence.where, at)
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
