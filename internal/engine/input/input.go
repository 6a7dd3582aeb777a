// Package input sends trusted input to a page: mouse, touch and key events that go through Chrome's
// own input handling, as a person's do.
package input

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpinput "github.com/chromedp/cdproto/input"

	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Actions hands out tokens. A page sends an action's token just before the action takes effect.
type Actions interface {
	Open() (token string)
	Happened(token string) bool
	Close(token string)
}

// Config is what Devices need.
type Config struct {
	Page    target.Page
	Reuse   *reuse.Tracker
	Actions Actions
	// BeforeAction blocks until the page may be acted on.
	BeforeAction func(context.Context) error
	// BeforeClipboardKey is called before a key that copies, cuts or pastes. plain says that it would paste only plain text.
	BeforeClipboardKey func(ctx context.Context, plain bool) error
}

// Devices is a page's mouse, keyboard and touch screen.
type Devices struct {
	config Config
	// inputLock is true while a gesture is under way. It is not a mutex, because a wait for it has
	// to end with the page or the deadline.
	inputLock atomic.Bool
	// moved is set once the pointer may be over the page.
	moved atomic.Bool
	// dragData is that of the HTML drag that Chrome has begun, if any.
	dragData atomic.Pointer[jsonv2.Value]
	// at is where the pointer is, or nil if it is off the page.
	at atomic.Pointer[Point]
	// drag is set while the main button is down.
	drag atomic.Pointer[Drag]
	keys heldKeys
}

// New makes the devices of a page.
func New(config Config) *Devices { return &Devices{config: config} }

// Sender sends input to a page. It is valid only inside the call of WithLock that made it.
type Sender struct {
	devices *Devices
	page    target.Page
	// Token is what the page sends when the press reaches its element.
	Token string
	// Modifiers go with the pointer's events, beside those that are down.
	Modifiers Modifiers
}

// WithLock runs a gesture once no other is under way in the page, so that their events do not mix.
func (d *Devices) WithLock(ctx context.Context, gesture func(*Sender) error) error {
	page, actions := d.config.Page, d.config.Actions
	if err := d.config.BeforeAction(ctx); err != nil {
		return err
	}
	if err := page.Await(ctx, func() bool { return d.inputLock.CompareAndSwap(false, true) }); err != nil {
		return err
	}
	s := &Sender{devices: d, page: page, Token: actions.Open()}
	defer func() {
		actions.Close(s.Token)
		d.inputLock.Store(false)
		page.Notify()
	}()
	err := gesture(s)
	if ctx.Err() != nil {
		d.config.Reuse.MarkNotReusable("a gesture that was cut short, and may have left a button or key down")
	}
	if errors.Is(err, target.ErrClosed) && actions.Happened(s.Token) { // The gesture closed its own page.
		return nil
	}
	return err
}

// wentAway reports whether err means that the page has closed, or the frame has been removed.
func wentAway(err error) bool {
	return errors.Is(err, target.ErrClosed) || errors.Is(err, wire.ErrDetached)
}

// Reset lets go of every key and button, and takes the pointer off the page, or the next spec's
// document would find it hovering. Call it once the spec's document has gone.
func (d *Devices) Reset() (events []*wire.Pending) {
	d.keys.reset() // Chrome keeps no record of them.
	s := &Sender{devices: d, page: d.config.Page}
	if drag := s.Dragging(); drag != nil {
		drag.at, drag.captured = offPage, false
		events = drag.end()
	}
	d.at.Store(nil)
	if d.moved.Swap(false) {
		events = append(events, wire.Send(s.page.Main(), cdpinput.DispatchMouseEvent, mouseEvent(mouseMoved, offPage, Gesture{}, false)))
	}
	return events
}
