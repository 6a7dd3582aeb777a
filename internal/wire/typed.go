package wire

import (
	"context"

	"github.com/chromedp/cdproto/cdp"
)

// Sender is a Session, or a type that embeds one.
type Sender interface {
	Send(method string, params any) *Pending
}

// Send is Session.Send for one of cdproto's commands, so that the compiler checks the parameters.
//
// cdproto leaves out an optional field that is zero or empty. Where Chrome tells empty from absent,
// use Session.Send with a struct that keeps the field.
func Send[P, R any](s Sender, command cdp.Command[P, R], params P) *Pending {
	return s.Send(command.Method, params)
}

// Call is Send, and then waits for the result.
func Call[P, R any](ctx context.Context, s Sender, command cdp.Command[P, R], params P) (result R, err error) {
	err = Send(s, command, params).Wait(ctx, &result)
	return result, err
}

// Ptr fills one of cdproto's optional fields, which are pointers.
func Ptr[T any](v T) *T { return &v }

// OrZero reads one of cdproto's pointer fields, which is nil if a message lacks it or was not fully decoded.
func OrZero[T any](p *T) *T {
	if p == nil {
		return new(T)
	}
	return p
}
