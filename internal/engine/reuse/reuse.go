// Package reuse tracks what a spec may have left in a browser context, and so whether the context
// can be cleaned for the next spec or has to be replaced.
package reuse

import (
	"cmp"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/text"
)

// Tracker follows one browser context. The zero value is that of an unused one.
type Tracker struct {
	mu    sync.Mutex
	state State
}

// State is what has happened in a browser context since it was last cleaned.
type State struct {
	// Origin is the first origin whose documents ran, if any. A second one rules out reuse.
	Origin string
	// UsedNetwork is set once cookies or the HTTP cache may hold something.
	UsedNetwork bool
	// WhyNotReusable is the first reason found why only a new browser context is certain to be clean.
	WhyNotReusable string
}

// stickyHeaders change how Chrome treats a host in ways that no command undoes.
var stickyHeaders = map[string]bool{
	"strict-transport-security": true, "accept-ch": true, "critical-ch": true, "alt-svc": true,
	"nel": true, "report-to": true, "reporting-endpoints": true, "origin-agent-cluster": true,
	"use-as-dictionary": true, "speculation-rules": true, "set-login": true,
}

// Snapshot copies the present state.
func (t *Tracker) Snapshot() State {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.state
}

// Reset forgets everything.
func (t *Tracker) Reset() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state = State{}
}

// MarkNotReusable records something that cleaning cannot undo. The first reason stands. It is
// shown to the user, so it is a plain clause that names the culprit.
func (t *Tracker) MarkNotReusable(reason string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.state.WhyNotReusable == "" {
		t.state.WhyNotReusable = reason
	}
}

// NoteNetworkUse records that cookies and the HTTP cache will need clearing.
func (t *Tracker) NoteNetworkUse() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.UsedNetwork = true
}

// NoteOrigin records that a document ran at an origin that can store data.
func (t *Tracker) NoteOrigin(origin string) {
	t.mu.Lock()
	if t.state.Origin == "" {
		t.state.Origin = origin
	}
	first := t.state.Origin
	t.state.UsedNetwork = true
	t.mu.Unlock()
	if first != origin {
		t.MarkNotReusable("there were documents of two origins, " + first + " and " + origin)
	} else if !strings.HasPrefix(origin, "http") {
		t.MarkNotReusable("a document came from " + origin + ", which is not http or https")
	}
}

// NoteRequest records a request. Chrome remembers the credentials in a URL, and no command clears them.
func (t *Tracker) NoteRequest(address string) {
	if !strings.HasPrefix(address, "http") {
		return
	}
	t.NoteNetworkUse()
	if strings.Contains(address, "@") {
		if parsed, err := url.Parse(address); err != nil || parsed.User != nil {
			t.MarkNotReusable("a request had credentials in its URL: " + Culprit(address))
		}
	}
}

// NoteResponse records a response, whose headers may have a lasting effect.
func (t *Tracker) NoteResponse(address string, status int, headers map[string]string) {
	for name := range headers {
		name = strings.ToLower(name)
		if stickyHeaders[name] || name == "www-authenticate" || status == http.StatusProxyAuthRequired {
			t.MarkNotReusable("Chrome remembers the header " + name + " of " + cmp.Or(Culprit(address), "a response"))
		}
	}
}

// Culprit shortens a URL for a reason, and leaves out the parts that may hold a secret.
func Culprit(address string) string {
	if end := strings.IndexAny(address, "?#"); end >= 0 {
		address = address[:end]
	}
	return text.Clip(credentials.ReplaceAllString(address, "$1"), 200)
}

var credentials = regexp.MustCompile(`^(\w+://)[^/]*@`)
