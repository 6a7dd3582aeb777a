package hunt

import (
	"context"
	"slices"
	"sync"

	"github.com/onsi/biloba/internal/shake"
)

// aimAtSuite looks into each spec by itself: whether it needs the others, and which order of its events
// and steps makes it fail or, if it fails already, pass.
func (h *hunter) aimAtSuite(ctx context.Context, s *suite) error {
	err := h.inquire(ctx, s, s.remaining, h.FirstSeed, func(q *inquiry) {
		q.say("running it alone")
		o := q.checked(q.shared(nil), nil)
		switch {
		case o.failed:
			f := h.recordFailure(s, q.spec, o, nil)
			f.Kind, f.Runs, f.Failures = FlakyUnshaken, 2, 1
			if !q.findDependency(f, outcome.passed) {
				q.repeat(f)
				q.explainUnreliable(f)
			}
		case o.timeline != nil:
			q.aimAtPassing(newChart(o.timeline, s.unshaken[q.spec].timeline))
		}
	})
	h.dropSolved(s)
	return err
}

// aimAtPassing looks for an order that fails a spec which has passed so far.
func (q *inquiry) aimAtPassing(c chart) {
	t, ids := q.search(c, slices.Concat(c.holds(), c.waits()), 1, outcome.isFailure, func([]string) bool { return true })
	if ids == nil {
		return
	}
	// The same runs without the disturbance must pass, or it is not the cause.
	if o := q.alone(q.only()); o.failed {
		f := q.recordFailure(q.suite, q.spec, o, q.only())
		f.Kind = FlakyUnshaken
		q.explainUnreliable(f)
	} else if o.ran {
		f := q.recordFailure(q.suite, q.spec, t.latest, t.settings)
		f.Kind, f.Minimal = Flaky, true
		f.blame(t)
		q.proveFix(f)
	}
}

// proveFix tries the cause again with the step waiting for the late event. If that is of no use, the
// finding says that the page is at fault.
func (q *inquiry) proveFix(f *finding) {
	t := f.evidence.timeline
	if t == nil {
		return
	}
	for i, d := range t.Disturbances {
		fix := t.Fixes[d.ID]
		if fix.Proof != "" && always(2, func() bool { return q.alone(q.only(append(slices.Clone(f.settings.Only), fix.Proof)...)).failed }) {
			t.Disturbances[i].Words, t.Fixes[d.ID] = fix.Cause, shake.Fix{Words: fix.Otherwise}
		}
	}
}

// search tries targets, the likeliest first, until one gives the spec an outcome every time. Failing that,
// it gives the one that did so most often, or no ids. A trial counts if it hits so many times in a row, and a
// cause if accept agrees.
func (q *inquiry) search(c chart, targets []target, times int, hit func(outcome) bool, accept func(ids []string) bool) (best tally, bestIDs []string) {
	a := &agenda{chart: c, targets: targets}
	// A run in which no aim found its mark says nothing about them.
	disturbed := func(o outcome) bool {
		return hit(o) && o.timeline != nil && len(o.timeline.Disturbances) > len(q.besides)
	}
	for tried := 0; tried < q.Aims && !best.certain() && !q.stopped(nil); {
		var round []target
		for len(round) < min(q.width(q.suite), q.Aims-tried) {
			t, more := a.next()
			if !more {
				break
			}
			round = append(round, t)
		}
		if len(round) == 0 {
			break
		}
		q.say("aiming at %s, trial %d", c.Steps[round[0].step].Words, tried+1)
		tried += len(round)
		outcomes := make([]outcome, len(round))
		var wg sync.WaitGroup
		for i, t := range round {
			wg.Go(func() { outcomes[i] = q.shared(q.only(c.ids(t)...)) })
		}
		wg.Wait()
		for i, t := range round {
			if best.certain() {
				break
			}
			if !disturbed(outcomes[i]) {
				a.learn(t, outcomes[i])
				continue
			}
			q.say("narrowing down %s at %s", count(len(t.events), "suspect"), c.Steps[t.step].Words)
			ids := q.narrow(c, t, outcomes[i], func(t target) bool {
				return always(times, func() bool { return disturbed(q.shared(q.only(c.ids(t)...))) })
			})
			got := tally{}
			if ids != nil {
				got = q.confirm(q.only(ids...), disturbed)
			}
			if got.confirmed() && got.hits*best.runs >= best.hits*got.runs && accept(ids) {
				best, bestIDs = got, ids
			} else if got.hits == 0 && outcomes[i].shared && q.width(q.suite) > 1 {
				q.misled(q.suite, 1)
				a.targets = append(a.targets, t) // In case the runs beside it have hidden the cause.
			}
		}
	}
	return best, bestIDs
}

