package proxy

import (
	"context"
	"crypto/rand"
	"net/http"
	"slices"
	"strings"
	"time"
)

// markerHeader ties a request to its ticket where its method and URL would not. No handler sees it.
// It is not used throughout, since Chrome garbles some of a request's headers when one is added.
const markerHeader = "X-Biloba-Ticket"

// Chrome makes this many connections to a host, and at least this many to a proxy.
const (
	connectionsPerHost  = 6
	connectionsPerProxy = 32
)

// streamAge is how long a request may take before it counts as a stream, for which no other waits.
const streamAge = 500 * time.Millisecond

// A Ticket stands for a paused request that is about to come to the proxy, for a handler.
type Ticket struct {
	// Header has what must be added to the request, if anything. The proxy takes it out again.
	Header http.Header

	proxy   *Proxy
	request Expected
	to      destination
	key     requestKey
	marker  string
	issued  time.Time
	routing context.Context

	// These are guarded by the proxy's lock.
	running int
	arrived bool
	// over is set when no more arrivals are taken.
	over bool
}

// Expected describes a paused request.
type Expected struct {
	Method, URL string
	Header      http.Header
	// OwnCache is set if Chrome's HTTP cache can hold nothing for it but the same handler's answer.
	OwnCache bool
	Handler  http.Handler
}

// requestKey is what a request shows of itself both when it is paused and when it arrives.
type requestKey struct {
	method string
	to     destination
	path   string
}

func keyOf(method, address string) requestKey {
	_, rest, _ := strings.Cut(address, "://")
	_, path, _ := strings.Cut(rest, "/")
	return requestKey{method, parseDestination(address), "/" + path}
}

// history is what this spec has done with the requests that have one key.
type history struct {
	// routed is set if the latest was for a handler.
	routed bool
	// unrouted is set if any was for the real server, and abandoned if any may arrive after its ticket's end.
	unrouted, abandoned bool
}

// unsafePorts are those to which Chrome sends no request.
var unsafePorts = strings.Fields(`0 1 7 9 11 13 15 17 19 20 21 22 23 25 37 42 43 53 69 77 79 87 95 101 102 103 104 109 110 111 113 115
	117 119 123 135 137 139 143 161 179 389 427 465 512 513 514 515 526 530 531 532 540 548 554 556 563 587 601 636 989 990 993 995
	1719 1720 1723 2049 3659 4045 4190 5060 5061 6000 6566 6665 6666 6667 6668 6669 6679 6697 10080`)

func (p *Proxy) carries(d destination) bool {
	return p != nil && (d.scheme == "http" || d.scheme == "https") && !IsLoopback(d.host) && !slices.Contains(unsafePorts, d.port)
}

// Expect issues a ticket, or gives nil if the request would not reach its handler through the proxy.
// It waits while Chrome has no connection to spare, unless streams hold them all.
func (p *Proxy) Expect(ctx context.Context, request Expected) *Ticket {
	key := keyOf(request.Method, request.URL)
	if !p.carries(key.to) {
		return nil
	}
	t := &Ticket{proxy: p, request: request, to: key.to, key: key}
	for {
		changed := p.changed.Next()
		issued, patience := p.issue(t)
		if issued {
			p.changed.Notify()
			return t
		} else if patience <= 0 {
			return nil
		}
		select {
		case <-changed:
		case <-time.After(patience):
		case <-ctx.Done():
			return nil
		}
	}
}

// issue adds a ticket if a connection is free for it, or else says how long one is worth waiting for.
func (p *Proxy) issue(t *Ticket) (issued bool, patience time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.real[t.to] {
		return false, 0
	}
	rivals := slices.DeleteFunc(slices.Clone(p.tickets), func(other *Ticket) bool { return other.to != t.to })
	if len(p.tickets) >= connectionsPerProxy-connectionsPerHost { // The rest is for traffic without a route.
		return false, streamAge - time.Since(p.tickets[len(p.tickets)-1].issued)
	} else if len(rivals) >= connectionsPerHost {
		return false, streamAge - time.Since(rivals[len(rivals)-1].issued)
	}
	past := p.history[t.key]
	twin := slices.ContainsFunc(rivals, func(other *Ticket) bool { return other.key == t.key })
	if twin || past.unrouted || past.abandoned || p.reached[t.to] {
		t.marker = rand.Text()
		t.Header = http.Header{markerHeader: {t.marker}}
	}
	// The HTTP cache may have a real server's answer, and would hold a request back until its twin has one.
	if (twin || p.reached[t.to] && !t.request.OwnCache) && t.request.Header.Get("Pragma") == "" {
		t.Header.Set("Pragma", "no-cache")
	}
	t.issued, t.routing = time.Now(), p.routing
	p.tickets, p.history[t.key] = append(p.tickets, t), history{true, past.unrouted, past.abandoned}
	delete(p.unanswered, t.key.place())
	return true, 0
}

