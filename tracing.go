package biloba

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/trace"
)

type traceMode string

const (
	traceOff      traceMode = "off"
	traceFailures traceMode = "failures"
	traceAll      traceMode = "all"
)

func readTraceMode() (traceMode, error) {
	mode, err := env.Trace()
	return traceMode(mode), err
}

// tracer notes the steps of a spec. It formats nothing until a trace is written.
type tracer struct {
	// secrets outlast a spec: a password that a BeforeSuite entered is still one.
	secrets text.Secrets

	mu sync.Mutex
	tracerState
}

type tracerState struct {
	mode      traceMode
	snapshots bool
	start     time.Time
	steps     []*tracedStep
	dropped   int
	// snapshotBytes is the size of the snapshots so far.
	snapshotBytes int
}

const maxSnapshotBytes = 64 << 20

// tracedStep is one call, or all the attempts of one poll. Its fields are guarded by the tracer.
type tracedStep struct {
	tracer *tracer
	b      *Biloba
	page   *engine.Page
	step   step
	query  *query
	site   callSite

	started, ended  time.Time
	attempts        int
	outcome, result string
	snapshot        *trace.Snapshot
}

func (t *tracer) reset(mode traceMode, isRetry bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.tracerState = tracerState{mode: mode, snapshots: mode == traceAll || mode == traceFailures && isRetry, start: time.Now()}
}

// begin gives nil when tracing is off.
func (t *tracer) begin(b *Biloba, s step, q *query, site callSite, retrying bool) *tracedStep {
	t.mu.Lock()
	if t.mode == traceOff {
		t.mu.Unlock()
		return nil
	}
	var entry *tracedStep
	if retrying || site.repeat {
		entry = t.earlierAttempt(s, q, site)
	}
	if entry == nil {
		entry = &tracedStep{tracer: t, b: b, page: b.page(), step: s, query: q, site: site, started: time.Now()}
		if len(t.steps) == engine.LogCap {
			t.steps, t.dropped = slices.Delete(t.steps, 0, 1), t.dropped+1
		}
		t.steps = append(t.steps, entry)
	}
	entry.attempts++
	entry.outcome, entry.result = "failed", "the spec ended during this step"
	t.mu.Unlock()
	if s.acts {
		entry.takeSnapshot()
	}
	return entry
}

func (t *tracer) earlierAttempt(s step, q *query, site callSite) *tracedStep {
	const lookBack = 50 // A polled function may make several calls.
	for _, old := range slices.Backward(t.steps[max(0, len(t.steps)-lookBack):]) {
		if old.site.line == site.line && old.site.poll == site.poll && old.step.name == s.name &&
			(q == nil) == (old.query == nil) && (q == nil || q.source == old.query.source) {
			return old
		}
	}
	return nil
}

func (e *tracedStep) end(value any, failed *failure) {
	if e == nil {
		return
	}
	outcome, result := "ok", ""
	if failed != nil {
		outcome, result = "failed", text.Clip(failed.err.Error(), 1000)
	} else if value != nil {
		result = preview(value)
	}
	e.tracer.mu.Lock()
	e.ended, e.outcome, e.result = time.Now(), outcome, result
	e.tracer.mu.Unlock()
	if e.step.navigates {
		e.takeSnapshot()
	}
}

// judge records a matcher's verdict.
func (e *tracedStep) judge(matched, negated bool) {
	if e == nil {
		return
	}
	e.tracer.mu.Lock()
	defer e.tracer.mu.Unlock()
	e.outcome = "did not match"
	if matched {
		e.outcome = "matched"
	}
	if negated { // Then a mismatch is what the spec wants.
		e.outcome = map[bool]string{true: "failed", false: "ok"}[matched]
	}
}

var snapshotModule = module("snapshot")

func (e *tracedStep) takeSnapshot() {
	t := e.tracer
	t.mu.Lock()
	wanted := t.snapshots && t.snapshotBytes < maxSnapshotBytes
	t.mu.Unlock()
	if !wanted {
		return
	}
	ctx, cancel := context.WithTimeout(nodeContext(), diagnosisDeadline)
	defer cancel()
	command := engine.Command{Op: "snapshot", Module: snapshotModule(), Awaits: true}
	if e.query != nil && e.query.wire.Kind != "" {
		command.Selector = e.query.wire
	}
	outcome, err := e.b.inDocument(ctx, true, func(d *engine.Document) (engine.Outcome, error) { return d.Do(ctx, command) })
	var snapshot trace.Snapshot
	if err != nil || json.Unmarshal(outcome.Value, &snapshot) != nil {
		return // The step itself will say what is wrong.
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if e.snapshot != nil {
		t.snapshotBytes -= len(e.snapshot.HTML)
	}
	t.snapshotBytes += len(snapshot.HTML)
	e.snapshot = &snapshot
}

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

// pagesAfter lists the open pages, and then the closed ones on which a step was taken.
func (t tracerState) pagesAfter(open []*engine.Page) []*engine.Page {
	pages := slices.Clone(open)
	for _, s := range t.steps {
		if !slices.Contains(pages, s.page) {
			pages = append(pages, s.page)
		}
	}
	return pages
}
