package engine

import (
	"sync"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp"
	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/wire"
)

// loadState is where the main frame stands.
type loadState struct {
	url      string
	loaderID cdp.LoaderID
	// commits counts new documents, moves counts those and changes of URL within a document,
	// and aborts counts navigations that ended with neither.
	commits, moves, aborts int
	// failed marks Chrome's error page.
	failed bool
	// leaving is set once the document has asked to be replaced.
	leaving, loaded bool
	// pendingURL and pendingLoader belong to a navigation that has not committed.
	pendingURL    string
	pendingLoader cdp.LoaderID
}

// settled reports whether the document has loaded and no navigation is about to replace it.
func (s loadState) settled() bool { return s.loaded && !s.leaving && s.pendingLoader == "" }

func (s loadState) blank() bool { return s.url == "about:blank" && s.settled() }

// loading follows the main frame's loadState.
type loading struct {
	mu    sync.Mutex
	state loadState

	starts navigationStarts
}

func (l *loading) snapshot() loadState {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.state
}

// abort ends a navigation that gives no new document: a download, a 204, a refused beforeunload.
// An empty loaderID stands for whichever navigation is pending.
func (l *loading) abort(loaderID cdp.LoaderID) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if s := &l.state; loaderID == "" || s.pendingLoader == loaderID {
		s.pendingURL, s.pendingLoader, s.leaving = "", "", false
		s.aborts++
	}
}

// onCommit records the main frame's new document. One that is restored from the back-forward cache
// has already loaded, and keeps the loader id that it first had.
func (l *loading) onCommit(frame *cdp.Frame, restored bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := &l.state
	s.url, s.loaderID, s.failed = frame.URL+frame.URLFragment, frame.LoaderID, frame.UnreachableURL != ""
	if s.failed {
		s.url = frame.UnreachableURL
	}
	if s.pendingLoader == frame.LoaderID || restored {
		s.pendingURL, s.pendingLoader = "", ""
	}
	s.leaving, s.loaded = false, restored
	s.commits++
	s.moves++
}

// onProgress handles the other events of loading, and ignores those of any frame but main.
func (l *loading) onProgress(main cdp.FrameID, e wire.Event) {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := &l.state
	switch e.Method {
	case cdproto.EventPageFrameRequestedNavigation:
		event := wire.Decode[cdppage.EventFrameRequestedNavigation](e)
		if event.FrameID == main && event.Disposition == cdppage.ClientNavigationDispositionCurrentTab {
			s.leaving = true
		}
	case cdproto.EventPageFrameStartedNavigating:
		event := wire.Decode[cdppage.EventFrameStartedNavigating](e)
		sameDocument := event.NavigationType == cdppage.FrameStartedNavigatingNavigationTypeSameDocument ||
			event.NavigationType == cdppage.FrameStartedNavigatingNavigationTypeHistorySameDocument
		if event.FrameID == main && !sameDocument {
			s.pendingURL, s.pendingLoader = event.URL, event.LoaderID
		}
	case cdproto.EventPageNavigatedWithinDocument:
		if event := wire.Decode[cdppage.EventNavigatedWithinDocument](e); event.FrameID == main {
			s.url = event.URL
			s.moves++
		}
	case cdproto.EventPageLoadEventFired:
		s.loaded = true
	case cdproto.EventPageFrameStoppedLoading: // Also ends a document whose load event was cancelled.
		if wire.Decode[cdppage.EventFrameStoppedLoading](e).FrameID == main {
			s.loaded, s.leaving = true, false
		}
	}
}

// URL is the main frame's address as last reported. It needs no answer from the page.
func (p *Page) URL() string {
	if url := p.loading.snapshot().url; url != "" {
		return url
	}
	return "about:blank"
}
