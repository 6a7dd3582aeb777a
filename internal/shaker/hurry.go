package shaker

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/step"
)

// calmPeriod is how long a poll must miss in the same way, on a page that does nothing, before it gives up.
const calmPeriod = time.Second

var errGaveUp = errors.New("the hunt ended this poll early, since it kept failing on a page that had settled")

// calm is what a hurried run knows of the poll that is under way.
type calm struct {
	// seen is what the latest attempt got, and missed says that the spec wants something else.
	seen   string
	missed bool
	// requests counts those made so far, and since is when anything was last seen to happen.
	requests int
	since    time.Time
	// lastTimer is when the last of the page's timers falls due. One that was cleared counts too.
	lastTimer time.Time
}

// NoteMisses has a step's record also tell a hurried run how each attempt went.
func (s *Shaker) NoteMisses(record step.Record) step.Record {
	if s == nil || !s.plan.Hurried {
		return record
	}
	return missNoter{record, s}
}

type missNoter struct {
	step.Record
	shaker *Shaker
}

func (n missNoter) End(value any, err error) {
	n.Record.End(value, err)
	seen := fmt.Sprint(value, err)
	n.shaker.mu.Lock()
	defer n.shaker.mu.Unlock()
	c := &n.shaker.calm
	if seen != c.seen {
		c.since = time.Now()
	}
	c.seen, c.missed = seen, err != nil
}

func (n missNoter) Judge(matched, negated bool) {
	n.Record.Judge(matched, negated)
	n.shaker.mu.Lock()
	defer n.shaker.mu.Unlock()
	n.shaker.calm.missed = matched == negated
}

// GiveUp comes before each attempt at a step. In a hurried run it gives an error if the step keeps
// failing while the page has nothing left to do.
func (s *Shaker) GiveUp(a step.Attempt) error {
	if s == nil || !s.plan.Hurried || !s.calmed(a.Repeat) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ginkgohook.NodeContext(), maxWait)
	defer cancel()
	if pending, err := a.View.Unsettled(ctx); err == nil && len(pending) == 0 && s.calmed(true) {
		return errGaveUp
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.calm.since = time.Now()
	return nil
}

// calmed reports whether a poll has missed for calmPeriod with no request, hold or timer pending.
func (s *Shaker) calmed(repeat bool) bool {
	requests, busy := 0, len(s.inFlight()) > 0
	for _, page := range s.pages.All() {
		requests += len(page.Network().Requests()) + page.Network().RequestsDropped()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	c := &s.calm
	if busy || !repeat || !c.missed || requests != c.requests || slices.ContainsFunc(s.holds, func(h *hold) bool { return !h.ended }) {
		c.since, c.requests = time.Now(), requests
	}
	return time.Since(latest(c.since, c.lastTimer)) > calmPeriod
}
