package session

import (
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/ginkgohook"
)

// Behind gives what is behind a *biloba.Biloba, to a public package other than the root, which sets it.
var Behind func(tab any) (*Session, *engine.Page)

// An Audit looks over what a spec's pages do, on goroutines of its own, and raises what it finds.
// It lasts until the next Prepare.
type Audit interface {
	// OnNewPage comes before a page with a browser context of its own is used.
	OnNewPage(*engine.Page)
	// Settle returns when all that has happened so far has been looked over.
	Settle()
	// End returns when the audit will raise nothing more.
	End()
}

type audits struct {
	mu    sync.Mutex
	byKey map[any]Audit
}

func (a *audits) all() []Audit {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Collect(maps.Values(a.byKey))
}

// Audit gives the running spec's audit for a key, and begins one if there is none.
func (s *Session) Audit(key any, begin func() Audit) (Audit, error) {
	if !s.spec.running() || s.spec.current() == 0 {
		return nil, errors.New("it lasts until the next Prepare, so call it after Prepare, in the spec or its BeforeEach")
	}
	s.audits.mu.Lock()
	defer s.audits.mu.Unlock()
	if s.audits.byKey[key] == nil {
		if s.audits.byKey == nil {
			s.audits.byKey = map[any]Audit{}
		}
		s.audits.byKey[key] = begin()
		if !ginkgohook.InCleanup() { // This runs before a server that the spec has started is closed.
			s.t.DeferCleanup(s.untilNextPrepare(s.flushAudits))
		}
	}
	return s.audits.byKey[key], nil
}

// SettleAudits waits until the audits have looked over all that has happened.
func (s *Session) SettleAudits() {
	for _, audit := range s.audits.all() {
		audit.Settle()
	}
}

// flushAudits fails the spec with what its audits have yet to report.
func (s *Session) flushAudits() {
	if len(s.audits.all()) > 0 && s.spec.running() {
		s.SettleAudits()
		s.alarms.flush()
	}
}

func (s *Session) endAudits() {
	for _, audit := range s.audits.all() {
		audit.End()
	}
	s.audits.mu.Lock()
	defer s.audits.mu.Unlock()
	s.audits.byKey = nil
}
