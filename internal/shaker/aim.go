package shaker

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/shake"
)

const (
	// maxWait bounds a step's wait for events on a page that never gets quiet. A hold may last twice that in one step.
	maxWait   = 5 * time.Second
	lookAgain = 10 * time.Millisecond
)

// hold is an event that is kept back until just after a step.
type hold struct {
	aim  shake.Aim
	keys []string
	// url is empty for a timer.
	url   string
	group shake.Group
	// over is closed when the event is let go, and ended set.
	over  chan struct{}
	ended bool
	// told is closed when the page has heard that a timer is let go.
	told chan struct{}
	// awaited is set once a step has waited for the event to land.
	awaited bool
	note    *disturbance
}

// hold keeps an event back if an aim says so, until the spec is past the aim's step or ctx ends. It gives
// nil if none does. The caller holds s.mu.
func (s *Shaker) hold(ctx context.Context, keys []string, words, url string, group shake.Group) *hold {
	i := slices.IndexFunc(s.aims, func(a shake.Aim) bool { return !a.Wait && slices.Contains(keys, a.Event) && !s.done[a.Step] })
	if i < 0 || s.needed != nil {
		return nil
	}
	h := &hold{aim: s.aims[i], keys: keys, url: url, group: group, over: make(chan struct{}), told: make(chan struct{})}
	h.note = s.noteLocked(h.aim.ID(), words, fmt.Sprintf("%s %s late", words, verb(url != "")))
	h.note.aimedAt = h.aim.Event
	s.holds = append(s.holds, h)
	go s.guard(ctx, h)
	return h
}

func verb(ofRequest bool) string {
	if ofRequest {
		return "answers"
	}
	return "fires"
}

// guard ends all holding if the spec is stuck, since it may be waiting for the very event that is held.
func (s *Shaker) guard(ctx context.Context, h *hold) {
	since := time.Now()
	for wait.Sleep(ctx, 2*lookAgain) == nil {
		s.mu.Lock()
		if !h.ended && s.stuck(h, since) {
			s.giveWay()
		}
		ended := h.ended
		s.mu.Unlock()
		if ended {
			return
		}
	}
}

// stuck reports whether neither the spec nor the page has got any further for a while. A poll is given
// little more than the budget, so that a hold takes no more of its timeout than shaking may. An attempt is
// given longer, since it may only be slow, and longer still if it is not of a kind to wait for what is held.
func (s *Shaker) stuck(h *hold, heldSince time.Time) bool {
	if s.waiting {
		return false
	}
	budget, progress := s.plan.Budget, latest(heldSince, s.progress)
	quietSince, patience := latest(progress, s.news), 3*budget
	switch a := s.attempt; {
	case a == nil:
	case a.Step.Navigates && (h.group == shake.Data || h.group == shake.Timers):
		patience = maxWait
	case a.Query != nil && h.group != shake.Scripts && h.group != shake.Timers && h.group != shake.Documents:
		patience = 8 * budget
	}
	polling := s.retries[0].After(quietSince) && s.retries[len(s.retries)-1].Sub(quietSince) > budget*5/4
	return polling || time.Since(latest(quietSince, s.attemptEnded)) > patience || time.Since(quietSince) > max(8*budget, patience) ||
		time.Since(progress) > max(2*maxWait, patience)
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// NoteFailure says that the spec has failed, so that saving its evidence is not taken for being stuck.
func (s *Shaker) NoteFailure() {
	if s != nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.failed = true
	}
}

// giveWay lets every held event go, and holds no more: one after another, they would add up to a timeout.
func (s *Shaker) giveWay() {
	if len(s.steps) > 0 {
		s.neededBy = s.steps[len(s.steps)-1].Key
	}
	for _, h := range s.holds {
		if !h.ended && s.failed { // What it was held for has happened.
			h.end()
		} else if !h.ended {
			s.needed = append(s.needed, h.keys...)
			h.note.reached, h.awaited = nil, true
			h.end()
		}
	}
}

func (h *hold) end() {
	if h.ended {
		return
	}
	h.ended, h.note.until = true, time.Now()
	h.note.Words = fmt.Sprintf("%s %s %d ms late", h.note.event, verb(h.url != ""), h.note.until.Sub(h.note.from).Milliseconds())
	if h.note.request != nil {
		h.note.request.sent = h.note.until
	}
	close(h.over)
}

