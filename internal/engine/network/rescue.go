package network

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// rescues are the commands that take small bodies from a renderer, which loses them when it navigates.
type rescues struct {
	mu      sync.Mutex
	pending []*wire.Pending
	// notDurable is set if Chrome's network service keeps no bodies, so that only renderers have them.
	notDurable atomic.Bool
}

// ProbeDurableMessages finds out whether Chrome keeps bodies outside the renderer. It must precede Enable, and
// does not wait. A Chrome that knows the parameter refuses a value of the wrong type, and any other ignores it.
func (l *Log) ProbeDurableMessages(t *target.Target) {
	t.SendThen(cdpnetwork.CommandEnable, map[string]string{"enableDurableMessages": "?"}, func(_ jsonv2.Value, err error) {
		l.rescues.notDurable.Store(err == nil)
	})
}

// wanted reports whether a response's body is worth taking from the renderer, which alone has it.
func (s *rescues) wanted(r *Request) bool {
	if r.reported != nil && r.reported.FromServiceWorker {
		return true
	}
	return s.notDurable.Load() && r.given == nil && (r.isCall() || r.Kind == cdpnetwork.ResourceTypeDocument)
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