// place is the key without its method.
func (k requestKey) place() requestKey { return requestKey{"", k.to, k.path} }

// ExpectUnrouted tells of a paused request that is to go to the real server. It waits, briefly, for
// any routed one with which it could be confused to arrive first.
func (p *Proxy) ExpectUnrouted(ctx context.Context, method, address string) {
	key := keyOf(method, address)
	if !p.carries(key.to) {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, streamAge)
	defer cancel()
	for {
		changed := p.changed.Next()
		p.mu.Lock()
		p.history[key] = history{unrouted: true}
		delete(p.unanswered, key.place())
		confusable := slices.ContainsFunc(p.tickets, func(t *Ticket) bool { return t.key == key && t.marker == "" && !t.arrived })
		p.mu.Unlock()
		if !confusable {
			return
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return
		}
	}
}

// neverPaused reports whether a request has passed the Fetch domain by, as the beacon of a closing frame can.
func (p *Proxy) neverPaused(key requestKey) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	_, known := p.history[key]
	return !known && p.carries(key.to)
}

// expects reports whether a routed request is on its way to a destination. The caller holds p.mu.
func (p *Proxy) expects(d destination) bool {
	return slices.ContainsFunc(p.tickets, func(t *Ticket) bool { return t.to == d })
}

// Wait returns when the handler has answered. If the request has not arrived when giveUp ends, it
// is no longer taken. Wait reports whether it did arrive, and whether the routes have ended.
func (t *Ticket) Wait(giveUp context.Context) (arrived, ended bool) {
	p := t.proxy
	defer p.changed.Notify()
	for stop, end := giveUp.Done(), t.routing.Done(); ; {
		changed := p.changed.Next()
		p.mu.Lock()
		if t.over = t.over || stop == nil || end == nil; t.over && t.running == 0 {
			defer p.mu.Unlock()
			p.tickets = slices.DeleteFunc(p.tickets, func(other *Ticket) bool { return other == t })
			if !t.arrived && t.marker == "" && t.routing.Err() == nil {
				past := p.history[t.key]
				past.abandoned = true
				p.history[t.key] = past
			}
			return t.arrived, t.routing.Err() != nil
		}
		p.mu.Unlock()
		select {
		case <-changed:
		case <-stop:
			stop = nil
		case <-end:
			end = nil
		}
	}
}

var hangUp = http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })

// redeem gives the ticket of a request that has arrived, if it has one, and takes out what was added
// for it. A request that was routed and has no ticket any more must not go to the real server.
func (p *Proxy) redeem(key requestKey, h *head) (t *Ticket, routed bool) {
	marker := h.get(markerHeader)
	h.remove(markerHeader)
	p.mu.Lock()
	defer p.mu.Unlock()
	past := p.history[key]
	i := slices.IndexFunc(p.tickets, func(t *Ticket) bool {
		return t.marker == marker && (marker != "" || t.key == key && !t.over && (!t.arrived || h.get("Authorization") != "" && past.routed))
	})
	if i < 0 {
		return nil, marker != "" || past.routed && (!past.unrouted || p.unanswered[key.place()])
	}
	t = p.tickets[i]
	// After the pause, Chrome adds both headers itself to a request that is to pass its cache by.
	own := h.get("Cache-Control") == "no-cache" && t.request.Header.Get("Cache-Control") == ""
	if t.request.Header.Get("Pragma") == "" && !own {
		h.remove("Pragma")
	}
	// While it pauses requests, Chrome sends null after a redirect to another origin, and yet checks CORS against this.
	if i, origin := h.index("Origin"), t.request.Header.Get("Origin"); i >= 0 && origin != "" {
		h.lines[i] = "Origin: " + origin
	}
	return t, true
}

// ServeHTTP runs the handler. Chrome sends a request again if a connection breaks, which is refused
// so that the page sees the failure, and to answer a challenge, which is taken.
func (t *Ticket) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	p := t.proxy
	p.mu.Lock()
	if t.over {
		p.mu.Unlock()
		panic(http.ErrAbortHandler)
	}
	t.running++
	t.arrived = true
	p.mu.Unlock()
	p.changed.Notify()
	returned := false
	defer func() {
		p.mu.Lock()
		t.running--
		t.over = t.over || !returned || !isChallenge(w.Header())
		if !returned {
			p.unanswered[t.key.place()] = true
		}
		p.mu.Unlock()
		p.changed.Notify()
	}()
	t.request.Handler.ServeHTTP(w, r)
	returned = true
}

func isChallenge(header http.Header) bool {
	for name := range header {
		if strings.EqualFold(name, "WWW-Authenticate") {
			return true
		}
	}
	return false
}
