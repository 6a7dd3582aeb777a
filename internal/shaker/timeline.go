package shaker

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/text"
)

// Before comes before each attempt at a step. Before the first it may pause, or wait for what the step is
// aimed at. It gives the function to call when the attempt has ended.
func (s *Shaker) Before(a step.Attempt) (after func(error)) {
	if s == nil {
		return nil
	}
	if !a.Repeat {
		s.begin(a)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.attempt = &a; a.Repeat {
		s.retries = [...]time.Time{s.retries[1], s.retries[2], time.Now()}
	}
	i := len(s.steps) - 1
	if i < 0 {
		return nil
	}
	return func(err error) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.attempt, s.steps[i].End = nil, time.Since(s.start)
		if !a.Repeat {
			s.attemptEnded = time.Now()
		}
		s.reach(s.steps[i])
		if err == nil && a.Step.Acts && s.steps[i].Acts { // Only the next step shows that a read is over.
			s.pass(s.steps[i])
		}
	}
}

func (s *Shaker) begin(a step.Attempt) {
	name, where := a.Step.Name, ""
	if a.Query != nil {
		name += " on " + a.Query.String()
	}
	if line := a.Site.Line; line != nil {
		where = fmt.Sprintf(" at %s:%d", filepath.Base(line.File), line.Number)
	}
	next := shake.Step{Words: a.Step.Name + where, Acts: a.Step.Acts, Navigates: a.Step.Navigates, Waits: a.Site.Poll != nil || a.View.Timeout > 0}
	s.mu.Lock()
	next.Key, s.progress = s.namer.Step(name), time.Now()
	if len(s.steps) > 0 {
		s.pass(s.steps[len(s.steps)-1])
	}
	s.mu.Unlock()

	s.await(ginkgohook.NodeContext(), a.View.Page(), next)
	s.pause(name, where, next)

	s.mu.Lock()
	defer s.mu.Unlock()
	next.Start = time.Since(s.start)
	next.End = next.Start
	s.steps = append(s.steps, next)
}

// Ending has a step's record also tell after that an attempt has ended. after may be nil.
func Ending(record step.Record, after func(error)) step.Record {
	if after == nil {
		return record
	}
	return ending{record, after}
}

type ending struct {
	step.Record
	after func(error)
}

func (e ending) End(value any, err error) {
	e.Record.End(value, err)
	e.after(err)
}

var groups = map[string]shake.Group{
	"Stylesheet": shake.StyleSheets, "Script": shake.Scripts, "Document": shake.Documents,
	"Font": shake.Fonts, "Image": shake.Images, "Media": shake.Images, "Manifest": shake.Images,
}

// events lists the spec's requests and timers so far. The requests come from the log, so that watching intercepts nothing.
func (s *Shaker) events() (events []shake.Event) {
	var requests []network.Request
	for _, page := range s.pages.All() {
		requests = append(requests, page.Network().Requests()...)
	}
	slices.SortStableFunc(requests, func(a, b network.Request) int { return a.Started.Compare(b.Started) })
	namer := shake.NewNamer(s.plan.Spec())
	for _, r := range requests {
		if r.Started.Before(s.start) || !strings.HasPrefix(r.URL, "http") || r.Kind == "Preflight" || isIncidental(r.URL) {
			continue
		}
		e := shake.Event{Words: requestWords(r.Method, r.URL), Group: groups[string(r.Kind)], Start: r.Started.Sub(s.start), End: math.MaxInt64}
		e.Keys, _ = namer.Request(r.Method, r.URL)
		if !r.Pending() {
			e.End = r.Ended.Sub(s.start)
		} else if e.Group == shake.Data && !r.Responded.IsZero() { // Chrome announces no end of a body that the page ignores.
			e.End = r.Responded.Sub(s.start)
		}
		events = append(events, e)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return append(events, s.timers...)
}

func isIncidental(url string) bool {
	return strings.HasSuffix(url, network.PlaceholderPath) || strings.HasSuffix(url, "/favicon.ico")
}

func requestWords(method, url string) string { return text.Clip(method+" "+shake.Path(url), 200) }

// SaveTimeline leaves the spec's timeline for the hunt, once, if one is running. redact removes secrets.
func (s *Shaker) SaveTimeline(redact func(string) string) error {
	if s == nil || s.plan.Timelines == "" || s.saved.Swap(true) {
		return nil
	}
	t := shake.Timeline{Spec: s.plan.Spec(), Events: s.events(), Fixes: map[string]shake.Fix{}}
	for i := range t.Events {
		t.Events[i].Words = redact(t.Events[i].Words)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	t.Steps, t.Needed, t.NeededBy = s.steps, s.needed, s.neededBy
	for _, d := range s.made {
		t.Disturbances = append(t.Disturbances, shake.Disturbance{ID: d.ID, Words: redact(s.words(d))})
		fix := s.fix(d)
		fix.Words, fix.Otherwise, fix.Cause = redact(fix.Words), redact(fix.Otherwise), redact(fix.Cause)
		t.Fixes[d.ID] = fix
	}
	return t.Save(s.plan.Timelines)
}

// fix says what to change so that a disturbance does no harm: the first step that did not wait for a
// late event should. If every step did, the fault is the page's.
func (s *Shaker) fix(d *disturbance) shake.Fix {
	if d.event == "" || len(s.steps) == 0 {
		return shake.Fix{Words: d.fix}
	}
	last := s.steps[len(s.steps)-1]
	mend := fmt.Sprintf("make the page cope when %s is late; the fault shows in %s", d.event, last.Words)
	waitFor := func(step shake.Step, event string) shake.Fix {
		return shake.Fix{
			Words: "wait for " + d.event + " before " + step.Words, Proof: shake.Aim{Wait: true, Event: event, Step: step.Key}.ID(),
			Otherwise: mend, Cause: s.lateWords(d),
		}
	}
	if d.reached != nil {
		return waitFor(*d.reached, d.aimedAt)
	}
	for _, step := range s.steps {
		if start := s.start.Add(step.Start); step.Sensitive() && start.After(d.from) && (d.until.IsZero() || start.Before(d.until)) {
			return waitFor(step, shake.Everything)
		}
	}
	if last.Waits {
		mend += ", which may also need a longer timeout"
	}
	return shake.Fix{Words: mend}
}
