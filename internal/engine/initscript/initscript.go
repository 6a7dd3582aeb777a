// Package initscript runs scripts at the start of each new document and worker of a browser context.
package initscript

import (
	"context"
	"slices"
	"sync"

	"github.com/chromedp/cdproto/cdp/jsonv2"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Script runs at the start of each new document of a browser context, after _biloba is defined.
type Script struct {
	// Key names one of Biloba's own scripts, so that it can be replaced. Those run before the user's.
	Key    string
	Source string
	// InWorkers also runs it at the start of each worker.
	InWorkers bool
}

// DefineBiloba makes a blank page, where _biloba is defined only on first use, define it at once.
// It has to run before any script that could change the built-ins.
const DefineBiloba = "void globalThis._biloba;"

const overrideKey = "scripts"

// List holds the scripts of one browser context.
type List struct {
	overrides *target.Overrides

	// mu is held while Add waits for Chrome, so no event handler may take it.
	mu      sync.Mutex
	scripts []Script

	targetsMu sync.Mutex
	targets   map[*target.Target]*installed
}

// installed is what one target has been given.
type installed struct {
	mu sync.Mutex
	// ids are Chrome's ids of the scripts.
	ids     []cdppage.ScriptIdentifier
	current []Script
	// started is set once the target has been resumed, after which a script is too late for its
	// present document or worker.
	started bool
}

// NewList makes an empty list, which reaches the targets through overrides.
func NewList(overrides *target.Overrides) *List {
	return &List{overrides: overrides, targets: map[*target.Target]*installed{}}
}

// Scripts adds to a List on behalf of one page.
type Scripts struct {
	list *List
	page target.Page
}

// For gives the Scripts of one of the browser context's pages.
func (l *List) For(page target.Page) Scripts { return Scripts{l, page} }

// Add adds a script, or replaces the one with its key.
func (s Scripts) Add(ctx context.Context, script Script) error {
	l := s.list
	l.mu.Lock()
	defer l.mu.Unlock()
	scripts := slices.Clone(l.scripts)
	switch i := slices.IndexFunc(scripts, func(old Script) bool { return old.Key == script.Key }); {
	case script.Key == "":
		scripts = append(scripts, script)
	case i >= 0:
		scripts[i] = script
	default:
		scripts = slices.Insert(scripts, 0, script)
	}
	l.scripts = scripts
	return l.overrides.Set(ctx, s.page, &target.Override{
		Key:   overrideKey,
		Apply: func(t *target.Target) []*wire.Pending { return l.in(t).replace(t, scripts) },
		Undo:  func(t *target.Target) []*wire.Pending { return l.in(t).replace(t, nil) },
	})
}

// Suspend takes the scripts out of one target, until the overrides are next applied to it.
func (l *List) Suspend(t *target.Target) []*wire.Pending { return l.overrides.Suspend(overrideKey, t) }

// Uninstall takes the scripts out of every target.
func (l *List) Uninstall() []*wire.Pending { return l.overrides.Remove(overrideKey) }

// Reset empties the list. It leaves the targets to Uninstall, or to a reset of the overrides.
func (l *List) Reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.scripts = nil
}

// OnAttached must be called for a new target before any override is applied to it.
func (l *List) OnAttached(t *target.Target) {
	l.targetsMu.Lock()
	defer l.targetsMu.Unlock()
	l.targets[t] = &installed{}
}

// OnStarted must be called just before a new target is resumed.
func (l *List) OnStarted(t *target.Target) {
	in := l.in(t)
	in.mu.Lock()
	defer in.mu.Unlock()
	in.started = true
}

// OnRestarted gives a service worker the scripts that it lost when Chrome stopped it.
func (l *List) OnRestarted(t *target.Target) {
	in := l.in(t)
	in.mu.Lock()
	scripts := in.current
	in.mu.Unlock()
	for _, script := range scripts {
		if script.InWorkers && !t.HasDocuments() {
			wire.Send(t, runtime.Evaluate, runtime.EvaluateParams{Expression: script.Source})
		}
	}
}

// OnDetached forgets a target.
func (l *List) OnDetached(t *target.Target) {
	l.targetsMu.Lock()
	defer l.targetsMu.Unlock()
	delete(l.targets, t)
}

// in gives what a target has installed, which is nothing once it has detached.
func (l *List) in(t *target.Target) *installed {
	l.targetsMu.Lock()
	defer l.targetsMu.Unlock()
	return wire.OrZero(l.targets[t])
}

// replace removes all the target's scripts and adds the given ones, because Chrome runs scripts in
// the order in which they were added.
func (in *installed) replace(t *target.Target, scripts []Script) (commands []*wire.Pending) {
	in.mu.Lock()
	old, started := in.ids, in.started
	in.ids, in.current = nil, scripts
	in.mu.Unlock()
	for _, id := range old {
		commands = append(commands, wire.Send(t, cdppage.RemoveScriptToEvaluateOnNewDocument, cdppage.RemoveScriptToEvaluateOnNewDocumentParams{Identifier: id}))
	}
	if len(scripts) > 0 {
		scripts = append([]Script{{Source: DefineBiloba}}, scripts...)
	}
	for _, script := range scripts {
		if t.HasDocuments() {
			// A popup already has its first document when it is attached.
			commands = append(commands, in.add(t, script.Source, !started))
		} else if script.InWorkers && !started {
			wire.Send(t, runtime.Evaluate, runtime.EvaluateParams{Expression: script.Source})
		}
	}
	return commands
}

func (in *installed) add(t *target.Target, source string, runNow bool) *wire.Pending {
	const method = cdppage.CommandAddScriptToEvaluateOnNewDocument
	return t.SendThen(method, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: source, RunImmediately: &runNow}, func(reply jsonv2.Value, err error) {
		if err != nil {
			return
		}
		id := wire.DecodeReply[cdppage.AddScriptToEvaluateOnNewDocumentResult](t.Session, method, reply).Identifier
		in.mu.Lock()
		defer in.mu.Unlock()
		in.ids = append(in.ids, id)
	})
}
