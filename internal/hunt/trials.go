package hunt

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/onsi/biloba/internal/shake"
)

// Runs are of two sorts. A shared run has others beside it, which may take its port or change its
// database, so it only points the way, and its polls give up once their page has settled. Whatever is
// reported comes from runs that had the machine alone, the first of them with its whole timeouts.

// maxMisleads is how often a suite's shared runs may mislead before it gets no more of them.
const maxMisleads = 3

// runAlone runs some specs while nothing else runs.
func (h *hunter) runAlone(ctx context.Context, s *suite, specs []spec, settings *shake.Settings) (map[spec]outcome, error) {
	h.machine.Lock()
	defer h.machine.Unlock()
	return h.run(ctx, s, specs, settings)
}

// runShared runs some specs beside other runs, if the suite can bear that. The caller holds a slot.
func (h *hunter) runShared(ctx context.Context, s *suite, specs []spec, settings *shake.Settings) (map[spec]outcome, error) {
	if h.width(s) == 1 {
		return h.runAlone(ctx, s, specs, settings)
	}
	h.machine.RLock()
	outcomes, err := h.run(withVariable(ctx, shake.HurryVariable+"=1"), s, specs, settings)
	h.machine.RUnlock()
	if err != nil && ctx.Err() == nil { // Its port may have been taken.
		h.misled(s, maxMisleads)
		return h.runAlone(ctx, s, specs, settings)
	}
	for sp, o := range outcomes {
		o.shared = true
		outcomes[sp] = o
	}
	return outcomes, err
}

// width is how many runs of a suite may go at once.
func (h *hunter) width(s *suite) int {
	if s.misleads.Load() >= maxMisleads {
		return 1
	}
	return cap(h.slots)
}

// misled counts shared runs whose outcome did not repeat alone.
func (h *hunter) misled(s *suite, times int32) {
	if now := s.misleads.Add(times); now >= maxMisleads && now-times < maxMisleads {
		h.progress("Runs of %s may disturb each other, so they now take turns", s.path)
	}
}

// trial is a spec's request for a shared run.
type trial struct {
	spec     spec
	settings *shake.Settings
	done     chan struct{}
	outcome  outcome
	err      error
}

// share runs a trial in a shared run. A disturbance's id belongs to one spec, so the trials of several
// specs go into one run, which saves starting the suite for each.
func (h *hunter) share(ctx context.Context, s *suite, sp spec, settings *shake.Settings) (outcome, error) {
	t := &trial{spec: sp, settings: settings, done: make(chan struct{})}
	h.mu.Lock()
	s.queue = append(s.queue, t)
	h.mu.Unlock()
	select {
	case h.slots <- struct{}{}:
		h.runBatch(ctx, s, h.takeBatch(s, t))
		<-h.slots
		<-t.done
	case <-t.done:
	}
	return t.outcome, t.err
}

// takeBatch takes first from the queue, unless another batch has, with a fair share of the trials that suit it.
func (h *hunter) takeBatch(s *suite, first *trial) []*trial {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !slices.Contains(s.queue, first) {
		return nil
	}
	batch := []*trial{first}
	for _, t := range s.queue {
		// In an Ordered container, a failure skips the specs after it, so they take turns.
		if len(batch)*h.width(s) < len(s.queue) && first.settings != nil && t.settings != nil && t.settings.Seed == first.settings.Seed &&
			!slices.ContainsFunc(batch, func(other *trial) bool { return other.spec.runsWith(t.spec) }) {
			batch = append(batch, t)
		}
	}
	s.queue = slices.DeleteFunc(s.queue, func(t *trial) bool { return slices.Contains(batch, t) })
	return batch
}

func (h *hunter) runBatch(ctx context.Context, s *suite, batch []*trial) {
	if len(batch) == 0 {
		return
	}
	specs, settings := []spec{batch[0].spec}, batch[0].settings
	for _, t := range batch[1:] {
		merged := *settings
		merged.Only = append(slices.Clone(merged.Only), t.settings.Only...)
		specs, settings = append(specs, t.spec), &merged
	}
	outcomes, err := h.runShared(ctx, s, specs, settings)
	for _, t := range batch {
		t.outcome, t.err = outcomes[t.spec], err
		t.outcome.shared = t.outcome.shared || len(batch) > 1
		close(t.done)
	}
}

