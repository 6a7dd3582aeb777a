package engine

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
)

// residue tracks what a spec may have left in a realm, and whether it can be removed in place.
type residue struct {
	mu sync.Mutex
	residueState
}

type residueState struct {
	// origin is the one origin whose documents ran, if any.
	origin string
	// network is set once cookies or the HTTP cache may hold something.
	network bool
	// tainted is the first reason found why only a new realm is certain to be clean.
	tainted string
}

// stickyHeaders change how Chrome treats a host in ways that no command undoes.
var stickyHeaders = map[string]bool{
	"strict-transport-security": true, "accept-ch": true, "critical-ch": true, "alt-svc": true,
	"nel": true, "report-to": true, "reporting-endpoints": true, "origin-agent-cluster": true,
	"use-as-dictionary": true, "speculation-rules": true, "set-login": true,
}

func (r *residue) snapshot() residueState {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.residueState
}

func (r *residue) reset() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.residueState = residueState{}
}

func (r *residue) taint(reason string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.tainted == "" {
		r.tainted = reason
	}
}

func (r *residue) noteNetworkUse() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.network = true
}

// noteTarget taints for whatever runs beside the pages: it can write after they have left.
func (r *residue) noteTarget(t *target) {
	if t.kind != "page" {
		r.taint("a worker or a frame in another process")
	}
}

// noteClosed taints for a popup that went with its document in it, which may still be unloading.
func (r *residue) noteClosed(p *Page) {
	if p.opener != nil && !p.emptied.Load() {
		r.taint("a popup that was closed")
	}
}

func (r *residue) noteOrigin(origin string) {
	if origin == "" || origin == opaqueOrigin || origin == "null" {
		return // Opaque: it can store nothing.
	}
	r.mu.Lock()
	if r.origin == "" {
		r.origin = origin
	}
	other := r.origin != origin
	r.network = true
	r.mu.Unlock()
	if other {
		r.taint("documents of a second origin")
	} else if !strings.HasPrefix(origin, "http") {
		r.taint("a document that is not http or https")
	}
}

func (r *residue) noteNetwork(event networkEvent) {
	if address := event.Request.URL; strings.HasPrefix(address, "http") {
		r.noteNetworkUse()
		if strings.Contains(address, "@") {
			if parsed, err := url.Parse(address); err != nil || parsed.User != nil {
				r.taint("HTTP authentication")
			}
		}
	}
	for _, response := range []*wireResponse{event.Response, event.Redirect, {Status: event.RawStatus, Headers: event.RawHeaders}} {
		if response == nil {
			continue
		}
		for name := range response.Headers {
			name = strings.ToLower(name)
			if stickyHeaders[name] || name == "www-authenticate" || response.Status == http.StatusProxyAuthRequired {
				r.taint("the response header " + name)
			}
		}
	}
}

// noteAbandoned taints for a request that may outlive its document, as a keepalive fetch does:
// its response could still set a cookie. The protocol does not tell which fetches those are. Any
// other request is cancelled, but if that happens as the page is cleaned, its response may come first.
func (r *residue) noteAbandoned(request *Request) {
	mayLast := slices.Contains([]string{"Fetch", "Ping", "CSPViolationReport", "Prefetch", "Preflight", "Other"}, request.Kind)
	racing := request.target.page.retiring.Load() && !request.routed && strings.HasPrefix(request.URL, "http")
	if (mayLast || racing) && request.Status == 0 && !request.incidental() {
		r.taint("a request that may outlive its page")
	}
}
