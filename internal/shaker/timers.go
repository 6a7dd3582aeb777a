package shaker

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/shake"
)

// timerPlan is what js/ondemand/shake.js needs to know about the page's timers.
func (s *Shaker) timerPlan() map[string]any {
	hold := []string{}
	for _, a := range s.aims {
		if !a.Wait {
			hold = append(hold, a.Event)
		}
	}
	return map[string]any{
		"key": s.plan.Key(), "budget": s.plan.Budget.Milliseconds(), "only": s.plan.Only,
		"watch": s.plan.Timelines != "" || len(s.aims) > 0, "salt": shake.Settings{}.For(s.plan.Spec()).Key(), "hold": hold,
		"hurried": s.plan.Hurried,
	}
}

// timerWords names a timer, by the place that set it if the stack in its signal has one.
func timerWords(delay, occurrence int, signal engine.Signal) string {
	words := nth(occurrence, fmt.Sprintf("a timer of %d ms", delay))
	if place := shake.Caller(signal.Detail); place != "" {
		words += " set at " + place
	}
	return words
}

// OnTimer takes the page code's signal that a timer has been set, is being held, or has fired.
func (s *Shaker) OnTimer(signal engine.Signal) {
	var what, key string
	var delay, occurrence int
	if _, err := fmt.Sscan(signal.Detail, &what, &key, &delay, &occurrence); err != nil || s == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	length, now := time.Duration(delay)*time.Millisecond, time.Since(s.start)
	switch what {
	case "set":
		s.timersDue = latest(s.timersDue, time.Now().Add(length))
	case "last":
		s.calm.lastTimer = latest(s.calm.lastTimer, time.Now().Add(length))
	case "held":
		go s.release(key, s.hold(context.Background(), []string{key}, timerWords(delay, occurrence, signal), "", shake.Timers))
	case "fired":
		e := shake.Event{Keys: []string{key}, Words: timerWords(delay, occurrence, signal), Group: shake.Timers, Start: now - length, End: now}
		s.timers = lists.AppendCapped(s.timers, e, eventlog.Cap)
	}
}

// release lets a timer fire once its hold is over. h may be nil.
func (s *Shaker) release(key string, h *hold) {
	if h != nil {
		<-h.over
		defer close(h.told)
	}
	ctx, cancel := context.WithTimeout(context.Background(), maxWait)
	defer cancel()
	command, _ := json.Marshal(engine.Command{Op: "releaseTimer", Args: []any{key}}) // Strings always marshal.
	for _, page := range s.pages.All() {
		_ = page.Broadcast(ctx, pagescript.Standalone(pagescript.Shake(), string(command)), false)
	}
}
