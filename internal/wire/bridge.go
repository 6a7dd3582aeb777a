package wire

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/cdproto/target"
)

// Bridge is a chromedp.Transport inside a Conn. It has a browser session of its own, so chromedp
// sees only its own targets and events, and closing it undoes whatever chromedp enabled.
type Bridge struct {
	conn   *Conn
	wake   chan struct{}
	closed chan struct{}

	mu       sync.Mutex
	inbox    []*cdproto.Message
	sessions map[target.SessionID]*Session // "" is the bridge's browser session; nil once closed
}

// NewBridge opens a bridge.
func (c *Conn) NewBridge(ctx context.Context) (*Bridge, error) {
	var attached target.AttachToBrowserTargetResult
	if err := c.root.Call(ctx, target.CommandAttachToBrowserTarget, nil, &attached); err != nil {
		return nil, err
	}
	b := &Bridge{conn: c, wake: make(chan struct{}, 1), closed: make(chan struct{}), sessions: map[target.SessionID]*Session{}}
	b.route("", attached.SessionID)
	return b, nil
}

// route forwards the events of the session id to chromedp, which knows that session as alias.
func (b *Bridge) route(alias, id target.SessionID) {
	session := b.conn.Session(id, func(e Event) {
		switch e.Method {
		case cdproto.EventTargetAttachedToTarget:
			child := Decode[target.EventAttachedToTarget](e).SessionID
			b.route(child, child)
		case cdproto.EventTargetDetachedFromTarget:
			b.drop(Decode[target.EventDetachedFromTarget](e).SessionID)
		}
		b.deliver(&cdproto.Message{SessionID: alias, Method: cdproto.MethodType(e.Method), Params: e.Params})
	})
	b.mu.Lock()
	open := b.sessions != nil
	if open {
		b.sessions[alias] = session
	}
	b.mu.Unlock()
	if !open {
		session.End(ErrDetached)
	}
}

func (b *Bridge) drop(alias target.SessionID) {
	b.mu.Lock()
	session := b.sessions[alias]
	delete(b.sessions, alias)
	b.mu.Unlock()
	if session != nil {
		session.End(ErrDetached)
	}
}

func (b *Bridge) deliver(msg *cdproto.Message) {
	b.mu.Lock()
	b.inbox = append(b.inbox, msg)
	b.mu.Unlock()
	select {
	case b.wake <- struct{}{}:
	default:
	}
}

// Read gives the next reply or event.
func (b *Bridge) Read(_ context.Context, msg *cdproto.Message) error {
	for {
		b.mu.Lock()
		if len(b.inbox) > 0 {
			*msg, b.inbox[0] = *b.inbox[0], nil
			b.inbox = b.inbox[1:]
			b.mu.Unlock()
			return nil
		}
		b.mu.Unlock()
		select {
		case <-b.wake:
		case <-b.closed:
			return io.EOF
		case <-b.conn.lost:
			return ErrLost
		}
	}
}

// Write sends a command under a message id that the Conn chooses, and gives chromedp the reply under
// the id that chromedp chose.
func (b *Bridge) Write(_ context.Context, msg *cdproto.Message) error {
	answer := func(result jsonv2.Value, err error) {
		reply := &cdproto.Message{ID: msg.ID, SessionID: msg.SessionID, Result: result}
		if err != nil && !errors.As(err, &reply.Error) {
			reply.Error = &cdproto.Error{Code: -32000, Message: err.Error()}
		}
		b.deliver(reply)
	}
	b.mu.Lock()
	session := b.sessions[msg.SessionID]
	b.mu.Unlock()
	switch {
	case session == nil:
		answer(nil, ErrDetached)
	case len(msg.Params) == 0:
		session.SendThen(string(msg.Method), nil, answer)
	default:
		session.SendThen(string(msg.Method), msg.Params, answer)
	}
	return nil
}

// Close detaches the bridge's sessions. The Conn stays open.
func (b *Bridge) Close() error {
	b.mu.Lock()
	sessions := b.sessions
	b.sessions = nil
	b.mu.Unlock()
	if sessions == nil {
		return nil
	}
	Send(b.conn.root, target.DetachFromTarget, target.DetachFromTargetParams{SessionID: sessions[""].id})
	for _, s := range sessions {
		s.End(ErrDetached)
	}
	close(b.closed)
	return nil
}
