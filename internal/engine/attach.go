package engine

import (
	"cmp"
	"sync/atomic"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp/jsonv2"
	"github.com/chromedp/cdproto/emulation"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	cdptarget "github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// attachment is a target that Chrome has attached to this connection, with what only this package
// needs to know of it.
type attachment struct {
	*target.Target
	// page is nil for another client's target.
	page *Page
	// parent is the target that announced this one, or nil if the browser did.
	parent *attachment
	// setUp has the commands that start sent.
	setUp []*wire.Pending
	// stopped marks a service worker that Chrome has stopped.
	stopped atomic.Bool
	// worker is set for a dedicated worker.
	worker *worker
	// escape is set for a popup in a browser that other clients may drive.
	escape *popupEscape
}

func (t *attachment) assignTo(p *Page) { t.page, t.Page = p, p.view() }

// autoAttach asks for a session with each new target of some kinds, and for the target to start paused.
func autoAttach(kinds ...target.Kind) cdptarget.SetAutoAttachParams {
	filter := make(cdptarget.Filter, len(kinds))
	for i, kind := range kinds {
		filter[i].Type = string(kind)
	}
	return cdptarget.SetAutoAttachParams{AutoAttach: true, WaitForDebuggerOnStart: true, Flatten: wire.Ptr(true), Filter: filter}
}

// kindWorklet is an audio or paint worklet. It can store nothing, and is attached only to be
// resumed: Chrome pauses it even if it was not asked for.
const kindWorklet target.Kind = "worklet"

// kindNames has the kinds of target that cleaning cannot stop.
var kindNames = map[target.Kind]string{
	target.KindFrame:         "frame in another process",
	target.KindServiceWorker: "service worker", target.KindSharedWorker: "shared worker",
}

func (b *Browser) onAttached(parent *attachment, event cdptarget.EventAttachedToTarget) {
	info := wire.OrZero(event.TargetInfo)
	t := &attachment{Target: &target.Target{TargetID: info.TargetID, Kind: target.Kind(info.Type)}, parent: parent}
	if t.Kind == target.KindBrowser {
		return // The session of a wire.Bridge.
	}
	onEvent := t.dispatch
	if t.Kind == target.KindWorker {
		onEvent = t.onWorkerEvent
	} else if b.config.Foreign && t.Kind == target.KindPage && info.OpenerID != "" {
		t.escape, onEvent = &popupEscape{}, t.onPopupEvent
	}
	t.Session = b.conn.Session(event.SessionID, onEvent)
	if parent != nil && t.Kind == target.KindServiceWorker {
		b.releaseWorkerScript(t)
		return
	}
	if parent != nil && t.Kind == kindWorklet {
		t.SendThen(runtime.CommandRunIfWaitingForDebugger, nil, func(jsonv2.Value, error) { t.detachFrom(parent.Session) })
		return
	}
	switch c := b.findContext(info.BrowserContextID); {
	case parent != nil:
		t.assignTo(parent.page)
	case c != nil && t.Kind == target.KindPage:
		t.assignTo(newPage(c, t, info.OpenerID))
	case c != nil:
		if first := c.firstPage(); first != nil {
			t.assignTo(first)
		}
	}
	if t.page == nil {
		b.releaseForeign(t, event.WaitingForDebugger, info.CanAccessOpener)
		return
	}
	c := t.page.context
	c.scripts.OnAttached(t.Target)
	culprit := cmp.Or(reuse.Culprit(info.URL), "its URL is not known")
	if t.Kind == target.KindWorker {
		t.worker = &worker{url: culprit, process: t.page.main.Send(runtime.CommandGetIsolateID, nil)}
	}
	b.mu.Lock()
	b.attachments[event.SessionID] = t
	b.mu.Unlock()
	if name, beside := kindNames[t.Kind]; beside { // It runs beside the pages, and can write to storage after they have left.
		c.reuse.MarkNotReusable("there was a " + name + ": " + culprit)
	}
	t.start()
	if t.Kind == target.KindPage {
		c.add(t.page)
	}
	c.changed.Notify()
}

// releaseWorkerScript ends the session that a page gets with a new service worker.
//
// The browser gets a session with the worker too, and that is the one that is set up and used. But
// only the page's session holds back the request for the worker's script, so it is kept for one
// round trip, by when the other has been set up. Detaching then releases the request. Resuming
// would too, but could also start the worker before its set-up has taken effect.
func (b *Browser) releaseWorkerScript(t *attachment) {
	b.session().SendThen(cdpbrowser.CommandGetVersion, nil, func(jsonv2.Value, error) { t.detachFrom(t.parent.Session) })
}

func (t *attachment) detachFrom(parent *wire.Session) {
	wire.Send(parent, cdptarget.DetachFromTarget, cdptarget.DetachFromTargetParams{SessionID: t.ID()})
	t.End(wire.ErrDetached)
}

// ownerDeadline is how long another client has to resume its own popup or worker.
const ownerDeadline = 2 * time.Second

// releaseForeign resumes another client's target and detaches from it.
//
// Most pages stay paused until every client has resumed them. But a worker, or a popup in its
// opener's process, runs as soon as any client does, so its owner is given time to set it up first.
// It is still resumed in the end, since its owner may be a tool that does not know that it is paused.
func (b *Browser) releaseForeign(t *attachment, paused, inOpenersProcess bool) {
	release := func() {
		if paused {
			t.Send(runtime.CommandRunIfWaitingForDebugger, nil)
		}
		t.detachFrom(b.session())
	}
	if paused && (inOpenersProcess || !t.HasDocuments()) {
		time.AfterFunc(ownerDeadline, release)
	} else {
		release()
	}
}

// start gives a paused target _biloba and the settings of its browser context, and resumes it.
func (t *attachment) start() {
	p, c := t.page, t.page.context
	keep := func(commands ...*wire.Pending) { t.setUp = append(t.setUp, commands...) }
	keep(t.Send(runtime.CommandEnable, nil)) // First, or the document that a popup starts with gets no binding.
	if t.HasDocuments() {
		keep(t.Send(cdppage.CommandEnable, nil))
		keep(wire.Send(t, runtime.AddBinding, runtime.AddBindingParams{Name: signalBinding}))
		keep(wire.Send(t, cdppage.AddScriptToEvaluateOnNewDocument,
			cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: p.browser.config.Script, RunImmediately: wire.Ptr(true)}))
		// Without it only one page of the shared browser would get focus and blur events.
		keep(wire.Send(t, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true}))
	}
	if t.Kind == target.KindPage {
		keep(p.screen.Start()...)
		p.screen.MoveWindowFromCorner()
		p.startScreencast()
		if p.opener == nil {
			c.traffic.ProbeDurableMessages(t.Target)
		}
	}
	keep(network.Enable(t.Target))
	keep(wire.Send(t, cdptarget.SetAutoAttach, autoAttach(target.KindFrame, target.KindWorker, target.KindServiceWorker, kindWorklet)))
	c.router.SetDefaultPatterns(t.Target)
	c.overrides.ApplyMissing(t.Target)
	c.scripts.OnStarted(t.Target)
	if o := t.observer(); o != nil {
		o.OnStart(p, t.Session)
	}
	t.startCoverage()
	if t.worker != nil {
		t.pauseBeforeScript()
	}
	keep(t.Send(runtime.CommandRunIfWaitingForDebugger, nil))
}

