package engine

import (
	"context"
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
	mu        sync.Mutex
	documents map[string]*Document // by frame; nil between documents and after the frame is removed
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
		f.documents = map[string]*Document{}
	}
	f.documents[d.frameID] = d
}

func (f *frameTable) dropContexts(t *target) { f.drop(func(d *Document) bool { return d.target == t }) }

func (f *frameTable) drop(gone func(*Document) bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for id, d := range f.documents {
		if d != nil && gone(d) {
			f.documents[id] = nil
		}
	}
}

// get also reports whether the page has ever had that frame.
func (f *frameTable) get(frameID string) (*Document, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	d, known := f.documents[frameID]
	return d, known
}

func (f *frameTable) all() (documents []*Document) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, d := range f.documents {
		if d != nil {
			documents = append(documents, d)
		}
	}
	return documents
}

// reset forgets the frames that are gone.
func (f *frameTable) reset() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for id, d := range f.documents {
		if d == nil {
			delete(f.documents, id)
		}
	}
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
