package hunt

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/ginkgo/v2/types"
)

// suite is the Ginkgo specs of one compiled package, or its ordinary tests.
type suite struct {
	path, dir, binary, test string
	description             string
	// all has every spec, and remaining those that are still to be shaken.
	all, remaining []spec
	// tests has the location of each ordinary test, by name. It is nil for Ginkgo's specs.
	tests map[string]string
	// unshaken has the outcomes of the first run.
	unshaken map[spec]outcome
	// toShrink has the specs that the latest seeds have failed.
	toShrink map[spec]*shake.Settings
	// queue has the trials that wait for a slot. The hunter's mu guards it.
	queue    []*trial
	misleads atomic.Int32
}

// spec identifies a spec across runs.
type spec struct {
	name, location string
	// container is the text of the outermost container, set only for a spec in an Ordered container.
	// Such specs depend on each other, so they always run together.
	container string
	ordered   bool
}

func specOf(r types.SpecReport) spec {
	s := spec{name: r.FullText(), location: r.LeafNodeLocation.String(), ordered: r.IsInOrderedContainer}
	if s.ordered {
		s.container = r.ContainerHierarchyTexts[0]
	}
	return s
}

func (s spec) runsWith(other spec) bool {
	return s.name == other.name || s.ordered && other.ordered && s.container == other.container
}

// outcome is the result of one spec in one run. A spec that did not run to its end has none.
type outcome struct {
	ran, failed bool
	// shared says that other runs, or the trials of other specs, may have had a hand in it.
	shared bool
	// message is the failure, and where its file and line.
	message, where string
	// timeline is nil for a spec that has not used the browser.
	timeline *shake.Timeline
	trace    string
	files    []string
}

func (o outcome) passed() bool    { return o.ran && !o.failed }
func (o outcome) isFailure() bool { return o.failed }

// made reports whether the run had the disturbance with this id.
func (o outcome) made(id string) bool {
	return o.timeline != nil && slices.ContainsFunc(o.timeline.Disturbances, func(d shake.Disturbance) bool { return d.ID == id })
}

// fix says what would make the spec safe from the run's disturbances.
func (o outcome) fix() string {
	if o.timeline == nil {
		return ""
	}
	var fixes []string
	for _, d := range o.timeline.Disturbances {
		if fix := o.timeline.Fixes[d.ID].Words; fix != "" && !slices.Contains(fixes, fix) {
			fixes = append(fixes, fix)
		}
	}
	return strings.Join(fixes, ", or ")
}

// prepare compiles a suite and lists its specs.
func (h *hunter) prepare(ctx context.Context, s *suite) error {
	if _, err := os.Stat(s.binary); err != nil { // A package's specs and tests share one.
		h.progress("Compiling %s", s.path)
		if _, err := h.goTool(ctx, "test", "-c", "-vet=off", "-o", s.binary, s.path); err != nil {
			return err
		}
	}
	if s.tests != nil {
		return h.listTests(ctx, s)
	}
	args := []string{"-ginkgo.dry-run"}
	for _, focus := range h.Focus {
		args = append(args, "-ginkgo.focus="+focus)
	}
	report, _, err := h.execute(ctx, s, nil, args)
	if errors.Is(err, errNoReport) && s.test == "" {
		return nil // Its tests use Biloba without Ginkgo.
	}
	s.description = report.SuiteDescription
	for _, r := range report.SpecReports {
		if r.LeafNodeType == types.NodeTypeIt {
			s.all = append(s.all, specOf(r))
			if r.State == types.SpecStatePassed && !slices.Contains(s.remaining, specOf(r)) {
				s.remaining = append(s.remaining, specOf(r))
			}
		}
	}
	return err
}

// pattern is a regular expression for --focus or --skip that matches one spec. Ginkgo matches those against
// the suite's description followed by the spec's full text.
func (s *suite) pattern(name string) string {
	return "^" + text.QuoteRegexp(s.description+" "+name) + "$"
}