func always(times int, try func() bool) bool {
	for range times {
		if !try() {
			return false
		}
	}
	return true
}

// narrow reduces a target that has hit to the fewest events, and moves it to the earliest step at which
// it still does. It gives their ids, or nil if the hit does not repeat.
func (q *inquiry) narrow(c chart, t target, o outcome, hits func(target) bool) []string {
	t.events = slices.DeleteFunc(slices.Clone(t.events), func(e string) bool { return !o.made(c.ids(t.with([]string{e}))[0]) })
	if len(t.events) > 1 {
		t.events = culprits(t.events, func(events []string) bool { return hits(t.with(events)) })
	}
	if len(t.events) == 1 && !t.wait && q.besides == nil {
		for earlier := t; earlier.step > 0; {
			if earlier.step--; !c.Steps[earlier.step].Sensitive() {
				continue
			}
			if !slices.ContainsFunc(c.holdsAt(earlier.step), func(h target) bool { return slices.Contains(h.events, t.events[0]) }) || !hits(earlier) {
				break
			}
			t = earlier
		}
	}
	return c.ids(t)
}

// culprits finds which of some suspects, that have an effect together, are enough for it. It tries the
// first alone and then halves them, and gives nil unless it comes down to a few.
func culprits(suspects []string, hits func([]string) bool) []string {
	if hits(suspects[:1]) {
		return suspects[:1]
	}
	for len(suspects) > 1 {
		half := len(suspects) / 2
		if hits(suspects[:half]) {
			suspects = suspects[:half]
		} else if hits(suspects[half:]) {
			suspects = suspects[half:]
		} else if suspects, _ = Shrink(suspects, hits); len(suspects) > fewIDs {
			return nil
		} else {
			break
		}
	}
	return suspects
}

// repeat runs a spec that has failed unshaken until it has had unshakenRuns.
func (q *inquiry) repeat(f *finding) {
	for f.Runs < unshakenRuns {
		q.say("running it again, %d/%d", f.Runs+1, unshakenRuns)
		o := q.again(nil, f.evidence)
		if !o.ran {
			return
		}
		if f.Runs++; o.failed {
			f.Failures++
		} else {
			f.Kind = FlakyUnshaken
		}
		if o.timeline != nil {
			f.timelines = append(f.timelines, o.timeline)
		}
	}
}

// findDependency looks for the earlier specs after which a spec has the outcome that it had in the
// suite, and has not had alone. It reports whether there are any.
func (q *inquiry) findDependency(f *finding, inSuite func(outcome) bool) bool {
	byName := map[string][]spec{}
	var names []string
	for _, other := range q.suite.all[:slices.Index(q.suite.all, q.spec)] {
		if q.suite.unshaken[other].ran && !other.runsWith(q.spec) {
			if byName[other.name] = append(byName[other.name], other); len(byName[other.name]) == 1 {
				names = append(names, other.name)
			}
		}
	}
	slices.Reverse(names) // The nearest is the likeliest.
	var earlier []spec
	after := func(names []string) outcome {
		earlier = nil
		for _, name := range names {
			earlier = append(earlier, byName[name]...)
		}
		return q.alone(nil, earlier...)
	}
	differsAlone := func() bool { o := q.alone(nil); return o.ran && !inSuite(o) }
	if len(names) == 0 || !differsAlone() || !inSuite(after(names)) {
		return false
	}
	q.say("looking for the earlier spec that it depends on")
	if len(names) > 1 {
		names = culprits(names, func(names []string) bool { return inSuite(after(names)) })
	}
	// A spec that merely fails at times must not pass for one that depends on another.
	var o outcome
	if names == nil || !always(confirmations, func() bool { o = after(names); return inSuite(o) && differsAlone() }) {
		return false
	}
	f.Kind, f.DependsOn, f.Confirmed, f.Minimal, f.Runs, f.Failures = FlakyUnshaken, names, true, true, 0, 0
	if o.failed {
		f.evidence, f.after = o, earlier
	}
	return true
}

