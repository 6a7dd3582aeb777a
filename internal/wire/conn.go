// Package wire multiplexes the DevTools protocol over one connection. Unlike chromedp's own
// client it shows the messages of auto-attached targets, lets commands be sent without waiting
// for each reply, and leaves events undecoded until a handler needs them.
package wire

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
)

// MaxCommandSize is the largest command that is sent. Chrome drops the connection at 100 MiB.
const MaxCommandSize = 96 << 20

var (
	// ErrLost ends every command once the connection has dropped.
	ErrLost = errors.New("the connection to Chrome is lost")
	// ErrDetached ends the commands of a session whose target is gone.
	ErrDetached = errors.New("the target is gone")
	// ErrTooLarge refuses a command above MaxCommandSize.
	ErrTooLarge = fmt.Errorf("Chrome accepts at most %d MiB in one command", MaxCommandSize>>20) //nolint:staticcheck // A name.
)

// Conn is a connection to a browser. It is safe for concurrent use.
type Conn struct {
	transport chromedp.Transport
	lost      chan struct{}
	wake      chan struct{}
	root      *Session
	// onDecodeError is nil unless the OnDecodeError option was given.
	onDecodeError func(error)

	// writing is held from taking messages off the outbox until they are written, which keeps their order.
	writing sync.Mutex

	mu       sync.Mutex
	lastID   int64
	lastRead int64 // the latest command that Chrome has answered, and so has read
	outbox   []*cdproto.Message
	pending  map[int64]*Pending
	sessions map[target.SessionID]*Session
}

// Option configures a Conn.
type Option func(*Conn)

// OnDecodeError has report called with each decoding error that no caller receives, such as that of
// an event. It may be called on the connection's reader, so it must not block.
func OnDecodeError(report func(error)) Option { return func(c *Conn) { c.onDecodeError = report } }

// NewConn starts to read and write transport, which the Conn owns from then on. The handler gets
// the events of the browser itself.
func NewConn(transport chromedp.Transport, handler Handler, options ...Option) *Conn {
	c := &Conn{
		transport: transport,
		lost:      make(chan struct{}),
		wake:      make(chan struct{}, 1),
		pending:   map[int64]*Pending{},
		sessions:  map[target.SessionID]*Session{},
	}
	for _, option := range options {
		option(c)
	}
	c.root = c.Session("", handler)
	go c.read()
	go c.write()
	return c
}

// Root is the session of the browser itself.
func (c *Conn) Root() *Session { return c.root }

// Lost is closed when the connection has ended, before the pending commands fail.
func (c *Conn) Lost() <-chan struct{} { return c.lost }

// Close ends the connection and waits for the last event to be handled.
func (c *Conn) Close() {
	_ = c.transport.Close()
	<-c.lost
}

// Session starts to route the messages of an attached target. Call it from the handler of the
// event that announced the session, so that none is missed.
func (c *Conn) Session(id target.SessionID, handler Handler) *Session {
	s := &Session{conn: c, id: id, handler: handler}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sessions[id] = s
	return s
}

func (c *Conn) read() {
	for {
		var msg cdproto.Message
		if err := c.transport.Read(context.Background(), &msg); err != nil {
			break
		}
		c.dispatch(&msg)
	}
	_ = c.transport.Close()
	close(c.lost)
	c.mu.Lock()
	sessions := c.sessions
	c.sessions = map[target.SessionID]*Session{}
	c.mu.Unlock()
	for _, s := range sessions {
		s.End(ErrLost)
	}
}

func (c *Conn) dispatch(msg *cdproto.Message) {
	c.mu.Lock()
	pending, session := c.pending[msg.ID], c.sessions[msg.SessionID]
	delete(c.pending, msg.ID)
	c.lastRead = max(c.lastRead, msg.ID)
	c.mu.Unlock()
	switch {
	case pending != nil && msg.Error != nil:
		pending.settle(nil, msg.Error)
	case pending != nil:
		pending.settle(msg.Result, nil)
	case msg.ID == 0 && session != nil:
		session.handler(Event{string(msg.Method), msg.Params, c})
	}
}

// maxDirectWrite is well under the send buffer of any system's socket.
const maxDirectWrite = 4 << 10

// deliver gets a queued message written. A short one that cannot block, because Chrome has read all
// before it, is written by its sender: waking the writer would add a tenth to the round trip.
func (c *Conn) deliver(msg *cdproto.Message) {
	if c.writeDirectly(msg) {
		return
	}
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *Conn) writeDirectly(msg *cdproto.Message) bool {
	if len(msg.Params) > maxDirectWrite || !c.writing.TryLock() {
		return false
	}
	defer c.writing.Unlock()
	c.mu.Lock()
	alone := c.lastRead == msg.ID-1 && len(c.outbox) == 1 && c.outbox[0] == msg
	if alone {
		c.outbox = nil
	}
	c.mu.Unlock()
	if alone {
		c.writeAll(msg)
	}
	return alone
}

// write has a goroutine of its own, so that a frozen browser with a full socket blocks no sender.
func (c *Conn) write() {
	for {
		select {
		case <-c.lost:
			return
		case <-c.wake:
		}
		c.writing.Lock()
		c.mu.Lock()
		batch := c.outbox
		c.outbox = nil
		c.mu.Unlock()
		c.writeAll(batch...)
		c.writing.Unlock()
	}
}

func (c *Conn) writeAll(batch ...*cdproto.Message) {
	for _, msg := range batch {
		if err := c.transport.Write(context.Background(), msg); err != nil {
			_ = c.transport.Close()
			return
		}
	}
}
