package engine

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/engine/initscript"
	"github.com/onsi/biloba/internal/wire"
)

// Document is the JavaScript context of a frame's present document. A command that names it runs
// there or nowhere, never in the document that replaces it.
type Document struct {
	page    *Page
	target  *attachment
	frameID cdp.FrameID
	origin  string
	// uniqueID names the JavaScript context among all processes, and id only within its own.
	uniqueID string
	id       runtime.ExecutionContextID
	// defined is set once a blank document has been told to define _biloba.
	defined atomic.Bool
	// unloaded is set once a document that was told to leave has cleaned up after itself.
	unloaded  atomic.Bool
	departure departure
}

// FrameID names the document's frame. A main frame has the id of its page.
func (d *Document) FrameID() string { return string(d.frameID) }

// Session is that of the target that the document is in.
func (d *Document) Session() *wire.Session { return d.target.Session }

// opaqueOrigin is how Chrome writes the origin of a document such as about:blank.
const opaqueOrigin = "://"

// Document gives the main frame's document, and waits for it in the middle of a navigation.
func (p *Page) Document(ctx context.Context) (*Document, error) {
	if err := p.Usable(); err != nil {
		return nil, err
	}
	var d *Document
	err := p.await(ctx, func() bool { d, _ = p.frames.get(p.frameID()); return d != nil })
	if err == nil && d.origin == opaqueOrigin && !d.defined.Swap(true) {
		d.post(initscript.DefineBiloba, false)
	}
	return d, err
}

// FrameDocuments gives the document of each of the page's own frames, in no order.
func (p *Page) FrameDocuments() []*Document { return p.frames.all() }

// Documents lists the present documents of the page and of those that it opened.
func (p *Page) Documents() (documents []*Document) {
	for _, page := range append([]*Page{p}, p.Spawned()...) {
		documents = append(documents, page.frames.all()...)
	}
	return documents
}

func (t *attachment) onContextCreated(e wire.Event) {
	created := wire.Decode[struct {
		Context struct {
			runtime.ExecutionContextDescription
			AuxData struct { // cdproto leaves it as JSON.
				IsDefault bool        `json:"isDefault"`
				FrameID   cdp.FrameID `json:"frameId"`
			} `json:"auxData"`
		} `json:"context"`
	}](e).Context
	if !created.AuxData.IsDefault || !t.HasDocuments() {
		return
	}
	p, origin := t.page, created.Origin
	if origin != "" && origin != opaqueOrigin && origin != "null" { // An opaque origin can store nothing.
		p.context.reuse.NoteOrigin(origin)
	}
	p.context.origins.add(origin)
	p.frames.set(&Document{page: p, target: t, frameID: created.AuxData.FrameID, origin: origin, uniqueID: created.UniqueID, id: created.ID})
}

// frameTable knows the document of each frame of a page, in whatever process.
type frameTable struct {
	mu sync.Mutex
	// documents has each frame's live documents, the latest last: none between documents or once the frame is
	// removed, and two while it changes process. The processes send their events in no fixed order, so the document that
	// is on its way out may be announced last, and the other must still be known when it has gone.
	documents map[cdp.FrameID][]*Document
}

func (f *frameTable) set(d *Document) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.documents == nil {
		f.documents = map[cdp.FrameID][]*Document{}
	}
	others := slices.DeleteFunc(f.documents[d.frameID], func(old *Document) bool { return old.target == d.target })
	f.documents[d.frameID] = append(others, d)
}

func (f *frameTable) dropTarget(t *attachment) {
	f.drop(func(d *Document) bool { return d.target == t })
}

func (f *frameTable) drop(gone func(*Document) bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for id, live := range f.documents {
		f.documents[id] = slices.DeleteFunc(live, gone)
	}
}

// get gives a frame's latest document, or nil, and reports whether the page has ever had that frame.
func (f *frameTable) get(frameID cdp.FrameID) (*Document, bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	live, known := f.documents[frameID]
	if len(live) == 0 {
		return nil, known
	}
	return live[len(live)-1], true
}

// in gives a frame's document in one target, or nil.
func (f *frameTable) in(t *attachment, frameID cdp.FrameID) *Document {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, d := range f.documents[frameID] {
		if d.target == t {
			return d
		}
	}
	return nil
}

// all gives each frame's latest document.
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

// live is like all, but gives both documents of a frame that is changing process.
func (f *frameTable) live() []*Document {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Concat(slices.Collect(maps.Values(f.documents))...)
}

// reset forgets the frames that are gone.
func (f *frameTable) reset() {
	f.mu.Lock()
	defer f.mu.Unlock()
	maps.DeleteFunc(f.documents, func(_ cdp.FrameID, live []*Document) bool { return len(live) == 0 })
}
