package engine

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/chromedp/cdproto/cdp/jsonv2"

	"github.com/onsi/biloba/internal/wire"
)

// Point is a place in a viewport, in CSS pixels.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Gesture is the Gesture of js/pointer.js.
type Gesture struct {
	// Button is 0 for left, 1 for middle and 2 for right.
	Button    int       `json:"button,omitempty"`
	Clicks    int       `json:"clicks,omitempty"`
	At        *Point    `json:"at,omitempty"`
	Modifiers Modifiers `json:"modifiers,omitempty"`
}

// mouse is a page's one pointer, which gestures take in turn.
type mouse struct {
	busy, moved atomic.Bool
	intercepted atomic.Pointer[jsonv2.Value]
}

func (m *mouse) onDragIntercepted(e wire.Event) {
	data := wire.Decode[struct {
		Data jsonv2.Value `json:"data"`
	}](e).Data
	m.intercepted.Store(&data)
}

// Hand is the exclusive use of a page's mouse and keyboard.
type Hand struct {
	page *Page
	// Token is what js/aim.js sends when the press arrives.
	Token string
}

// WithHand runs a gesture of trusted input once no other is under way.
func (p *Page) WithHand(ctx context.Context, gesture func(*Hand) error) error {
	if err := p.pacer.wait(ctx); err != nil {
		return err
	}
	if err := p.await(ctx, func() bool { return p.mouse.busy.CompareAndSwap(false, true) }); err != nil {
		return err
	}
	h := &Hand{p, p.acts.open()}
	defer func() {
		p.acts.close(h.Token)
		p.mouse.busy.Store(false)
		p.realm.changed.notify()
	}()
	err := gesture(h)
	if ctx.Err() != nil {
		p.realm.residue.taint("a gesture that was cut short, and may have left a button or key down")
	}
	if errors.Is(err, ErrClosed) && p.acts.happened(h.Token) { // The gesture closed its own page.
		return nil
	}
	return err
}

var buttons = []struct {
	name string
	bit  int
}{{"left", 1}, {"middle", 4}, {"right", 2}}

func (h *Hand) send(kind string, at Point, g Gesture, held bool, more wire.Params) *wire.Pending {
	h.page.mouse.moved.Store(true)
	params := wire.Params{"type": kind, "x": at.X, "y": at.Y, "modifiers": g.Modifiers}
	if held || kind == "mouseReleased" {
		params["button"], params["clickCount"] = buttons[g.Button].name, g.Clicks
	}
	if held {
		params["buttons"], params["force"] = buttons[g.Button].bit, 0.5
	}
	for key, value := range more {
		params[key] = value
	}
	return h.page.main.Send("Input.dispatchMouseEvent", params)
}

// resetMouse takes the pointer off the page, or the next one would find it hovering.
func (p *Page) resetMouse() []*wire.Pending {
	if !p.mouse.moved.Swap(false) {
		return nil
	}
	return []*wire.Pending{p.main.Send("Input.dispatchMouseEvent", wire.Params{"type": "mouseMoved", "x": -1, "y": -1})}
}

// Move moves the pointer and waits until the page has seen it.
func (h *Hand) Move(ctx context.Context, to Point, g Gesture) error {
	return h.send("mouseMoved", to, g, false, nil).Wait(ctx, nil)
}

// Click moves, presses and releases. A move is answered only with the next frame, but a press
// flushes it, so the move's reply is not awaited.
func (h *Hand) Click(ctx context.Context, at Point, g Gesture) error {
	h.send("mouseMoved", at, g, false, nil)
	var events []*wire.Pending
	for clicks, n := max(g.Clicks, 1), 1; n <= clicks; n++ {
		g.Clicks = n
		events = append(events, h.send("mousePressed", at, g, true, nil), h.send("mouseReleased", at, g, false, nil))
	}
	return wire.WaitAll(ctx, events...)
}

// Tap touches the screen.
func (h *Hand) Tap(ctx context.Context, at Point, g Gesture) error {
	touch := func(kind string, points ...Point) *wire.Pending {
		return h.page.main.Send("Input.dispatchTouchEvent", wire.Params{"type": kind, "touchPoints": points, "modifiers": g.Modifiers})
	}
	if err := wire.WaitAll(ctx, touch("touchStart", at), touch("touchEnd")); err != nil {
		return err
	}
	// The click follows the touch's reply, and precedes that of any later input.
	return h.send("mouseMoved", Point{-1, -1}, Gesture{}, false, nil).Wait(ctx, nil)
}

