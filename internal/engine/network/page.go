package network

import (
	"slices"
	"strconv"
	"strings"
	"time"

	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
)

// PageLog is the part of a Log that belongs to one page, its frames and workers, and the pages that it opened.
type PageLog struct {
	log  *Log
	page target.Page
}

// For gives the PageLog of one of the browser context's pages.
func (l *Log) For(page target.Page) PageLog { return PageLog{l, page} }

// Requests copies the requests that the log has, oldest first.
func (p PageLog) Requests() []Request {
	l := p.log
	l.mu.Lock()
	defer l.mu.Unlock()
	all := slices.DeleteFunc(l.requests.All(), func(r *Request) bool { return r.omitted || !p.page.Owns(r.target.Page) })
	requests := make([]Request, len(all))
	for i, r := range all {
		requests[i] = r.copyFor(p.page)
	}
	return requests
}

// RequestsDropped is how many requests the browser context's log has had no room for.
func (p PageLog) RequestsDropped() int { return p.log.requests.Dropped() }

// InFlight lists the page's pending requests, also those that the log has dropped, oldest first.
func (p PageLog) InFlight() (requests []Request) {
	l := p.log
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.inFlight {
		if p.page.Owns(r.target.Page) && !l.unread(r) && !r.incidental() {
			requests = append(requests, r.copyFor(p.page))
		}
	}
	slices.SortFunc(requests, func(a, b Request) int { return a.Started.Compare(b.Started) })
	return requests
}

// unread reports a fetch whose body the page seems to ignore. Chrome reads other bodies ahead, but
// leaves one marked no-store for the page to read. Until the page does, Chrome does not announce the
// request's end, and announces either none of the body or all of it in one piece.
func (l *Log) unread(r *Request) bool {
	if r.Kind != cdpnetwork.ResourceTypeFetch || r.chunks > 1 || r.Responded.IsZero() {
		return false
	}
	header := r.ResponseHeader()
	if !strings.Contains(strings.ToLower(strings.Join(header["Cache-Control"], ",")), "no-store") ||
		strings.Contains(header.Get("Content-Type"), "event-stream") || l.handlers.IsServing(r.id) {
		return false
	}
	if length, err := strconv.Atoi(header.Get("Content-Length")); err == nil && r.chunks == 1 {
		return r.received >= length
	}
	return min(time.Since(r.Responded), time.Since(r.lastChunk)) > streamAge
}

// SocketMessages lists the WebSocket messages, oldest first.
func (p PageLog) SocketMessages() []SocketMessage {
	return slices.DeleteFunc(p.log.sockets.messages.All(), func(m SocketMessage) bool { return !p.page.Owns(m.page) })
}
