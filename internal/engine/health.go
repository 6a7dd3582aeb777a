package engine

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// probeDeadline is how long a page that missed a deadline has to show that it still answers.
const probeDeadline = time.Second

// frozenDeadline is how long Chrome itself may take to answer before the connection is given up.
const frozenDeadline = 3 * time.Second

// stuckProbe remembers a ping that the page or Chrome has not answered. Until it does, commands fail at
// once rather than each waiting out its own deadline.
type stuckProbe struct {
	mu      sync.Mutex
	pending *wire.Pending
	err     error
}

func (s *stuckProbe) set(pending *wire.Pending, err error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.pending, s.err = pending, err
	return err
}

func (s *stuckProbe) check() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.pending != nil && s.pending.IsDone() {
		s.pending, s.err = nil, nil
	}
	return s.err
}

// Usable tells why a command would be in vain: the page is gone, or is known to be stuck.
func (p *Page) Usable() error {
	if err := p.Err(); err != nil {
		return err
	}
	return p.stuck.check()
}

// CatchUp waits until the events of what the page has done so far have arrived, and asks for the
// request bodies that were too large to come with them.
func (p *Page) CatchUp(ctx context.Context) error {
	if err := p.Err(); err != nil {
		return err
	}
	if p.loading.snapshot().pendingLoader != "" || p.stuck.check() != nil {
		return nil // The page would not answer.
	}
	// A navigation that starts now holds the ping back.
	brief, cancel := context.WithTimeout(ctx, probeDeadline)
	defer cancel()
	_ = p.main.Ping().Wait(brief, nil)
	p.context.traffic.FetchMissingBodies(ctx)
	return nil
}

// DiagnoseError replaces a missed deadline or a broken connection with an error that says what went
// wrong. To find out, it pings Chrome, the page and its frames, which can take seconds.
func (p *Page) DiagnoseError(err error) error {
	var timeout Timeout
	if errors.Is(err, wire.ErrLost) {
		return ErrChromeGone
	}
	if !errors.As(err, &timeout) {
		return err
	}
	if gone := p.Err(); gone != nil {
		return gone
	}
	limit := time.Duration(timeout)
	if probe := p.browser.ping(); !probe.DoneWithin(frozenDeadline) {
		return p.stuck.set(probe, fmt.Errorf("Chrome is gone or frozen: it did not answer within %s", limit)) //nolint:staticcheck // A name.
	}
	if url := p.loading.snapshot().pendingURL; url != "" && awaitsServer(p) {
		return fmt.Errorf("the server did not answer within %s: %s%s", limit, text.Clip(url, 300), describePending(p))
	}
	if heldByAnotherClient(p) {
		return p.stuck.set(p.main.Ping(), fmt.Errorf("Chrome did not send the request within %s: "+ //nolint:staticcheck // A name.
			"a new tab waits while another process that shares this Chrome is stopped or too busy", limit))
	}
	stuck := fmt.Errorf("the page's script is stuck: the page did not answer within %s%s", limit, describePending(p))
	if probe := p.main.Ping(); !probe.DoneWithin(probeDeadline) {
		return p.stuck.set(probe, stuck)
	}
	for _, frame := range p.browser.attachmentsWhere(func(t *attachment) bool { return t.page == p && t.Kind == target.KindFrame }) {
		if !frame.Ping().DoneWithin(probeDeadline) {
			return fmt.Errorf("in a frame, %w", stuck)
		}
	}
	var slow awaitingError
	if errors.As(err, &slow) {
		return fmt.Errorf("%s within %s%s", slow.what, limit, describePending(p))
	}
	return fmt.Errorf("the page was busy and did not answer within %s%s", limit, describePending(p))
}

// awaitsServer reports whether the page's navigation has sent its request and got no response.
func awaitsServer(p *Page) bool {
	r, sent := p.context.traffic.DocumentRequest(p.loading.snapshot().pendingLoader)
	return sent && r.Pending() && r.Status == 0
}

// heldByAnotherClient reports whether a blank page's navigation has yet to make its request. Chrome
// holds a new page's first request, and all commands with it, until every client has resumed the page.
func heldByAnotherClient(p *Page) bool {
	s := p.loading.snapshot()
	_, sent := p.context.traffic.DocumentRequest(s.pendingLoader)
	return p.URL() == "about:blank" && strings.HasPrefix(s.pendingURL, "http") && !sent
}

func describePending(p *Page) string {
	var lines []string
	for _, r := range p.Network().InFlight() {
		lines = append(lines, r.Method+" "+text.Clip(r.URL, 300))
	}
	if len(lines) == 0 {
		return ""
	}
	return "\nRequests still pending:\n  " + strings.Join(text.Few(lines, 10), "\n  ")
}