// reach notes the holds that have lasted until a step. The caller holds s.mu.
func (s *Shaker) reach(step shake.Step) {
	for _, h := range s.holds {
		if !h.ended && h.aim.Step == step.Key {
			h.note.reached = &step
		}
	}
}

// pass lets go what was held for a step. The caller holds s.mu.
func (s *Shaker) pass(step shake.Step) {
	s.reach(step)
	s.done[step.Key] = true
	for _, h := range s.holds {
		if !h.ended && h.aim.Step == step.Key {
			h.end()
		}
	}
}

// await has a step wait for the events that have just been let go, and for those that its aims name.
func (s *Shaker) await(ctx context.Context, page *engine.Page, step shake.Step) {
	s.mu.Lock()
	aims := slices.DeleteFunc(slices.Clone(s.aims), func(a shake.Aim) bool { return !a.Wait || a.Step != step.Key })
	var released, awaited []*hold
	for _, h := range s.holds {
		if !h.ended && slices.ContainsFunc(aims, func(a shake.Aim) bool { return a.Event == h.aim.Event }) {
			awaited = append(awaited, h)
		}
		if h.ended && !h.awaited {
			released, h.awaited = append(released, h), true
		}
	}
	s.waiting = len(aims)+len(released) > 0
	s.mu.Unlock()
	if len(aims)+len(released) == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, maxWait)
	defer cancel()
	if len(awaited) > 0 { // An event that is both held and waited for is late, and yet comes before the step.
		_ = wait.Sleep(ctx, s.plan.Budget)
		s.mu.Lock()
		for _, h := range awaited {
			released, h.awaited = append(released, h), true
			h.end()
		}
		s.mu.Unlock()
	}
	for _, h := range released {
		if h.url == "" {
			<-h.told
		}
		for slices.Contains(s.inFlight(), h.url) && ctx.Err() == nil {
			_ = wait.Sleep(ctx, lookAgain)
		}
	}
	s.awaitAims(ctx, aims, step)
	// The page gets a moment to act on what has come.
	_ = page.CatchUp(ctx)
	_ = wait.Sleep(ctx, s.plan.Budget/5)
	_ = page.CatchUp(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.waiting, s.progress = false, time.Now()
}

// awaitAims waits until the event of each aim is over, or the page is quiet, as it gets if the event would
// only follow from the step. It notes the aims that were met.
func (s *Shaker) awaitAims(ctx context.Context, aims []shake.Aim, step shake.Step) {
	for busy, count := time.Now(), 0; len(aims) > 0; {
		events, now := s.events(), time.Since(s.start)
		var held []string
		s.mu.Lock()
		timersDue := s.timersDue
		for _, h := range s.holds {
			if !h.ended {
				held = append(held, h.url)
			}
		}
		s.mu.Unlock()
		if len(events) != count || slices.ContainsFunc(s.inFlight(), func(url string) bool { return !slices.Contains(held, url) }) {
			busy, count = time.Now(), len(events)
		}
		quiet := time.Since(latest(busy, timersDue)) > s.plan.Budget || wait.Sleep(ctx, 2*lookAgain) != nil
		aims = slices.DeleteFunc(aims, func(a shake.Aim) bool {
			if a.Event == shake.Everything && quiet {
				s.noteWait(a, "the page has gone quiet before "+step.Words, "")
			}
			i := slices.IndexFunc(events, func(e shake.Event) bool { return e.End <= now && slices.Contains(e.Keys, a.Event) })
			if i >= 0 {
				e := events[i]
				s.noteWait(a, fmt.Sprintf("%s %s before %s", e.Words, verb(e.Group != shake.Timers), step.Words),
					fmt.Sprintf("%s counts on coming before %s: wait for that first and expect its effect, or mend the page", step.Words, e.Words))
			}
			return i >= 0 || quiet
		})
	}
}

func (s *Shaker) noteWait(a shake.Aim, words, fix string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.noteLocked(a.ID(), "", words).fix = fix
}

// inFlight lists the URLs of the requests that are under way.
func (s *Shaker) inFlight() (urls []string) {
	for _, page := range s.pages.All() {
		for _, r := range page.Network().InFlight() {
			urls = append(urls, r.URL)
		}
	}
	return urls
}
