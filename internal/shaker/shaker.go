// Package shaker carries out a shake.Plan, for BILOBA_SHAKE: it delays a spec's requests, timers and
// steps, and records what it did.
package shaker

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

// Shaker disturbs one run of one spec. The methods of a nil Shaker do nothing.
type Shaker struct {
	plan  *shake.Plan
	aims  []shake.Aim
	start time.Time
	pages lists.Synced[*engine.Page]
	saved atomic.Bool

	mu    sync.Mutex
	made  []*disturbance
	namer *shake.Namer
	steps []shake.Step
	// done has the keys of the steps that the spec is past.
	done  map[string]bool
	holds []*hold
	// timers have fired, and timersDue is when the last of the short ones that have been set will have.
	timers    []shake.Event
	timersDue time.Time
	// needed and neededBy are as in shake.Timeline.
	needed   []string
	neededBy string
	// progress is when the latest step began, attemptEnded when its first attempt ended, and news when the
	// page last asked for something new.
	progress, attemptEnded, news time.Time
	// attempt is the one under way, if any, and retries are when the latest repeated ones began.
	attempt *step.Attempt
	retries [3]time.Time
	// waiting is set while the shaker itself keeps the spec waiting.
	waiting bool
	failed  bool
	calm    calm
	// requests holds every request, delayed or not, so that Record can say which overtook a delayed one.
	requests []shakenRequest
}

type disturbance struct {
	shake.Disturbance
	request *shakenRequest
	// event names the request or timer that was late, if any, between from and until.
	event       string
	from, until time.Time
	// aimedAt is the key by which the event was held, and reached the step until which that has lasted.
	aimedAt string
	reached *shake.Step
	// fix says what to change if there is no event.
	fix string
}

type shakenRequest struct {
	name          string
	arrived, sent time.Time
}

// New makes the shaker that follows a plan.
func New(plan *shake.Plan) *Shaker {
	return &Shaker{plan: plan, aims: plan.Aims(), start: time.Now(), namer: shake.NewNamer(plan.Spec()), done: map[string]bool{}}
}

// note records a disturbance that makes an event late by some time, or that has no event.
func (s *Shaker) note(id, event string, late time.Duration, words string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.noteLocked(id, event, words).until = time.Now().Add(late)
}

// noteLocked records a disturbance, once for each id.
func (s *Shaker) noteLocked(id, event, words string) *disturbance {
	d := &disturbance{Disturbance: shake.Disturbance{ID: id, Words: words}, event: event, from: time.Now()}
	if !slices.ContainsFunc(s.made, func(d *disturbance) bool { return d.ID == id }) {
		s.made = append(s.made, d)
	}
	return d
}

// nth names one of several like events.
func nth(occurrence int, what string) string {
	if occurrence == 1 {
		return what
	}
	return fmt.Sprintf("%s (no. %d)", what, occurrence)
}

// Disturb makes a tab's requests and timers late, and its CPU slow, as the plan says.
func (s *Shaker) Disturb(ctx context.Context, page *engine.Page) error {
	if s == nil {
		return nil
	}
	s.pages.Add(page)
	// Interception changes the timing by itself, so it is left off where the spec's own order matters.
	onlyWaits := len(s.aims) > 0 && len(s.aims) == len(s.plan.Only) && !slices.ContainsFunc(s.aims, func(a shake.Aim) bool { return !a.Wait })
	if !s.plan.Watching && !onlyWaits {
		if err := page.Routes().Delay(ctx, s.lateness); err != nil {
			return err
		}
	}
	_, err := view.RunInLaterDocuments(ctx, page, "shake", engine.Command{Module: pagescript.Shake(), Op: "shakeTimers", Args: []any{s.timerPlan()}})
	if d, slow := s.plan.Decide(shake.CPU, ""); slow && err == nil {
		rate := 2 + int(2*d.Strength)
		s.note(d.ID, "", 0, fmt.Sprintf("the CPU is %d times slower", rate))
		err = page.Emulation().SlowCPU(ctx, rate)
	}
	return err
}

