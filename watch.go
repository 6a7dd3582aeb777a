package biloba

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/onsi/biloba/internal/engine"
)

// Watcher records what a selector's matches show, from Watch until the next Prepare.
type Watcher struct {
	b     *Biloba
	id    string
	query *query

	mu        sync.Mutex
	sightings []sighting
	// frames are those in which the view has been found. The script runs in all, and cannot tell.
	frames map[string]bool
}

type sighting struct{ frameID, text string }

var (
	watchModule = module("watch")
	lastWatcher atomic.Int64
)

// Watch starts to record each time that a match of the selector is visible, however briefly, in
// this page and in those that the tab goes on to. Call it before the action in question.
func (b *Biloba) Watch(selector any) *Watcher {
	b.t().Helper()
	w := &Watcher{b: b, id: strconv.FormatInt(lastWatcher.Add(1), 10), frames: map[string]bool{}}
	b.doOn(selector, step{name: "Watch", run: func(ctx context.Context, b *Biloba, q *query) (any, error) {
		if _, err := b.command(ctx, q, engine.Command{Op: "count"}); err != nil { // Finds a mistake in the selector.
			return nil, err
		}
		w.query = q
		b.client().watchers.add(w)
		err := runEverywhere(ctx, b.page(), "watch "+w.id, watchModule(), engine.Command{Op: "watch", Selector: q.wire, Args: []any{w.id}})
		w.catchUp(ctx)
		return nil, err
	}})
	return w
}

func (c *client) onSighting(s engine.Signal) {
	id, text, _ := strings.Cut(s.Detail, " ")
	for _, w := range c.watchers.all() {
		if w.id == id {
			w.mu.Lock()
			w.sightings = append(w.sightings[max(0, len(w.sightings)+1-engine.LogCap):], sighting{s.FrameID, text})
			w.mu.Unlock()
		}
	}
}

// catchUp takes in what the view's document has yet to report. If that is gone, all has been said.
func (w *Watcher) catchUp(ctx context.Context) {
	frame := w.b.page().ID()
	if !w.b.inFrame() {
		_ = w.b.page().CatchUp(ctx)
	} else if _, err := w.b.inDocument(ctx, true, func(d *engine.Document) (engine.Outcome, error) {
		frame = d.FrameID()
		return d.Do(ctx, engine.Command{Op: "title"})
	}); err != nil {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.frames[frame] = true
}

// Appeared reports whether a match has been visible at any time since Watch.
func (w *Watcher) Appeared() bool {
	w.b.t().Helper()
	return len(w.read("Appeared")) > 0
}

// Texts lists the text of each match when it appeared, and again whenever that changed, with white
// space collapsed. It keeps the latest 1,000.
func (w *Watcher) Texts() []string {
	w.b.t().Helper()
	return w.read("Texts")
}

func (w *Watcher) read(name string) []string {
	w.b.t().Helper()
	return as[[]string](w.b.do(step{name: name, run: func(ctx context.Context, _ *Biloba, _ *query) (any, error) {
		w.catchUp(ctx)
		w.mu.Lock()
		defer w.mu.Unlock()
		texts := []string{}
		for _, s := range w.sightings {
			if w.frames[s.frameID] {
				texts = append(texts, s.text)
			}
		}
		return texts, nil
	}}, w.query))
}

// GomegaString describes the watcher in Gomega's failure messages.
func (w *Watcher) GomegaString() string { return fmt.Sprintf("Watch(%s)", w.query) }
