package network

import (
	"encoding/json"
	"net/http"
	"strings"

	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
)

// This file records the requests that a page sends as it leaves, of which Chrome's events tell too little.

// announcedBody is what js/page/beacons.js says of the request that its page sends next.
type announcedBody struct {
	URL string
	// Parts are strings, arrays of bytes, null for a form's boundary, and false for what is not known.
	Parts []json.RawMessage
}

// OnBodyAnnounced handles the page's signal "body".
func (l *Log) OnBodyAnnounced(t *target.Target, detail string) {
	var body announcedBody
	if json.Unmarshal([]byte(detail), &body) != nil {
		body = announcedBody{} // The announcement has ended, or the page has changed how arrays turn into JSON.
	}
	body.URL, _, _ = strings.Cut(body.URL, "#")
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.announced == nil {
		l.announced = map[*target.Target]announcedBody{}
	}
	l.announced[t] = body
}

// bodyOf is request.Body, or else the body that the page has announced. The caller holds l.mu.
func (l *Log) bodyOf(t *target.Target, request RequestData) (body []byte, whole bool) {
	body, whole = request.Body()
	announced := l.announced[t]
	if announced.URL != request.URL {
		return body, whole
	}
	if delete(l.announced, t); whole {
		return body, true
	}
	_, boundary, _ := strings.Cut(ToHeader(request.Headers).Get("Content-Type"), "boundary=")
	for _, part := range announced.Parts {
		var text string
		var data []byte
		switch {
		case string(part) == "null" && boundary == "":
			return nil, false
		case string(part) == "null":
			body = append(body, boundary...)
		case json.Unmarshal(part, &text) == nil:
			body = append(body, text...)
		case json.Unmarshal(part, &data) == nil:
			body = append(body, data...)
		default:
			return nil, false
		}
	}
	return body, true
}

// NotePaused takes what the record lacks from a request that the Fetch domain has paused: its body,
// or all of it. A request has no id, and no other event, if its page sent it on leaving its process.
func (l *Log) NotePaused(t *target.Target, requestID, pauseID string, kind cdpnetwork.ResourceType, request RequestData) {
	if requestID != "" && !request.HasBody {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if requestID != "" {
		if body, whole := request.Body(); whole {
			l.amendHop(requestID, request.URL, func(r *Request) {
				if r.BodyErr != nil {
					l.keepBody(r, body)
				}
			})
		}
		return
	}
	if kind == cdpnetwork.ResourceTypeXHR {
		kind = cdpnetwork.ResourceTypeFetch // The Fetch domain does not tell them apart.
	}
	if kind != cdpnetwork.ResourceTypePing && kind != cdpnetwork.ResourceTypeFetch || request.Method == http.MethodOptions || t.Kind != target.KindPage || t.Page.Muted() {
		return
	}
	request.Headers = fromHeader(ToHeader(request.Headers)) // A copy, since the caller goes on to change them.
	l.begin(t, nil, requestEvent{ID: pauseID, Kind: kind, LoaderID: "gone", Request: request})
	r := l.inFlight[pauseID]
	r.Cancelled = true
	l.finish(r, "net::ERR_ABORTED") // As Chrome reports such a request from a page that keeps its process.
}
