package evidence

import (
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/trace"
)

// TraceMode says which specs leave a trace.
type TraceMode string

// The values of BILOBA_TRACE.
const (
	TraceOff      TraceMode = "off"
	TraceFailures TraceMode = "failures"
	TraceAll      TraceMode = "all"
)

// TraceModeFromEnvironment reads BILOBA_TRACE.
func TraceModeFromEnvironment() (TraceMode, error) {
	mode, err := env.Trace()
	return TraceMode(mode), err
}

// tracer notes the steps of a spec. It formats no argument until a trace is written, so that a
// passing spec pays little.
type tracer struct {
	mu sync.Mutex
	tracerState
}

type tracerState struct {
	// snapshots says that each action and navigation gets a copy of the page.
	snapshots bool
	start     time.Time
	steps     []*tracedStep
	// dropped counts the steps that made room for later ones.
	dropped int
	// pieces holds the HTML of the steps' snapshots.
	pieces    pieceStore
	resources *resources
}

// tracedStep is one call, or all the attempts of one poll. The tracer's lock guards what changes.
type tracedStep struct {
	// Attempt is the first one.
	step.Attempt
	tracer    *tracer
	page      *engine.Page
	resources *resources

	started, ended  time.Time
	attempts        int
	outcome, result string
	snapshot        *trace.Snapshot
	// snapshotFlaw says why the snapshot is missing or incomplete.
	snapshotFlaw string
	// mark is the number by which documents remember the step, or 0.
	mark int64
}

// untraced is the record of a step when tracing is off.
type untraced struct{}

func (untraced) End(any, error)   {}
func (untraced) Judge(bool, bool) {}

func (t *tracer) reset(snapshots bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.tracerState = tracerState{snapshots: snapshots, start: time.Now(), resources: &resources{}}
}

// Begin adds an attempt to the trace: as a new step, or to the step that it repeats.
func (r *Recorder) Begin(a step.Attempt) step.Record {
	if r.options.Trace == TraceOff {
		return untraced{}
	}
	t := &r.tracer
	t.mu.Lock()
	var entry *tracedStep
	if a.Repeat {
		entry = t.repeatedBy(a)
	}
	if entry == nil {
		entry = &tracedStep{Attempt: a, tracer: t, page: a.View.Page(), resources: t.resources, started: time.Now()}
		if len(t.steps) == eventlog.Cap {
			t.pieces.remove(t.steps[0].snapshot)
			t.steps, t.dropped = slices.Delete(t.steps, 0, 1), t.dropped+1
		}
		t.steps = append(t.steps, entry)
	}
	entry.attempts++
	if !t.snapshots {
		entry.markAttempt()
	}
	entry.outcome, entry.result = "failed", "the spec ended during this step" // Unless End says otherwise.
	t.mu.Unlock()
	if a.Step.Acts {
		entry.takeSnapshot()
	}
	return entry
}

// repeatedBy finds the step that was the same call from the same line in the same poll, or nil.
func (t *tracer) repeatedBy(a step.Attempt) *tracedStep {
	const lookBack = 50 // A polled function may make several calls.
	for _, old := range slices.Backward(t.steps[max(0, len(t.steps)-lookBack):]) {
		if old.Site.Line == a.Site.Line && old.Site.Poll == a.Site.Poll && old.Step.Name == a.Step.Name &&
			(a.Query == nil) == (old.Query == nil) && (a.Query == nil || a.Query.Source == old.Query.Source) {
			return old
		}
	}
	return nil
}

func (e *tracedStep) End(value any, err error) {
	e.page.MarkCommands(nil)
	outcome, result := "ok", ""
	if err != nil {
		outcome, result = "failed", text.Clip(err.Error(), 1000)
	} else if value != nil {
		result = explain.Preview(value)
	}
	e.tracer.mu.Lock()
	e.ended, e.outcome, e.result = time.Now(), outcome, result
	e.tracer.mu.Unlock()
	if e.Step.Navigates {
		e.takeSnapshot()
	}
}

func (e *tracedStep) Judge(matched, negated bool) {
	e.tracer.mu.Lock()
	defer e.tracer.mu.Unlock()
	switch {
	case negated && matched:
		e.outcome = "failed"
	case negated:
		e.outcome = "ok"
	case matched:
		e.outcome = "matched"
	default:
		e.outcome = "did not match"
	}
}

// copy gives the state as it is now, for reading without the lock.
func (t *tracer) copy() tracerState {
	t.mu.Lock()
	defer t.mu.Unlock()
	state := t.tracerState
	state.steps = make([]*tracedStep, len(t.steps))
	for i, s := range t.steps {
		copied := *s
		state.steps[i] = &copied
	}
	return state
}

// withClosedPages lists the open pages, and then the closed ones on which a step was taken.
func (t tracerState) withClosedPages(open []*engine.Page) []*engine.Page {
	pages := slices.Clone(open)
	for _, s := range t.steps {
		if !slices.Contains(pages, s.page) {
			pages = append(pages, s.page)
		}
	}
	return pages
}
