package hunt

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/shake"
)

// shakeSuite runs the specs that are left under some seeds, from the nth on and side by side, and
// records the first failure of each.
func (h *hunter) shakeSuite(ctx context.Context, s *suite, n, seeds int) error {
	settings, outcomes, errs := make([]shake.Settings, seeds), make([]map[spec]outcome, seeds), make([]error, seeds)
	var wg sync.WaitGroup
	for i := range seeds {
		settings[i] = shake.Settings{Seed: h.FirstSeed + uint64(n+i), Budget: h.Budget}
		h.progress("Seed %d/%d: %s of %s, %d found", n+i+1, h.Seeds, count(len(s.remaining), "spec"), s.path, h.foundSoFar())
		run := h.runShared
		if seeds == 1 {
			run = h.runAlone
		}
		wg.Go(func() { outcomes[i], errs[i] = run(ctx, s, s.remaining, &settings[i]) })
	}
	wg.Wait()
	s.toShrink = map[spec]*shake.Settings{}
	for i, got := range outcomes {
		failed := slices.DeleteFunc(slices.Clone(s.remaining), func(sp spec) bool { return !got[sp].failed || s.toShrink[sp] != nil })
		if len(failed) > 0 && got[failed[0]].shared {
			if got, errs[i] = h.runAlone(ctx, s, failed, &settings[i]); slices.ContainsFunc(failed, func(sp spec) bool { return got[sp].passed() }) {
				h.misled(s, 1)
			}
		}
		for _, sp := range failed {
			if got[sp].failed {
				s.toShrink[sp] = &settings[i]
				if f := h.recordFailure(s, sp, got[sp], &settings[i]); f.Kind == "" {
					f.Kind, f.FirstSeed = Flaky, settings[i].Seed
				}
			}
		}
	}
	return cmp.Or(errs...)
}

// shrinkFailures reduces the failures of the latest seeds to their causes.
func (h *hunter) shrinkFailures(ctx context.Context, s *suite) error {
	specs := slices.DeleteFunc(slices.Clone(s.remaining), func(sp spec) bool { return s.toShrink[sp] == nil })
	err := h.inquire(ctx, s, specs, 0, func(q *inquiry) {
		q.seed = s.toShrink[q.spec].Seed
		q.shrink(h.findingOf(s, q.spec))
	})
	h.dropSolved(s)
	return err
}

// shrink reduces a failure under a seed to the disturbances that cause it.
func (q *inquiry) shrink(f *finding) {
	q.say("shrinking the failure under seed %d", q.seed)
	// Try no disturbance first: if the spec fails by itself, any disturbance would seem to be the cause.
	if o := q.checked(q.shared(q.only()), q.only()); o.failed {
		f.Kind, f.evidence, f.settings = FlakyUnshaken, o, q.only()
		q.explainUnreliable(f)
		return
	}
	_, found := Shrink(suspectsFirst(f.evidence), func(ids []string) bool {
		if !q.shared(q.only(ids...)).failed {
			return false
		}
		if len(ids) > fewIDs { // It is only a stage on the way, and too long to report.
			return true
		}
		t := q.confirm(q.only(ids...), outcome.isFailure)
		if t.confirmed() {
			f.blame(t)
		} else if t.hits == 0 {
			q.misled(q.suite, 1)
		}
		return t.confirmed()
	})
	f.Minimal = found && f.Confirmed && !q.stopped(nil)
	if f.Minimal {
		q.proveFix(f)
	}
}

// suspectsFirst lists the ids of a run's disturbances, with those of scripts, images and the like last.
func suspectsFirst(o outcome) (ids []string) {
	if o.timeline == nil {
		return nil
	}
	group := map[string]shake.Group{}
	for _, d := range o.timeline.Disturbances {
		ids = append(ids, d.ID)
		for _, e := range o.timeline.Events {
			if strings.HasPrefix(d.Words, e.Words+" ") && e.Group != shake.Timers {
				group[d.ID] = e.Group
			}
		}
	}
	slices.SortStableFunc(ids, func(a, b string) int { return cmp.Compare(group[a], group[b]) })
	return ids
}
