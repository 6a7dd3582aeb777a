package record

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/build/constraint"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/onsi/ginkgo/v2/types"

	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
)

// seeds are those of the shaken replays.
var seeds = []string{"1", "2"}

// ErrUnreliable is what Replay gives when it has reported a line that failed.
var ErrUnreliable = errors.New("the spec is not reliable as it is")

// replayTimeout bounds one run, of which each step has its own limit.
const replayTimeout = 10 * time.Minute

// Replay compiles the package that the file was saved in, at path, and runs only the new spec: headless,
// first plain and then shaken. It tells out of each run, and stops at the first that fails.
func (f *File) Replay(ctx context.Context, path string, out io.Writer) error {
	scratch, err := os.MkdirTemp("", "biloba-replay-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	binary := filepath.Join(scratch, "replay.test.exe")
	build := exec.CommandContext(ctx, "go", "test", "-c", "-vet=off", "-ldflags=-w", "-o", binary)
	if tags := f.tags(); tags != nil {
		build.Args = append(build.Args, "-tags="+strings.Join(tags, ","))
	}
	build.Dir = filepath.Dir(path)
	if output, err := build.CombinedOutput(); ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil {
		return fmt.Errorf("it was not replayed, because its package does not compile: %w\n%s", err, f.mask(strings.TrimSpace(string(output))))
	}
	for _, seed := range append([]string{"off"}, seeds...) {
		name := "plain"
		if seed != "off" {
			name = "shaken, " + shake.SeedVariable + "=" + seed
		}
		line, failure := f.run(ctx, binary, path, seed)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if failure == "" {
			_, _ = fmt.Fprintf(out, "  passed  %s\n", name)
			continue
		}
		_, _ = fmt.Fprintf(out, "  FAILED  %s\n\n", name)
		if lines := strings.Split(string(f.Source), "\n"); line > 0 && line <= len(lines) {
			_, _ = fmt.Fprintf(out, "%s:%d is not reliable:\n  %s\n\n", path, line, text.Safe(strings.TrimSpace(lines[line-1])))
		}
		_, _ = fmt.Fprintf(out, "%s\n\nEach run meets the data that the one before left. If that is the cause, have the spec reset the app first.\n",
			text.Indent(text.Clip(f.mask(strings.TrimSpace(failure)), 3000), "  "))
		return ErrUnreliable
	}
	return nil
}

// tags gives the build tags that the file's constraint asks for.
func (f *File) tags() (tags []string) {
	var collect func(constraint.Expr)
	collect = func(expr constraint.Expr) {
		switch expr := expr.(type) {
		case *constraint.TagExpr:
			tags = append(tags, expr.Tag)
		case *constraint.AndExpr:
			collect(expr.X)
			collect(expr.Y)
		case *constraint.OrExpr:
			collect(expr.X)
		}
	}
	if expr, err := constraint.Parse(f.Constraint); err == nil {
		collect(expr)
	}
	return tags
}

// notInherited matches the variables that would show a window, skip the spec, or shake it otherwise.
var notInherited = regexp.MustCompile(`^BILOBA_(INTERACTIVE|SHARD|SHAKE\w*|CHROME_URL|UPDATE_SCREENSHOTS)=`)

// run runs the spec once. It gives no failure only if the spec ran and passed. The line is 0 if it is not known.
func (f *File) run(ctx context.Context, binary, path, seed string) (line int, failure string) {
	ctx, cancel := context.WithTimeout(ctx, replayTimeout)
	defer cancel()
	scratch, name := filepath.Dir(binary), filepath.Base(path)
	report := filepath.Join(scratch, "report-"+seed+".json")
	cmd := exec.CommandContext(ctx, binary, "-test.v", "-test.run=^"+f.Test+"$")
	if f.Test == "" {
		cmd.Args = []string{binary, "-test.run=^" + f.Suite + "$", "-ginkgo.no-color", "-ginkgo.json-report=" + report, `-ginkgo.focus-file=(^|[/\\])` + regexp.QuoteMeta(name) + "$"}
	}
	cmd.Dir, cmd.WaitDelay = filepath.Dir(path), time.Second
	cmd.Env = append(slices.DeleteFunc(os.Environ(), notInherited.MatchString),
		shake.SeedVariable+"="+seed, "BILOBA_ARTIFACTS_DIR="+scratch, "BILOBA_TRACE=off", "BILOBA_INLINE_IMAGES=none")
	for variable, value := range f.writer.variables {
		cmd.Env = append(cmd.Env, variable+"="+value)
	}
	printed, err := cmd.CombinedOutput()
	output := string(printed)
	inFile := regexp.MustCompile(`(?m)(?:^|[\s/\\])` + regexp.QuoteMeta(name) + `:(\d+):?`)
	if f.Test != "" {
		if strings.Contains(output, "--- PASS: "+f.Test+" ") {
			return 0, ""
		}
		if at := inFile.FindStringSubmatchIndex(output); at != nil {
			line, _ = strconv.Atoi(output[at[2]:at[3]])
			// The message is indented further than the next entry of the log.
			output = regexp.MustCompile(`\n {0,4}\S`).Split(output[at[1]:], 2)[0]
			output = strings.ReplaceAll(output, "\n        ", "\n")
		}
		return line, fmt.Sprint(output, "\n")
	}
	var reports []types.Report
	if data, err := os.ReadFile(report); err == nil {
		_ = json.Unmarshal(data, &reports) // Without a report, the output is shown.
	}
	for _, suite := range reports {
		for _, spec := range suite.SpecReports {
			if spec.Failed() {
				if found := inFile.FindStringSubmatch(spec.Failure.Location.String() + "\n" + spec.Failure.Location.FullStackTrace); found != nil {
					line, _ = strconv.Atoi(found[1])
				}
				return line, spec.Failure.Message + "\n" + spec.Failure.ForwardedPanic
			}
			if spec.LeafNodeType == types.NodeTypeIt && spec.State == types.SpecStatePassed {
				return 0, ""
			}
		}
	}
	return 0, fmt.Sprintf("The spec did not run (%v):\n%s", err, output)
}
