package network

import (
	"cmp"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/cdp"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/secret"
)

// Handlers connects the log to whatever answers intercepted requests. Its functions may be called
// with the log's lock held, so they must not call the log.
type Handlers struct {
	// Cancel ends the handler of a request that has failed or been given up. failure is Chrome's error, if it gave one.
	Cancel func(requestID, failure string)
	// Failure gives the error to record for a URL in place of Chrome's, which may be about the proxy.
	Failure func(address, reported string) string
	// IsServing reports whether a handler is still answering a request.
	IsServing func(requestID string) bool
	// Secrets gives the vault that learns from addresses, headers and bodies as they pass.
	Secrets func() *secret.Vault
}

// Log records the requests and WebSocket messages of a browser context.
type Log struct {
	reuse    *reuse.Tracker
	handlers Handlers
	requests eventlog.Log[*Request]
	sockets  socketLog
	rescues  rescues

	mu       sync.Mutex // also guards the fields of every Request
	inFlight map[string]*Request
	// documents has the request for each frame's latest document, by loader id, even if requests has dropped it.
	documents map[cdp.LoaderID]*Request
	// commits counts the documents that frames have committed.
	commits int
	// early holds the changes from events that came before their request was announced.
	early map[string][]func(*Request)
	// ended holds the latest requests that are over, for events that come after their end.
	ended map[string]*Request
	// bodyBytes is the size of the request bodies so far.
	bodyBytes int
	// given has the response bodies that this process handed to Chrome, oldest first, and givenBytes their size.
	given      []*givenBody
	givenBytes int
	// lastLoaded has the latest request for each URL that did not come from a renderer's memory cache.
	lastLoaded map[string]*Request
	// watchers are told of each request that ends.
	watchers []func(*Request)
	// ignored has what Ignore was given.
	ignored []func(url string) bool
	// announced has what each target has announced of its next request.
	announced map[*target.Target]announcedBody
	// spec counts the resets.
	spec int
}

// NewLog makes an empty log, which tells tracker of traffic that has a lasting effect.
func NewLog(tracker *reuse.Tracker, handlers Handlers) *Log {
	return &Log{reuse: tracker, handlers: handlers}
}

// amend changes a request that is in flight, over, or about to be announced. Its events come from
// different processes of Chrome's, in no fixed order. The caller holds l.mu.
func (l *Log) amend(id string, change func(*Request)) {
	if r := cmp.Or(l.inFlight[id], l.ended[id]); r != nil {
		change(r)
	} else {
		l.amendNext(id, change)
	}
}

// NoteRouted records that this process answers a request, with the headers and body that its handler sees.
func (l *Log) NoteRouted(requestID, address string, header http.Header, body []byte) {
	headers := fromHeader(header)
	l.handlers.Secrets().Headers(headers)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amendHop(requestID, address, func(r *Request) {
		r.Headers, r.routed = headers, true
		l.keepBody(r, body)
	})
}

func (l *Log) finish(r *Request, failure string) {
	r.Ended, r.Failure = time.Now(), failure
	delete(l.inFlight, r.id)
	if l.ended == nil || len(l.ended) >= eventlog.Cap {
		l.ended = map[string]*Request{}
	}
	l.ended[r.id] = r
	if r.complete && r.cachedFrom == nil && r.Method == http.MethodGet {
		if l.lastLoaded == nil || len(l.lastLoaded) >= eventlog.Cap {
			l.lastLoaded = map[string]*Request{}
		}
		l.lastLoaded[r.URL] = r
	}
	for _, watch := range l.watchers {
		watch(r)
	}
}

// OnCommit ends the requests of the document that a frame has just replaced.
func (l *Log) OnCommit(page target.Page, frameID cdp.FrameID, loaderID cdp.LoaderID) {
	committed, requested := l.DocumentRequest(loaderID)
	replaced := func(r *Request) bool {
		if requested && r.isDocument() && r.frameID == frameID && r.Started.After(committed.Started) {
			return false // The frame's next document, which can be answered before this one commits.
		}
		return r.target.Page == page && r.target.HasDocuments() && r.loaderID != loaderID && (r.frameID == frameID || frameID == cdp.FrameID(page.Main().TargetID))
	}
	l.abandon(func(r *Request) bool { return replaced(r) && (!r.isDocument() || r.Status != 0) })
	l.mu.Lock()
	defer l.mu.Unlock()
	l.commits++
	for id, r := range l.documents {
		if replaced(r) && !r.Pending() {
			delete(l.documents, id)
		}
	}
}

// OnDetached ends the requests of a target that is gone.
func (l *Log) OnDetached(t *target.Target) { l.abandon(func(r *Request) bool { return r.target == t }) }

// abandon ends requests whose sender is gone, since Chrome says no more about them.
func (l *Log) abandon(gone func(*Request) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.inFlight {
		if gone(r) {
			l.noteAbandoned(r)
			r.Cancelled = r.Status == 0
			l.finish(r, map[bool]string{true: "net::ERR_ABORTED"}[r.Cancelled])
			l.handlers.Cancel(r.id, "")
		}
	}
}

// mayOutlivePage reports whether a request can go on after its document has gone.
func (l *Log) mayOutlivePage(r *Request) bool {
	switch r.Kind {
	case cdpnetwork.ResourceTypeFetch, cdpnetwork.ResourceTypePreflight: // In a worker, even a keepalive fetch ends with it.
		return r.target.Kind != target.KindWorker && l.reuse.Snapshot().Keepalive
	case cdpnetwork.ResourceTypePing, cdpnetwork.ResourceTypeCSPViolationReport, cdpnetwork.ResourceTypePrefetch, cdpnetwork.ResourceTypeOther:
		return true
	case cdpnetwork.ResourceTypeDocument: // It belongs to the browser process, and can turn into a download.
		return r.target.Page.BeingCleaned() && !r.routed
	default:
		return false
	}
}

// noteAbandoned tells of an unanswered request, whose response could still set a cookie. That rules
// out reuse, unless Chrome cancels the request.
func (l *Log) noteAbandoned(r *Request) {
	switch {
	case r.Status != 0 || r.incidental() || !strings.HasPrefix(r.URL, "http"):
	case l.mayOutlivePage(r):
		l.reuse.MarkNotReusable("a request had no response yet, and a late one could set a cookie: " + r.Method + " " + reuse.Culprit(r.URL))
	default:
		l.reuse.NoteCancelled()
	}
}

// FrameCommits counts the documents that all frames of the browser context have committed.
func (l *Log) FrameCommits() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.commits
}

// DocumentRequest gives the request for a document, and reports whether it has been sent.
func (l *Log) DocumentRequest(loaderID cdp.LoaderID) (Request, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if r := l.documents[loaderID]; r != nil {
		return *r, true
	}
	return Request{}, false
}

// LatestDocumentRequest gives the request for a frame's document, or a zero Request.
func (l *Log) LatestDocumentRequest(frameID cdp.FrameID) (latest Request) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.documents {
		if r.frameID == frameID && r.Started.After(latest.Started) {
			latest = *r
		}
	}
	return latest
}

// Reset forgets all requests and WebSocket messages.
func (l *Log) Reset() {
	l.mu.Lock()
	l.inFlight, l.documents, l.early, l.ended, l.bodyBytes = nil, nil, nil, nil, 0
	l.given, l.givenBytes, l.lastLoaded, l.watchers, l.ignored = nil, 0, nil, nil, nil
	l.announced = nil
	l.spec++
	l.requests.Reset()
	l.mu.Unlock()
	l.sockets.reset()
}
