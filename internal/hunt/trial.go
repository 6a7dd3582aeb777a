package hunt

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/onsi/biloba/internal/shake"
)

// confirmations is how often in a row a set of disturbances must fail to count as a cause.
const confirmations = 3

// trial is the shrinking of one failure. It runs as a coroutine that yields each set of ids that it
// wants tried, so that one process can serve the trials of many specs.
type trial struct {
	*finding
	next   func() ([]string, bool)
	wanted []string
	answer outcome
}

func (t *trial) steps(seed shake.Settings) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		stopped := false
		failsOnce := func(ids []string) bool {
			stopped = stopped || !yield(ids)
			return !stopped && t.answer.failed
		}
		adopt := func(ids []string) {
			only := seed
			only.Only = ids
			t.evidence, t.settings = t.answer, &only
		}
		var ids []string
		if t.evidence.record != nil {
			for _, d := range t.evidence.record.Disturbances {
				ids = append(ids, d.ID)
			}
		}
		// The control: a spec that fails by itself would make any disturbance look guilty.
		if failsOnce(nil) {
			adopt([]string{})
			t.Kind = FlakyUnshaken
			return
		}
		_, found := Shrink(ids, func(ids []string) bool {
			for range confirmations {
				if !failsOnce(ids) {
					return false
				}
			}
			adopt(ids)
			t.Confirmed = true
			return true
		})
		t.Minimal = found && !stopped
	}
}

// shrinkAll shrinks the failures of one seed side by side. An id belongs to one spec, so a run with
// the ids of several disturbs each as a run of its own would.
func (h *hunter) shrinkAll(ctx context.Context, s *suite, trials []*trial, seed shake.Settings, stage string) error {
	for _, t := range trials {
		var stop func()
		t.next, stop = iter.Pull(t.steps(seed))
		defer stop()
		t.wanted, _ = t.next()
	}
	for round := 1; len(trials) > 0; round++ {
		h.Progress(fmt.Sprintf("%s: shrinking %s, run %d", stage, count(len(trials), "failure"), round))
		var specs []spec
		settings := seed
		settings.Only = []string{}
		for _, t := range trials {
			if !slices.ContainsFunc(specs, t.spec.runsWith) { // In an Ordered container, one failure hides the next.
				specs, settings.Only = append(specs, t.spec), append(settings.Only, t.wanted...)
			}
		}
		outcomes, err := h.run(ctx, s, specs, &settings)
		if err != nil {
			return err
		}
		trials = slices.DeleteFunc(trials, func(t *trial) bool {
			more := true
			if slices.Contains(specs, t.spec) {
				t.answer = outcomes[t.spec]
				t.wanted, more = t.next()
			}
			return !more
		})
	}
	return nil
}