// explainUnreliable looks for the race that a spec loses without any disturbance, always or at times.
func (q *inquiry) explainUnreliable(f *finding) {
	if f.evidence.timeline == nil || q.Aims == 0 {
		return
	}
	var other *shake.Timeline
	if len(f.timelines) > 0 {
		other = f.timelines[0]
	}
	c := newChart(f.evidence.timeline, other)
	// The rarer the failure, the less a pass says, and the more a failure does.
	if often := 2*f.Failures > f.Runs; often && q.findPassingOrder(f, c) {
		return
	}
	if f.Kind == Failing { // It may need something to come later than it does.
		if t, ids := q.search(c, c.holds(), 1, outcome.passed, func([]string) bool { return true }); ids != nil {
			f.excuse(t, "")
			f.Fix = "the spec counts on a late answer: hold that back with a route, or record what shows meanwhile with Watch"
		}
		return
	}
	var passing tally
	t, ids := q.search(c, c.holds(), 2, outcome.isFailure, func(ids []string) bool {
		opposite := q.confirm(q.only(waitsFor(ids)...), outcome.passed)
		if opposite.certain() && always(2, func() bool { return q.alone(q.only(ids...)).failed }) {
			passing = opposite
			return true
		}
		return false
	})
	if ids != nil {
		f.blame(t)
		f.excuse(passing, t.latest.fix())
	} else if 2*f.Failures <= f.Runs {
		q.findPassingOrder(f, c)
	}
}

// waitsFor turns holds into the aims for the opposite order.
func waitsFor(holds []string) (ids []string) {
	for _, a := range (shake.Settings{Only: holds}).Aims() {
		a.Wait = true
		ids = append(ids, a.ID())
	}
	return ids
}

// findPassingOrder looks for the last step at which waiting for a quiet page makes a spec pass. It then
// looks for the event whose holding undoes that, since waiting for one event also waits for many others.
func (q *inquiry) findPassingOrder(f *finding, c chart) bool {
	times := confirmations
	if f.Kind == Failing {
		times = 1
	}
	tried := 0
	for _, step := range slices.Backward(c.Steps) {
		if !step.Sensitive() {
			continue
		}
		if tried++; tried > q.Aims || q.stopped(nil) {
			break
		}
		q.say("waiting for a quiet page before %s", step.Words)
		quiet := shake.Aim{Wait: true, Event: shake.Everything, Step: step.Key}.ID()
		var passed outcome
		if !always(times, func() bool { passed = q.hurried(q.only(quiet)); return passed.passed() && passed.made(quiet) }) {
			continue
		}
		if q.blameEvent(f, newChart(passed.timeline, c.Timeline), step, quiet) {
			return true
		}
		if f.Kind != Failing {
			continue // It may have passed by luck.
		}
		if t := q.confirm(q.only(quiet), outcome.passed); t.confirmed() {
			f.excuse(t, "wait for the page, as with Eventually(b).Should(b.BeSettled()), before "+step.Words)
			return true
		}
	}
	return false
}

// blameEvent looks for the event that a step must wait for, given that it passes with the aim quiet.
func (q *inquiry) blameEvent(f *finding, c chart, step shake.Step, quiet string) bool {
	i := slices.IndexFunc(c.Steps, func(s shake.Step) bool { return s.Key == step.Key })
	if i < 0 {
		return false
	}
	q.besides = []string{quiet}
	t, ids := q.search(c, c.holdsAt(i), 1, func(o outcome) bool { return o.failed && o.timeline != nil && len(o.timeline.Needed) == 0 },
		func([]string) bool { return true })
	q.besides = nil
	if ids == nil {
		return false
	}
	passing := q.confirm(q.only(waitsFor(ids)...), outcome.passed)
	if !passing.confirmed() { // What the event sets off takes time as well.
		if passing = q.confirm(q.only(quiet), outcome.passed); !passing.confirmed() {
			return false
		}
	}
	t.latest.timeline.Disturbances = slices.DeleteFunc(t.latest.timeline.Disturbances, func(d shake.Disturbance) bool { return d.ID == quiet })
	f.blame(t)
	f.excuse(passing, t.latest.fix())
	return true
}
