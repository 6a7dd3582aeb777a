package trusted

import (
	"context"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/view"
)

// maxCatchUp bounds a question to a surface, which Chrome holds back for as long as a navigation takes.
const maxCatchUp = time.Second

// surface is a document as an input.Surface. Input may have led away from it, so no error matters.
type surface struct {
	*engine.Document
	// outer has three points of the tab's viewport, and inner the same in that of the session's outermost frame.
	outer, inner corner
	// keepsPointer makes a frame get all of a drag that begins in it, even without a capture.
	keepsPointer bool
}

// corner is a point, with those that are cornerSize to the right of it and below it.
type corner [3]input.Point

const cornerSize = 64

func (s surface) Local(p input.Point) input.Point {
	if s.inner == s.outer {
		return p
	}
	right, down, o := (p.X-s.outer[0].X)/cornerSize, (p.Y-s.outer[0].Y)/cornerSize, s.inner[0]
	return input.Point{X: o.X + right*(s.inner[1].X-o.X) + down*(s.inner[2].X-o.X), Y: o.Y + right*(s.inner[1].Y-o.Y) + down*(s.inner[2].Y-o.Y)}
}

func (s surface) Capture(ctx context.Context) bool {
	return s.run(ctx, gestures("keepCapture", s.keepsPointer))
}

func (s surface) ask(ctx context.Context, op string) bool {
	return s.run(ctx, engine.Command{Op: op, Awaits: true})
}

func (s surface) run(ctx context.Context, command engine.Command) bool {
	ctx, cancel := context.WithTimeout(ctx, maxCatchUp)
	defer cancel()
	outcome, _ := s.Do(ctx, command)
	return string(outcome.Value) == "true"
}

func (s surface) DragStarted(ctx context.Context) bool { return s.ask(ctx, "dragStarted") }
func (s surface) CatchUp(ctx context.Context)          { s.ask(ctx, "catchUp") }
func (s surface) Dwell(ctx context.Context)            { s.ask(ctx, "dwell") }

// gestures is a command of the on-demand module of that name.
func gestures(op string, args ...any) engine.Command {
	return engine.Command{Module: pagescript.Gestures(), Op: op, Args: args, Awaits: true}
}

// surfaceAt finds the innermost document at a point of the tab's viewport.
func (g gesture) surfaceAt(ctx context.Context, at input.Point) (surface, error) {
	page := g.view.Page()
	document, err := page.Document(ctx)
	points := corner{at, {X: at.X + cornerSize, Y: at.Y}, {X: at.X, Y: at.Y + cornerSize}}
	s := surface{Document: document, outer: points, inner: points}
	for err == nil && len(page.FrameDocuments()) > 1 {
		inner, _ := view.Ask[*corner](ctx, s.Document, nil, gestures("pointsInFrame", points))
		if inner == nil {
			break
		}
		child, _, _ := s.Child(ctx, gestures("frameAt", points[0]))
		if child == nil { // The frame is between documents.
			break
		}
		if points = *inner; child.Session() != s.Session() {
			s.inner = points
		}
		s.Document = child
	}
	return s, err
}
