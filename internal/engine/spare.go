package engine

import (
	"context"
	"sync"
	"time"
)

// spare is a realm made ahead of need. It costs a renderer process, so only a suite that keeps
// asking for realms gets one: after the root's, and two more.
type spare struct {
	mu     sync.Mutex
	taken  int
	next   chan *Page
	closed bool
}

const spareDeadline = 30 * time.Second

// NewPage opens a blank page in a realm of its own.
func (b *Browser) NewPage(ctx context.Context) (*Page, error) {
	page, err := b.spare.take(ctx)
	if page == nil && err == nil {
		page, err = b.newRealm(ctx)
	}
	if err != nil {
		return nil, err
	}
	page.realm.inUse.Store(true)
	b.spare.refill(b)
	return page, nil
}

// take gives nil when no usable page was made ahead.
func (s *spare) take(ctx context.Context) (*Page, error) {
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
			page.realm.dispose()
			return nil, nil
		}
		return page, nil
	case <-ctx.Done():
		go func() {
			if page := <-next; page != nil {
				page.realm.dispose()
			}
		}()
		return nil, context.Cause(ctx)
	}
}

func (s *spare) refill(b *Browser) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.taken < 3 || s.next != nil || s.closed {
		return
	}
	next := make(chan *Page, 1)
	s.next = next
	go func() {
		ctx, cancel := context.WithTimeout(context.Background(), spareDeadline)
		defer cancel()
		page, _ := b.newRealm(ctx) // Whoever needs the page meets the same error.
		next <- page
	}()
}

func (s *spare) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
}
