package session

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/endpoint"
)

// Each connection to a remote browser may hold one of a few seats, which other tests and processes wait for.
const (
	// seatPatience is how long a test waits for a connection of its own before it will take another's.
	// Taking one sooner would abandon browsers that are merely starting, and leave seats unused.
	seatPatience = 2 * time.Second
	// maxIdle is how long a connection that no test uses keeps its seat.
	maxIdle = 3 * time.Second
)

// waiter is a test that has been waiting for a seat for longer than seatPatience.
type waiter struct {
	config *Config
	// handed has room for the one connection that it can be given.
	handed chan *idlePage
}

// connect gives s a new connection or, if that is slow to come, one that another test has finished with.
func (p *Pool) connect(s *Session, endpointIndex int) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	dialed := make(chan error, 1)
	go func() { dialed <- p.dialWhileSeatsTurn(ctx, s, endpointIndex) }()
	select {
	case err := <-dialed:
		return err
	case <-time.After(seatPatience):
	}
	w := &waiter{s.Config, make(chan *idlePage, 1)}
	p.mu.Lock()
	p.waiters = append(p.waiters, w)
	unused := p.removeIdle(func(idle *idlePage) bool { return idle.conn.remote() })
	p.mu.Unlock()
	for _, idle := range unused {
		p.offer(idle)
	}

	var err error
	var handed *idlePage
	select {
	case handed = <-w.handed:
		cancel()
		err = <-dialed
	case err = <-dialed:
		p.mu.Lock()
		p.waiters = slices.DeleteFunc(p.waiters, func(other *waiter) bool { return other == w })
		p.mu.Unlock()
		if len(w.handed) == 0 {
			return err
		}
		handed = <-w.handed
	}
	if err == nil {
		p.offer(handed)
	} else {
		handed.giveTo(s)
	}
	return nil
}

// dialWhileSeatsTurn connects s. It asks a full pool again until no test has ended for a whole set-up timeout.
func (p *Pool) dialWhileSeatsTurn(ctx context.Context, s *Session, endpointIndex int) error {
	began := time.Now()
	for {
		err := s.connect(ctx, endpointIndex)
		p.mu.Lock()
		waited := min(time.Since(began), time.Since(p.lastPut))
		p.mu.Unlock()
		if !errors.Is(err, endpoint.ErrNoSeat) || ctx.Err() != nil || waited >= max(s.Config.CommandTimeout, setUpTimeout) {
			return err
		}
	}
}

// offer finds a use for a connection that no test has. A remote one goes to the test that has waited
// longest, or is closed to free its seat if that test cannot use it.
func (p *Pool) offer(idle *idlePage) {
	p.mu.Lock()
	remote := idle.conn.remote()
	switch {
	case remote && len(p.waiters) > 0 && idle.suits(p.waiters[0].config):
		p.waiters[0].handed <- idle
		p.waiters = p.waiters[1:]
	case remote && len(p.waiters) > 0:
		defer idle.conn.close()
	default:
		p.idle = append(p.idle, idle)
		if remote {
			time.AfterFunc(maxIdle, func() { p.closeIdle(func(other *idlePage) bool { return other == idle }) })
		}
	}
	p.mu.Unlock()
}

// closeIdle closes the idle connections that are picked.
func (p *Pool) closeIdle(picked func(*idlePage) bool) {
	p.mu.Lock()
	defer p.mu.Unlock() // Held throughout, so that End does not return while one is being closed.
	for _, idle := range p.removeIdle(picked) {
		idle.conn.close()
	}
}

// removeIdle takes out the idle connections that are picked. The caller holds p.mu.
func (p *Pool) removeIdle(picked func(*idlePage) bool) (removed []*idlePage) {
	p.idle = slices.DeleteFunc(p.idle, func(idle *idlePage) bool {
		if !picked(idle) {
			return false
		}
		removed = append(removed, idle)
		return true
	})
	return removed
}