// lateness decides how long a request is delayed.
func (s *Shaker) lateness(x *intercept.Exchange) intercept.Lateness {
	if x.IsPreflight() || isIncidental(x.URL) {
		return intercept.Lateness{}
	}
	name := requestWords(x.Method, x.URL)
	d, late := s.plan.Decide(shake.Response, shake.Stable(x.Method+" "+shake.Path(x.URL)))
	request := shakenRequest{name: nth(d.Occurrence, name), arrived: x.Arrived, sent: x.Arrived}
	s.mu.Lock()
	defer s.mu.Unlock()
	keys, novel := s.namer.Request(x.Method, x.URL)
	if novel {
		s.news = time.Now()
	}
	if h := s.hold(x.Context(), keys, request.name, x.URL, groups[string(x.Kind)]); h != nil {
		h.note.request = &request
		return intercept.Lateness{Until: h.over}
	}
	if late {
		request.sent = request.sent.Add(d.Delay)
		note := s.noteLocked(d.ID, request.name, fmt.Sprintf("%s answers %d ms late", request.name, d.Delay.Milliseconds()))
		note.request, note.until = &request, request.sent
	}
	s.requests = lists.AppendCapped(s.requests, request, eventlog.Cap)
	return intercept.Lateness{By: request.sent.Sub(request.arrived)}
}

// pause may sleep before the first attempt of a step.
func (s *Shaker) pause(name, where string, next shake.Step) {
	d, late := s.plan.Decide(shake.Pause, shake.Stable(name))
	if !late {
		return
	}
	s.mu.Lock()
	note := s.noteLocked(d.ID, "", fmt.Sprintf("the spec pauses for %d ms before %s%s", d.Delay.Milliseconds(), name, where))
	note.fix = next.Words + " counts on coming at once: wait for what the page does meanwhile, or record that with Watch"
	s.mu.Unlock()
	_ = wait.Sleep(ginkgohook.NodeContext(), d.Delay)
}

// OnLateTimer takes the page code's signal that it has delayed a timer.
func (s *Shaker) OnLateTimer(signal engine.Signal) {
	var id string
	var delay, occurrence, late int
	if _, err := fmt.Sscan(signal.Detail, &id, &delay, &occurrence, &late); err == nil && s != nil {
		timer := timerWords(delay, occurrence, signal)
		s.note(id, timer, time.Duration(late)*time.Millisecond, fmt.Sprintf("%s fires %d ms late", timer, late))
	}
}

// Record says what was done to the spec, and how to do it again. rerunCommand gives the command that
// runs the spec with some NAME=value settings.
func (s *Shaker) Record(rerunCommand func(environment []string) string) string {
	if s == nil || s.plan.Watching {
		return ""
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	record := shake.Record{Seed: s.plan.Seed, Replay: rerunCommand(s.plan.Environment())}
	for _, d := range s.made {
		record.Disturbances = append(record.Disturbances, shake.Disturbance{ID: d.ID, Words: s.words(d)})
	}
	return record.String()
}

// Mark tells mark when each disturbance began, and when each late event was let go.
func (s *Shaker) Mark(mark func(at time.Time, words string)) {
	if s == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, d := range s.made {
		mark(d.from, s.words(d))
		if d.event != "" && d.until.After(d.from) && d.until.Before(time.Now()) {
			mark(d.until, d.event+" is let go")
		}
	}
}

// words describes a disturbance, now that the requests after it are known.
func (s *Shaker) words(d *disturbance) string {
	if d.reached != nil {
		return fmt.Sprintf("%s %s after %s", d.event, verb(d.request != nil), d.reached.Words)
	}
	return s.lateWords(d)
}

// lateWords describes a disturbance without regard to the steps.
func (s *Shaker) lateWords(d *disturbance) string {
	if passed := s.overtaker(d.request); passed != "" {
		return fmt.Sprintf("%s answers after %s (%d ms late)", d.request.name, passed, d.request.sent.Sub(d.request.arrived).Milliseconds())
	}
	return d.Words
}

// overtaker names a request that was made after late but answered before it. Of several it picks the
// one whose name is most like late's.
func (s *Shaker) overtaker(late *shakenRequest) (name string) {
	best := -1.0
	for _, other := range s.requests {
		if late == nil || other.arrived.Before(late.arrived) || !other.sent.Before(late.sent) {
			continue
		}
		if likeness := text.Overlap(late.name, other.name); likeness > best {
			name, best = other.name, likeness
		}
	}
	return name
}
