package biloba

import (
	"context"
	"encoding/json"
	"errors"
	"strconv"
	"time"

	"github.com/onsi/biloba/internal/engine"
)

// Realistic gives a view of the same tab whose actions are trusted input from Chrome. It scrolls
// the element into view, waits until it holds still, and makes sure that the press lands on it.
func (b *Biloba) Realistic() *Biloba {
	return b.with(func(v *viewOptions) { v.realistic = true })
}

// realistically gives a step its other way to run.
func (s step) realistically(real runner) step {
	synthetic := s.run
	s.run = func(ctx context.Context, b *Biloba, q *query) (any, error) {
		if b.view.realistic {
			return real(ctx, b, q)
		}
		return synthetic(ctx, b, q)
	}
	return s
}

// aimOptions is the Aim of js/aim.js.
type aimOptions struct {
	At           *engine.Point `json:"at,omitempty"`
	Patience     int64         `json:"patience"`
	EvenDisabled bool          `json:"evenDisabled,omitempty"`
	EvenCovered  bool          `json:"evenCovered,omitempty"`
	Guard        string        `json:"guard,omitempty"`
	Value        []any         `json:"value,omitempty"`
}

// aimed is a point of the tab's viewport at which a press reaches an element.
type aimed struct {
	point engine.Point
	// chain leads from the main frame's document to the element's.
	chain []*engine.Document
}

func (a aimed) document() *engine.Document { return a.chain[len(a.chain)-1] }

func (a aimed) landed(ctx context.Context, h *engine.Hand) (bool, error) {
	return h.Landed(ctx, a.document(), a.chain[:len(a.chain)-1])
}

const (
	// maxMovement is how long one attempt waits for an element to come to rest.
	maxMovement = 5 * time.Second
	maxMisses   = 10
)

func (b *Biloba) aim(ctx context.Context, h *engine.Hand, q *query, options aimOptions) (aimed, error) {
	options.Patience = min(maxMovement, b.client().config.commandTimeout/2).Milliseconds()
	a, err := b.locatePoint(ctx, "aim", q, options)
	if err != nil && options.Guard != "" && len(a.chain) > 1 {
		_, _ = a.landed(ctx, h) // Lifts the guards that were set before a parent frame objected.
	}
	return a, err
}

// locatePoint runs op in the element's own document, and carries its point out through each frame.
func (b *Biloba) locatePoint(ctx context.Context, op string, q *query, options aimOptions) (a aimed, err error) {
	for {
		a.chain, err = b.documents(ctx)
		for i := len(a.chain) - 1; i >= 0 && err == nil; i-- {
			subject, command := q, engine.Command{Op: op, Args: []any{options}, Awaits: true}
			if i < len(b.view.frames) {
				subject, command.Op, command.Args = b.view.frames[i], op+"Through", []any{a.point, options}
			}
			command.Selector = subject.wire
			var outcome engine.Outcome
			if outcome, err = a.chain[i].Do(ctx, command); err == nil {
				err = problemIn(outcome, subject)
			}
			if err == nil {
				err = json.Unmarshal(outcome.Value, &a.point)
			}
		}
		if !errors.Is(err, engine.ErrStale) && !errors.Is(err, engine.ErrInterrupted) {
			return a, err
		}
	}
}

// press aims and presses until the press lands. The page sees nothing of a miss.
func (b *Biloba) press(ctx context.Context, h *engine.Hand, q *query, options aimOptions, press func(aimed) error) (aimed, error) {
	options.Guard = h.Token
	for range maxMisses {
		a, err := b.aim(ctx, h, q, options)
		if err != nil {
			return a, err
		}
		if err := press(a); err != nil {
			return a, err
		}
		if landed, err := a.landed(ctx, h); landed || err != nil {
			return a, err
		}
	}
	return aimed{}, problemIn(engine.Outcome{Problem: "missed"}, q)
}

// byHand makes a runner of a gesture.
func byHand(gesture func(ctx context.Context, b *Biloba, h *engine.Hand, q *query) error) runner {
	return func(ctx context.Context, b *Biloba, q *query) (any, error) {
		return nil, b.page().WithHand(ctx, func(h *engine.Hand) error { return gesture(ctx, b, h, q) })
	}
}

func pressing(g engine.Gesture, options aimOptions, how func(*engine.Hand, context.Context, engine.Point, engine.Gesture) error) runner {
	return byHand(func(ctx context.Context, b *Biloba, h *engine.Hand, q *query) error {
		_, err := b.press(ctx, h, q, options, func(a aimed) error { return how(h, ctx, a.point, g) })
		return err
	})
}

func realClick(g engine.Gesture) runner {
	return pressing(g, aimOptions{At: g.At}, (*engine.Hand).Click)
}

