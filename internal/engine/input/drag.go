package input

import (
	"context"
	"errors"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpinput "github.com/chromedp/cdproto/input"

	"github.com/onsi/biloba/internal/wire"
)

// dragSteps is how many moves take the pointer to the drop, in a drag that the page follows by mouse events.
const dragSteps = 5

// Drag is a drag under way.
type Drag struct {
	sender *Sender
	at     Point
	// data is set once Chrome has begun an HTML drag, one with dragstart and drop events.
	data *jsonv2.Value
	// dropped is set once an HTML drag has ended in a drop.
	dropped bool
}

var leftButton = Gesture{Clicks: 1}

// Grab presses the button. Call Drop or Cancel afterwards.
func (s *Sender) Grab(ctx context.Context, at Point) (*Drag, error) {
	s.devices.dragData.Store(nil)
	s.interceptDrags(true)
	s.send(mouseMoved, at, Gesture{}, false)
	return &Drag{sender: s, at: at}, s.send(mousePressed, at, leftButton, true).Wait(ctx, nil)
}

// Lift moves far enough for a drag to start. started asks the page whether an HTML drag has started.
func (d *Drag) Lift(ctx context.Context, started func() (bool, error)) error {
	const threshold = 6
	d.at.X += threshold
	if err := d.sender.send(mouseMoved, d.at, leftButton, true).Wait(ctx, nil); err != nil {
		return err
	}
	if html, err := started(); err != nil || !html {
		return err
	}
	return d.sender.page.Await(ctx, d.isHTML)
}

// interceptDrags has Chrome report an HTML drag instead of handing it to the operating system.
func (s *Sender) interceptDrags(enabled bool) *wire.Pending {
	return wire.Send(s.page.Main(), cdpinput.SetInterceptDrags, cdpinput.SetInterceptDragsParams{Enabled: enabled})
}

// dragEvent keeps a drag's data as JSON, so that it goes back to Chrome exactly as it came.
type dragEvent struct {
	cdpinput.DispatchDragEventParams
	Data *jsonv2.Value `json:"data"`
}

// OnDragIntercepted handles Input.dragIntercepted.
func (d *Devices) OnDragIntercepted(e wire.Event) {
	d.dragData.Store(wire.OrZero(wire.Decode[dragEvent](e).Data))
}

func (d *Drag) dispatch(kind cdpinput.DispatchDragEventType) *wire.Pending {
	return d.sender.page.Main().Send(cdpinput.CommandDispatchDragEvent, dragEvent{cdpinput.DispatchDragEventParams{Type: kind, X: d.at.X, Y: d.at.Y}, d.data})
}

// Drop moves to a point and lets go. It calls catchUp after each move, and dwell before it lets go. Both
// should wait by the page's own timers, because a busy page handles input ahead of those.
func (d *Drag) Drop(ctx context.Context, to Point, catchUp func(), dwell func() error) (err error) {
	defer func() { err = errors.Join(err, d.release(ctx)) }()
	if !d.isHTML() {
		if err := d.sender.unbuffered(ctx, func() error { return d.carry(ctx, to, catchUp) }); err != nil {
			return err
		}
	}
	if !d.isHTML() {
		if err := dwell(); err != nil || !d.isHTML() {
			return err
		}
	}
	d.at = to
	for i, kind := range []cdpinput.DispatchDragEventType{
		cdpinput.DispatchDragEventTypeDragEnter, cdpinput.DispatchDragEventTypeDragOver,
		cdpinput.DispatchDragEventTypeDragOver, cdpinput.DispatchDragEventTypeDrop,
	} {
		if err = d.dispatch(kind).Wait(ctx, nil); err == nil && i == 1 {
			err = dwell()
		}
		if err != nil {
			return err
		}
	}
	d.dropped = true
	return nil
}

// carry moves to a point in steps, or until an HTML drag begins.
func (d *Drag) carry(ctx context.Context, to Point, catchUp func()) error {
	for left := float64(dragSteps); left > 0 && !d.isHTML(); left-- {
		d.at = Point{d.at.X + (to.X-d.at.X)/left, d.at.Y + (to.Y-d.at.Y)/left}
		if err := d.sender.send(mouseMoved, d.at, leftButton, true).Wait(ctx, nil); err != nil {
			return err
		}
		catchUp()
	}
	return nil
}

// isHTML reports whether Chrome has begun an HTML drag. In an enlarged frame that takes more than Lift's move.
func (d *Drag) isHTML() bool {
	d.data = d.sender.devices.dragData.Load()
	return d.data != nil
}

// Cancel lets go where the pointer is, and drops nothing.
func (d *Drag) Cancel(ctx context.Context) { _ = d.release(ctx) }

// release ends the drag. An HTML drag has taken the button over, so the page sees no mouseup after one.
func (d *Drag) release(ctx context.Context) error {
	var events []*wire.Pending
	switch {
	case !d.isHTML():
		events = append(events, d.sender.send(mouseReleased, d.at, leftButton, false))
	case !d.dropped:
		events = append(events, d.dispatch(cdpinput.DispatchDragEventTypeDragCancel))
	}
	return wire.WaitAll(ctx, append(events, d.sender.interceptDrags(false))...)
}
