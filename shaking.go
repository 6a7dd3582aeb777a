package biloba

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
)

// shaker disturbs the timing of one run of one spec, for BILOBA_SHAKE. A nil shaker does nothing.
type shaker struct {
	plan *shake.Plan

	mu   sync.Mutex
	made []disturbance
	// requests are all that were seen, to tell which ones a late one let pass.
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

var shakeModule = module("shake")

// startShaking begins a spec's disturbances in all the tabs that it starts with.
func (c *client) startShaking() error {
	if c.config.shake == nil {
		return nil
	}
	s := &shaker{plan: c.config.shake.For(c.t.Name())}
	c.shaker.Store(s)
	ctx, cancel := c.setUpContext()
	defer cancel()
	for _, page := range c.browser().Pages() {
		if err := s.disturb(ctx, page); err != nil && page.Usable() == nil {
			return err
		}
	}
	return nil
}

func (s *shaker) note(id string, request *shakenRequest, format string, args ...any) {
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

// disturb sets up a tab's network, timers and CPU.
func (s *shaker) disturb(ctx context.Context, page *engine.Page) error {
	if s == nil {
		return nil
	}
	if err := page.DelayRequests(ctx, s.lateness); err != nil {
		return err
	}
	script, err := standingCommand(shakeModule(), engine.Command{Op: "shakeTimers", Args: []any{
		map[string]any{"key": s.plan.Key(), "budget": s.plan.Budget.Milliseconds(), "only": s.plan.Only},
	}})
	if err == nil {
		err = page.AddScript(ctx, engine.Script{Key: "shake", Source: script})
	}
	if d, slow := s.plan.Decide(shake.CPU, ""); slow && err == nil {
		rate := 2 + int(2*d.Strength)
		s.note(d.ID, nil, "the CPU is %d times slower", rate)
		err = page.SlowCPU(ctx, rate)
	}
	return err
}

func (s *shaker) lateness(x *engine.Exchange) time.Duration {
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
	s.requests = append(s.requests[max(0, len(s.requests)+1-engine.LogCap):], request)
	return request.sent.Sub(request.arrived)
}

// pause comes before the first attempt of a step.
func (s *shaker) pause(st step, q *query, site callSite) {
	if s == nil {
		return
	}
	name := st.name
	if q != nil {
		name += " on " + q.String()
	}
	d, late := s.plan.Decide(shake.Pause, shake.Stable(name))
	if !late {
		return
	}
	where := ""
	if site.line != nil {
		where = fmt.Sprintf(" at %s:%d", filepath.Base(site.line.file), site.line.line)
	}
	s.note(d.ID, nil, "the spec pauses for %d ms before %s%s", d.Delay.Milliseconds(), name, where)
	_ = engine.Sleep(nodeContext(), d.Delay)
}

// onLateTimer hears js/shake.js.
func (s *shaker) onLateTimer(signal engine.Signal) {
	var id string
	var delay, occurrence, late int
	if _, err := fmt.Sscan(signal.Detail, &id, &delay, &occurrence, &late); err == nil && s != nil {
		s.note(id, nil, "%s fires %d ms late", nth(occurrence, fmt.Sprintf("a timer of %d ms", delay)), late)
	}
}

func (c *client) onSignal(s engine.Signal) {
	switch s.Kind {
	case "watch":
		c.onSighting(s)
	case "late":
		c.shaker.Load().onLateTimer(s)
	}
}

// shakeRecord says what was done to the spec, and how to do it again. It is empty without shaking.
func (c *client) shakeRecord() string {
	s := c.shaker.Load()
	if s == nil {
		return ""
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	record := shake.Record{Seed: s.plan.Seed, Replay: c.rerunCommand(strings.Join(s.plan.Environment(), " "))}
	for _, d := range s.made {
		if passed := s.overtaker(d.request); passed != "" {
			d.Words = fmt.Sprintf("%s answers after %s (%d ms late)", d.request.name, passed, d.request.sent.Sub(d.request.arrived).Milliseconds())
		}
		record.Disturbances = append(record.Disturbances, d.Disturbance)
	}
	return record.String()
}

// overtaker names the request, of those that were made later and sent sooner, that is most like late.
func (s *shaker) overtaker(late *shakenRequest) (name string) {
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
