package engine

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/wire"
)

// Requests copies the requests of the page, its frames and workers, and the pages that it opened.
func (p *Page) Requests() []Request {
	l := &p.realm.requests
	l.mu.Lock()
	defer l.mu.Unlock()
	all := slices.DeleteFunc(l.log.All(), func(r *Request) bool { return !p.Owns(r.target.page) })
	requests := make([]Request, len(all))
	for i, r := range all {
		requests[i] = *r
	}
	return requests
}

// RequestsDropped is how many requests the log has had no room for.
func (p *Page) RequestsDropped() int { return p.realm.requests.log.Dropped() }

// InFlight lists the page's pending requests, also those that the log has dropped, oldest first.
func (p *Page) InFlight() (requests []Request) {
	l := &p.realm.requests
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.inFlight {
		if p.Owns(r.target.page) && !r.unread() && !r.incidental() {
			requests = append(requests, *r)
		}
	}
	slices.SortFunc(requests, func(a, b Request) int { return a.Started.Compare(b.Started) })
	return requests
}

// unread reports a fetch whose body the page seems to ignore. Chrome reads other bodies ahead, but
// leaves one that may not be stored to the page. Until it is read, Chrome announces no end, and
// either none of it or all of it in one piece.
func (r *Request) unread() bool {
	if r.Kind != "Fetch" || r.chunks > 1 || r.Responded.IsZero() {
		return false
	}
	header := r.ResponseHeader()
	if !strings.Contains(strings.ToLower(strings.Join(header["Cache-Control"], ",")), "no-store") ||
		strings.Contains(header.Get("Content-Type"), "event-stream") || r.target.page.realm.routing.serving(r.id) != nil {
		return false
	}
	if length, err := strconv.Atoi(header.Get("Content-Length")); err == nil && r.chunks == 1 {
		return r.received >= length
	}
	return min(time.Since(r.Responded), time.Since(r.lastChunk)) > streamAge
}

func (r *Request) emptyFetch() bool {
	return r.Kind == "Fetch" && !r.Responded.IsZero() &&
		(r.Status == http.StatusNoContent || r.Method == http.MethodHead || r.ResponseHeader().Get("Content-Length") == "0")
}

func (l *requestLog) onData(e wire.Event) {
	event := wire.Decode[struct {
		ID      string `json:"requestId"`
		Length  int    `json:"dataLength"`
		Encoded int    `json:"encodedDataLength"`
	}](e)
	l.mu.Lock()
	defer l.mu.Unlock()
	if r := l.inFlight[event.ID]; r != nil {
		r.chunks++
		r.received += cmp.Or(event.Encoded, event.Length)
		r.lastChunk = time.Now()
	}
}

// CatchUp waits until the events of what the page has done so far have arrived, and asks for the
// request bodies that were too large to come with them.
func (p *Page) CatchUp(ctx context.Context) error {
	if err := p.Err(); err != nil {
		return err
	}
	if p.loading.snapshot().pendingLoader != "" || p.stuck.check() != nil {
		return nil // The page would not answer.
	}
	// A navigation that starts now holds the questions back.
	brief, cancel := context.WithTimeout(ctx, probeDeadline)
	defer cancel()
	_ = p.main.ping().Wait(brief, nil)
	l := &p.realm.requests
	for _, r := range l.log.All() {
		l.mu.Lock()
		missing, t := r.bodyMissing, r.target
		r.bodyMissing = false
		l.mu.Unlock()
		var reply network.GetRequestPostDataResult
		if missing && t.Call(ctx, "Network.getRequestPostData", wire.Params{"requestId": r.id}, &reply) == nil {
			l.mu.Lock()
			if r.Body == nil {
				l.keepBody(r, reply.PostData)
			}
			l.mu.Unlock()
		}
	}
	return nil
}

// ResponseBody asks for a finished request's response. Chrome keeps it until the page navigates.
func (r Request) ResponseBody(ctx context.Context) ([]byte, bool) {
	if r.Pending() || r.Failure != "" || r.Status >= 300 && r.Status < 400 || r.target.page.Usable() != nil {
		return nil, false
	}
	var reply network.GetResponseBodyResult
	err := r.target.Call(ctx, "Network.getResponseBody", wire.Params{"requestId": r.id}, &reply)
	return reply.Body, err == nil
}

// Header gives the request's headers.
func (r Request) Header() http.Header { return toHeader(r.Headers) }

// ResponseHeader gives the response's headers.
func (r Request) ResponseHeader() http.Header { return toHeader(r.ResponseHeaders) }

// streamAge is how long a response of unknown length has to stay open to count as a stream.
const streamAge = 500 * time.Millisecond

// IsOpenStream reports whether the response has begun and may well never end.
func (r Request) IsOpenStream() bool {
	if r.Kind == "EventSource" || r.Kind == "Media" {
		return true
	}
	header := r.ResponseHeader()
	if r.Responded.IsZero() || r.Kind != "Fetch" && r.Kind != "XHR" {
		return false
	}
	return strings.Contains(header.Get("Content-Type"), "event-stream") || header.Get("Content-Length") == "" && time.Since(r.Responded) > streamAge
}
