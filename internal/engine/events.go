package engine

import (
	"github.com/chromedp/cdproto"
	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	cdptarget "github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// onEvent handles the events of the browser itself.
func (b *Browser) onEvent(e wire.Event) {
	switch e.Method {
	case cdproto.EventTargetAttachedToTarget:
		b.onAttached(nil, wire.Decode[cdptarget.EventAttachedToTarget](e))
	case cdproto.EventTargetDetachedFromTarget:
		b.onDetached(wire.Decode[cdptarget.EventDetachedFromTarget](e).SessionID)
	case cdproto.EventFetchRequestPaused:
		b.onDocumentPaused(e)
	case cdproto.EventBrowserDownloadWillBegin:
		b.onDownloadBegins(wire.Decode[cdpbrowser.EventDownloadWillBegin](e))
	case cdproto.EventBrowserDownloadProgress:
		event := wire.Decode[cdpbrowser.EventDownloadProgress](e)
		for _, c := range b.allContexts() {
			if c.downloads.OnProgress(event) {
				c.changed.Notify()
			}
		}
	}
}

// onDownloadBegins gets the downloads of every process, and keeps those of this one's frames.
func (b *Browser) onDownloadBegins(event cdpbrowser.EventDownloadWillBegin) {
	for _, p := range b.pages() {
		if _, known := p.frames.get(event.FrameID); !known && p.frameID() != event.FrameID {
			continue
		}
		// A link with target=_blank downloads in a tab that never shows a page.
		if p.opener != nil && p.URL() == "about:blank" {
			p = p.opener
		}
		if expected := p.context.downloads.OnBegin(p.view(), event); !expected {
			p.downloadLimiter.NoteRequested()
		}
		p.downloadLimiter.NoteBegun()
		p.context.changed.Notify()
		return
	}
}

// onEvent passes an event of a target to the feature that it concerns, and then wakes whatever
// waits for a change in the browser context.
func (t *attachment) onEvent(e wire.Event) {
	p := t.page
	if p == nil { // Another client's target, which is about to be released.
		return
	}
	c := p.context
	c.coverage.OnEvent(t.Target, e)
	if o := t.observer(); o != nil {
		o.OnEvent(p, t.Session, e)
	}
	switch e.Method {
	case cdproto.EventTargetAttachedToTarget:
		p.browser.onAttached(t, wire.Decode[cdptarget.EventAttachedToTarget](e))
	case cdproto.EventTargetDetachedFromTarget:
		p.browser.onDetached(wire.Decode[cdptarget.EventDetachedFromTarget](e).SessionID)
	case cdproto.EventInspectorTargetCrashed:
		t.onCrash()
	case cdproto.EventInspectorTargetReloadedAfterCrash:
		t.onRestart()

	case cdproto.EventPageScreencastFrame:
		p.onScreencastFrame(wire.Decode[cdppage.EventScreencastFrame](e))
		return // It is frequent, and nothing waits for it.
	case cdproto.EventPageFileChooserOpened:
		t.onFileChooser(wire.Decode[cdppage.EventFileChooserOpened](e))

	case cdproto.EventRuntimeExecutionContextCreated:
		t.onContextCreated(e)
	case cdproto.EventRuntimeExecutionContextDestroyed:
		gone := wire.Decode[runtime.EventExecutionContextDestroyed](e).ExecutionContextUniqueID
		p.frames.drop(func(d *Document) bool { return d.uniqueID == gone })
	case cdproto.EventRuntimeExecutionContextsCleared:
		p.frames.dropTarget(t)
	case cdproto.EventRuntimeBindingCalled:
		t.onSignal(wire.Decode[runtime.EventBindingCalled](e))
	case cdproto.EventRuntimeConsoleAPICalled:
		p.Console.OnAPICalled(e)
	case cdproto.EventRuntimeExceptionThrown:
		p.Errors.OnThrown(t.Target, e)
	case cdproto.EventRuntimeExceptionRevoked:
		p.Errors.OnRevoked(t.Target, e)

	case cdproto.EventPageFrameNavigated:
		t.onFrameNavigated(wire.Decode[cdppage.EventFrameNavigated](e))
	case cdproto.EventPageFrameRequestedNavigation, cdproto.EventPageFrameStartedNavigating,
		cdproto.EventPageNavigatedWithinDocument, cdproto.EventPageLoadEventFired, cdproto.EventPageFrameStoppedLoading:
		t.onNavigationEvent(e)
		c.cache.OnNavigationEvent(t.Target, e)
		c.router.OnNavigationEvent(e)
		if t == p.main {
			p.loading.onProgress(p.frameID(), e)
		}
	case cdproto.EventPageJavascriptDialogOpening:
		if t.observer() == nil {
			p.Dialogs.OnOpening(t.Target, e)
		}
	case cdproto.EventInputDragIntercepted:
		p.input.OnDragIntercepted(e)

	case cdproto.EventNetworkRequestWillBeSent, cdproto.EventNetworkRequestWillBeSentExtraInfo,
		cdproto.EventNetworkResponseReceived, cdproto.EventNetworkResponseReceivedExtraInfo,
		cdproto.EventNetworkLoadingFinished, cdproto.EventNetworkLoadingFailed:
		c.router.OnNavigationEvent(e)
		c.router.OnRequestEvent(e)
		if cancelled := c.traffic.OnRequestEvent(t.Target, e); cancelled != "" {
			p.loading.abort(cdp.LoaderID(cancelled)) // A document's request has the id of its loader.
		}
	case cdproto.EventNetworkRequestServedFromCache:
		c.traffic.OnServedFromMemory(e)
	case cdproto.EventNetworkDataReceived:
		c.traffic.OnDataReceived(e)
		return // It is frequent, and nothing waits for it.
	case cdproto.EventNetworkWebSocketCreated, cdproto.EventNetworkWebSocketClosed,
		cdproto.EventNetworkWebSocketFrameSent, cdproto.EventNetworkWebSocketFrameReceived:
		c.traffic.OnSocketEvent(t.Page, e)
		c.router.OnSocketEvent(t.Page, e)
	case cdproto.EventNetworkWebSocketFrameError:
		c.router.OnSocketError(t.Page, e)
		c.router.OnSocketEvent(t.Page, e)
	case cdproto.EventFetchRequestPaused:
		c.router.OnRequestPaused(t.Target, e)
	case cdproto.EventFetchAuthRequired:
		c.router.OnAuthRequired(t.Target, e)
	default:
		return
	}
	c.changed.Notify()
}

// onFrameNavigated handles the commit of a new document in any frame.
func (t *attachment) onFrameNavigated(event cdppage.EventFrameNavigated) {
	p, c := t.page, t.page.context
	if frame := event.Frame; frame != nil {
		c.traffic.OnCommit(t.Page, frame.ID, frame.LoaderID)
		if t == p.main && frame.ID == p.frameID() {
			p.loading.onCommit(frame, event.Type == cdppage.NavigationTypeBackForwardCacheRestore)
			p.startScreencast()
		}
	}
	if len(c.openPages()) > 1 { // The page may have left a process that it shared with another.
		c.overrides.ReapplyPerProcess()
	}
}

func (t *attachment) onCrash() {
	switch t.Kind {
	case target.KindPage:
		t.page.end(ErrCrashed)
	case target.KindFrame:
		t.Suspend(ErrFrameCrashed)
	default: // Chrome reports a service worker that it has stopped as crashed.
		t.stopped.Store(true)
	}
}

// onRestart handles a crashed frame that has been reloaded, or a stopped service worker that has
// been started again. Like a new target, it is paused.
func (t *attachment) onRestart() {
	t.Resume()
	t.page.frames.dropTarget(t)
	t.stopped.Store(false)
	t.page.context.scripts.OnRestarted(t.Target)
	t.Send(runtime.CommandRunIfWaitingForDebugger, nil)
}
