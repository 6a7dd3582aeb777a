package network

import (
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/wire"
)

// rescues are the commands that take small bodies from a renderer, which loses them when it navigates.
type rescues struct {
	mu      sync.Mutex
	pending []*wire.Pending
}

// during runs the handling of an event, which gives the commands that it has sent, or nils. A spec
// that sees the event's effect and then navigates is sure to wait for them.
func (s *rescues) during(handle func() []*wire.Pending) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.pending = slices.DeleteFunc(append(s.pending, handle()...), func(p *wire.Pending) bool { return p == nil || p.IsDone() })
}

// AwaitRescues waits until the renderers have handed over the bodies that they were asked for. It gives
// up after limit, since a page may be stuck. A body that is then lost says so when it is read.
func (l *Log) AwaitRescues(limit time.Duration) {
	l.rescues.mu.Lock()
	pending := l.rescues.pending
	l.rescues.pending = nil
	l.rescues.mu.Unlock()
	deadline := time.Now().Add(limit)
	for _, p := range pending {
		p.DoneWithin(time.Until(deadline))
	}
}
