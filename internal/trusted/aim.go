// Package trusted does actions with Chrome's own input, for Realistic views and for keys. It has the
// page find a point at which the element can be hit, sends the input there, and checks that it landed.
package trusted

import (
	"context"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// aimOptions is the JSON that the page code's Aim type describes.
type aimOptions struct {
	At *input.Point `json:"at,omitempty"`
	// Timeout is how many milliseconds the page waits for the element to stop moving.
	Timeout      int64 `json:"timeout"`
	EvenDisabled bool  `json:"evenDisabled,omitempty"`
	EvenCovered  bool  `json:"evenCovered,omitempty"`
	// Clicks is set for a click or a tap, which a wrapper passes to its control.
	Clicks bool `json:"clicks,omitempty"`
	// Drawn makes the page wait for a frame even if nothing moves. Chrome routes a touch, the wheel, and
	// any input to a page that spans processes by what it has last drawn. A hover needs it for want of a Guard.
	Drawn bool `json:"drawn,omitempty"`
	// Guard makes the page swallow a press that misses the element, and send this token for one that hits.
	Guard string `json:"guard,omitempty"`
	// Value holds the value of a SetValue, which decides the radio button to aim at.
	Value []any `json:"value,omitempty"`
	// Wheel is how far the wheel is about to turn.
	Wheel *input.Point `json:"wheel,omitempty"`
	// Shown is the part of a frame's viewport that is on the screen, as the page code gave it.
	Shown any `json:"shown,omitempty"`
	// Isolated tells the document around a frame that the frame is in another process.
	Isolated bool `json:"isolated,omitempty"`
	// Place is a point of the viewport to aim at, in place of an element.
	Place *input.Point `json:"place,omitempty"`

	// otherButton marks a press that can be made while the main button is down.
	otherButton bool
}

// spot is a point as a document gives it, and as the document around its frame takes it. The other
// fields are those of the page code's WheelSpot.
type spot struct {
	input.Point
	Stretch  float64 `json:"stretch,omitempty"`
	Isolated bool    `json:"isolated,omitempty"`
}

// aimed is a point of the tab's viewport at which a press reaches an element.
type aimed struct {
	point input.Point
	// chain leads from the main frame's document to the element's.
	chain []*engine.Document
	// points has the point in the viewport of each document of the chain.
	points []input.Point
	// stretch multiplies the wheel's delta, unless it is zero.
	stretch float64
}

func (a aimed) document() *engine.Document { return a.chain[len(a.chain)-1] }

// landed reports whether the press hit the element, and removes the guards.
func (a aimed) landed(ctx context.Context, sender *input.Sender) (bool, error) {
	return a.document().PressLanded(ctx, sender.Token, a.chain[:len(a.chain)-1])
}

const (
	// maxMovement is how long one attempt waits for an element to come to rest.
	maxMovement = 5 * time.Second
	maxMisses   = 10
)

// gesture is one attempt at an action, with the page's mouse and keyboard to itself.
type gesture struct {
	view  view.View
	input *input.Sender
}

// perform makes a runner of a gesture.
func perform(do func(ctx context.Context, g gesture, q *query.Query) error) step.Runner {
	return func(ctx context.Context, v view.View, q *query.Query) (any, error) {
		return nil, v.Page().Input().WithLock(ctx, func(sender *input.Sender) error { return do(ctx, gesture{v, sender}, q) })
	}
}

// aim scrolls the element into view, waits until it holds still, and finds a point on it.
func (g gesture) aim(ctx context.Context, q *query.Query, options aimOptions) (aimed, error) {
	options.Timeout = min(maxMovement, g.view.CommandTimeout/2).Milliseconds()
	options.Drawn = options.Drawn || spansProcesses(g.view.Page())
	a, err := locatePoint(ctx, g.view, "aim", q, options)
	if err != nil && options.Guard != "" && len(a.chain) > 1 {
		_, _ = a.landed(ctx, g.input) // An inner frame may have set its guard before an outer one failed.
	}
	return a, err
}

// spansProcesses reports whether the page has a frame in another process.
func spansProcesses(page *engine.Page) bool {
	documents := page.FrameDocuments()
	return slices.ContainsFunc(documents, func(d *engine.Document) bool { return d.Session() != documents[0].Session() })
}

// locatePoint runs op in the element's own document. Then each frame around it, from the inside out,
// converts the point to its own viewport with op+"Through".
func locatePoint(ctx context.Context, v view.View, op string, q *query.Query, options aimOptions) (a aimed, err error) {
	question := step.TakeQuestion(ctx)
	for {
		a.chain, err = v.Documents(ctx)
		a.points = make([]input.Point, len(a.chain))
		if options.Wheel != nil && err == nil {
			options.Shown, err = shownOfFrame(ctx, v, a.chain)
		}
		var found spot
		for i := len(a.chain) - 1; i >= 0 && err == nil; i-- {
			subject, command := q, engine.Command{Op: op, Args: []any{options}, Ready: question, Awaits: true}
			if i < len(v.Frames) {
				options.Isolated = a.chain[i].Session() != a.chain[i+1].Session()
				subject, command = v.Frames[i], engine.Command{Op: op + "Through", Args: []any{found, options}, Awaits: true}
			}
			found, err = view.Ask[spot](ctx, a.chain[i], subject, command)
			a.point, a.points[i], a.stretch = found.Point, found.Point, found.Stretch
		}
		if !view.DocumentGone(err) {
			return a, err
		}
	}
}

// shownOfFrame gives the part of the innermost frame's viewport that is on the screen, or nil for the main frame.
func shownOfFrame(ctx context.Context, v view.View, chain []*engine.Document) (shown any, err error) {
	for i := 0; i < len(v.Frames) && err == nil; i++ {
		shown, err = view.Ask[any](ctx, chain[i], v.Frames[i], engine.Command{Op: "shownOfFrame", Args: []any{shown}})
	}
	return shown, err
}

// press aims and presses until the press lands. The page's own listeners see nothing of a miss.
func (g gesture) press(ctx context.Context, q *query.Query, options aimOptions, press func(aimed) error) (aimed, error) {
	if drag := g.input.Dragging(); drag != nil && drag.IsHTML() {
		return aimed{}, errInHTMLDrag
	} else if drag != nil && !options.otherButton {
		return aimed{}, errButtonDown
	}
	options.Guard = g.input.Token
	for range maxMisses {
		a, err := g.aim(ctx, q, options)
		if err != nil {
			return a, err
		}
		if err := press(a); err != nil {
			return a, err
		}
		if landed, err := a.landed(ctx, g.input); landed || err != nil {
			return a, err
		}
	}
	return aimed{}, explain.ProblemIn(engine.Outcome{Problem: "missed"}, q)
}

// Clickable tells whether a click would reach the element, without scrolling or pressing. Its value
// is true, or an explain.No.
func Clickable(ctx context.Context, v view.View, q *query.Query) (any, error) {
	_, err := locatePoint(ctx, v, "probe", q, aimOptions{})
	if explain.HasProblem(err, "hidden", "disabled", "inert", "covered", "noPointer", "outOfView", "behind", "clippedAway", "noSurface") {
		return explain.No(err.Error()), nil
	}
	return true, err
}
