package biloba

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
)

var visualModule = module("visual")

// framing says what to capture in a view.
type framing struct {
	// subject is nil for the view's viewport.
	subject *query
	masks   []*query
	// still waits for fonts, and freezes animations and the caret.
	still bool
}

const (
	// maxFontWait is how long one attempt waits for fonts.
	maxFontWait = 5 * time.Second
	fontPause   = 10 * time.Millisecond
	// maxRestore bounds putting the page back, which is owed even when the capture has timed out.
	maxRestore = time.Second
)

// capture takes a picture and leaves the page as it was. It starts again if the page navigates.
func (b *Biloba) capture(ctx context.Context, f framing) (*image.RGBA, error) {
	for {
		picture, err := b.captureOnce(ctx, f)
		if !documentGone(err) {
			return picture, err
		}
	}
}

func documentGone(err error) bool {
	return errors.Is(err, engine.ErrStale) || errors.Is(err, engine.ErrInterrupted)
}

func (b *Biloba) captureOnce(ctx context.Context, f framing) (*image.RGBA, error) {
	chain, err := b.documents(ctx)
	if err != nil {
		return nil, err
	}
	touched := chain
	if f.still {
		touched = b.page().FrameDocuments()
		if err := awaitFonts(ctx, touched, min(maxFontWait, b.client().config.commandTimeout/2)); err != nil {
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
	shot, err := b.locateShot(ctx, chain, f)
	if err != nil {
		return nil, err
	}
	if len(touched) > 1 {
		if _, err := askAll[any](ctx, touched, "painted"); err != nil {
			return nil, err
		}
	}
	layout, err := ask[engine.Layout](ctx, chain[0], nil, "layout")
	if err != nil {
		return nil, err
	}
	if !layout.Shows(shot.Area) {
		return nil, notYet{errors.New("it lies outside the page, where nothing is drawn")}
	}
	return b.page().Capture(ctx, shot, layout, f.subject == nil && !b.inFrame())
}

// locateShot finds the subject and the masks, and carries them out through each frame.
func (b *Biloba) locateShot(ctx context.Context, chain []*engine.Document, f framing) (engine.Shot, error) {
	own := chain[len(chain)-1]
	shot, err := ask[engine.Shot](ctx, own, f.subject, "shot")
	for i := 0; i < len(f.masks) && err == nil; i++ {
		var masks []engine.Edges
		masks, err = ask[[]engine.Edges](ctx, own, f.masks[i], "masks")
		shot.Masks = append(shot.Masks, masks...)
	}
	for i := len(chain) - 2; i >= 0 && err == nil; i-- {
		shot, err = ask[engine.Shot](ctx, chain[i], b.view.frames[i], "shotThrough", shot)
	}
	return shot, err
}

func awaitFonts(ctx context.Context, documents []*engine.Document, patience time.Duration) error {
	for start := time.Now(); ; {
		answers, err := askAll[[]string](ctx, documents, "fontsLoading")
		loading := slices.Concat(answers...)
		if err != nil || len(loading) == 0 {
			return err
		}
		if time.Since(start) > patience {
			return notYet{fmt.Errorf("fonts are still loading after %s: %s", patience, strings.Join(few(loading), ", "))}
		}
		if err := engine.Sleep(ctx, fontPause); err != nil {
			return err
		}
	}
}

// ask runs an operation of js/visual.js in one document.
func ask[T any](ctx context.Context, d *engine.Document, q *query, op string, args ...any) (value T, err error) {
	command := engine.Command{Module: visualModule(), Op: op, Args: args, Awaits: true}
	if q != nil {
		command.Selector = q.wire
	}
	outcome, err := d.Do(ctx, command)
	if err == nil {
		err = problemIn(outcome, q)
	}
	if err == nil {
		err = json.Unmarshal(outcome.Value, &value)
	}
	return value, err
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
		if err != nil && !documentGone(err) {
			return nil, err
		}
	}
	return values, nil
}
