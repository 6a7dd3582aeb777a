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
	// still waits for fonts, and freezes animations and the caret.
	still bool
}

const (
	// maxFontWait is how long one attempt waits for fonts.
	maxFontWait = 5 * time.Second
	fontPause   = 10 * time.Millisecond
	// maxRestore bounds putting the page back as it was. That is done even after the capture has timed out.
	maxRestore = time.Second
)

// PNG captures the first match of q, or the view's viewport if q is nil.
func PNG(ctx context.Context, v view.View, q *query.Query) (any, error) {
	picture, err := takePicture(ctx, v, framing{subject: q})
	if err != nil {
		return nil, err
	}
	return pixels.Encode(picture), nil
}

// takePicture captures what f says, and leaves the page as it was. It starts again if the page navigates.
func takePicture(ctx context.Context, v view.View, f framing) (*image.RGBA, error) {
	for {
		picture, err := takePictureOnce(ctx, v, f)
		if !view.DocumentGone(err) {
			return picture, err
		}
	}
}

func takePictureOnce(ctx context.Context, v view.View, f framing) (*image.RGBA, error) {
	chain, err := v.Documents(ctx)
	if err != nil {
		return nil, err
	}
	touched := chain
	if f.still {
		touched = v.Page().FrameDocuments()
		if err := awaitFonts(ctx, touched, min(maxFontWait, v.CommandTimeout/2)); err != nil {
			return nil, err
		}
	}
	defer func() {
		ctx, cancel := engine.WithDeadline(context.WithoutCancel(ctx), maxRestore)
		defer cancel()
		_, _ = askAll[any](ctx, slices.Concat(touched, chain), "restore")
	}()
	if f.still {
		if _, err := askAll[any](ctx, touched, "freeze"); err != nil {
			return nil, err
		}
	}
	shot, err := locateShot(ctx, v, chain, f)
	if err != nil {
		return nil, err
	}
	if len(touched) > 1 {
		if _, err := askAll[any](ctx, touched, "painted"); err != nil {
			return nil, err
		}
	}
	layout, err := ask[capture.Layout](ctx, chain[0], nil, "layout")
	if err != nil {
		return nil, err
	}
	if !layout.Shows(shot.Area) {
		return nil, explain.NotYet(errors.New("it lies outside the page, where nothing is drawn"))
	}
	return v.Page().Screenshots().Area(ctx, shot, layout, f.subject == nil && !v.InFrame())
}

// locateShot finds the boxes of the subject and the masks, and converts them to the main frame's viewport.
func locateShot(ctx context.Context, v view.View, chain []*engine.Document, f framing) (capture.Shot, error) {
	own := chain[len(chain)-1]
	shot, err := ask[capture.Shot](ctx, own, f.subject, "shot")
	for i := 0; i < len(f.masks) && err == nil; i++ {
		var masks []capture.Edges
		masks, err = ask[[]capture.Edges](ctx, own, f.masks[i], "masks")
		shot.Masks = append(shot.Masks, masks...)
	}
	for i := len(chain) - 2; i >= 0 && err == nil; i-- {
		shot, err = ask[capture.Shot](ctx, chain[i], v.Frames[i], "shotThrough", shot)
	}
	return shot, err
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
		if err := wait.Sleep(ctx, fontPause); err != nil {
			return err
		}
	}
}

// ask runs an operation of the page code's visual module in one document.
func ask[T any](ctx context.Context, d *engine.Document, q *query.Query, op string, args ...any) (T, error) {
	return view.Ask[T](ctx, d, q, engine.Command{Module: pagescript.Visual(), Op: op, Args: args, Awaits: true})
}

// askAll is ask in several documents at once. One that has gone meanwhile gives the zero value.
func askAll[T any](ctx context.Context, documents []*engine.Document, op string) ([]T, error) {
	values, errs := make([]T, len(documents)), make([]error, len(documents))
	var asking sync.WaitGroup
	for i, d := range documents {
		if slices.Index(documents, d) == i {
			asking.Go(func() { values[i], errs[i] = ask[T](ctx, d, nil, op) })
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
