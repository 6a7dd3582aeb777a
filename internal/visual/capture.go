// Package visual captures an element or a frame, and checks a capture against a baseline picture.
package visual

import (
	"context"
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/capture"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/pixels"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

// framing says what to capture in a view.
type framing struct {
	// subject is nil for the view's viewport.
	subject *query.Query
	masks   []*query.Query
	// fullPage takes the whole of a tab's page in place of its viewport.
	fullPage bool
	// still waits for fonts, and freezes animations and the caret.
	still bool
}

const (
	// maxFontWait is how long one attempt waits for fonts.
	maxFontWait = 5 * time.Second
	pollPause   = 10 * time.Millisecond
	// maxRestore bounds putting the page back as it was. That is done even after the capture has timed out.
	maxRestore = time.Second
)

// picture is a capture, and the lazy content that it lacks because that took too long to load.
type picture struct {
	*image.RGBA
	lacks []string
}

func (p picture) whatItLacks() string {
	return "lazy content was still loading: " + strings.Join(explain.Few(p.lacks), ", ")
}

// PNG captures the first match of q, or the view's viewport if q is nil.
func PNG(ctx context.Context, v view.View, q *query.Query) (any, error) {
	return asPNG(takePicture(ctx, v, framing{subject: q}))
}

// ViewportPNG captures the view's viewport. That of a tab needs no page code, once the page is drawn.
func ViewportPNG(ctx context.Context, v view.View) (any, error) {
	if v.InFrame() {
		return PNG(ctx, v, nil)
	}
	if err := awaitDrawing(ctx, v); err != nil {
		return nil, err
	}
	return v.Page().Screenshots().Viewport(ctx)
}

// FullPagePNG captures the whole of a tab's page.
func FullPagePNG(ctx context.Context, v view.View) (any, error) {
	return asPNG(takePicture(ctx, v, framing{fullPage: true}))
}

func asPNG(p picture, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	return pixels.Encode(p.RGBA), nil
}

// takePicture captures what f says, and leaves the page as it was. It starts again if the page navigates.
func takePicture(ctx context.Context, v view.View, f framing) (picture, error) {
	switch {
	case f.fullPage && f.subject != nil:
		return picture{}, errors.New("FullPage is for a tab, not for an element, which is captured whole without it. Make the tab the subject, or leave the option out")
	case f.fullPage && v.InFrame():
		return picture{}, errors.New("FullPage is for a tab, not for a frame: Chrome draws only the part of a frame's page that fits in the frame. Leave the option out, or open the frame's URL in a tab")
	}
	if err := awaitDrawing(ctx, v); err != nil {
		return picture{}, err
	}
	for {
		taken, err := takePictureOnce(ctx, v, f)
		if !view.DocumentGone(err) {
			return taken, err
		}
	}
}

func takePictureOnce(ctx context.Context, v view.View, f framing) (taken picture, err error) {
	chain, err := v.Documents(ctx)
	if err != nil {
		return taken, err
	}
	t := &take{view: v, framing: f, chain: chain, touched: slices.Clone(chain), started: time.Now()}
	defer func() {
		ctx, cancel := engine.WithDeadline(context.WithoutCancel(ctx), maxRestore)
		defer cancel()
		_, _ = askAll[any](ctx, t.touched, "restore")
	}()
	shot, layout, err := t.compose(ctx)
	if err != nil {
		return taken, err
	}
	viewportOnly := f.subject == nil && !f.fullPage && !v.InFrame()
	if !viewportOnly && (shot.Scrolled || !layout.InView(shot.Area)) {
		lazy, err := t.loadLazy(ctx)
		if err == nil { // What has loaded may have moved the subject.
			shot, layout, err = t.compose(ctx)
		}
		if err != nil {
			return taken, err
		}
		taken.lacks = lazy.Pending
	}
	taken.RGBA, err = v.Page().Screenshots().Area(ctx, shot, layout, viewportOnly)
	if err == nil && !viewportOnly && !layout.InView(shot.Area) {
		err = t.addForeignFrames(ctx, taken.RGBA, shot, layout)
	}
	return taken, err
}

// take is one attempt at a picture.
type take struct {
	framing
	view view.View
	// chain leads from the main frame's document to the view's.
	chain []*engine.Document
	// touched are the documents to restore. One may be listed twice.
	touched []*engine.Document
	started time.Time
}

// compose readies the page, and says where in it the picture is.
func (t *take) compose(ctx context.Context) (shot capture.Shot, layout capture.Layout, err error) {
	if t.still {
		all := t.view.Page().FrameDocuments()
		if err := awaitFonts(ctx, all, min(maxFontWait, t.view.CommandTimeout/2)); err != nil {
			return shot, layout, err
		}
		t.touched = append(t.touched, all...)
		if _, err := askAll[any](ctx, all, "freeze"); err != nil {
			return shot, layout, err
		}
	}
	if shot, err = t.locateShot(ctx); err != nil {
		return shot, layout, err
	}
	if slices.ContainsFunc(t.touched, func(d *engine.Document) bool { return d != t.chain[0] }) {
		if _, err := askAll[any](ctx, t.touched, "painted"); err != nil {
			return shot, layout, err
		}
	}
	if layout, err = ask[capture.Layout](ctx, t.chain[0], nil, "layout"); err == nil && !layout.Shows(shot.Area) {
		err = explain.NotYet(errors.New("it lies outside the page, where nothing is drawn"))
	}
	return shot, layout, err
}

// locateShot finds the boxes of the subject and the masks, and converts them to the main frame's viewport.
func (t *take) locateShot(ctx context.Context) (capture.Shot, error) {
	own, op := t.chain[len(t.chain)-1], "shot"
	if t.fullPage {
		op = "pageShot"
	}
	shot, err := ask[capture.Shot](ctx, own, t.subject, op)
	for i := 0; i < len(t.masks) && err == nil; i++ {
		var masks []capture.Edges
		masks, err = ask[[]capture.Edges](ctx, own, t.masks[i], "masks")
		shot.Masks = append(shot.Masks, masks...)
	}
	for i := len(t.chain) - 2; i >= 0 && err == nil; i-- {
		shot, err = ask[capture.Shot](ctx, t.chain[i], t.view.Frames[i], "shotThrough", shot)
	}
	return shot, err
}

// addForeignFrames fills in the frames of other origins, which Chrome leaves blank beyond the viewport.
// It scrolls to each part of them and captures that.
func (t *take) addForeignFrames(ctx context.Context, whole *image.RGBA, shot capture.Shot, layout capture.Layout) error {
	tiles, err := ask[[]capture.Edges](ctx, t.chain[0], nil, "foreignTiles", shot.Area)
	if err != nil {
		return err
	}
	screenshots := t.view.Page().Screenshots()
	var x, y float64 // How far the page has moved since the shot.
	for _, tile := range tiles {
		var moved capture.Shot
		if moved.Area, err = ask[capture.Edges](ctx, t.chain[0], nil, "showTile", tile.Shifted(x, y)); err != nil {
			return err
		}
		x, y = moved.Area.Left-tile.Left, moved.Area.Top-tile.Top
		for _, mask := range shot.Masks {
			moved.Masks = append(moved.Masks, mask.Shifted(x, y))
		}
		if _, err := askAll[any](ctx, t.view.Page().FrameDocuments(), "painted"); err != nil {
			return err
		}
		now, err := ask[capture.Layout](ctx, t.chain[0], nil, "layout")
		if err != nil {
			return err
		}
		part, err := screenshots.Area(ctx, moved, now, false)
		if err != nil {
			return err
		}
		screenshots.Paste(whole, shot.Area, part, tile, layout)
	}
	return nil
}

func awaitFonts(ctx context.Context, documents []*engine.Document, timeout time.Duration) error {
	for start := time.Now(); ; {
		answers, err := askAll[[]string](ctx, documents, "fontsLoading")
		loading := slices.Concat(answers...)
		if err != nil || len(loading) == 0 {
			return err
		}
		if time.Since(start) > timeout {
			return explain.NotYet(fmt.Errorf("fonts are still loading after %s: %s", timeout, strings.Join(explain.Few(loading), ", ")))
		}
		if err := wait.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
}

// ask runs an operation of the page code's visual module in one document.
func ask[T any](ctx context.Context, d *engine.Document, q *query.Query, op string, args ...any) (T, error) {
	return view.Ask[T](ctx, d, q, engine.Command{Module: pagescript.Visual(), Op: op, Args: args, Awaits: true})
}

// askAll is ask in several documents at once. One that has gone meanwhile gives the zero value.
func askAll[T any](ctx context.Context, documents []*engine.Document, op string, args ...any) ([]T, error) {
	values, errs := make([]T, len(documents)), make([]error, len(documents))
	var asking sync.WaitGroup
	for i, d := range documents {
		if slices.Index(documents, d) == i {
			asking.Go(func() { values[i], errs[i] = ask[T](ctx, d, nil, op, args...) })
		}
	}
	asking.Wait()
	for _, err := range errs {
		if err != nil && !view.DocumentGone(err) {
			return nil, err
		}
	}
	return values, nil
}
