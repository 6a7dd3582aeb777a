package hunt

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/ginkgo/v2/types"
)

// suite is one compiled package.
type suite struct {
	path, dir, binary, test string
	description             string
	// all has every spec, and remaining those that are still to be shaken.
	all, remaining []spec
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
	failed  bool
	message string
	record  *shake.Record
	trace   string
	files   []string
}

// prepare compiles a suite and lists its specs.
func (h *hunter) prepare(ctx context.Context, s *suite) error {
	if _, err := h.goTool(ctx, "test", "-c", "-vet=off", "-o", s.binary, s.path); err != nil {
		return err
	}
	args := []string{"-ginkgo.dry-run"}
	for _, focus := range h.Focus {
		args = append(args, "-ginkgo.focus="+focus)
	}
	report, err := h.execute(ctx, s, nil, args)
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

// execute runs a suite's binary. A failed spec is not an error, but every other failure is.
func (h *hunter) execute(ctx context.Context, s *suite, settings *shake.Settings, args []string) (types.Report, error) {
	path := filepath.Join(h.scratch, "report.json")
	_ = os.Remove(path)
	cmd := command(ctx, s.binary, append(args, "-ginkgo.json-report="+path, "-ginkgo.no-color", "-ginkgo.seed=1",
		"-ginkgo.flake-attempts=1", "-ginkgo.label-filter="+h.LabelFilter, "-test.run="+s.testPattern())...)
	cmd.Dir = s.dir
	cmd.Env = append(cmd.Environ(), shake.SeedVariable+"=", shake.OnlyVariable+"=", "BILOBA_INTERACTIVE=", "BILOBA_UPDATE_SCREENSHOTS=",
		"BILOBA_TRACE=failures", "BILOBA_ARTIFACTS_DIR="+filepath.Join(h.scratch, "artifacts"))
	if settings != nil {
		cmd.Env = append(cmd.Env, settings.Environment()...)
	}
	output, exit := cmd.CombinedOutput()

	var reports []types.Report
	if content, err := os.ReadFile(path); err != nil || json.Unmarshal(content, &reports) != nil || len(reports) == 0 {
		if exit == nil {
			return types.Report{}, errNoReport
		}
		return types.Report{}, fmt.Errorf("the suite crashed: %w\n%s", exit, excerpt(string(output)))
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
	if exit != nil && report.SuiteSucceeded && cmd.ProcessState.ExitCode() != types.GINKGO_FOCUS_EXIT_CODE {
		return report, fmt.Errorf("the suite failed outside its specs: %w\n%s", exit, excerpt(string(output)))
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
	report, err := h.execute(ctx, s, settings, s.selection(specs))
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	} else if err != nil && settings != nil {
		err = fmt.Errorf("with %s, %w", strings.Join(settings.Environment(), " "), err)
	}
	outcomes := map[spec]outcome{}
	for _, r := range report.SpecReports {
		o := outcomeOf(r)
		h.artifactFiles = append(h.artifactFiles, o.files...)
		if r.LeafNodeType == types.NodeTypeIt && (o.failed || r.State == types.SpecStatePassed) && !outcomes[specOf(r)].failed {
			outcomes[specOf(r)] = o
		}
	}
	return outcomes, err
}

func outcomeOf(r types.SpecReport) outcome {
	o := outcome{failed: r.Failed() && r.State != types.SpecStateInterrupted, message: strings.TrimSpace(r.Failure.Message)}
	if r.Failure.ForwardedPanic != "" {
		o.message = "panic: " + r.Failure.ForwardedPanic
	}
	for _, entry := range r.ReportEntries {
		value := entry.StringRepresentation()
		switch {
		case entry.Name == shake.EntryName:
			if record, ok := shake.Parse(value); ok {
				o.record = &record
			}
		case !filepath.IsAbs(value):
		case entry.Name == "Biloba trace":
			o.trace, o.files = value, append(o.files, value)
		case strings.HasPrefix(entry.Name, "Biloba screenshot"), strings.HasPrefix(entry.Name, "Biloba outline"):
			o.files = append(o.files, value)
		}
	}
	return o
}

// replay gives the shell command that runs a spec again, from the current directory.
func (h *hunter) replay(s *suite, sp spec, settings *shake.Settings) string {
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
	focus := s.pattern(sp.name)
	if sp.ordered {
		focus = "^" + text.QuoteRegexp(s.description+" "+sp.container)
	}
	words = append(words, shell.Quote(target), shell.Word("-ginkgo.flake-attempts=1"), shell.Flag("-ginkgo.focus", shell.Regexp(focus)))
	if h.LabelFilter != "" {
		words = append(words, shell.Flag("-ginkgo.label-filter", h.LabelFilter))
	}
	return shell.Command(environment, words...)
}
