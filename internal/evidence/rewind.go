package evidence

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/engine"
)

// Without snapshots, each action on an element only has its document note what changes from then on
// (js/page/history.js). If the spec fails, those notes give the page as it was.

const (
	// rewoundSteps is as many actions as a document remembers.
	rewoundSteps = 5
	// rewindWalk is how long the page may spend on each.
	rewindWalk = 500 * time.Millisecond
)

// marks numbers steps and attempts. A document may outlive a spec, so no number is used twice.
var marks atomic.Int64

// markAttempt has the attempt's commands tell their documents that it begins. The caller holds the tracer's lock.
func (e *tracedStep) markAttempt() {
	if !e.Step.Acts || e.Query == nil || e.Query.Selector.Kind == "" {
		return
	}
	if e.mark == 0 {
		e.mark = marks.Add(1)
	}
	e.page.MarkCommands(&engine.Mark{e.mark, marks.Add(1)})
}

// rewind gives snapshots to the last actions whose documents are still there.
func (t *tracer) rewind(ctx context.Context) {
	t.mu.Lock()
	steps := slices.DeleteFunc(slices.Clone(t.steps), func(e *tracedStep) bool { return e.mark == 0 })
	t.mu.Unlock()
	for _, e := range slices.Backward(steps[max(0, len(steps)-rewoundSteps):]) {
		e.page.MarkCommands(nil) // The spec may have ended during the step.
		if snapshot, cut, err := e.copyPage(ctx, rewindWalk); err == nil && !cut {
			snapshot.Rebuilt = true
			t.mu.Lock()
			t.keep(e, snapshot)
			t.mu.Unlock()
		}
	}
}
