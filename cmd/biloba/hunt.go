package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"syscall"

	"github.com/onsi/ginkgo/v2/types"

	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/hunt"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
)

func init() {
	register(command{
		name:    "hunt",
		summary: "find flaky specs, and what makes each fail",
		usage: `Usage: biloba hunt [flags] [packages]

Runs the Ginkgo suites and Open tests of packages (./... by default) unshaken,
then with single responses and timers aimed at their steps, then shaken by one
seed after another. Each flake is reported with its cause, a replay command, a
trace and the line to change.
When --time is up, or at ^C, it reports what it has.

Exits with 0 if it finds nothing, with 1 for flaky or failing specs, and with 2
on wrong usage, a suite that does not build, start or finish, or no specs.

Examples:
  biloba hunt
  biloba hunt --focus Checkout --seeds 100 ./e2e
  biloba hunt --time 10m --json > hunt.json`,
		run: runHunt,
	})
}

func runHunt(args []string, stdout, stderr io.Writer) int {
	var o hunt.Options
	fs := newFlagSet("hunt")
	fs.IntVar(&o.Seeds, "seeds", 20, "the `number` of seeds to try")
	fs.Uint64Var(&o.FirstSeed, "first-seed", 1, "the `seed` to count up from")
	fs.IntVar(&o.Aims, "aims", 30, "the `number` of aimed trials for each spec; 0 only shakes")
	fs.IntVar(&o.Parallel, "parallel", min(runtime.GOMAXPROCS(0), 8), "the `number` of runs at once; use 1 with a fixed port or a shared database")
	fs.StringVar(&o.Tags, "tags", "", "a comma-separated `list` of build tags")
	fs.StringVar(&o.LabelFilter, "label-filter", "", "hunt only specs whose labels satisfy this Ginkgo `query`")
	fs.Func("focus", "hunt only specs that match this `regexp`; may be repeated", func(focus string) error {
		o.Focus = append(o.Focus, focus)
		_, err := regexp.Compile(focus)
		return err
	})
	fs.StringVar(&o.Artifacts, "artifacts", cmp.Or(env.Get("BILOBA_ARTIFACTS_DIR"), "biloba-artifacts"), "the `dir` for the evidence of findings")
	limit := fs.Duration("time", 0, "stop after this `duration`, such as 10m")
	asJSON := fs.Bool("json", false, "print the result as JSON")
	packages, code, ok := parseFlags(fs, args, stdout, stderr)
	if !ok {
		return code
	}
	if o.Packages = packages; len(packages) == 0 {
		o.Packages = []string{"./..."}
	}
	if o.Seeds < 1 {
		return usageError(stderr, "hunt", "--seeds must be at least 1, not %d", o.Seeds)
	}
	if o.Aims < 0 {
		return usageError(stderr, "hunt", "--aims must not be negative, as %d is", o.Aims)
	}
	if o.Parallel < 1 {
		return usageError(stderr, "hunt", "--parallel must be at least 1, not %d", o.Parallel)
	}
	if *limit < 0 {
		return usageError(stderr, "hunt", "--time must not be negative, as %s is", *limit)
	}
	_, err := types.ParseLabelFilter(o.LabelFilter)
	if err != nil {
		return usageError(stderr, "hunt", "--label-filter %q is not a Ginkgo label query, such as 'checkout && !slow'", o.LabelFilter)
	}
	if o.Budget, err = env.Duration(shake.BudgetVariable, shake.DefaultBudget); err != nil {
		return usageError(stderr, "hunt", "%v", err)
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second ^C ends the command at once.
	if *limit > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeoutCause(ctx, *limit, errors.New("the time budget of "+limit.String()+" ran out"))
		defer cancel()
	}
	o.Progress = huntProgress(stderr)
	result := hunt.Run(ctx, o)
	o.Progress("")

	if *asJSON {
		encoder := json.NewEncoder(stdout)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		_ = encoder.Encode(result)
	} else {
		_, _ = fmt.Fprint(stdout, result)
	}
	for _, problem := range result.Errors {
		_, _ = fmt.Fprintf(stderr, "biloba hunt: %s\n", text.Safe(problem))
	}
	return result.ExitCode()
}

// huntProgress returns a function that shows each step. On a terminal it rewrites one line, which an
// empty step clears. Elsewhere it prints a line for each step.
func huntProgress(w io.Writer) func(string) {
	if file, ok := w.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		if info, err := file.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			// Wrapping is off while the line is written, as only the last row of it could be erased.
			return func(step string) { _, _ = fmt.Fprintf(w, "\r\x1b[K\x1b[?7l%s\x1b[?7h", step) }
		}
	}
	return func(step string) {
		if step != "" {
			_, _ = fmt.Fprintln(w, step)
		}
	}
}
