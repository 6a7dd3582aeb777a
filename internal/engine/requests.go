package engine

import (
	"cmp"
	"maps"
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
	Failure string
	// Responded is when the response's headers arrived.
	Started, Responded, Ended time.Time
	// Headers and ResponseHeaders are never changed in place.
	Headers, ResponseHeaders map[string]string
	Body                     []byte
	Protocol                 string
	// Cancelled marks a request that the page gave up.
	Cancelled bool

	// bodyMissing marks a body that is yet to be asked for. routed marks a request that a handler
	// answered, whose headers on the network, if any, are a detour's.
	bodyMissing, routed bool
	// chunks counts the pieces of the response's body that have been announced, and received their bytes.
	chunks, received int
	lastChunk        time.Time
	// cookies are the Set-Cookie lines that were taken out of a detour's response.
	cookies string

	id, frameID, loaderID string
	target                *target
}

// Pending reports whether the request is still in flight.
func (r Request) Pending() bool { return r.Ended.IsZero() }

// incidental marks a request that the page did not make: Biloba's own, or a full browser's for the
// tab's icon. Leaving those out makes a spec see the same with either binary.
func (r Request) incidental() bool {
	return strings.HasSuffix(r.URL, standInPath) || r.Kind == "Other" && strings.HasSuffix(r.URL, "/favicon.ico")
}

// requestLog records the requests of a realm.
type requestLog struct {
	log Log[*Request]

	mu        sync.Mutex // also guards the fields of every Request
	inFlight  map[string]*Request
	documents map[string]*Request // by loader: each frame's latest, which outlive the log's cap
	commits   int
	// early holds what was said of a request before it was announced.
	early map[string][]func(*Request)
	// ended holds the latest requests that are over, for what is said of them afterwards.
	ended map[string]*Request
	// bodyBytes counts the bodies that have been kept.
	bodyBytes int
}

type wireResponse struct {
	Status   int               `json:"status"`
	Headers  map[string]string `json:"headers"`
	Protocol string            `json:"protocol"`
}

type wireRequest struct {
	URL     string            `json:"url"`
	Method  string            `json:"method"`
	Headers map[string]string `json:"headers"`
	HasBody bool              `json:"hasPostData"`
	Parts   []struct {
		Bytes *[]byte `json:"bytes"`
	} `json:"postDataEntries"`
}

// body also reports whether it is whole: Chrome leaves out files, and in some events large bodies.
func (r wireRequest) body() (body []byte, whole bool) {
	whole = !r.HasBody || len(r.Parts) > 0
	for _, part := range r.Parts {
		if part.Bytes == nil {
			return nil, false
		}
		body = append(body, *part.Bytes...)
	}
	return body, whole
}

type networkEvent struct {
	ID         string            `json:"requestId"`
	LoaderID   string            `json:"loaderId"`
	FrameID    string            `json:"frameId"`
	Kind       string            `json:"type"`
	Request    wireRequest       `json:"request"`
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
	if event.ErrorText != "" {
		p.realm.routing.cancel(event.ID, event.ErrorText)
	}
	if event.Canceled && event.ID != "" {
		p.loading.abort(event.ID)
	}
}

func (l *requestLog) record(t *target, method string, event networkEvent) {
	l.mu.Lock()
	defer l.mu.Unlock()
	r := l.inFlight[event.ID]
	switch method {
	case "Network.requestWillBeSent":
		l.begin(t, r, event)
	case "Network.responseReceivedExtraInfo": // The only word of a response that Chrome then rejects.
		l.amend(event.ID, func(r *Request) {
			if r.Status == 0 && (event.RawStatus < 300 || event.RawStatus >= 400) {
				r.Status = event.RawStatus
			}
			if !r.routed && r.Status == event.RawStatus {
				r.ResponseHeaders = event.RawHeaders // These have Set-Cookie.
			}
		})
	case "Network.requestWillBeSentExtraInfo":
		l.amend(event.ID, func(r *Request) {
			if !r.routed {
				r.Headers = event.RawHeaders // These have the cookies.
			}
		})
	default:
		if r != nil {
			l.advance(t, r, method, event)
		}
	}
}