func (b *Browser) onDetached(id cdptarget.SessionID) {
	b.mu.Lock()
	t := b.attachments[id]
	b.mu.Unlock()
	if t == nil {
		return
	}
	p, c := t.page, t.page.context
	if t.worker != nil {
		t.onWorkerDetached()
	}
	if t == p.main {
		if p.opener != nil && !p.unloaded.Load() { // Its document may still be unloading, and write to storage.
			c.reuse.MarkNotReusable("a popup was closed: " + reuse.Culprit(p.URL()))
		}
		c.remove(p)
		p.end(ErrClosed)
	}
	b.mu.Lock()
	delete(b.attachments, id) // Not before p.end, which finds the page's sessions in this map.
	b.mu.Unlock()
	// Chrome does not always announce the end of a target's children.
	for _, child := range b.attachmentsWhere(func(other *attachment) bool { return other.parent == t }) {
		b.onDetached(child.ID())
	}
	p.frames.dropTarget(t)
	c.traffic.OnDetached(t.Target)
	t.End(wire.ErrDetached)
	c.scripts.OnDetached(t.Target)
	c.coverage.OnDetached(t.Target)
	c.overrides.ReapplyPerProcess()
	c.changed.Notify()
}

func (b *Browser) attachmentsWhere(keep func(*attachment) bool) (found []*attachment) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, t := range b.attachments {
		if keep(t) {
			found = append(found, t)
		}
	}
	return found
}
