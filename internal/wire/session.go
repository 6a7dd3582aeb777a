package wire

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
)

// Session is the channel to one target. Commands reach Chrome in the order in which they are sent.
type Session struct {
	conn    *Conn
	id      target.SessionID
	handler Handler
	// These are guarded by conn.mu.
	ended error
	sent  int
}

// Pending is a command that has been sent.
type Pending struct {
	session *Session
	id      int64
	method  string
	then    func(jsonv2.Value, error)
	done    chan struct{}
	result  jsonv2.Value
	err     error
}

// ID is Chrome's id of the session.
func (s *Session) ID() target.SessionID { return s.id }

// Sent is how many commands have been sent on the session.
func (s *Session) Sent() int {
	s.conn.mu.Lock()
	defer s.conn.mu.Unlock()
	return s.sent
}

// Send queues a command and returns at once. The reply may be ignored.
func (s *Session) Send(method string, params any) *Pending { return s.SendThen(method, params, nil) }

// SendThen is Send with a callback for the reply. Like a Handler, the callback must never wait for a reply.
func (s *Session) SendThen(method string, params any, then func(jsonv2.Value, error)) *Pending {
	p := &Pending{session: s, method: method, then: then, done: make(chan struct{})}
	msg := &cdproto.Message{SessionID: s.id, Method: cdproto.MethodType(method)}
	var err error
	if params != nil {
		msg.Params, err = jsonv2.Marshal(params, chromedp.DefaultMarshalOptions)
	}
	if len(msg.Params) > MaxCommandSize {
		err = fmt.Errorf("the value is too large (%d MiB): %w", len(msg.Params)>>20, ErrTooLarge)
	}
	if err == nil {
		err = s.enqueue(msg, p)
	}
	if err != nil {
		p.settle(nil, err)
	} else {
		s.conn.deliver(msg)
	}
	return p
}

func (s *Session) enqueue(msg *cdproto.Message, p *Pending) error {
	c := s.conn
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.ended != nil {
		return s.ended
	}
	select {
	case <-c.lost:
		return ErrLost
	default:
	}
	c.lastID++
	s.sent++
	msg.ID, p.id = c.lastID, c.lastID
	c.pending[p.id] = p
	c.outbox = append(c.outbox, msg)
	return nil
}

// Call sends a command and decodes its reply into result, which may be nil.
func (s *Session) Call(ctx context.Context, method string, params, result any) error {
	return s.Send(method, params).Wait(ctx, result)
}

// End fails the session's pending and future commands with reason, and drops its events.
func (s *Session) End(reason error) {
	c := s.conn
	c.mu.Lock()
	if c.sessions[s.id] == s {
		delete(c.sessions, s.id)
	}
	c.mu.Unlock()
	s.Suspend(reason)
}

// Resume undoes Suspend, unless the session has ended since.
func (s *Session) Resume() {
	s.conn.mu.Lock()
	defer s.conn.mu.Unlock()
	if s.conn.sessions[s.id] == s {
		s.ended = nil
	}
}

// Suspend fails the session's pending and future commands with reason. Its events still come.
func (s *Session) Suspend(reason error) {
	c := s.conn
	var failed []*Pending
	c.mu.Lock()
	if s.ended == nil {
		s.ended = reason
	}
	for id, p := range c.pending {
		if p.session == s {
			delete(c.pending, id)
			failed = append(failed, p)
		}
	}
	c.mu.Unlock()
	for _, p := range failed {
		p.settle(nil, reason)
	}
}

func (p *Pending) settle(result jsonv2.Value, err error) {
	p.result, p.err = result, err
	if p.then != nil {
		p.then(result, err)
	}
	close(p.done)
}

// Done is closed when the command has been answered or has failed.
func (p *Pending) Done() <-chan struct{} { return p.done }

// IsDone reports, without waiting, whether the command has been answered or has failed.
func (p *Pending) IsDone() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// DoneWithin is IsDone after a wait of at most d.
func (p *Pending) DoneWithin(d time.Duration) bool {
	select {
	case <-p.done:
	case <-time.After(d):
	}
	return p.IsDone()
}

// Wait blocks for the reply and decodes it into result, which may be nil. When ctx ends first,
// it returns the context's cause and the command is forgotten.
func (p *Pending) Wait(ctx context.Context, result any) error {
	select {
	case <-p.done:
	case <-ctx.Done():
		if p.Forget() {
			return context.Cause(ctx)
		}
		<-p.done
	}
	if refusal, ok := p.err.(*cdproto.Error); ok { //nolint:errorlint // Never wrapped here.
		return &Refusal{p.method, refusal.Message}
	}
	if p.err != nil || result == nil {
		return p.err
	}
	return jsonv2.Unmarshal(p.result, result, chromedp.DefaultUnmarshalOptions)
}

// Succeeds is Wait for a caller that carries on without the result if the command fails. A reply
// that cannot be decoded is a failure too, and goes to the OnDecodeError callback.
func (p *Pending) Succeeds(ctx context.Context, result any) bool {
	return p.Wait(ctx, nil) == nil && p.session.conn.decode(p.method, p.result, result)
}

// Forget gives up on the reply. It reports false when the reply has already come.
func (p *Pending) Forget() bool {
	c := p.session.conn
	c.mu.Lock()
	defer c.mu.Unlock()
	_, waiting := c.pending[p.id]
	delete(c.pending, p.id)
	return waiting
}

// WaitAll waits for commands that were sent together, and returns the first error.
func WaitAll(ctx context.Context, commands ...*Pending) (first error) {
	for _, p := range commands {
		if err := p.Wait(ctx, nil); first == nil {
			first = err
		}
	}
	return first
}

// Refusal is Chrome's error reply to a command.
type Refusal struct{ Method, Message string }

func (r *Refusal) Error() string { return fmt.Sprintf("Chrome refused %s: %s", r.Method, r.Message) }

// Refused returns Chrome's message when err is a Refusal, and "" otherwise.
func Refused(err error) string {
	var refusal *Refusal
	if errors.As(err, &refusal) {
		return refusal.Message
	}
	return ""
}
