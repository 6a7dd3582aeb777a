package engine

import (
	"sync/atomic"
	"time"

	cdptarget "github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/wire"
)

// signalBinding is the function by which js/signals.js talks to Go.
const signalBinding = "_bilobaSignal"

// maxInlineBody bounds the request body that Chrome sends with each request's first event.
const maxInlineBody = 256 << 10

// target is a page, a frame in a process of its own, or a worker.
type target struct {
	*wire.Session
	id, kind string
	page     *Page
	parent   *target
	setUp    []*wire.Pending
	applied  map[string]*override // guarded by the realm's overrides
	scripts  installedScripts
	// asleep marks a service worker that Chrome has stopped.
	asleep atomic.Bool
}

type attached struct {
	SessionID string `json:"sessionId"`
	Waiting   bool   `json:"waitingForDebugger"`
	Info      struct {
		ID            string `json:"targetId"`
		Type          string `json:"type"`
		OpenerID      string `json:"openerId"`
		SharesProcess bool   `json:"canAccessOpener"`
		RealmID       string `json:"browserContextId"`
	} `json:"targetInfo"`
}

func autoAttach(kinds ...string) wire.Params {
	filter := make([]wire.Params, len(kinds))
	for i, kind := range kinds {
		filter[i] = wire.Params{"type": kind}
	}
	return wire.Params{"autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true, "filter": filter}
}

func (t *target) hasDocuments() bool { return t.kind == "page" || t.kind == "iframe" }

func (b *Browser) onAttached(parent *target, a attached) {
	if a.Info.Type == "browser" {
		return // A bridge's session.
	}
	t := &target{id: a.Info.ID, kind: a.Info.Type, parent: parent}
	t.Session = b.conn.Session(cdptarget.SessionID(a.SessionID), t.onEvent)
	if parent != nil && t.kind == "service_worker" {
		t.releaseScript(b, parent)
		return
	}
	realm := b.realm(a.Info.RealmID)
	switch {
	case parent != nil:
		t.page = parent.page
	case realm != nil && t.kind == "page":
		t.page = newPage(realm, t, a.Info.OpenerID)
	case realm != nil:
		t.page = realm.firstPage()
	}
	if t.page == nil {
		b.letGo(t, a)
		return
	}
	b.mu.Lock()
	b.targets[a.SessionID] = t
	b.mu.Unlock()
	t.page.realm.residue.noteTarget(t)
	t.start()
	if t.kind == "page" {
		realm.add(t.page)
	}
	t.page.realm.changed.notify()
}

// ownerDeadline is how long another client has to resume its own popup or worker.
const ownerDeadline = 2 * time.Second

// letGo releases another client's target. Most pages wait for every client, but a worker, or a popup
// in its opener's process, runs at the first word from any, which must be its owner's. It is still resumed
// in the end, since its owner may be a tool that does not know that it waits.
func (b *Browser) letGo(t *target, a attached) {
	release := func() {
		if a.Waiting {
			t.Send("Runtime.runIfWaitingForDebugger", nil)
		}
		b.conn.Root().Send("Target.detachFromTarget", wire.Params{"sessionId": a.SessionID})
		t.End(wire.ErrDetached)
	}
	if a.Waiting && (a.Info.SharesProcess || !t.hasDocuments()) {
		time.AfterFunc(ownerDeadline, release)
	} else {
		release()
	}
}

// start equips a paused target and lets it run.
func (t *target) start() {
	send := func(method string, params any) { t.setUp = append(t.setUp, t.Send(method, params)) }
	send("Runtime.enable", nil) // First, or the context that a popup starts with gets no binding.
	if t.hasDocuments() {
		send("Page.enable", nil)
		send("Runtime.addBinding", wire.Params{"name": signalBinding})
		send("Page.addScriptToEvaluateOnNewDocument",
			wire.Params{"source": t.page.realm.browser.config.Script, "runImmediately": true})
		// Without it only one page of the shared browser would get focus and blur events.
		send("Emulation.setFocusEmulationEnabled", wire.Params{"enabled": true})
	}
	if t.kind == "page" {
		t.setUp = append(t.setUp, t.page.sendViewport(t.page.defaultViewport())...)
		if t.page.opener != nil {
			t.page.leaveCorner()
		}
	}
	send("Network.enable", wire.Params{"maxPostDataSize": maxInlineBody})
	send("Target.setAutoAttach", autoAttach("iframe", "worker", "service_worker"))
	t.armInterception()
	t.page.realm.overrides.catchUp(t)
	t.scripts.noteStarted()
	send("Runtime.runIfWaitingForDebugger", nil)
}

func (b *Browser) onDetached(sessionID string) {
	b.mu.Lock()
	t := b.targets[sessionID]
	b.mu.Unlock()
	if t == nil {
		return
	}
	if t == t.page.main {
		t.page.realm.residue.noteClosed(t.page)
		t.page.realm.remove(t.page)
		t.page.end(ErrClosed)
	}
	b.mu.Lock()
	delete(b.targets, sessionID) // Only now, since a page's end works from the table.
	b.mu.Unlock()
	// Chrome does not always announce the end of a target's children.
	for _, child := range b.targetsWhere(func(other *target) bool { return other.parent == t }) {
		b.onDetached(string(child.ID()))
	}
	t.page.frames.dropContexts(t)
	t.page.realm.requests.abandon(func(r *Request) bool { return r.target == t })
	t.End(wire.ErrDetached)
	t.page.realm.reclaim()
	t.page.realm.changed.notify()
}

func (b *Browser) targetsWhere(keep func(*target) bool) (found []*target) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, t := range b.targets {
		if keep(t) {
			found = append(found, t)
		}
	}
	return found
}

