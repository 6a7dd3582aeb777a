package engine

import (
	"context"
	"slices"
	"sync"

	"github.com/chromedp/cdproto/cdp/jsonv2"

	"github.com/onsi/biloba/internal/wire"
)

// Script runs at the start of each new document of a realm, after _biloba.
type Script struct {
	// Key names one of Biloba's own scripts, so that it can be replaced. Those run before the user's.
	Key    string
	Source string
	// InWorkers also runs it at the start of each worker.
	InWorkers bool
}

const scriptsKey = "scripts"

type scriptList struct {
	mu      sync.Mutex
	scripts []Script
}

// installedScripts are Chrome's ids of a target's scripts.
type installedScripts struct {
	mu      sync.Mutex
	ids     []string
	current []Script
	// started marks a worker that is past its beginning.
	started bool
}

// AddScript adds a script, or replaces the one with its key.
func (p *Page) AddScript(ctx context.Context, script Script) error {
	l := &p.realm.scripts
	l.mu.Lock()
	defer l.mu.Unlock()
	scripts := slices.Clone(l.scripts)
	switch i := slices.IndexFunc(scripts, func(s Script) bool { return s.Key == script.Key }); {
	case script.Key == "":
		scripts = append(scripts, script)
	case i >= 0:
		scripts[i] = script
	default:
		scripts = slices.Insert(scripts, 0, script)
	}
	l.scripts = scripts
	return p.override(ctx, &override{scriptsKey, func(t *target) []*wire.Pending { return t.setScripts(scripts) },
		func(t *target) []*wire.Pending { return t.setScripts(nil) }})
}

// setScripts adds all anew, since Chrome runs scripts in the order in which they were added.
func (t *target) setScripts(scripts []Script) (commands []*wire.Pending) {
	t.scripts.mu.Lock()
	old, started := t.scripts.ids, t.scripts.started
	t.scripts.ids, t.scripts.current = nil, scripts
	t.scripts.mu.Unlock()
	for _, id := range old {
		commands = append(commands, t.Send("Page.removeScriptToEvaluateOnNewDocument", wire.Params{"identifier": id}))
	}
	if len(scripts) > 0 {
		scripts = append([]Script{{Source: wakeScript}}, scripts...)
	}
	for _, script := range scripts {
		if t.hasDocuments() {
			// A popup's first document is there before we are.
			params := wire.Params{"source": script.Source, "runImmediately": !started}
			commands = append(commands, t.SendThen("Page.addScriptToEvaluateOnNewDocument", params, t.scripts.note))
		} else if script.InWorkers && !started {
			t.Send("Runtime.evaluate", wire.Params{"expression": script.Source})
		}
	}
	return commands
}

// restartScripts gives a woken worker the scripts that it lost when it was stopped.
func (t *target) restartScripts() {
	t.scripts.mu.Lock()
	scripts := t.scripts.current
	t.scripts.mu.Unlock()
	for _, script := range scripts {
		if script.InWorkers && !t.hasDocuments() {
			t.Send("Runtime.evaluate", wire.Params{"expression": script.Source})
		}
	}
}

func (s *installedScripts) note(reply jsonv2.Value, err error) {
	if err != nil {
		return
	}
	id := wire.Decode[struct {
		ID string `json:"identifier"`
	}](wire.Event{Params: reply}).ID
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ids = append(s.ids, id)
}

func (s *installedScripts) noteStarted() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.started = true
}

func (l *scriptList) reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.scripts = nil
}

// Documents lists the present documents of the page and of those that it opened.
func (p *Page) Documents() (documents []*Document) {
	for _, page := range append([]*Page{p}, p.Spawned()...) {
		documents = append(documents, page.frames.all()...)
	}
	return documents
}

// Broadcast evaluates a script in every document of the realm, and in its workers if asked, and
// awaits them all. One that goes away meanwhile is no error.
func (p *Page) Broadcast(ctx context.Context, source string, inWorkers bool) error {
	var commands []*wire.Pending
	for _, page := range p.realm.openPages() {
		for _, d := range page.frames.live() {
			commands = append(commands, d.target.Send("Runtime.evaluate", wire.Params{"expression": wakeScript + source, "uniqueContextId": d.unique, "awaitPromise": true}))
		}
	}
	for _, t := range p.realm.targets() {
		if inWorkers && !t.hasDocuments() && !t.asleep.Load() {
			commands = append(commands, t.Send("Runtime.evaluate", wire.Params{"expression": source, "awaitPromise": true}))
		}
	}
	var thrown error
	for _, command := range commands {
		var result evaluation
		if err := command.Wait(ctx, &result); err == nil && result.Exception != nil && thrown == nil {
			thrown = &ScriptError{result.Exception.describe()}
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err := p.Err(); err != nil {
		return err
	}
	return thrown
}

// ScriptError is an exception from Broadcast.
type ScriptError struct{ Description string }

func (e *ScriptError) Error() string { return e.Description }
