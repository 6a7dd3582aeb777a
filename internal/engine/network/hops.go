package network

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine/eventlog"
)

// The hops of a redirect share one id, and what is learnt of a hop can come before it is announced or
// after the next one has been. This file gives each piece to its hop.

// amendHop changes the hop with an address, which may be about to be announced. The caller holds l.mu.
func (l *Log) amendHop(id, address string, change func(*Request)) {
	l.amendLastHop(id, func(r *Request) {
		if r.URL == address {
			change(r)
		} else if r.Pending() {
			l.amendNext(id, func(next *Request) {
				if next.URL == address {
					change(next)
				}
			})
		}
	})
}

// amendLastHop changes the first hop that is not known to lead to another. The caller holds l.mu.
func (l *Log) amendLastHop(id string, change func(*Request)) {
	var try func(*Request)
	try = func(r *Request) {
		if r.redirects {
			l.amendNext(id, try)
		} else {
			change(r)
		}
	}
	l.amend(id, try)
}

// amendNext changes the next request that is announced with an id. The caller holds l.mu.
func (l *Log) amendNext(id string, change func(*Request)) {
	if l.early == nil || len(l.early) >= eventlog.Cap {
		l.early = map[string][]func(*Request){}
	}
	l.early[id] = append(l.early[id], change)
}

// NoteAnswer records the head of a response that is about to be handed to Chrome through the protocol.
// It is the last note on its hop. Chrome's own account of the response leaves out Set-Cookie.
func (l *Log) NoteAnswer(requestID, address string, status int, header http.Header) {
	cookies, redirects := strings.Join(header["Set-Cookie"], "\n"), IsRedirect(status, header)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amendHop(requestID, address, func(r *Request) {
		r.answered, r.redirects, r.cookies = true, redirects, cookies
		r.settleResponseHeaders()
	})
}

// NoteSetCookies records Set-Cookie lines that are part of a response although Chrome never sees them.
func (l *Log) NoteSetCookies(requestID string, lines []string) {
	cookies := strings.Join(lines, "\n")
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amendLastHop(requestID, func(r *Request) {
		r.cookies = cookies
		r.settleResponseHeaders()
	})
}

// onRawRequest records the headers that went to the network, which have the cookies.
func (l *Log) onRawRequest(r *Request, headers map[string]string) {
	if r.sentRaw && r.redirects && r.Pending() {
		l.amendNext(r.id, func(next *Request) { l.onRawRequest(next, headers) })
		return
	}
	r.sentRaw = true
	if !r.routed {
		r.Headers = r.withoutBypass(headers)
	}
}

// onRawResponse records the headers that came from the network, which have Set-Cookie. It is the only
// news of a response that Chrome then rejects. r is the latest hop.
func (l *Log) onRawResponse(r *Request, raw *responseData) {
	header := ToHeader(raw.Headers)
	redirect := IsRedirect(raw.Status, header)
	if redirect {
		for hop := r.previous; hop != nil; hop = hop.previous {
			if hop.raw == nil && !hop.answered && hop.Status == raw.Status && slices.Equal(hop.ResponseHeader()["Location"], header["Location"]) {
				r = hop
			}
		}
	}
	if r.redirects && r.Pending() {
		l.amendNext(r.id, func(next *Request) { l.onRawResponse(next, raw) })
		return
	}
	r.raw, r.redirects = raw, r.redirects || redirect
	if r.Status == 0 && (raw.Status < 300 || raw.Status >= 400) {
		r.Status = raw.Status
	}
	r.settleResponseHeaders()
}

func (r *Request) respond(response *responseData) {
	r.reported = r.asOriginal(response)
	r.Status, r.Protocol, r.Responded = r.reported.Status, r.reported.Protocol, time.Now()
	r.settleResponseHeaders()
}

// settleResponseHeaders puts together what is known of the response's headers.
func (r *Request) settleResponseHeaders() {
	cookies := r.cookies
	if r.reported != nil {
		r.ResponseHeaders = r.reported.Headers
	}
	if r.raw != nil && r.raw.Status == r.Status && !r.routed && !r.answered {
		r.ResponseHeaders = r.raw.Headers
	} else if r.raw != nil && cookies == "" {
		cookies = strings.Join(ToHeader(r.raw.Headers)["Set-Cookie"], "\n")
	}
	if cookies != "" && r.Status != 0 {
		headers := map[string]string{}
		maps.Copy(headers, r.ResponseHeaders)
		maps.DeleteFunc(headers, func(name, _ string) bool { return strings.EqualFold(name, "Set-Cookie") })
		headers["Set-Cookie"] = cookies
		r.ResponseHeaders = headers
	}
	r.log.handlers.Secrets().Headers(r.ResponseHeaders)
}