// inquiry is the search for what makes one spec fail. After an error its runs give no outcome.
type inquiry struct {
	*hunter
	ctx   context.Context
	suite *suite
	spec  spec
	seed  uint64
	// besides are the ids of disturbances that every run gets.
	besides []string

	errMu sync.Mutex
	err   error
}

// inquire has ask look into each of the specs, all at once.
func (h *hunter) inquire(ctx context.Context, s *suite, specs []spec, seed uint64, ask func(*inquiry)) error {
	var wg sync.WaitGroup
	var inquiries []*inquiry
	for _, sp := range specs {
		q := &inquiry{hunter: h, ctx: ctx, suite: s, spec: sp, seed: seed}
		inquiries = append(inquiries, q)
		wg.Go(func() { ask(q) })
	}
	wg.Wait()
	for _, q := range inquiries {
		if q.err != nil {
			return q.err
		}
	}
	return nil
}

// stopped takes note of any error, and reports whether there has been one.
func (q *inquiry) stopped(err error) bool {
	q.errMu.Lock()
	defer q.errMu.Unlock()
	if q.err == nil {
		q.err = err
	}
	return q.err != nil
}

// only gives the settings that make just these disturbances.
func (q *inquiry) only(ids ...string) *shake.Settings {
	return &shake.Settings{Seed: q.seed, Budget: q.Budget, Only: append(append([]string{}, q.besides...), ids...)}
}

func (q *inquiry) say(format string, args ...any) {
	q.progress("%s: %s", q.spec.name, fmt.Sprintf(format, args...))
}

// alone runs the spec, after any earlier ones, while nothing else runs.
func (q *inquiry) alone(settings *shake.Settings, earlier ...spec) outcome {
	return q.aloneWith(q.ctx, settings, earlier)
}

// hurried is alone, but a poll gives up once its page has settled.
func (q *inquiry) hurried(settings *shake.Settings) outcome {
	return q.aloneWith(withVariable(q.ctx, shake.HurryVariable+"=1"), settings, nil)
}

// again repeats a run that has failed with its whole timeouts. It need not sit those out to fail on the same line.
func (q *inquiry) again(settings *shake.Settings, failed outcome) outcome {
	if o := q.hurried(settings); !o.failed || o.where == failed.where {
		return o
	}
	return q.alone(settings)
}

func (q *inquiry) aloneWith(ctx context.Context, settings *shake.Settings, earlier []spec) outcome {
	if q.stopped(nil) {
		return outcome{}
	}
	outcomes, err := q.runAlone(ctx, q.suite, append(slices.Clone(earlier), q.spec), settings)
	q.stopped(err)
	return outcomes[q.spec]
}

// shared runs the spec in a shared run.
func (q *inquiry) shared(settings *shake.Settings) outcome {
	if q.stopped(nil) {
		return outcome{}
	}
	o, err := q.share(q.ctx, q.suite, q.spec, settings)
	q.stopped(err)
	return o
}

// checked repeats a run alone if it failed beside others.
func (q *inquiry) checked(o outcome, settings *shake.Settings) outcome {
	if o.failed && o.shared {
		if o = q.alone(settings); o.passed() {
			q.misled(q.suite, 1)
		}
	}
	return o
}

// A set of disturbances is a cause if it has its effect confirmations times in a row, or that often in
// confirmationRuns.
const confirmations, confirmationRuns = 3, 5

// tally is how a spec did in several runs with the same disturbances.
type tally struct {
	settings   *shake.Settings
	runs, hits int
	// latest is the outcome of the latest hit that had its whole timeouts.
	latest outcome
}

func (t tally) confirmed() bool { return t.hits >= confirmations }
func (t tally) certain() bool   { return t.confirmed() && t.hits == t.runs }

// confirm counts the runs in which the spec, alone, has an outcome.
func (q *inquiry) confirm(settings *shake.Settings, hit func(outcome) bool) tally {
	t := tally{settings: settings}
	for t.runs < confirmationRuns && !t.certain() && t.runs-t.hits <= confirmationRuns-confirmations && !q.stopped(nil) {
		t.runs++
		if t.latest.failed {
			if hit(q.again(settings, t.latest)) {
				t.hits++
			}
		} else if o := q.alone(settings); hit(o) {
			t.hits, t.latest = t.hits+1, o
		}
	}
	return t
}
