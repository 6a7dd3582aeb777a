package session

import (
	"context"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/step"
)

// inputLog ties the input that pages suspect of having gone astray to the actions that sent it.
type inputLog struct {
	mu sync.Mutex
	// latest is the action that began last.
	latest   *explain.Action
	suspects []suspect
}

// suspect is an input that js/page/astray.js follows.
type suspect struct {
	frameID, id string
	action      *explain.Action
	// replaced is when the page saw that the value which the input set had been replaced.
	replaced time.Time
}

const (
	maxSuspects = 50
	// signalLag is how long after its action a signal can come, since trusted input is acknowledged by another way.
	signalLag = 100 * time.Millisecond
	// astrayTimeout bounds what one message asks of the page.
	astrayTimeout = time.Second
)

func (l *inputLog) reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.latest, l.suspects = nil, nil
}

// begin notes an attempt at an action, and gives the record that also hears of its end.
func (l *inputLog) begin(a step.Attempt, tabs int, record step.Record) step.Record {
	action := &explain.Action{Name: a.Step.Name, Page: a.View.Page(), Started: time.Now(), Waited: a.Site.Poll != nil || a.View.Timeout > 0}
	if line := a.Site.Line; line != nil {
		action.File, action.Line = line.File, line.Number
	}
	action.Downloads, action.Tabs = len(action.Page.Downloads()), tabs
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.latest != nil && l.latest.Page == action.Page {
		action.After = l.latest.Name
	}
	l.latest = action
	return actionRecord{record, l, action}
}

type actionRecord struct {
	step.Record
	log    *inputLog
	action *explain.Action
}

func (r actionRecord) End(value any, err error) {
	r.log.mu.Lock()
	r.action.Ended = time.Now()
	r.log.mu.Unlock()
	r.Record.End(value, err)
}

func (l *inputLog) onSignal(signal engine.Signal) {
	l.mu.Lock()
	defer l.mu.Unlock()
	known := slices.IndexFunc(l.suspects, func(s suspect) bool { return s.frameID == signal.FrameID && s.id == signal.Detail })
	if signal.Kind == "replaced" {
		if known >= 0 {
			l.suspects[known].replaced = time.Now()
		}
		return
	}
	if known >= 0 { // It belongs to an earlier document of the frame.
		l.suspects = slices.Delete(l.suspects, known, known+1)
	}
	if l.latest != nil && (l.latest.Ended.IsZero() || time.Since(l.latest.Ended) < signalLag) {
		l.suspects = append(l.suspects[max(0, len(l.suspects)-maxSuspects):], suspect{frameID: signal.FrameID, id: signal.Detail, action: l.latest})
	}
}

// hasSuspects reports whether a frame of the page has any.
func (l *inputLog) hasSuspects(page *engine.Page, frameID string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.suspects, func(s suspect) bool { return s.action.Page == page && s.frameID == frameID })
}

// strayInput asks the page what became of its suspects, and gives the lines to append to a message.
func (s *Session) strayInput(page *engine.Page) string {
	if page.Usable() != nil {
		return ""
	}
	ctx, cancel := context.WithTimeout(s.life, astrayTimeout)
	defer cancel()
	found := map[string][]explain.Finding{}
	for _, d := range page.Documents() {
		if s.input.hasSuspects(page, d.FrameID()) {
			found[d.FrameID()] = explain.AskForFindings(ctx, d)
		}
	}
	return explain.StrayInput(s.input.match(found), s.Pages())
}

// match gives the findings, which are by frame, with their actions and in the order of those.
func (l *inputLog) match(found map[string][]explain.Finding) (findings []explain.Finding) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, suspect := range l.suspects {
		for _, f := range found[suspect.frameID] {
			if strconv.Itoa(f.ID) == suspect.id {
				f.Action, f.Replaced = *suspect.action, suspect.replaced
				findings = append(findings, f)
			}
		}
	}
	return findings
}