// selection gives the shorter of two lists of flags: the specs to run, or those to skip.
func (s *suite) selection(specs []spec) []string {
	var focus, skip []string
	for _, other := range s.all {
		if slices.ContainsFunc(specs, other.runsWith) {
			focus = append(focus, "-ginkgo.focus="+s.pattern(other.name))
		} else {
			skip = append(skip, "-ginkgo.skip="+s.pattern(other.name))
		}
	}
	if len(skip) < len(focus) {
		return skip
	}
	return focus
}

var errNoReport = errors.New("the suite ended without a report")

// child is a finished run of a suite's binary.
type child struct {
	// dir is a folder of its own.
	dir, output string
	exit        error
	timelines   map[string]*shake.Timeline
}

type variableKey struct{}

// withVariable gives the runs that are made with the context one more NAME=value setting.
func withVariable(ctx context.Context, pair string) context.Context {
	return context.WithValue(ctx, variableKey{}, pair)
}

// start runs a suite's binary to its end, with the arguments that args gives for the run's folder.
func (h *hunter) start(ctx context.Context, s *suite, settings *shake.Settings, args func(dir string) []string) (c child, err error) {
	if c.dir, err = os.MkdirTemp(h.scratch, "run-"); err != nil {
		return c, err
	}
	timelines := filepath.Join(c.dir, "timelines")
	if err := os.Mkdir(timelines, 0o700); err != nil {
		return c, err
	}
	defer func() { _ = os.RemoveAll(timelines) }()
	cmd := command(ctx, s.binary, args(c.dir)...)
	cmd.Dir = s.dir
	cmd.Env = append(cmd.Environ(), shake.SeedVariable+"=", shake.OnlyVariable+"=", "BILOBA_INTERACTIVE=", "BILOBA_COVERAGE=", "BILOBA_UPDATE_SCREENSHOTS=",
		"BILOBA_TRACE=failures", "BILOBA_ARTIFACTS_DIR="+filepath.Join(c.dir, "artifacts"), shake.TimelinesVariable+"="+timelines)
	if settings != nil {
		cmd.Env = append(cmd.Env, settings.Environment()...)
	}
	if pair, ok := ctx.Value(variableKey{}).(string); ok {
		cmd.Env = append(cmd.Env, pair)
	}
	output, exit := cmd.CombinedOutput()
	c.output, c.exit, c.timelines = string(output), exit, shake.LoadTimelines(timelines)
	return c, nil
}

// execute runs a suite's specs. A failed spec is not an error, but every other failure is.
func (h *hunter) execute(ctx context.Context, s *suite, settings *shake.Settings, args []string) (types.Report, map[string]*shake.Timeline, error) {
	c, err := h.start(ctx, s, settings, func(dir string) []string {
		return append(args, "-ginkgo.json-report="+filepath.Join(dir, "report.json"), "-ginkgo.no-color", ginkgoSeed,
			"-ginkgo.flake-attempts=1", "-ginkgo.label-filter="+h.LabelFilter, "-test.run="+s.testPattern())
	})
	if err != nil {
		return types.Report{}, nil, err
	}
	report, err := c.report()
	return report, c.timelines, err
}

// ginkgoSeed fixes the order of the specs.
const ginkgoSeed = "-ginkgo.seed=1"

func (c child) report() (types.Report, error) {
	path, exit, output := filepath.Join(c.dir, "report.json"), c.exit, c.output
	defer func() { _ = os.Remove(path) }()
	var reports []types.Report
	if content, err := os.ReadFile(path); err != nil || json.Unmarshal(content, &reports) != nil || len(reports) == 0 {
		if exit == nil {
			return types.Report{}, errNoReport
		}
		return types.Report{}, fmt.Errorf("the suite crashed: %w\n%s", exit, excerpt(output))
	}
	report := reports[0]
	for _, r := range report.SpecReports {
		if r.LeafNodeType != types.NodeTypeIt && r.Failed() {
			return report, fmt.Errorf("%s failed at %s\n%s", r.LeafNodeType, r.Failure.Location, excerpt(r.Failure.Message+"\n"+r.Failure.ForwardedPanic))
		}
	}
	if len(report.SpecialSuiteFailureReasons) > 0 {
		return report, fmt.Errorf("the suite stopped: %s", strings.Join(report.SpecialSuiteFailureReasons, "; "))
	}
	var status *exec.ExitError
	if exit != nil && report.SuiteSucceeded && (!errors.As(exit, &status) || status.ExitCode() != types.GINKGO_FOCUS_EXIT_CODE) {
		return report, fmt.Errorf("the suite failed outside its specs: %w\n%s", exit, excerpt(output))
	}
	return report, nil
}

