package explore

import (
	"context"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/view"
)

// pickInterval is how often each document is asked what the person has done.
const pickInterval = 100 * time.Millisecond

// Pick puts a picker in every document of the pages, and writes a line for each element picked, until ctx ends.
func Pick(ctx context.Context, pages func() []*engine.Page, options Options, out io.Writer) {
	p := picker{options: options, out: out}
	var asking sync.WaitGroup
	defer asking.Wait()
	var busy sync.Map // A document that is stopped, by a dialog or a breakpoint, holds up no other.
	ticker := time.NewTicker(pickInterval)
	defer ticker.Stop()
	for {
		for i, page := range pages() {
			for _, d := range page.FrameDocuments() {
				if _, isBusy := busy.LoadOrStore(d, true); isBusy {
					continue
				}
				asking.Add(1)
				go func() {
					defer asking.Done()
					defer busy.Delete(d)
					p.ask(ctx, page, d, i == 0)
				}()
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

type picker struct {
	options Options
	picking atomic.Bool
	loaded  sync.Map // the documents that have the picker's module
	writing sync.Mutex
	out     io.Writer
}

func (p *picker) ask(ctx context.Context, page *engine.Page, d *engine.Document, isRoot bool) {
	command := engine.Command{Op: "picker", Args: []any{p.options.testID(), p.picking.Load()}}
	if _, isLoaded := p.loaded.Load(d); !isLoaded {
		command.Module = pagescript.Picker()
	}
	news, err := view.Ask[struct {
		Picks             []string
		Switched, Picking bool
	}](ctx, d, nil, command)
	if err != nil {
		return // The document has gone, or is asked again.
	}
	p.loaded.Store(d, true)
	if news.Switched {
		p.picking.Store(news.Picking)
	}
	for _, locator := range news.Picks {
		line := "Picked " + locator
		if frames, err := FramesTo(ctx, page, d, p.options); locator == "" {
			line = "No locator finds that element."
		} else if err != nil {
			line += fmt.Sprintf(" (%v)", err)
		} else if len(frames) > 0 {
			line += " in " + frames.View()
		}
		if !isRoot {
			line += " in the tab at " + page.URL()
		}
		if p.options.Redact != nil {
			line = p.options.Redact(line)
		}
		p.writing.Lock()
		_, _ = fmt.Fprintln(p.out, line)
		p.writing.Unlock()
	}
}
