// Package shaker carries out a shake.Plan, for BILOBA_SHAKE: it delays a spec's requests, timers and
// steps, and records what it did.
package shaker

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

// Shaker disturbs one run of one spec. The methods of a nil Shaker do nothing.
type Shaker struct {
	plan *shake.Plan

	mu   sync.Mutex
	made []disturbance
	// requests holds every request, delayed or not, so that Record can say which overtook a delayed one.
	requests []shakenRequest
}

type disturbance struct {
	shake.Disturbance
	request *shakenRequest
}

type shakenRequest struct {
	name          string
	arrived, sent time.Time
}

// New makes the shaker that follows a plan.
func New(plan *shake.Plan) *Shaker { return &Shaker{plan: plan} }

// note records a disturbance, once for each id.
func (s *Shaker) note(id string, request *shakenRequest, format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.ContainsFunc(s.made, func(d disturbance) bool { return d.ID == id }) {
		s.made = append(s.made, disturbance{shake.Disturbance{ID: id, Words: fmt.Sprintf(format, args...)}, request})
	}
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
	if err := page.Routes().Delay(ctx, s.lateness); err != nil {
		return err
	}
	_, err := view.RunInLaterDocuments(ctx, page, "shake", engine.Command{Module: pagescript.Shake(), Op: "shakeTimers", Args: []any{
		map[string]any{"key": s.plan.Key(), "budget": s.plan.Budget.Milliseconds(), "only": s.plan.Only},
	}})
	if d, slow := s.plan.Decide(shake.CPU, ""); slow && err == nil {
		rate := 2 + int(2*d.Strength)
		s.note(d.ID, nil, "the CPU is %d times slower", rate)
		err = page.Emulation().SlowCPU(ctx, rate)
	}
	return err
}

// lateness decides how long a request is delayed.
func (s *Shaker) lateness(x *intercept.Exchange) time.Duration {
	if x.IsPreflight() || x.IsOwn() || strings.HasSuffix(x.URL, "/favicon.ico") {
		return 0
	}
	name := x.Method + " " + shake.Path(x.URL)
	d, late := s.plan.Decide(shake.Response, shake.Stable(name))
	request := shakenRequest{name: nth(d.Occurrence, text.Clip(name, 200)), arrived: x.Arrived, sent: x.Arrived}
	if late {
		request.sent = request.sent.Add(d.Delay)
		s.note(d.ID, &request, "%s answers %d ms late", request.name, d.Delay.Milliseconds())
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.requests = lists.AppendCapped(s.requests, request, eventlog.Cap)
	return request.sent.Sub(request.arrived)
}

// Pause may sleep before the first attempt of the step with this name. q and line may be nil.
func (s *Shaker) Pause(name string, q *query.Query, line *ginkgohook.Line) {
	if s == nil {
		return
	}
	if q != nil {
		name += " on " + q.String()
	}
	d, late := s.plan.Decide(shake.Pause, shake.Stable(name))
	if !late {
		return
	}
	where := ""
	if line != nil {
		where = fmt.Sprintf(" at %s:%d", filepath.Base(line.File), line.Number)
	}
	s.note(d.ID, nil, "the spec pauses for %d ms before %s%s", d.Delay.Milliseconds(), name, where)
	_ = wait.Sleep(ginkgohook.NodeContext(), d.Delay)
}

// OnLateTimer takes the page code's signal that it has delayed a timer.
func (s *Shaker) OnLateTimer(signal engine.Signal) {
	var id string
	var delay, occurrence, late int
	if _, err := fmt.Sscan(signal.Detail, &id, &delay, &occurrence, &late); err == nil && s != nil {
		s.note(id, nil, "%s fires %d ms late", nth(occurrence, fmt.Sprintf("a timer of %d ms", delay)), late)
	}
}

// Record says what was done to the spec, and how to do it again. rerunCommand gives the command that
// runs the spec with some NAME=value settings.
func (s *Shaker) Record(rerunCommand func(environment []string) string) string {
	if s == nil {
		return ""
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	record := shake.Record{Seed: s.plan.Seed, Replay: rerunCommand(s.plan.Environment())}
	for _, d := range s.made {
		if passed := s.overtaker(d.request); passed != "" {
			d.Words = fmt.Sprintf("%s answers after %s (%d ms late)", d.request.name, passed, d.request.sent.Sub(d.request.arrived).Milliseconds())
		}
		record.Disturbances = append(record.Disturbances, d.Disturbance)
	}
	return record.String()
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
