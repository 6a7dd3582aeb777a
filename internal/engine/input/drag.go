package input

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdpinput "github.com/chromedp/cdproto/input"

	"github.com/onsi/biloba/internal/wire"
)

const (
	// dragSteps is how many moves take the pointer to the drop, in a drag that the page follows by mouse events.
	dragSteps = 5
	// threshold is how many pixels are enough for a drag to start.
	threshold = 6
	// maxInterception bounds the wait for Chrome to report an HTML drag, which it may abandon after dragstart.
	maxInterception = time.Second
)

// Surface is a document in which a drag begins, or over which it passes.
type Surface interface {
	Session() *wire.Session
	// DragStarted reports whether an HTML drag has started there since it was last asked.
	DragStarted(ctx context.Context) bool
	// Capture reports whether the document has captured the pointer, and if so keeps the frames in it from taking that.
	Capture(ctx context.Context) bool
	// Local converts a point of the tab's viewport to that of the Session's outermost frame.
	Local(Point) Point
	// CatchUp lets the page answer a move, and Dwell lets it notice a pointer at rest. Both wait by the
	// page's own timers, because a busy page handles input ahead of those.
	CatchUp(ctx context.Context)
	Dwell(ctx context.Context)
}

// Drag is a press of the main button, from going down to coming up. It may outlast a gesture.
type Drag struct {
	sender   *Sender
	source   Surface
	from, at Point
	// over is what the pointer was last moved to, or nil.
	over Surface
	// moved is set once the pointer has left from.
	moved bool
	// captured is set once the source is known to get the pointer's events wherever that is. Chrome sends
	// the input of DevTools to the process under the pointer, regardless of a capture.
	captured bool
	// data is set once Chrome has begun an HTML drag, one with dragstart and drop events.
	data *jsonv2.Value
}

var leftButton = Gesture{Clicks: 1}

// Dragging gives the drag that is under way, or nil if the button is up.
func (s *Sender) Dragging() *Drag {
	d := s.devices.drag.Load()
	if d != nil {
		d.sender = s
	}
	return d
}

// Grab presses the button at a point of source, after moving there if need be. Call Drop or Cancel afterwards.
func (s *Sender) Grab(ctx context.Context, at Point, source Surface, move bool) (*Drag, error) {
	s.devices.dragData.Store(nil)
	s.interceptDrags(true)
	if move {
		s.send(mouseMoved, at, Gesture{}, false)
	}
	d := &Drag{sender: s, source: source, from: at, at: at}
	s.devices.drag.Store(d)
	return d, s.send(mousePressed, at, leftButton, true).Wait(ctx, nil)
}

// Lift moves to the right, far enough for a drag to start, unless the pointer has moved since the press.
func (d *Drag) Lift(ctx context.Context) error {
	return d.LiftTowards(ctx, Point{d.at.X + 2*threshold, d.at.Y})
}

// LiftTowards is Lift in the direction of a point. It does nothing if that is near.
func (d *Drag) LiftTowards(ctx context.Context, to Point) error {
	dx, dy := to.X-d.at.X, to.Y-d.at.Y
	length := math.Hypot(dx, dy)
	if d.moved || length <= threshold {
		return nil
	}
	if err := d.step(ctx, Point{d.at.X + dx*threshold/length, d.at.Y + dy*threshold/length}); err != nil {
		return err
	}
	d.noticeHTML(ctx)
	return nil
}

// step sends one move.
func (d *Drag) step(ctx context.Context, to Point) error {
	d.moved = d.moved || to != d.from
	err := d.send(mouseMoved, to, true).Wait(ctx, nil)
	if d.captured && errors.Is(err, wire.ErrDetached) { // The source's frame has gone.
		d.captured = false
		return d.step(ctx, to)
	}
	return err
}

// send sends an event of the button to what is under the pointer, or to the source if that has captured it.
func (d *Drag) send(kind cdpinput.DispatchMouseEventType, at Point, held bool) *wire.Pending {
	if !d.captured {
		return d.sender.send(kind, at, leftButton, held)
	}
	event, local := d.sender.pointerEvent(kind, at, leftButton, held), d.source.Local(at)
	event.X, event.Y = local.X, local.Y
	return wire.Send(d.source.Session(), cdpinput.DispatchMouseEvent, event)
}