func (t *target) onEvent(e wire.Event) {
	p := t.page
	if p == nil { // Another client's, about to be let go.
		return
	}
	switch e.Method {
	case "Target.attachedToTarget":
		p.realm.browser.onAttached(t, wire.Decode[attached](e))
	case "Target.detachedFromTarget":
		p.realm.browser.onDetached(wire.Decode[attached](e).SessionID)
	case "Inspector.targetCrashed":
		t.onCrash()
	case "Runtime.consoleAPICalled":
		p.onConsole(e)
	case "Runtime.exceptionThrown", "Runtime.exceptionRevoked":
		p.onException(t, e)
	case "Runtime.bindingCalled":
		p.onSignal(t, e)
	case "Inspector.targetReloadedAfterCrash": // A frame has been reloaded or a service worker woken, and waits again.
		t.Resume()
		p.frames.dropContexts(t)
		t.asleep.Store(false)
		t.restartScripts()
		t.Send("Runtime.runIfWaitingForDebugger", nil)
	case "Network.dataReceived":
		p.realm.requests.onData(e)
		return
	case "Fetch.requestPaused":
		t.onRequestPaused(e)
	case "Network.webSocketCreated", "Network.webSocketFrameSent", "Network.webSocketFrameReceived", "Network.webSocketClosed":
		p.onSocketEvent(e)
	case "Network.webSocketFrameError":
		p.onSocketError(e)
	case "Input.dragIntercepted":
		p.mouse.onDragIntercepted(e)
	case "Page.javascriptDialogOpening":
		p.onDialog(t, e)
	case "Runtime.executionContextCreated", "Runtime.executionContextDestroyed", "Runtime.executionContextsCleared":
		p.onContextEvent(t, e)
	case "Page.frameNavigated", "Page.navigatedWithinDocument", "Page.frameStartedNavigating",
		"Page.frameRequestedNavigation", "Page.frameStoppedLoading", "Page.loadEventFired":
		p.onLoadingEvent(t, e)
		if e.Method == "Page.frameNavigated" && len(p.realm.openPages()) > 1 {
			p.realm.reclaim()
		}
	case "Network.requestWillBeSent", "Network.responseReceived", "Network.responseReceivedExtraInfo",
		"Network.requestWillBeSentExtraInfo", "Network.loadingFinished", "Network.loadingFailed":
		p.onNetworkEvent(t, e)
	default:
		return
	}
	p.realm.changed.notify()
}

func (t *target) onCrash() {
	switch t.kind {
	case "page":
		t.page.end(ErrCrashed)
	case "iframe":
		t.Suspend(ErrFrameCrashed)
	default:
		t.asleep.Store(true)
	}
}
