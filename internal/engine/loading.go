package engine

import (
	"sync"

	"github.com/onsi/biloba/internal/wire"
)

// loadState is where the main frame stands.
type loadState struct {
	url      string
	loaderID string
	// commits counts new documents, moves counts those and changes of URL within a document,
	// and aborts counts navigations that ended with neither.
	commits, moves, aborts int
	// failed marks Chrome's error page.
	failed bool
	// leaving is set once the document has asked to be replaced.
	leaving, loaded bool
	// pendingURL and pendingLoader belong to a navigation that has not committed.
	pendingURL, pendingLoader string
}

// settled reports whether the document has loaded and is there to stay.
func (s loadState) settled() bool { return s.loaded && !s.leaving && s.pendingLoader == "" }

func (s loadState) blank() bool { return s.url == "about:blank" && s.settled() }

type loading struct {
	mu    sync.Mutex
	state loadState
}

func (l *loading) snapshot() loadState {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.state
}

// abort ends a navigation that gives no new document: a download, a 204, a refused beforeunload.
func (l *loading) abort(loaderID string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if s := &l.state; loaderID == "" || s.pendingLoader == loaderID {
		s.pendingURL, s.pendingLoader, s.leaving = "", "", false
		s.aborts++
	}
}

type loadingEvent struct {
	FrameID     string `json:"frameId"`
	URL         string `json:"url"`
	LoaderID    string `json:"loaderId"`
	Kind        string `json:"navigationType"`
	Type        string `json:"type"`
	Disposition string `json:"disposition"`
	Frame       struct {
		ID          string `json:"id"`
		LoaderID    string `json:"loaderId"`
		URL         string `json:"url"`
		Fragment    string `json:"urlFragment"`
		Unreachable string `json:"unreachableUrl"`
	} `json:"frame"`
}

func (p *Page) onLoadingEvent(t *target, e wire.Event) {
	event := wire.Decode[loadingEvent](e)
	if frame := event.Frame; frame.ID != "" {
		p.realm.requests.onCommit(p, frame.ID, frame.LoaderID)
	}
	if t == p.main && (event.FrameID == p.id || event.Frame.ID == p.id || e.Method == "Page.loadEventFired") {
		p.loading.advance(e.Method, event)
	}
}

func (l *loading) advance(method string, event loadingEvent) {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := &l.state
	switch method {
	case "Page.frameRequestedNavigation":
		s.leaving = s.leaving || event.Disposition == "currentTab"
	case "Page.frameStartedNavigating":
		if event.Kind != "sameDocument" && event.Kind != "historySameDocument" {
			s.pendingURL, s.pendingLoader = event.URL, event.LoaderID
		}
	case "Page.frameNavigated":
		frame := event.Frame
		s.url, s.loaderID, s.failed = frame.URL+frame.Fragment, frame.LoaderID, frame.Unreachable != ""
		if s.failed {
			s.url = frame.Unreachable
		}
		if s.pendingLoader == frame.LoaderID || event.Type == "BackForwardCacheRestore" {
			s.pendingURL, s.pendingLoader = "", ""
		}
		s.leaving, s.loaded = false, event.Type == "BackForwardCacheRestore"
		s.commits++
		s.moves++
	case "Page.navigatedWithinDocument":
		s.url = event.URL
		s.moves++
	case "Page.loadEventFired":
		s.loaded = true
	case "Page.frameStoppedLoading": // Also ends a document whose load event was cancelled.
		s.loaded, s.leaving = true, false
	}
}

// URL is the main frame's address as last reported. It needs no answer from the page.
func (p *Page) URL() string {
	if url := p.loading.snapshot().url; url != "" {
		return url
	}
	return "about:blank"
}
