package engine

import (
	"context"
	"sync"
	"time"
)

// prewarmer creates a browser context before NewPage needs it. That costs a renderer process, so it
// starts only once a suite has asked for prewarmAfter of them.
type prewarmer struct {
	mu     sync.Mutex
	taken  int
	next   chan *Page
	closed bool
}

const (
	// prewarmAfter counts the root tab's browser context, and two more.
	prewarmAfter    = 3
	prewarmDeadline = 30 * time.Second
)

// NewPage opens a blank page in a browser context of its own.
func (b *Browser) NewPage(ctx context.Context) (*Page, error) {
	page, err := b.prewarmed.take(ctx)
	if page == nil && err == nil {
		page, err = b.newContext(ctx)
	}
	if err != nil {
		return nil, err
	}
	page.context.inUse.Store(true)
	b.prewarmed.refill(b)
	return page, nil
}

// take gives nil when no usable page was made ahead.
func (s *prewarmer) take(ctx context.Context) (*Page, error) {
	s.mu.Lock()
	next := s.next
	s.next = nil
	s.taken++
	s.mu.Unlock()
	if next == nil {
		return nil, nil
	}
	select {
	case page := <-next:
		if page != nil && page.Err() != nil {
			page.context.dispose()
			return nil, nil
		}
		return page, nil
	case <-ctx.Done():
		go func() {
			if page := <-next; page != nil {
				page.context.dispose()
			}
		}()
		return nil, context.Cause(ctx)
	}
}

func (s *prewarmer) refill(b *Browser) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.taken < prewarmAfter || s.next != nil || s.closed {
		return
	}
	next := make(chan *Page, 1)
	s.next = next
	go func() {
		ctx, cancel := context.WithTimeout(context.Background(), prewarmDeadline)
		defer cancel()
		page, _ := b.newContext(ctx) // After a failure NewPage tries by itself, and returns that error.
		next <- page
	}()
}

func (s *prewarmer) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
}
