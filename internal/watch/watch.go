// Package watch collects the page code's reports of elements that became visible, however briefly.
package watch

import (
	"context"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

// Watcher holds the sightings of one selector in one view.
type Watcher struct {
	view view.View
	id   string

	mu        sync.Mutex
	sightings []sighting
	// frames holds the ids that the view's frame has had. The script runs in every frame, because it
	// cannot tell which one the view means, so the sightings of other frames are filtered out here.
	frames map[string]bool
}

type sighting struct{ frameID, text string }

var lastID atomic.Int64

// New makes a watcher that has not started.
func New(v view.View) *Watcher {
	return &Watcher{view: v, id: strconv.FormatInt(lastID.Add(1), 10), frames: map[string]bool{}}
}

// Table has the watchers of the running spec.
type Table struct{ watchers lists.Synced[*Watcher] }

// Start has the page report the matches of q to w, in the present documents and in later ones.
func (t *Table) Start(ctx context.Context, w *Watcher, q *query.Query) error {
	if _, err := w.view.Command(ctx, q, engine.Command{Op: "count"}); err != nil { // Finds a mistake in the selector.
		return err
	}
	t.watchers.Add(w)
	err := view.RunEverywhere(ctx, w.view.Page(), "watch "+w.id, engine.Command{Module: pagescript.Watch(), Op: "watch", Selector: q.Selector, Args: []any{w.id}})
	w.catchUp(ctx)
	return err
}

// Reset forgets all watchers.
func (t *Table) Reset() { t.watchers.Clear() }

// OnSighting takes a signal of the page code, which is a watcher's id and the text that was seen.
func (t *Table) OnSighting(s engine.Signal) {
	id, text, _ := strings.Cut(s.Detail, " ")
	for _, w := range t.watchers.All() {
		if w.id == id {
			w.mu.Lock()
			w.sightings = lists.AppendCapped(w.sightings, sighting{s.FrameID, text}, eventlog.Cap)
			w.mu.Unlock()
		}
	}
}

// Texts lists the texts that have been seen so far, oldest first.
func (w *Watcher) Texts(ctx context.Context) []string {
	w.catchUp(ctx)
	w.mu.Lock()
	defer w.mu.Unlock()
	texts := []string{}
	for _, s := range w.sightings {
		if w.frames[s.frameID] {
			texts = append(texts, s.text)
		}
	}
	return texts
}

// catchUp makes a round trip to the view's document, so that the signals it has sent have arrived,
// and notes its frame. An error is no loss: a document that is gone has nothing more to send.
func (w *Watcher) catchUp(ctx context.Context) {
	frame := w.view.Page().ID()
	if !w.view.InFrame() {
		_ = w.view.Page().CatchUp(ctx)
	} else if _, err := w.view.InDocument(ctx, true, func(d *engine.Document) (engine.Outcome, error) {
		frame = d.FrameID()
		return d.Do(ctx, engine.Command{Op: "title"})
	}); err != nil {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.frames[frame] = true
}