func realTap(g engine.Gesture) runner { return pressing(g, aimOptions{At: g.At}, (*engine.Hand).Tap) }

func realHover(g engine.Gesture) runner {
	return byHand(func(ctx context.Context, b *Biloba, h *engine.Hand, q *query) error {
		a, err := b.aim(ctx, h, q, aimOptions{At: g.At, EvenDisabled: true})
		if err != nil {
			return err
		}
		return h.Move(ctx, a.point, g)
	})
}

func realWheel(dx, dy float64) runner {
	return byHand(func(ctx context.Context, b *Biloba, h *engine.Hand, q *query) error {
		a, err := b.aim(ctx, h, q, aimOptions{EvenDisabled: true})
		if err == nil {
			err = h.Wheel(ctx, a.point, dx, dy)
		}
		if err == nil {
			_, err = b.command(ctx, q, engine.Command{Op: "scrollingEnds", Awaits: true})
		}
		return err
	})
}

func realDrag(target *query) runner {
	return byHand(func(ctx context.Context, b *Biloba, h *engine.Hand, source *query) error {
		if _, err := b.command(ctx, target, engine.Command{Op: "requireDroppable", Args: []any{source.wire}}); err != nil {
			return err
		}
		if _, err := b.command(ctx, nil, engine.Command{Op: "watchDrag"}); err != nil {
			return err
		}
		var drag *engine.Drag
		_, err := b.press(ctx, h, source, aimOptions{}, func(a aimed) (err error) {
			if drag != nil { // The last press missed.
				drag.Cancel(ctx)
			}
			drag, err = h.Grab(ctx, a.point)
			return err
		})
		if drag == nil {
			return err
		}
		if err == nil {
			err = drag.Lift(ctx, func() (bool, error) {
				started, err := b.command(ctx, nil, engine.Command{Op: "dragStarted", Awaits: true})
				return started == true, err
			})
		}
		var to aimed
		if err == nil {
			to, err = b.aim(ctx, h, target, aimOptions{EvenDisabled: true, EvenCovered: true})
		}
		if err != nil {
			drag.Cancel(ctx)
			return final(err)
		}
		return drag.Drop(ctx, to.point, func() error {
			_, err := b.command(ctx, nil, engine.Command{Op: "dwell", Awaits: true})
			return final(err)
		})
	})
}

// final keeps an error from being retried, since part of the action has been done.
func final(err error) error {
	if retryable := (notYet{}); errors.As(err, &retryable) {
		return retryable.error
	}
	return err
}

// enterValue is SetValue by a click or by typing. The pickers of selects, dates and colours are the
// browser's own and out of input's reach, so those are set as in any view once they could be clicked.
func enterValue(value any) runner {
	return byHand(func(ctx context.Context, b *Biloba, h *engine.Hand, q *query) error {
		planned, err := b.command(ctx, q, engine.Command{Op: "wayToSet", Args: []any{value}})
		plan, options := Properties(as[map[string]any](planned)), aimOptions{Value: []any{value}}
		if err != nil || plan["way"] == "none" {
			return err
		}
		if plan["way"] == "pick" {
			if _, err = b.aim(ctx, h, q, options); err == nil {
				_, err = b.command(ctx, q, engine.Command{Op: "setValue", Args: []any{value}, Acts: true})
			}
			return err
		}
		a, err := b.press(ctx, h, q, options, func(a aimed) error { return h.Click(ctx, a.point, engine.Gesture{}) })
		if err != nil || plan["way"] == "click" {
			return err
		}
		strokes := engine.TextStrokes(plan.GetString("text"), 0)
		if len(strokes) == 0 {
			strokes = append(strokes, engine.NamedStroke("Backspace"))
		}
		if _, err = b.command(ctx, q, engine.Command{Op: "focus", Args: []any{"all"}, Acts: true}); err == nil {
			err = h.Type(ctx, a.document(), strokes, 0)
		}
		if err == nil {
			_, err = b.command(ctx, nil, engine.Command{Op: "blurFocused", Acts: true})
		}
		return final(err)
	})
}

func (b *Biloba) realClickEach(selector any) {
	b.t().Helper()
	for i := range as[int](b.doOn(selector, reading("ClickEach", "pinAll").giving(toInt))) {
		b.doOn(selector, step{name: "ClickEach", acts: true, run: func(ctx context.Context, b *Biloba, q *query) (any, error) {
			one := *q
			one.wire = wireSelector{Kind: "pinned", Value: strconv.Itoa(i)}
			_, err := realClick(engine.Gesture{})(ctx, b, &one)
			if hasProblem(err, "missing", "hidden", "disabled") {
				return nil, nil
			}
			return nil, err
		}})
	}
}
