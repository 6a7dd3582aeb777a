package biloba

import (
	"context"
	"fmt"

	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
	"github.com/onsi/biloba/internal/watch"
)

// Watcher records what a selector's matches show, from Watch until the next Prepare.
type Watcher struct {
	b       *Biloba
	watcher *watch.Watcher
	query   *query.Query
}

// Watch starts to record each time that a match of the selector is visible, however briefly, in
// this page and in those that the tab goes on to. Call it before the action in question.
func (b *Biloba) Watch(selector any) *Watcher {
	b.t().Helper()
	w := &Watcher{b: b, watcher: watch.New(b.view)}
	b.doOn(selector, step.Step{Name: "Watch", Run: func(ctx context.Context, _ view.View, q *query.Query) (any, error) {
		w.query = q
		return nil, b.session().Watchers.Start(ctx, w.watcher, q)
	}})
	return w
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
	texts := step.OnView(name, func(ctx context.Context, _ view.View) (any, error) { return w.watcher.Texts(ctx), nil })
	return jsvalue.As[[]string](w.b.target().Do(texts, w.query))
}

// GomegaString describes the watcher in Gomega's failure messages.
func (w *Watcher) GomegaString() string { return fmt.Sprintf("Watch(%s)", w.query) }
