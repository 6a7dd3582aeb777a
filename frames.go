package biloba

import (
	"context"
	"slices"

	"github.com/onsi/biloba/internal/engine"
)

// Frame gives a view into the iframe that the selector finds, whatever its origin. The frame is
// looked up afresh on each call, so the view survives a reload or a replacement. Selectors, scripts,
// screenshots, Navigate, Reload, Location and Title concern the frame; everything else concerns its tab.
func (b *Biloba) Frame(selector any) *Biloba {
	b.t().Helper()
	q, err := b.newQuery(selector)
	if err != nil {
		b.refuse("Frame", err)
		q = &query{wire: wireSelector{Kind: "css"}} // If Fatalf returns, the view finds nothing.
	}
	return b.with(func(v *viewOptions) { v.frames = append(slices.Clip(v.frames), q) })
}

func (b *Biloba) inFrame() bool { return len(b.view.frames) > 0 }

// documents gives the main frame's document, and then that of each of the view's frames.
func (b *Biloba) documents(ctx context.Context) ([]*engine.Document, error) {
	document, err := b.page().Document(ctx)
	if err != nil {
		return nil, err
	}
	chain := []*engine.Document{document}
	for _, frame := range b.view.frames {
		var outcome engine.Outcome
		if document, outcome, err = document.Child(ctx, engine.Command{Op: "frame", Selector: frame.wire}); err != nil {
			return nil, err
		}
		if outcome.Problem == "missing" {
			outcome.Problem = "missingFrame"
		}
		if err := problemIn(outcome, frame); err != nil {
			return nil, err
		}
		chain = append(chain, document)
	}
	return chain, nil
}

// navigateFrame loads a URL, or reloads if it is empty, in the view's frame.
func (b *Biloba) navigateFrame(ctx context.Context, url string) (arrival engine.Arrival, err error) {
	_, err = b.inDocument(ctx, false, func(d *engine.Document) (_ engine.Outcome, err error) {
		arrival, err = d.NavigateFrame(ctx, url)
		return engine.Outcome{}, err
	})
	return arrival, err
}
