package wire

import (
	"fmt"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/chromedp"
)

// Event is a protocol event whose parameters are still JSON.
type Event struct {
	Method string
	Params jsonv2.Value
	conn   *Conn
}

// Handler receives a session's events in order, and before any reply that Chrome sent after them.
// It runs on the connection's only reader, so it may Send but must never wait for a reply.
type Handler func(Event)

// Decode reads an event's parameters. At a field of an unexpected shape it stops, passes the error
// to the OnDecodeError callback, and returns what it has read so far.
func Decode[T any](e Event) (v T) {
	e.conn.decode(e.Method, e.Params, &v)
	return v
}

// DecodeReply is Decode for the reply that a SendThen callback gets.
func DecodeReply[T any](s *Session, method string, reply jsonv2.Value) (v T) {
	s.conn.decode(method, reply, &v)
	return v
}

// ReportDecodeError passes on an error from decoding a field further, as from base64.
func (e Event) ReportDecodeError(err error) { e.conn.reportDecodeError(e.Method, err) }

func (c *Conn) decode(method string, data jsonv2.Value, into any) (ok bool) {
	err := jsonv2.Unmarshal(data, into, chromedp.DefaultUnmarshalOptions)
	if err != nil {
		c.reportDecodeError(method, err)
	}
	return err == nil
}

func (c *Conn) reportDecodeError(method string, err error) {
	if c.onDecodeError != nil {
		c.onDecodeError(fmt.Errorf("a %s message from Chrome cannot be decoded: %w", method, err))
	}
}
