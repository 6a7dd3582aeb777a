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

// shrinker reduces one failure to the disturbances that cause it. It is a coroutine that yields each set
// of disturbance ids to try and then reads lastOutcome, so that one run of a suite serves many shrinkers.
type shrinker struct {
	*finding
	next        func() ([]string, bool)
	nextIDs     []string
	lastOutcome outcome
}

func (sh *shrinker) steps(seed shake.Settings) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		stopped := false
		failsOnce := func(ids []string) bool {
			stopped = stopped || !yield(ids)
			return !stopped && sh.lastOutcome.failed
		}
		useAsReplay := func(ids []string) {
			only := seed
			only.Only = ids
			sh.evidence, sh.settings = sh.lastOutcome, &only
		}
		var ids []string
		if sh.evidence.record != nil {
			for _, d := range sh.evidence.record.Disturbances {
				ids = append(ids, d.ID)
			}
		}
		// Try no disturbance first: if the spec fails by itself, any disturbance would seem to be the cause.
		if failsOnce(nil) {
			useAsReplay([]string{})
			sh.Kind = FlakyUnshaken
			return
		}
		_, found := Shrink(ids, func(ids []string) bool {
			for range confirmations {
				if !failsOnce(ids) {
					return false
				}
			}
			useAsReplay(ids)
			sh.Confirmed = true
			return true
		})
		sh.Minimal = found && !stopped
	}
}

// shrinkAll shrinks the failures of one seed together. A disturbance's id belongs to one spec, so a run
// with the ids of several specs disturbs each of them just as a separate run would.
func (h *hunter) shrinkAll(ctx context.Context, s *suite, shrinkers []*shrinker, seed shake.Settings, stage string) error {
	for _, sh := range shrinkers {
		var stop func()
		sh.next, stop = iter.Pull(sh.steps(seed))
		defer stop()
		sh.nextIDs, _ = sh.next()
	}
	for round := 1; len(shrinkers) > 0; round++ {
		h.Progress(fmt.Sprintf("%s: shrinking %s, run %d", stage, count(len(shrinkers), "failure"), round))
		var specs []spec
		settings := seed
		settings.Only = []string{}
		for _, sh := range shrinkers {
			if !slices.ContainsFunc(specs, sh.spec.runsWith) { // In an Ordered container, a failure skips the specs after it, so they take turns.
				specs, settings.Only = append(specs, sh.spec), append(settings.Only, sh.nextIDs...)
			}
		}
		outcomes, err := h.run(ctx, s, specs, &settings)
		if err != nil {
			return err
		}
		shrinkers = slices.DeleteFunc(shrinkers, func(sh *shrinker) bool {
			more := true
			if slices.Contains(specs, sh.spec) {
				sh.lastOutcome = outcomes[sh.spec]
				sh.nextIDs, more = sh.next()
			}
			return !more
		})
	}
	return nil
}
