package evidence

import (
	"context"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/trace"
	"github.com/onsi/biloba/internal/view"
)

// copyRequest is the argument of js/ondemand/snapshot.js.
type copyRequest struct {
	Milliseconds int64 `json:"ms"`
	// Around says that the selector finds the step's frame, whose document is copied apart.
	Around bool `json:"around"`
	// Step, unless 0, asks for the document as it was at the action with this mark.
	Step int64 `json:"step"`
	// Sheets has the text of style sheets that the document cannot read, by URL.
	Sheets map[string]string `json:"sheets"`
}

// documentCopy is its result.
type documentCopy struct {
	URL, HTML     string
	Width, Height int
	Cut           bool
	// Framed says that HTML has the place for the step's frame.
	Framed bool
	// Fonts has the URLs of the fonts that HTML names. Unread lists the style sheets that it lacks.
	Fonts  map[string]string
	Unread []string
}

// copyPage asks the step's document for a snapshot, and then each document around it. Each may spend
// limit on it. cut says that the end of one is missing.
func (e *tracedStep) copyPage(ctx context.Context, limit time.Duration) (snapshot *trace.Snapshot, cut bool, err error) {
	v, marked := e.View, e.Query
	if marked != nil && marked.Selector.Kind == "" { // It is a script, not a selector.
		marked = nil
	}
	for {
		request := copyRequest{Milliseconds: limit.Milliseconds(), Around: snapshot != nil, Step: e.mark}
		page, err := e.copyDocument(ctx, v, marked, request)
		if snapshot == nil && err != nil {
			return nil, false, err
		}
		if snapshot != nil && (err != nil || !page.Framed) { // The frame by itself is still worth showing.
			return snapshot, cut, nil
		}
		pieces := trace.Split(page.HTML)
		if snapshot != nil {
			pieces = slices.Concat(pieces, []string{trace.FrameBreak}, snapshot.Pieces)
		}
		snapshot, cut = &trace.Snapshot{URL: page.URL, Pieces: pieces, Width: page.Width, Height: page.Height}, cut || page.Cut
		if !v.InFrame() {
			return snapshot, cut, nil
		}
		last := len(v.Frames) - 1
		v.Frames, marked = v.Frames[:last], v.Frames[last]
	}
}

// copyDocument asks again if Chrome has style sheets that the copy lacks, which may import further ones.
func (e *tracedStep) copyDocument(ctx context.Context, v view.View, marked *query.Query, request copyRequest) (page documentCopy, err error) {
	const maxRounds = 3
	pages := []*engine.Page{e.page}
	request.Sheets = map[string]string{}
	for range maxRounds {
		var next documentCopy
		_, err = v.InDocument(ctx, true, func(d *engine.Document) (_ engine.Outcome, err error) {
			next, err = view.Ask[documentCopy](ctx, d, marked, engine.Command{Op: "snapshot", Args: []any{request}, Module: pagescript.Snapshot(), Awaits: true, Stoppable: true})
			return engine.Outcome{}, err
		})
		if err != nil {
			break
		}
		page = next
		sheets := e.resources.read(ctx, pages, page.Unread)
		for address, css := range sheets {
			request.Sheets[address] = string(css)
		}
		if len(sheets) == 0 || page.Cut {
			break
		}
	}
	if page.URL == "" {
		return page, err
	}
	e.resources.readFonts(ctx, pages, page.Fonts) // Now, since Chrome may drop them with their document.
	return page, nil
}
