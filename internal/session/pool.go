package session

import (
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/testrunner"
)

// Pool serves ordinary Go tests. It keeps the connection and cleaned root page of each finished
// test for a later one.
type Pool struct {
	mu sync.Mutex
	// startChrome is nil outside Begin and End.
	startChrome func() error
	idle        []*idlePage
	// waiters are in the order of their arrival.
	waiters []*waiter
	// lastPut is when a test last ended.
	lastPut time.Time
	// connections counts those that were made, to spread them over several remote browsers.
	connections int
}

type idlePage struct {
	conn *connection
	page *engine.Page
}

func (i *idlePage) suits(config *Config) bool {
	return config.ChromeURL == "" && i.conn.keepsCache == config.KeepCache
}

func (i *idlePage) giveTo(s *Session) {
	s.conn.Store(i.conn)
	s.root.Store(i.page)
	i.conn.owner.Store(s)
}

// Begin opens the pool. startChrome runs once, when the first test needs the suite's Chrome.
func (p *Pool) Begin(startChrome func() error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.startChrome = sync.OnceValue(startChrome)
}

// End closes the pool's idle connections.
func (p *Pool) End() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, idle := range p.idle {
		idle.conn.close()
	}
	p.startChrome, p.idle = nil, nil
}

// Get gives a test a session, with an idle connection if there is one. Pass it to Put afterwards.
func (p *Pool) Get(t testrunner.T, config *Config) (*Session, error) {
	s := newSession(t, config)
	p.closeIdle(func(idle *idlePage) bool { return idle.conn.spent() })
	p.mu.Lock()
	startChrome, endpointIndex := p.startChrome, p.connections
	for i, idle := range slices.Backward(p.idle) {
		if !idle.suits(config) {
			continue
		}
		p.idle = slices.Delete(p.idle, i, i+1)
		p.mu.Unlock()
		idle.giveTo(s)
		return s, nil
	}
	p.connections++
	p.mu.Unlock()
	if startChrome == nil {
		return nil, errors.New("this package has no biloba.Main. Add to one of its test files:\n\tfunc TestMain(m *testing.M) { os.Exit(biloba.Main(m)) }")
	}
	if config.ChromeURL == "" {
		if err := startChrome(); err != nil {
			return nil, err
		}
	}
	return s, p.connect(s, endpointIndex)
}

// Put ends a session and keeps its connection. It cleans the page now rather than for the next test,
// so that the old page holds no connection to a server that this test is about to close. Any later
// call on the session's root tab fails.
func (p *Pool) Put(s *Session) {
	s.spec.end()
	p.mu.Lock()
	p.lastPut = time.Now()
	p.mu.Unlock()
	if s.Config.ChromeURL != "" || s.conn.Load().spent() || s.reset(false) != nil {
		s.Close()
		return
	}
	page := s.Root()
	s.root.Store(page.EndedCopy(errors.New("the test that opened this tab has ended")))
	s.end()
	p.offer(&idlePage{s.conn.Load(), page})
}
