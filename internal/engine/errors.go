package engine

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// The reasons for which a page cannot be used.
var (
	ErrChromeGone   = errors.New("Chrome is gone: it exited, or the connection to it was lost") //nolint:staticcheck // A name.
	ErrCrashed      = errors.New("the tab crashed")
	ErrFrameCrashed = errors.New("the frame crashed")
	ErrClosed       = errors.New("the tab was closed")
)

var (
	// ErrStale means that the document was gone when the command arrived: the command did not run.
	ErrStale = errors.New("the document was replaced")
	// ErrInterrupted means that the document went away under a command, which may have run.
	ErrInterrupted = errors.New("the page navigated while the command was under way; it may have run, so it is not repeated")
)

// DownloadActiveError refuses to close a tab.
type DownloadActiveError struct{ Filename string }

func (e *DownloadActiveError) Error() string {
	return fmt.Sprintf("cannot close the tab while the download of %q is under way: poll with Eventually(tab.Close).Should(Succeed())", e.Filename)
}

// Timeout is the cause of a command's context when its deadline passes.
type Timeout time.Duration

func (t Timeout) Error() string { return "timed out after " + time.Duration(t).String() }

// WithDeadline bounds a command so that Explain can tell why it took too long.
func WithDeadline(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, d, Timeout(d))
}

// awaitingError adds to a Timeout what a responsive page had yet to do.
type awaitingError struct {
	error
	what string
}

func (e awaitingError) Unwrap() error { return e.error }

func awaiting(what string, err error) error {
	if errors.As(err, new(Timeout)) {
		return awaitingError{err, what}
	}
	return err
}

// probeDeadline is how long a page that missed a deadline has to show that it still answers.
const probeDeadline = time.Second

// stuckProbe remembers a question that the page has not answered. Until it does, commands fail at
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
	if s.pending != nil && answered(s.pending) {
		s.pending, s.err = nil, nil
	}
	return s.err
}

func answered(p *wire.Pending) bool {
	select {
	case <-p.Done():
		return true
	default:
		return false
	}
}

func answeredWithin(p *wire.Pending, d time.Duration) bool {
	select {
	case <-p.Done():
	case <-time.After(d):
	}
	return answered(p)
}

// Usable tells why a command would be in vain: the page is gone, or is known to be stuck.
func (p *Page) Usable() error {
	if err := p.Err(); err != nil {
		return err
	}
	return p.stuck.check()
}

func (t *target) ping() *wire.Pending {
	return t.Send("Runtime.evaluate", wire.Params{"expression": "0"})
}

// Explain replaces a missed deadline or a broken connection with what went wrong.
func (p *Page) Explain(err error) error {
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
	if probe := p.realm.browser.conn.Root().Send("Browser.getVersion", nil); !answeredWithin(probe, frozenDeadline) {
		return p.stuck.set(probe, fmt.Errorf("Chrome is gone or frozen: it did not answer within %s", limit)) //nolint:staticcheck // A name.
	}
	if url := p.loading.snapshot().pendingURL; url != "" && p.realm.requests.awaitsDocument(p) {
		return fmt.Errorf("the server did not answer within %s: %s%s", limit, text.Clip(url, 300), p.describePending())
	}
	if p.heldByAnother() {
		return p.stuck.set(p.main.ping(), fmt.Errorf("Chrome did not send the request within %s: "+ //nolint:staticcheck // A name.
			"a new tab waits while another process that shares this Chrome is stopped or too busy", limit))
	}
	stuck := fmt.Errorf("the page's script is stuck: the page did not answer within %s%s", limit, p.describePending())
	if probe := p.main.ping(); !answeredWithin(probe, probeDeadline) {
		return p.stuck.set(probe, stuck)
	}
	for _, frame := range p.realm.browser.targetsWhere(func(t *target) bool { return t.page == p && t.kind == "iframe" }) {
		if !answeredWithin(frame.ping(), probeDeadline) {
			return fmt.Errorf("in a frame, %w", stuck)
		}
	}
	var slow awaitingError
	if errors.As(err, &slow) {
		return fmt.Errorf("%s within %s%s", slow.what, limit, p.describePending())
	}
	return fmt.Errorf("the page was busy and did not answer within %s%s", limit, p.describePending())
}

// heldByAnother reports whether a blank page's navigation has yet to make its request. Chrome holds
// a new page's first one, and all commands with it, until every client has resumed the page.
func (p *Page) heldByAnother() bool {
	s := p.loading.snapshot()
	_, sent := p.realm.requests.find(s.pendingLoader)
	return p.URL() == "about:blank" && strings.HasPrefix(s.pendingURL, "http") && !sent
}

func (p *Page) describePending() string {
	var lines []string
	for _, r := range p.InFlight() {
		lines = append(lines, r.Method+" "+text.Clip(r.URL, 300))
	}
	if len(lines) == 0 {
		return ""
	}
	return "\nRequests still pending:\n  " + strings.Join(text.Few(lines, 10), "\n  ")
}