// noticeHTML waits for Chrome to report the HTML drag, if the page says that one has started.
func (d *Drag) noticeHTML(ctx context.Context) {
	if d.source.DragStarted(ctx) {
		brief, cancel := context.WithTimeout(ctx, maxInterception)
		defer cancel()
		_ = d.sender.page.Await(brief, d.IsHTML)
	}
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

func (d *Drag) dispatch(kind cdpinput.DispatchDragEventType, at Point) *wire.Pending {
	params := cdpinput.DispatchDragEventParams{Type: kind, X: at.X, Y: at.Y, Modifiers: d.sender.modifiers()}
	return d.sender.page.Main().Send(cdpinput.CommandDispatchDragEvent, dragEvent{params, d.data})
}

// IsHTML reports whether Chrome has begun an HTML drag. In an enlarged frame that takes more than Lift's move.
func (d *Drag) IsHTML() bool {
	d.data = d.sender.devices.dragData.Load()
	return d.data != nil
}

// Move takes the pointer to a point of a surface with one event.
func (d *Drag) Move(ctx context.Context, to Point, over Surface) error {
	return d.move(ctx, to, over, 1)
}

// Carry takes the pointer to a point of a surface in steps, and rests there.
func (d *Drag) Carry(ctx context.Context, to Point, over Surface) error {
	if err := d.move(ctx, to, over, dragSteps); err != nil {
		return err
	}
	wasHTML := d.IsHTML()
	over.Dwell(ctx)
	switch {
	case wasHTML:
		return d.dispatch(cdpinput.DispatchDragEventTypeDragOver, to).Wait(ctx, nil)
	case d.IsHTML():
		return d.Carry(ctx, to, over)
	}
	return nil
}

func (d *Drag) move(ctx context.Context, to Point, over Surface, steps float64) error {
	if !d.IsHTML() {
		d.captured = d.captured || over.Session() != d.source.Session() && d.source.Capture(ctx)
		err := d.sender.unbuffered(ctx, func() error {
			for left := steps; left > 0 && !d.IsHTML(); left-- {
				if err := d.step(ctx, Point{to.X - (to.X-d.at.X)*(left-1)/left, to.Y - (to.Y-d.at.Y)*(left-1)/left}); err != nil {
					return err
				}
				over.CatchUp(ctx)
			}
			return nil
		})
		if err != nil {
			return err
		}
		if !d.IsHTML() {
			d.noticeHTML(ctx)
		}
	}
	if !d.IsHTML() {
		d.over = over
		return nil
	}
	if d.over != nil && d.over.Session() != over.Session() {
		_ = d.dispatchIn(d.over, cdpinput.DispatchDragEventTypeDragOver).Wait(ctx, nil) // The frame may have gone.
	}
	d.at, d.over = to, over
	d.sender.devices.at.Store(&to)
	// A frame in another process ignores a drag that has not entered it. One that it has takes this for a move.
	if err := d.dispatch(cdpinput.DispatchDragEventTypeDragEnter, to).Wait(ctx, nil); err != nil {
		return err
	}
	return d.dispatch(cdpinput.DispatchDragEventTypeDragOver, to).Wait(ctx, nil)
}

// dispatchIn sends an event of an HTML drag to the process of a surface, as from outside its viewport.
// Chrome itself tells only the process under the pointer, so no other would see the drag leave or end.
func (d *Drag) dispatchIn(s Surface, kind cdpinput.DispatchDragEventType) *wire.Pending {
	return s.Session().Send(cdpinput.CommandDispatchDragEvent, dragEvent{cdpinput.DispatchDragEventParams{Type: kind, X: offPage.X, Y: offPage.Y}, d.data})
}

// Settle lets the page notice where the pointer rests, if that has moved since the press.
func (d *Drag) Settle(ctx context.Context) {
	if d.over != nil {
		d.over.Dwell(ctx)
	}
}

// Drop lets go where the pointer is.
func (d *Drag) Drop(ctx context.Context) error {
	if !d.IsHTML() || d.over == nil {
		return wire.WaitAll(ctx, d.end()...)
	}
	d.sender.devices.drag.Store(nil)
	err := d.dispatch(cdpinput.DispatchDragEventTypeDrop, d.at).Wait(ctx, nil)
	// If the drop went to another process, that of the source would ignore all further input. Otherwise this does nothing.
	_ = d.dispatchIn(d.source, cdpinput.DispatchDragEventTypeDragCancel).Wait(ctx, nil) // The frame may have gone.
	return errors.Join(err, d.sender.interceptDrags(false).Wait(ctx, nil))
}

// Cancel lets go where the pointer is, and drops nothing.
func (d *Drag) Cancel(ctx context.Context) { _ = wire.WaitAll(ctx, d.end()...) }

// end lets go without a drop. An HTML drag has taken the button over, so the page sees no mouseup after one.
func (d *Drag) end() []*wire.Pending {
	d.sender.devices.drag.Store(nil)
	if d.IsHTML() {
		return []*wire.Pending{d.dispatch(cdpinput.DispatchDragEventTypeDragCancel, d.at), d.sender.interceptDrags(false)}
	}
	return []*wire.Pending{d.send(mouseReleased, d.at, false), d.sender.interceptDrags(false)}
}

// callOff ends an HTML drag without a drop, and leaves the button down.
func (d *Drag) callOff() *wire.Pending {
	d.sender.devices.dragData.Store(nil)
	if d.over != nil {
		d.dispatchIn(d.over, cdpinput.DispatchDragEventTypeDragOver)
	}
	return d.dispatchIn(d.source, cdpinput.DispatchDragEventTypeDragCancel)
}
