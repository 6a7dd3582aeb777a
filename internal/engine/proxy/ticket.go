package proxy

import (
	"context"
	"crypto/rand"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

// markerHeader ties a request that arrives to its ticket. No handler sees it.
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
	// Header has what must be added to the request. The proxy takes it out again.
	Header http.Header

	proxy   *Proxy
	request Expected
	to      destination
	marker  string
	issued  time.Time
	spec    context.Context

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
	// Refresh has the request pass Chrome's HTTP cache by.
	Refresh bool
	Handler http.Handler
}

// unsafePorts are those to which Chrome sends no request.
var unsafePorts = strings.Fields(`0 1 7 9 11 13 15 17 19 20 21 22 23 25 37 42 43 53 69 77 79 87 95 101 102 103 104 109 110 111 113 115
	117 119 123 135 137 139 143 161 179 389 427 465 512 513 514 515 526 530 531 532 540 548 554 556 563 587 601 636 989 990 993 995
	1719 1720 1723 2049 3659 4045 4190 5060 5061 6000 6566 6665 6666 6667 6668 6669 6679 6697 10080`)

// Expect issues a ticket, or gives nil if the request would not reach its handler through the proxy.
// It waits while Chrome has no connection to spare, unless streams hold them all.
func (p *Proxy) Expect(ctx context.Context, request Expected) *Ticket {
	to := parseDestination(request.URL)
	if p == nil || to.scheme != "http" && to.scheme != "https" || isLoopback(to.host) || slices.Contains(unsafePorts, to.port) {
		return nil
	}
	if path, _, _ := strings.Cut(request.URL, "?"); strings.Contains(path, "%") {
		if _, err := url.PathUnescape(path); err != nil { // The server would refuse it before any handler ran.
			return nil
		}
	}
	t := &Ticket{proxy: p, request: request, to: to, marker: rand.Text()}
	t.Header = http.Header{markerHeader: {t.marker}}
	if request.Refresh && request.Header.Get("Pragma") == "" {
		t.Header.Set("Pragma", "no-cache")
	}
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
		rivals = p.tickets
	} else if len(rivals) < connectionsPerHost {
		t.issued, t.spec = time.Now(), p.spec
		p.tickets = append(p.tickets, t)
		delete(p.unanswered, t.request.URL)
		return true, 0
	}
	return false, streamAge - time.Since(rivals[len(rivals)-1].issued)
}

// expects reports whether a routed request is on its way to a destination. The caller holds p.mu.
func (p *Proxy) expects(d destination) bool {
	return slices.ContainsFunc(p.tickets, func(t *Ticket) bool { return t.to == d })
}

// Wait returns when the handler has answered. If the request has not arrived when giveUp ends, it
// is no longer taken. Wait reports whether it did arrive, and whether the spec is over.
func (t *Ticket) Wait(giveUp context.Context) (arrived, specOver bool) {
	p := t.proxy
	defer p.changed.Notify()
	for stop, specEnd := giveUp.Done(), t.spec.Done(); ; {
		changed := p.changed.Next()
		p.mu.Lock()
		if t.over = t.over || stop == nil || specEnd == nil; t.over && t.running == 0 {
			defer p.mu.Unlock()
			p.tickets = slices.DeleteFunc(p.tickets, func(other *Ticket) bool { return other == t })
			return t.arrived, t.spec.Err() != nil
		}
		p.mu.Unlock()
		select {
		case <-changed:
		case <-stop:
			stop = nil
		case <-specEnd:
			specEnd = nil
		}
	}
}

// redeem gives the handler for a request that has a marker, which it takes out.
func (p *Proxy) redeem(h *head) http.Handler {
	marker := h.get(markerHeader)
	h.remove(markerHeader)
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.tickets, func(t *Ticket) bool { return t.marker == marker })
	if i < 0 {
		return http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	}
	t := p.tickets[i]
	// After the pause, Chrome adds both headers itself to a request that is to pass its cache by.
	own := h.get("Cache-Control") == "no-cache" && t.request.Header.Get("Cache-Control") == ""
	if t.request.Header.Get("Pragma") == "" && !own {
		h.remove("Pragma")
	}
	return t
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
	returned := false
	defer func() {
		p.mu.Lock()
		t.running--
		t.over = t.over || !returned || w.Header()["Www-Authenticate"] == nil && w.Header()["WWW-Authenticate"] == nil //nolint:staticcheck // A handler may use either key.
		if !returned {
			p.unanswered[t.request.URL] = true
		}
		p.mu.Unlock()
		p.changed.Notify()
	}()
	t.request.Handler.ServeHTTP(w, r)
	returned = true
}