// advance records an event of a request that is in flight.
func (l *requestLog) advance(t *target, r *Request, method string, event networkEvent) {
	r.target = t // A frame's or worker's own request starts in its parent.
	switch method {
	case "Network.responseReceived":
		if event.Response != nil {
			r.respond(event.Response)
		}
	case "Network.loadingFinished", "Network.loadingFailed":
		if event.Canceled && r.emptyFetch() { // Chrome drops the body that is not there.
			event.Canceled, event.ErrorText = false, ""
		}
		if event.Canceled { // Chrome says so of a keepalive request too, and carries on with it.
			t.page.realm.residue.noteAbandoned(r)
		}
		r.Cancelled = event.Canceled
		l.finish(r, event.ErrorText)
	}
}

func (l *requestLog) begin(t *target, previous *Request, event networkEvent) {
	if previous != nil && event.Redirect == nil {
		return // Announced by two targets.
	}
	if previous != nil {
		previous.respond(event.Redirect)
		l.finish(previous, "")
	}
	if l.inFlight == nil {
		l.inFlight, l.documents = map[string]*Request{}, map[string]*Request{}
	}
	r := &Request{
		Method: event.Request.Method, URL: event.Request.URL, Kind: event.Kind, Started: time.Now(),
		id: event.ID, frameID: event.FrameID, loaderID: event.LoaderID, target: t,
	}
	body, whole := event.Request.body()
	r.Headers, r.bodyMissing = event.Request.Headers, !whole
	l.keepBody(r, body)
	for _, change := range l.early[r.id] {
		change(r)
	}
	delete(l.early, r.id)
	l.inFlight[r.id] = r
	if r.id == r.loaderID {
		l.documents[r.id] = r
	}
	if !r.incidental() {
		l.log.add(r)
	}
}

func (r *Request) respond(response *wireResponse) {
	if r.ResponseHeaders == nil || r.Status != response.Status {
		r.ResponseHeaders = response.Headers
	}
	if r.cookies != "" {
		r.ResponseHeaders = map[string]string{"Set-Cookie": r.cookies}
		maps.Copy(r.ResponseHeaders, response.Headers)
	}
	r.Status, r.Protocol, r.Responded = response.Status, response.Protocol, time.Now()
}

// amend changes a request that is in flight, over, or about to be announced: events about it come by different ways.
func (l *requestLog) amend(id string, change func(*Request)) {
	if r := cmp.Or(l.inFlight[id], l.ended[id]); r != nil {
		change(r)
	} else if len(l.early) < LogCap {
		if l.early == nil {
			l.early = map[string][]func(*Request){}
		}
		l.early[id] = append(l.early[id], change)
	}
}

// maxKeptBodies bounds the request bodies that a realm keeps in one spec.
const maxKeptBodies = 128 << 20

func (l *requestLog) keepBody(r *Request, body []byte) {
	if l.bodyBytes += len(body) - len(r.Body); l.bodyBytes <= maxKeptBodies {
		r.Body = body
	}
}

// noteRouted records a request as its handler sees it.
func (l *requestLog) noteRouted(x *Exchange) {
	headers := map[string]string{}
	for name, values := range x.Header {
		headers[name] = strings.Join(values, "\n")
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amend(x.networkID, func(r *Request) {
		if r.URL == x.URL {
			r.Headers, r.routed, r.bodyMissing = headers, true, false
			l.keepBody(r, x.body)
		}
	})
}

func (l *requestLog) finish(r *Request, failure string) {
	r.Ended, r.Failure = time.Now(), failure
	delete(l.inFlight, r.id)
	if l.ended == nil || len(l.ended) >= LogCap {
		l.ended = map[string]*Request{}
	}
	l.ended[r.id] = r
}

// onCommit ends the requests of the document that a frame has just replaced.
func (l *requestLog) onCommit(p *Page, frameID, loaderID string) {
	committed, requested := l.find(loaderID)
	replaced := func(r *Request) bool {
		if requested && r.id == r.loaderID && r.frameID == frameID && r.Started.After(committed.Started) {
			return false // The frame's next document, which can be answered before this one commits.
		}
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
			r.Cancelled = r.Status == 0
			l.finish(r, map[bool]string{true: "net::ERR_ABORTED"}[r.Cancelled])
			r.target.page.realm.routing.cancel(r.id, "")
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
	l.inFlight, l.documents, l.early, l.ended, l.bodyBytes = nil, nil, nil, nil, 0
	l.log.reset()
}
