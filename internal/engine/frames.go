package engine

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/onsi/biloba/internal/wire"
)

// Document is the JavaScript context of a frame's present document. A command that names it runs
// there or nowhere, never in the document that replaces it.
type Document struct {
	page    *Page
	target  *target
	frameID string
	unique  string
	origin  string
	// number is the context's id within its process.
	number int
	awake  atomic.Bool
}

const opaqueOrigin = "://"

// wakeScript has a blank page define _biloba now, before any other script can change the built-ins.
const wakeScript = "void globalThis._biloba;"

// frameTable knows the document of each frame of a page, in whatever process.
type frameTable struct {
	mu sync.Mutex
	// documents has each frame's live documents, the latest last: none between documents or once the frame is
	// removed, and two while it changes process. The processes speak in no fixed order, so the document that
	// is on its way out may be announced last, and the other must still be known when it has gone.
	documents map[string][]*Document
}

func (p *Page) onContextEvent(t *target, e wire.Event) {
	event := wire.Decode[struct {
		Destroyed string `json:"executionContextUniqueId"`
		Context   struct {
			Number int    `json:"id"`
			Unique string `json:"uniqueId"`
			Origin string `json:"origin"`
			Aux    struct {
				IsDefault bool   `json:"isDefault"`
				FrameID   string `json:"frameId"`
			} `json:"auxData"`
		} `json:"context"`
	}](e)
	switch created := event.Context; {
	case e.Method == "Runtime.executionContextsCleared":
		p.frames.dropContexts(t)
	case event.Destroyed != "":
		p.frames.drop(func(d *Document) bool { return d.unique == event.Destroyed })
	case created.Aux.IsDefault && t.hasDocuments():
		p.realm.residue.noteOrigin(created.Origin)
		p.realm.origins.add(created.Origin)
		p.frames.set(&Document{page: p, target: t, frameID: created.Aux.FrameID, unique: created.Unique, origin: created.Origin, number: created.Number})
	}
}

func (f *frameTable) set(d *Document) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.documents == nil {
		f.documents = map[string][]*Document{}
	}
	others := slices.DeleteFunc(f.documents[d.frameID], func(old *Document) bool { return old.target == d.target })
	f.documents[d.frameID] = append(others, d)
}

func (f *frameTable) dropContexts(t *target) { f.drop(func(d *Document) bool { return d.target == t }) }

func (f *frameTable) drop(gone func(*Document) bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for id, live := range f.documents {
		f.documents[id] = slices.DeleteFunc(live, gone)
	}
}

// get also reports whether the page has ever had that frame.
func (f *frameTable) get(frameID string) (*Document, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	live, known := f.documents[frameID]
	if len(live) == 0 {
		return nil, known
	}
	return live[len(live)-1], true
}

func (f *frameTable) all() (documents []*Document) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, live := range f.documents {
		if len(live) > 0 {
			documents = append(documents, live[len(live)-1])
		}
	}
	return documents
}

// live is all, with both documents of a frame that is changing process.
func (f *frameTable) live() []*Document {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Concat(slices.Collect(maps.Values(f.documents))...)
}

// reset forgets the frames that are gone.
func (f *frameTable) reset() {
	f.mu.Lock()
	defer f.mu.Unlock()
	maps.DeleteFunc(f.documents, func(_ string, live []*Document) bool { return len(live) == 0 })
}

// Document gives the main frame's document, and waits for it in the middle of a navigation.
func (p *Page) Document(ctx context.Context) (*Document, error) {
	if err := p.Usable(); err != nil {
		return nil, err
	}
	var d *Document
	err := p.await(ctx, func() bool { d, _ = p.frames.get(p.id); return d != nil })
	if err == nil && d.origin == opaqueOrigin && !d.awake.Swap(true) {
		d.target.Send("Runtime.evaluate", wire.Params{"expression": wakeScript, "uniqueContextId": d.unique})
	}
	return d, err
}
