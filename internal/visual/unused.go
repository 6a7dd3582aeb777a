package visual

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/pixels"
	"github.com/onsi/biloba/internal/text"
)

const unusedTopic = "Unused baselines"

var listsUnused, errListsUnused = env.Bool("BILOBA_LIST_UNUSED_SCREENSHOTS")

// usage is what this process knows of the run. The first process of a Ginkgo suite also learns of the others.
var usage = struct {
	sync.Mutex
	used map[string]bool
	// partial says why the run was not whole, and skipped names the specs and tests that did not run.
	partial string
	skipped []string
	// inMain is set if the package has ordinary Go tests, which may run after its Ginkgo suite.
	inMain bool
}{used: map[string]bool{}}

func init() {
	if listsUnused || errListsUnused != nil {
		ginkgohook.AfterRun(unusedTopic, afterSuite)
	}
}

func noteUse(baseline pixels.Baseline) {
	if !listsUnused {
		return
	}
	usage.Lock()
	known := usage.used[baseline.Path()]
	usage.used[baseline.Path()] = true
	usage.Unlock()
	if !known {
		ginkgohook.Note(unusedTopic, baseline.Path())
	}
}

// NoteEnd takes an ordinary Go test that has ended.
func NoteEnd(t testing.TB) {
	usage.Lock()
	defer usage.Unlock()
	if t.Skipped() {
		usage.skipped = append(usage.skipped, t.Name())
	}
}

func afterSuite(run ginkgohook.Run) string {
	usage.Lock()
	defer usage.Unlock()
	for _, path := range run.Notes {
		usage.used[path] = true
	}
	usage.partial, usage.skipped = run.Partial, append(usage.skipped, run.Skipped...)
	switch {
	case usage.inMain && run.Parallel: // The ginkgo command shows nothing that is printed after the suite.
		usage.partial = cmp.Or(usage.partial, "this package's ordinary Go tests may run after its parallel suite. Run it in one process")
	case usage.inMain:
		return ""
	}
	return describeUnused()
}

// RunTests runs a package's tests, and then lists the unused baselines if that was asked for.
func RunTests(m *testing.M) int {
	usage.Lock()
	usage.inMain = true
	usage.Unlock()
	code := m.Run()
	if (listsUnused || errListsUnused != nil) && ginkgohook.IsFirstProcess() {
		usage.Lock()
		defer usage.Unlock()
		usage.partial = cmp.Or(usage.partial, whyTestsPartial(code))
		_, _ = fmt.Fprintln(os.Stdout, describeUnused())
	}
	return code
}

func whyTestsPartial(exitCode int) string {
	for _, name := range []string{"run", "skip", "list", "short"} {
		if f := flag.Lookup("test." + name); f != nil && f.Value.String() != f.DefValue {
			return "the run was filtered by -" + name
		}
	}
	switch {
	case ginkgohook.Sharded():
		return "the run was one shard"
	case exitCode != 0:
		return "the run failed"
	}
	return ""
}

// describeUnused is called with usage locked.
func describeUnused() string {
	const refusal = "Unused baselines are not listed, because "
	if errListsUnused != nil {
		return refusal + errListsUnused.Error() + "."
	}
	if usage.partial != "" {
		return refusal + text.Safe(usage.partial) + "."
	}
	unused, err := pixels.Unused(baselinesFolder, slices.Collect(maps.Keys(usage.used)))
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return refusal + baselinesFolder + " cannot be read: " + text.Safe(err.Error())
	case len(unused) == 0:
		return "No baseline is unused."
	}
	lines := func(items []string) string { return "\n" + text.Indent(text.Safe(strings.Join(items, "\n")), "  ") }
	message := "No spec used these baselines:" + lines(unused)
	if len(usage.skipped) > 0 {
		message += "\nThey may belong to these specs, which were skipped or are pending:" + lines(explain.Few(usage.skipped))
	}
	if usage.inMain {
		message += "\nThey may belong to a test that was skipped before it called Open, which Biloba cannot see."
	}
	return message
}