func (s *suite) testPattern() string {
	if s.test == "" {
		return ""
	}
	return "^" + s.test + "$"
}

// run runs some specs once. With an error it still gives the outcomes that it has.
func (h *hunter) run(ctx context.Context, s *suite, specs []spec, settings *shake.Settings) (map[spec]outcome, error) {
	run := h.runSpecs
	if s.tests != nil {
		run = h.runTests
	}
	outcomes, err := run(ctx, s, specs, settings)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	} else if err != nil && settings != nil {
		err = fmt.Errorf("with %s, %w", strings.Join(settings.Environment(), " "), err)
	}
	return outcomes, err
}

func (h *hunter) runSpecs(ctx context.Context, s *suite, specs []spec, settings *shake.Settings) (map[spec]outcome, error) {
	report, timelines, err := h.execute(ctx, s, settings, s.selection(specs))
	outcomes := map[spec]outcome{}
	for _, r := range report.SpecReports {
		o := outcomeOf(r)
		o.timeline = timelines[r.FullText()]
		h.noteFiles(o.files)
		if r.LeafNodeType == types.NodeTypeIt && o.ran && !outcomes[specOf(r)].failed {
			outcomes[specOf(r)] = o
		}
	}
	return outcomes, err
}

func outcomeOf(r types.SpecReport) outcome {
	o := outcome{failed: r.Failed() && r.State != types.SpecStateInterrupted, message: strings.TrimSpace(r.Failure.Message)}
	o.ran, o.where = o.failed || r.State == types.SpecStatePassed, filepath.Base(r.Failure.Location.String())
	if r.Failure.ForwardedPanic != "" {
		o.message = "panic: " + r.Failure.ForwardedPanic
	}
	for _, entry := range r.ReportEntries {
		o.noteEntry(entry.Name, entry.StringRepresentation())
	}
	return o
}

// noteEntry takes the path from a report entry, if it is that of a piece of evidence.
func (o *outcome) noteEntry(name, value string) {
	switch {
	case !filepath.IsAbs(value):
	case name == "Biloba trace":
		o.trace, o.files = value, append(o.files, value)
	case strings.HasPrefix(name, "Biloba screenshot"), strings.HasPrefix(name, "Biloba outline"):
		o.files = append(o.files, value)
	}
}

// replay gives the shell command that runs a spec again, after any earlier ones, from the current directory.
func (h *hunter) replay(s *suite, sp spec, settings *shake.Settings, earlier []spec) string {
	var environment []string
	if settings != nil {
		environment = settings.Environment()
	}
	shell := text.ShellOf(runtime.GOOS)
	words := []string{"go test -count=1"}
	if h.Tags != "" {
		words = append(words, shell.Flag("-tags", h.Tags))
	}
	target := s.path
	if here, err := os.Getwd(); err == nil {
		if rel, err := filepath.Rel(here, s.dir); err == nil && rel == "." {
			target = rel
		} else if err == nil && filepath.IsLocal(rel) {
			target = "./" + filepath.ToSlash(rel)
		}
	}
	specs := append(slices.Clone(earlier), sp)
	if words = append(words, shell.Quote(target)); s.tests != nil {
		return shell.Command(environment, append(words, shell.Flag("-run", shell.Regexp(runPattern(specs))))...)
	}
	if words = append(words, shell.Word("-ginkgo.flake-attempts=1")); len(earlier) > 0 {
		words = append(words, shell.Word(ginkgoSeed))
	}
	for _, sp := range specs {
		focus := s.pattern(sp.name)
		if sp.ordered {
			focus = "^" + text.QuoteRegexp(s.description+" "+sp.container)
		}
		words = append(words, shell.Flag("-ginkgo.focus", shell.Regexp(focus)))
	}
	if h.LabelFilter != "" {
		words = append(words, shell.Flag("-ginkgo.label-filter", h.LabelFilter))
	}
	return shell.Command(environment, words...)
}
