package input

import (
	"context"

	"github.com/chromedp/cdproto/dom"
	cdpinput "github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/overlay"

	"github.com/onsi/biloba/internal/wire"
)

// Point is a place in a viewport, in CSS pixels.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Gesture is how to press: with which button and keys, how often, and where in the element. The
// page's script reads the same JSON for a synthetic gesture.
type Gesture struct {
	// Button is 0 for left, 1 for middle and 2 for right.
	Button    int       `json:"button,omitempty"`
	Clicks    int       `json:"clicks,omitempty"`
	At        *Point    `json:"at,omitempty"`
	Modifiers Modifiers `json:"modifiers,omitempty"`
}

// offPage is outside every viewport.
var offPage = Point{-1, -1}

const (
	mouseMoved    = cdpinput.DispatchMouseEventTypeMouseMoved
	mousePressed  = cdpinput.DispatchMouseEventTypeMousePressed
	mouseReleased = cdpinput.DispatchMouseEventTypeMouseReleased
)

// buttons has the protocol's name and bit for each value of Gesture.Button.
var buttons = []struct {
	name cdpinput.MouseButton
	bit  int64
}{{cdpinput.MouseButtonLeft, 1}, {cdpinput.MouseButtonMiddle, 4}, {cdpinput.MouseButtonRight, 2}}

// mouseEvent describes an event. held says whether the gesture's button is down after it.
func mouseEvent(kind cdpinput.DispatchMouseEventType, at Point, g Gesture, held bool) cdpinput.DispatchMouseEventParams {
	params := cdpinput.DispatchMouseEventParams{Type: kind, X: at.X, Y: at.Y, Modifiers: int64(g.Modifiers)}
	if held || kind == mouseReleased {
		params.Button, params.ClickCount = buttons[g.Button].name, int64(g.Clicks)
	}
	if held {
		params.Buttons, params.Force = buttons[g.Button].bit, 0.5
	}
	return params
}

func (s *Sender) send(kind cdpinput.DispatchMouseEventType, at Point, g Gesture, held bool) *wire.Pending {
	return wire.Send(s.page.Main(), cdpinput.DispatchMouseEvent, s.pointerEvent(kind, at, g, held))
}

// pointerEvent describes an event that is about to be sent, and notes where it leaves the pointer.
func (s *Sender) pointerEvent(kind cdpinput.DispatchMouseEventType, at Point, g Gesture, held bool) cdpinput.DispatchMouseEventParams {
	s.devices.moved.Store(true)
	s.devices.at.Store(&at)
	return s.withHeld(mouseEvent(kind, at, g, held))
}

// modifiers are those of every event that is sent now.
func (s *Sender) modifiers() int64 { return int64(s.Modifiers | s.devices.Modifiers()) }

// withHeld adds the keys and the button that are down to an event.
func (s *Sender) withHeld(event cdpinput.DispatchMouseEventParams) cdpinput.DispatchMouseEventParams {
	event.Modifiers |= s.modifiers()
	if drag := s.Dragging(); drag != nil {
		drag.at = Point{event.X, event.Y}
		event.Buttons, event.Force = event.Buttons|buttons[0].bit, 0.5
		if event.Type == mouseMoved {
			event.Button = buttons[0].name
		}
	}
	return event
}

// Position tells where the pointer is, if it has been moved onto the page.
func (s *Sender) Position() (at Point, onPage bool) {
	if at := s.devices.at.Load(); at != nil && *at != offPage {
		return *at, true
	}
	return offPage, false
}

// Move moves the pointer and waits until the page has seen it.
func (s *Sender) Move(ctx context.Context, to Point, g Gesture) error {
	return s.unbuffered(ctx, func() error { return s.send(mouseMoved, to, g, false).Wait(ctx, nil) })
}

// unbuffered has the page handle the moves that send makes at once. Chrome holds each back until the
// next frame, except while the overlay of DevTools is enabled, which by itself draws nothing.
func (s *Sender) unbuffered(ctx context.Context, send func() error) error {
	main := s.page.Main()
	main.Send(dom.CommandEnable, nil) // The overlay requires it.
	defer main.Send(dom.CommandDisable, nil)
	defer main.Send(overlay.CommandDisable, nil)
	_ = main.Call(ctx, overlay.CommandEnable, nil, nil) // Without it the moves are only slower.
	return send()
}

// Click moves, presses and releases. A move is answered only with the next frame, but a press
// flushes it, so the move's reply is not awaited.
func (s *Sender) Click(ctx context.Context, at Point, g Gesture) error {
	s.send(mouseMoved, at, g, false)
	var events []*wire.Pending
	for clicks, n := max(g.Clicks, 1), 1; n <= clicks; n++ {
		g.Clicks = n
		events = append(events, s.send(mousePressed, at, g, true), s.send(mouseReleased, at, g, false))
	}
	return wire.WaitAll(ctx, events...)
}

// Tap touches the screen, by way of a session of the page or of one of its frames. The point is in the page's viewport either way.
func (s *Sender) Tap(ctx context.Context, via *wire.Session, at Point, g Gesture) error {
	touch := func(kind cdpinput.DispatchTouchEventType, points ...*cdpinput.TouchPoint) *wire.Pending {
		return wire.Send(via, cdpinput.DispatchTouchEvent, cdpinput.DispatchTouchEventParams{Type: kind, TouchPoints: points, Modifiers: int64(g.Modifiers) | s.modifiers()})
	}
	start := touch(cdpinput.DispatchTouchEventTypeTouchStart, &cdpinput.TouchPoint{X: at.X, Y: at.Y})
	if err := wire.WaitAll(ctx, start, touch(cdpinput.DispatchTouchEventTypeTouchEnd)); err != nil {
		return err
	}
	// Chrome fires the click after it has answered the touch, but before it answers any later input.
	return s.send(mouseMoved, offPage, Gesture{}, false).Wait(ctx, nil)
}

// wheelEvent keeps a delta of zero, which cdproto leaves out and Chrome requires.
type wheelEvent struct {
	cdpinput.DispatchMouseEventParams
	DeltaX float64 `json:"deltaX"`
	DeltaY float64 `json:"deltaY"`
}

// Wheel turns the wheel.
func (s *Sender) Wheel(ctx context.Context, at Point, dx, dy float64) error {
	s.send(mouseMoved, at, Gesture{}, false)
	event := wheelEvent{s.withHeld(mouseEvent(cdpinput.DispatchMouseEventTypeMouseWheel, at, Gesture{}, false)), dx, dy}
	return s.page.Main().Call(ctx, cdpinput.CommandDispatchMouseEvent, event, nil)
}
