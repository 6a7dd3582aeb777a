package biloba

import (
	"context"
	"errors"

	"github.com/onsi/biloba/internal/action"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// ClipboardText is the plain text on the tab's clipboard, or "" if there is none. The tab shares its
// clipboard with its frames and popups only, and Prepare empties it.
func (b *Biloba) ClipboardText() string {
	b.t().Helper()
	return jsvalue.As[string](b.do(step.OnView("ClipboardText", func(ctx context.Context, v view.View) (any, error) {
		return v.Page().ClipboardText(ctx)
	})))
}

// Paste puts text on the tab's clipboard and pastes it into whatever has the focus. It fails if
// neither a field nor a paste listener takes the text.
func (b *Biloba) Paste(text string) {
	b.t().Helper()
	if text == "" {
		b.refuse("Paste", errors.New(`the text is empty. To paste what the clipboard holds, use b.Press(b.Ctrl(), "v")`))
		return
	}
	b.do(step.OnView("Paste", func(ctx context.Context, v view.View) (any, error) {
		outcome, err := v.InDocument(ctx, false, func(d *engine.Document) (engine.Outcome, error) { return d.Paste(ctx, text) })
		return view.ValueOf(outcome, err, nil)
	}, text).AsAction().AsInput(step.Input{Kind: action.Text}))
}