// Wheel turns the wheel.
func (h *Hand) Wheel(ctx context.Context, at Point, dx, dy float64) error {
	h.send("mouseMoved", at, Gesture{}, false, nil)
	return h.send("mouseWheel", at, Gesture{}, false, wire.Params{"deltaX": dx, "deltaY": dy}).Wait(ctx, nil)
}

// Landed tells whether the press reached the element that js/aim.js guards in d. The guards in
// the frames' parents are lifted too.
func (h *Hand) Landed(ctx context.Context, d *Document, parents []*Document) (bool, error) {
	unguard := func(d *Document) *wire.Pending {
		return d.target.Send("Runtime.evaluate", wire.Params{"expression": `_biloba.run('{"op":"unguard"}')`, "uniqueContextId": d.unique})
	}
	for _, parent := range parents {
		unguard(parent)
	}
	happened := func() bool { return h.page.acts.happened(h.Token) }
	if happened() {
		return true, nil
	}
	// The signal may still be on its way, and the press may have started a navigation, which holds
	// the question back.
	question := unguard(d)
	go func() { <-question.Done(); h.page.realm.changed.notify() }()
	if err := h.page.await(ctx, func() bool { return happened() || answered(question) }); err != nil || happened() {
		return happened(), err
	}
	var answer evaluation
	if err := question.Wait(ctx, &answer); err != nil {
		return false, nil //nolint:nilerr // The document went away with no press.
	}
	outcome, err := answer.outcome()
	return string(outcome.Value) != "true", err
}

const dragSteps = 5

// Drag is a drag under way.
type Drag struct {
	hand *Hand
	at   Point
	// data is set once Chrome has begun one of HTML's drags.
	data *jsonv2.Value
}

var leftButton = Gesture{Clicks: 1}

// Grab presses the button. Call Drop or Cancel afterwards.
func (h *Hand) Grab(ctx context.Context, at Point) (*Drag, error) {
	h.page.mouse.intercepted.Store(nil)
	h.page.main.Send("Input.setInterceptDrags", wire.Params{"enabled": true})
	h.send("mouseMoved", at, Gesture{}, false, nil)
	return &Drag{hand: h, at: at}, h.send("mousePressed", at, leftButton, true, nil).Wait(ctx, nil)
}

// Lift moves far enough for a drag to start. started asks the page whether one of HTML's has.
func (d *Drag) Lift(ctx context.Context, started func() (bool, error)) error {
	const threshold = 6
	p := d.hand.page
	d.at.X += threshold
	if err := d.hand.send("mouseMoved", d.at, leftButton, true, nil).Wait(ctx, nil); err != nil {
		return err
	}
	if html, err := started(); err != nil || !html {
		return err
	}
	return p.await(ctx, func() bool { d.data = p.mouse.intercepted.Load(); return d.data != nil })
}

func (d *Drag) dispatch(kind string) *wire.Pending {
	return d.hand.page.main.Send("Input.dispatchDragEvent", wire.Params{"type": kind, "x": d.at.X, "y": d.at.Y, "data": d.data})
}

// Drop moves to a point and lets go. dwell waits there by the page's own timers, which a busy page runs after its input.
func (d *Drag) Drop(ctx context.Context, to Point, dwell func() error) (err error) {
	defer func() { err = errors.Join(err, d.release(ctx)) }()
	if d.data != nil {
		d.at = to
		for i, kind := range []string{"dragEnter", "dragOver", "dragOver", "drop"} {
			if err = d.dispatch(kind).Wait(ctx, nil); err == nil && i == 1 {
				err = dwell()
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	for left := float64(dragSteps); left > 0; left-- {
		d.at = Point{d.at.X + (to.X-d.at.X)/left, d.at.Y + (to.Y-d.at.Y)/left}
		if err := d.hand.send("mouseMoved", d.at, leftButton, true, nil).Wait(ctx, nil); err != nil {
			return err
		}
	}
	return dwell()
}

// Cancel lets go where the pointer is.
func (d *Drag) Cancel(ctx context.Context) {
	if d.data != nil {
		d.dispatch("dragCancel")
	}
	_ = d.release(ctx)
}

func (d *Drag) release(ctx context.Context) error {
	return wire.WaitAll(ctx, d.hand.send("mouseReleased", d.at, leftButton, false, nil),
		d.hand.page.main.Send("Input.setInterceptDrags", wire.Params{"enabled": false}))
}
