package engine

import (
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/wire"
)

// Request is one exchange with a server. Each hop of a redirect is a request of its own.
type Request struct {
	Method, URL string
	// Kind is Chrome's resource type, such as Document or Fetch.
	Kind string
	// Status is 0 until the response's headers arrive.
	Status int
	// Failure is Chrome's error, such as net::ERR_CONNECTION_REFUSED.
	Failure        string
	Started, Ended time.Time

	id, frameID, loaderID string
	target                *target
}

// Pending reports whether the request is still in flight.
func (r Request) Pending() bool { return r.Ended.IsZero() }

// requestLog records the requests of a realm.
type requestLog struct {
	log Log[*Request]

	mu        sync.Mutex // also guards the fields of every Request
	inFlight  map[string]*Request
	documents map[string]*Request // by loader: each frame's latest, which outlive the log's cap
	commits   int
}

type wireResponse struct {
	Status  int               `json:"status"`
	Headers map[string]string `json:"headers"`
}

type networkEvent struct {
	ID       string `json:"requestId"`
	LoaderID string `json:"loaderId"`
	FrameID  string `json:"frameId"`
	Kind     string `json:"type"`
	Request  struct {
		URL    string `json:"url"`
		Method string `json:"method"`
	} `json:"request"`
	Redirect   *wireResponse     `json:"redirectResponse"`
	Response   *wireResponse     `json:"response"`
	RawStatus  int               `json:"statusCode"`
	RawHeaders map[string]string `json:"headers"`
	ErrorText  string            `json:"errorText"`
	Canceled   bool              `json:"canceled"`
}

func (p *Page) onNetworkEvent(t *target, e wire.Event) {
	event := wire.Decode[networkEvent](e)
	p.realm.residue.noteNetwork(event)
	if strings.HasPrefix(event.Request.URL, "data:") {
		return
	}
	p.realm.requests.record(t, e.Method, event)
	if event.Canceled && event.ID != "" {
		p.loading.abort(event.ID)
	}
}

func (l *requestLog) record(t *target, method string, event networkEvent) {
	l.mu.Lock()
	defer l.mu.Unlock()
	r := l.inFlight[event.ID]
	if method == "Network.requestWillBeSent" {
		l.begin(t, r, event)
		return
	}
	if r == nil {
		return
	}
	r.target = t // A frame's or worker's own request starts in its parent.
	switch method {
	case "Network.responseReceived":
		if event.Response != nil {
			r.Status = event.Response.Status
		}
	case "Network.responseReceivedExtraInfo": // The only word of a response that Chrome then rejects.
		if r.Status == 0 && (event.RawStatus < 300 || event.RawStatus >= 400) {
			r.Status = event.RawStatus
		}
	case "Network.loadingFinished", "Network.loadingFailed":
		if event.Canceled { // Chrome says so of a keepalive request too, and carries on with it.
			t.page.realm.residue.noteAbandoned(r)
		}
		l.finish(r, event.ErrorText)
	}
}

func (l *requestLog) begin(t *target, previous *Request, event networkEvent) {
	if previous != nil && event.Redirect == nil {
		return // Announced by two targets.
	}
	if previous != nil {
		previous.Status = event.Redirect.Status
		l.finish(previous, "")
	}
	if l.inFlight == nil {
		l.inFlight, l.documents = map[string]*Request{}, map[string]*Request{}
	}
	r := &Request{
		Method: event.Request.Method, URL: event.Request.URL, Kind: event.Kind, Started: time.Now(),
		id: event.ID, frameID: event.FrameID, loaderID: event.LoaderID, target: t,
	}
	l.inFlight[r.id] = r
	if r.id == r.loaderID {
		l.documents[r.id] = r
	}
	l.log.add(r)
}

func (l *requestLog) finish(r *Request, failure string) {
	r.Ended, r.Failure = time.Now(), failure
	delete(l.inFlight, r.id)
}

// onCommit ends the requests of the document that a frame has just replaced.
func (l *requestLog) onCommit(p *Page, frameID, loaderID string) {
	replaced := func(r *Request) bool {
		return r.target.page == p && r.target.hasDocuments() && r.loaderID != loaderID && (r.frameID == frameID || frameID == p.id)
	}
	l.abandon(func(r *Request) bool { return replaced(r) && (r.id != r.loaderID || r.Status != 0) })
	l.mu.Lock()
	defer l.mu.Unlock()
	l.commits++
	for id, r := range l.documents {
		if replaced(r) && !r.Pending() {
			delete(l.documents, id)
		}
	}
}

// abandon ends requests whose sender is gone, since Chrome says no more about them.
func (l *requestLog) abandon(gone func(*Request) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.inFlight {
		if gone(r) {
			r.target.page.realm.residue.noteAbandoned(r)
			l.finish(r, "")
		}
	}
}

func (l *requestLog) frameCommits() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.commits
}

// find gives the request for a document.
func (l *requestLog) find(loaderID string) (Request, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if r := l.documents[loaderID]; r != nil {
		return *r, true
	}
	return Request{}, false
}

// latestDocument gives the request for a frame's document, or a zero Request.
func (l *requestLog) latestDocument(frameID string) (latest Request) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.documents {
		if r.frameID == frameID && r.Started.After(latest.Started) {
			latest = *r
		}
	}
	return latest
}

// awaitsDocument reports whether the page's navigation is waiting for the server.
func (l *requestLog) awaitsDocument(p *Page) bool {
	r, sent := l.find(p.loading.snapshot().pendingLoader)
	return sent && r.Pending() && r.Status == 0
}

func (l *requestLog) reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.inFlight, l.documents = nil, nil
	l.log.reset()
}

// Requests copies the requests of the page, its frames and workers, and the pages that it opened.
func (p *Page) Requests() []Request {
	l := &p.realm.requests
	l.mu.Lock()
	defer l.mu.Unlock()
	all := slices.DeleteFunc(l.log.All(), func(r *Request) bool { return !p.owns(r.target.page) })
	requests := make([]Request, len(all))
	for i, r := range all {
		requests[i] = *r
	}
	return requests
}
