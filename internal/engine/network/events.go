package network

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// The types in this file take the place of cdproto's, for three reasons. Each request brings
// about five events, and these types skip the timings, stacks and certificates that make up most of
// them. A field that another version of Chrome shapes differently cannot then cost the whole event.
// And they tell a part of a body that was left out from one that is empty.

type responseData struct {
	URL               string            `json:"url"`
	Status            int               `json:"status"`
	Headers           map[string]string `json:"headers"`
	Protocol          string            `json:"protocol"`
	FromServiceWorker bool              `json:"fromServiceWorker"`
	// failure is set in place of the rest by NoteOriginalFailure.
	failure string
}

// RequestData is a request as an event describes it.
type RequestData struct {
	URL      string            `json:"url"`
	Fragment string            `json:"urlFragment"`
	Method   string            `json:"method"`
	Headers  map[string]string `json:"headers"`
	HasBody  bool              `json:"hasPostData"`
	Parts    []struct {
		Bytes *[]byte `json:"bytes"`
	} `json:"postDataEntries"`
}

// Body joins the parts of the body, and reports whether it is whole: Chrome leaves out files,
// and in some events large bodies.
func (r RequestData) Body() (body []byte, whole bool) {
	whole = !r.HasBody || len(r.Parts) > 0
	for _, part := range r.Parts {
		if part.Bytes == nil {
			return nil, false
		}
		body = append(body, *part.Bytes...)
	}
	return body, whole
}

// requestEvent has the fields of all the events that OnRequestEvent handles.
type requestEvent struct {
	ID         string                  `json:"requestId"`
	LoaderID   cdp.LoaderID            `json:"loaderId"`
	FrameID    cdp.FrameID             `json:"frameId"`
	Kind       cdpnetwork.ResourceType `json:"type"`
	Request    RequestData             `json:"request"`
	Redirect   *responseData           `json:"redirectResponse"`
	Response   *responseData           `json:"response"`
	RawStatus  int                     `json:"statusCode"`
	RawHeaders map[string]string       `json:"headers"`
	ErrorText  string                  `json:"errorText"`
	Canceled   bool                    `json:"canceled"`
	Tick       float64                 `json:"timestamp"`
	WallTime   float64                 `json:"wallTime"`
}

// OnRequestEvent handles the Network events that announce a request, its response, their raw
// headers, and its end. If the event says that a request was cancelled, it returns the request's id.
func (l *Log) OnRequestEvent(t *target.Target, e wire.Event) (cancelledID string) {
	event := wire.Decode[requestEvent](e)
	l.reuse.NoteRequest(event.Request.URL)
	for _, response := range []*responseData{event.Response, event.Redirect, {Status: event.RawStatus, Headers: event.RawHeaders}} {
		if response != nil && len(response.Headers) > 0 {
			l.reuse.NoteResponse(cmp.Or(response.URL, l.urlOf(event.ID)), response.Status, response.Headers)
		}
	}
	if strings.HasPrefix(event.Request.URL, "data:") {
		return ""
	}
	secrets := l.handlers.Secrets()
	secrets.Scan(event.Request.URL + event.Request.Fragment)
	secrets.Headers(event.Request.Headers)
	secrets.Headers(event.RawHeaders)
	if event.ErrorText != "" {
		event.ErrorText = l.handlers.Failure(l.urlOf(event.ID), event.ErrorText)
	}
	l.rescues.during(func() []*wire.Pending {
		l.record(t, e.Method, event)
		sent := []*wire.Pending{l.askForSmallBody(event.ID)}
		if e.Method == cdproto.EventNetworkLoadingFinished {
			sent = append(sent, l.rescueResponse(event.ID))
		}
		return sent
	})
	if event.ErrorText != "" {
		l.handlers.Cancel(event.ID, event.ErrorText)
	}
	if event.Canceled {
		return event.ID
	}
	return ""
}

// urlOf gives the address of a request, or "" if it has yet to be announced.
func (l *Log) urlOf(id string) string {
	l.mu.Lock()
	defer l.mu.Unlock()
	if r := cmp.Or(l.inFlight[id], l.ended[id]); r != nil {
		return r.URL
	}
	return ""
}

