package hunt

import (
	"cmp"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/shake"
)

// target is a trial to make: some events of one group, put in an order with a step that they did not have.
type target struct {
	// step is an index into the timeline's steps.
	step int
	// wait is as in shake.Aim.
	wait bool
	// events are keys, the likeliest culprit first.
	events []string
	// doubt orders targets: the less, the sooner one is tried.
	doubt int
}

func (t target) with(events []string) target {
	t.events = events
	return t
}

// chart is a timeline to aim by, with the key that is to stand for each event.
type chart struct {
	*shake.Timeline
	keys []string
}

// newChart picks for each event a key that no other event has, and that another run had too if possible.
// other may be nil.
func newChart(t, other *shake.Timeline) chart {
	uses := func(t *shake.Timeline) map[string]int {
		n := map[string]int{}
		for _, e := range t.Events {
			for _, key := range e.Keys {
				n[key]++
			}
		}
		return n
	}
	c, here, there := chart{Timeline: t}, uses(t), uses(cmp.Or(other, t))
	for _, e := range t.Events {
		i := slices.IndexFunc(e.Keys, func(key string) bool { return here[key] == 1 && there[key] == 1 })
		if i < 0 {
			i = len(e.Keys) - 1
		}
		c.keys = append(c.keys, e.Keys[i])
	}
	return c
}

func (c chart) ids(t target) (ids []string) {
	for _, event := range t.events {
		ids = append(ids, shake.Aim{Wait: t.wait, Event: event, Step: c.Steps[t.step].Key}.ID())
	}
	return ids
}

// maxActionsBetween is how many actions may lie between an event and a step for the two to be near.
const maxActionsBetween = 3

// maxTimerLead is how long before a step a timer may have fired to be near it. Unlike a server, a timer is never very late.
const maxTimerLead = time.Second

// unlikely is the doubt from which events are tried apart from the rest of their group.
const unlikely = 6

// targetsAt lists a step's targets, one for each group of the events that pick accepts. pick also gives
// its doubt about each.
func (c chart) targetsAt(step int, wait bool, pick func(shake.Event) (doubt int, ok bool)) (targets []target) {
	type suspect struct{ index, doubt int }
	groups := map[shake.Group][]suspect{}
	for i, e := range c.Events {
		if doubt, ok := pick(e); ok {
			groups[e.Group] = append(groups[e.Group], suspect{i, doubt})
		}
	}
	for group := shake.Data; group <= shake.Images; group++ {
		suspects := groups[group]
		slices.SortStableFunc(suspects, func(a, b suspect) int {
			return cmp.Or(cmp.Compare(a.doubt, b.doubt), cmp.Compare(c.Events[b.index].End, c.Events[a.index].End))
		})
		for i, s := range suspects {
			if i == 0 || s.doubt >= unlikely && suspects[i-1].doubt < unlikely {
				targets = append(targets, target{step: step, wait: wait, doubt: s.doubt + min(int(group), 3)})
			}
			t := &targets[len(targets)-1]
			t.events = append(t.events, c.keys[s.index])
		}
	}
	return targets
}

// holdsAt lists the events near a step that could come after it.
func (c chart) holdsAt(i int) []target {
	step := c.Steps[i]
	return c.targetsAt(i, false, func(e shake.Event) (doubt int, ok bool) {
		if e.Start > step.Start && (!step.Waits || e.Start > step.End) {
			return 0, false
		}
		if e.Group == shake.Timers && step.Start-e.End > maxTimerLead {
			return 0, false
		}
		actions := 0
		for _, earlier := range c.Steps[:i] {
			if earlier.Navigates && e.End < earlier.Start {
				return 0, false // It belongs to an earlier page.
			}
			if earlier.Navigates && e.End <= earlier.End && e.Group != shake.Data && e.Group != shake.Timers {
				doubt += unlikely // The navigation has most likely waited for it.
			}
			if earlier.Acts && earlier.Start > e.End {
				actions++
			}
		}
		if !step.Sensitive() {
			doubt += 4
		} else if !step.Acts {
			doubt++
		}
		return doubt + 2*actions, actions <= maxActionsBetween
	})
}

// holds lists the holds for all steps.
func (c chart) holds() (targets []target) {
	for i, step := range c.Steps {
		if !step.Navigates {
			targets = append(targets, c.holdsAt(i)...)
		}
	}
	return targets
}

// waits lists, for each step, the events that were under way as it began.
func (c chart) waits() (targets []target) {
	for i, step := range c.Steps {
		if step.Sensitive() {
			targets = append(targets, c.targetsAt(i, true, func(e shake.Event) (int, bool) { return 2, e.Start < step.Start && e.End > step.Start })...)
		}
	}
	return targets
}

// agenda has the targets that are still to be tried, and what the trials have shown.
type agenda struct {
	chart
	targets []target
	// needs are the sets of events without one of which the spec cannot get past a step.
	needs []target
}

// next takes the likeliest target that is not known to be in vain.
func (a *agenda) next() (target, bool) {
	for len(a.targets) > 0 {
		slices.SortStableFunc(a.targets, func(x, y target) int { return cmp.Compare(x.doubt, y.doubt) })
		t := a.targets[0]
		a.targets = a.targets[1:]
		i := slices.IndexFunc(a.needs, func(need target) bool {
			return !t.wait && need.step <= t.step && !slices.ContainsFunc(need.events, func(e string) bool { return !slices.Contains(t.events, e) })
		})
		if i < 0 {
			return t, true
		}
		a.split(t, a.needs[i].events)
	}
	return target{}, false
}

// learn takes a trial that had no effect. If the spec needed one of the held events, the others have yet to be tried.
func (a *agenda) learn(t target, o outcome) {
	if o.timeline == nil {
		return
	}
	needed := slices.DeleteFunc(slices.Clone(t.events), func(e string) bool { return !slices.Contains(o.timeline.Needed, e) })
	if len(needed) == 0 {
		return
	}
	if by := slices.IndexFunc(a.Steps, func(s shake.Step) bool { return s.Key == o.timeline.NeededBy }); by >= 0 {
		a.needs = append(a.needs, target{step: by, events: needed})
	}
	a.split(t, needed)
}

// split puts in a target's place the needed events, singly or in halves, and those that are not among them.
// Those mostly follow from the needed, as a module's imports do, so the needed come first.
func (a *agenda) split(t target, needed []string) {
	rest := t.with(slices.DeleteFunc(slices.Clone(t.events), func(e string) bool { return slices.Contains(needed, e) }))
	if len(needed) > 1 {
		size := 1
		if rest.doubt++; len(needed) > fewIDs {
			size, t.doubt = (len(needed)+1)/2, t.doubt+2
		}
		for part := range slices.Chunk(needed, size) {
			a.targets = append(a.targets, t.with(part))
		}
	}
	if len(rest.events) > 0 {
		a.targets = append(a.targets, rest)
	}
}