func (l *Log) record(t *target.Target, method string, event requestEvent) {
	l.mu.Lock()
	defer l.mu.Unlock()
	r := l.inFlight[event.ID]
	switch method {
	case cdproto.EventNetworkRequestWillBeSent:
		l.begin(t, r, event)
	case cdproto.EventNetworkResponseReceivedExtraInfo:
		l.amend(event.ID, func(r *Request) {
			l.onRawResponse(r, &responseData{Status: event.RawStatus, Headers: event.RawHeaders})
		})
	case cdproto.EventNetworkRequestWillBeSentExtraInfo:
		l.amend(event.ID, func(r *Request) { l.onRawRequest(r, event.RawHeaders) })
	default:
		if r != nil {
			l.advance(t, r, method, event)
		}
	}
}

// advance records an event of a request that is in flight.
func (l *Log) advance(t *target.Target, r *Request, method string, event requestEvent) {
	r.target = t // A frame's or worker's own request starts in its parent.
	switch method {
	case cdproto.EventNetworkResponseReceived:
		if event.Response != nil {
			r.respond(event.Response)
			r.noteAnswered(event)
			if r.Status == http.StatusNotModified && !r.isCall() { // The renderer has validated what it had.
				r.cachedFrom = l.lastLoaded[r.URL]
			}
		}
	case cdproto.EventNetworkLoadingFinished, cdproto.EventNetworkLoadingFailed:
		if r.original != nil && r.original.failure != "" {
			event.Canceled, event.ErrorText = false, r.original.failure
		}
		if event.Canceled && r.emptyFetch() { // Chrome reports a complete fetch with no body as cancelled.
			event.Canceled, event.ErrorText = false, ""
		}
		if event.Canceled { // Chrome also reports a keepalive request as cancelled, and carries on with it.
			l.noteAbandoned(r)
		}
		r.Cancelled, r.complete = event.Canceled, event.ErrorText == ""
		l.finish(r, event.ErrorText)
	}
}

// begin records a new request. previous is the one in flight with the same id, if any: the last hop of a redirect.
func (l *Log) begin(t *target.Target, previous *Request, event requestEvent) {
	if previous != nil && event.Redirect == nil {
		return // Announced by two targets.
	}
	if previous != nil {
		previous.respond(event.Redirect)
		previous.noteAnswered(event)
		l.finish(previous, "")
	}
	if l.inFlight == nil {
		l.inFlight, l.documents = map[string]*Request{}, map[cdp.LoaderID]*Request{}
	}
	r := &Request{
		Method: event.Request.Method, URL: event.Request.URL, Kind: event.Kind, Started: time.Now(),
		id: event.ID, frameID: event.FrameID, loaderID: event.LoaderID, target: t, log: l, spec: l.spec, previous: previous,
	}
	if previous != nil { // This hop may have been answered before it was announced.
		r.bypassed, r.original, r.originalURL = previous.bypassed, previous.original, previous.originalURL
	}
	r.noteSent(event)
	TakeOwnTag(event.Request.Headers)
	body, whole := l.bodyOf(t, event.Request)
	r.live, r.Headers = r, event.Request.Headers
	if whole {
		l.keepBody(r, body)
	} else {
		r.BodyErr = errBodyNotHere
	}
	changes := l.early[r.id]
	delete(l.early, r.id)
	for _, change := range changes {
		change(r)
	}
	l.inFlight[r.id] = r
	if r.isDocument() {
		l.documents[r.loaderID] = r
	}
	if !r.incidental() {
		l.requests.Add(r)
	}
}

// OnDataReceived handles Network.dataReceived.
func (l *Log) OnDataReceived(e wire.Event) {
	event := wire.Decode[cdpnetwork.EventDataReceived](e)
	l.mu.Lock()
	defer l.mu.Unlock()
	if r := l.inFlight[string(event.RequestID)]; r != nil {
		r.chunks++
		r.decoded += int(event.DataLength)
		r.received += int(cmp.Or(event.EncodedDataLength, event.DataLength))
		r.lastChunk = time.Now()
	}
}
