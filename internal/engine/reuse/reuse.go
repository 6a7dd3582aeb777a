// Package reuse tracks what a spec may have left in a browser context, and so whether the context
// can be cleaned for the next spec or has to be replaced.
package reuse

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/text"
)

// Tracker follows one browser context. The zero value is that of an unused one.
type Tracker struct {
	mu    sync.Mutex
	state State
	// clearedKeys has the keys that localStorage.clear has removed, as the page script wrote them.
	clearedKeys map[string]bool
}

// State is what has happened in a browser context since it was last cleaned.
type State struct {
	// Origin is the first origin whose documents ran, if any. A second one rules out reuse.
	Origin string
	// UsedNetwork is set once cookies or the HTTP cache may hold something.
	UsedNetwork bool
	// Cancelled is set once a request has been given up before its response. Chrome's network
	// process hears of that later, and until then the response can set a cookie.
	Cancelled bool
	// Keepalive is set once a document has made a keepalive fetch.
	Keepalive bool
	// LostWorker is the URL of the latest dedicated worker that may still be running although it can
	// no longer be reached. LostWorkerProcess is the process of all such workers, if it is known.
	LostWorker, LostWorkerProcess string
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
	t.state, t.clearedKeys = State{}, nil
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

// NoteCancelled records that a request has been given up before its response.
func (t *Tracker) NoteCancelled() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.Cancelled = true
}

// NoteKeepalive records that a document has made a keepalive fetch.
func (t *Tracker) NoteKeepalive() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.Keepalive = true
}

// NoteLostWorker records a dedicated worker that can no longer be reached. process may be "".
func (t *Tracker) NoteLostWorker(address, process string) {
	t.mu.Lock()
	first := cmp.Or(t.state.LostWorkerProcess, process)
	t.state.LostWorker, t.state.LostWorkerProcess = address, first
	t.mu.Unlock()
	if process != "" && process != first {
		t.MarkNotReusable("a worker may still be running in another process: " + address)
	}
}

// maxClearedKeys bounds the keys that cleaning in place deals with one by one.
const maxClearedKeys = 10_000

// NoteClearedKeys records keys that a call of localStorage.clear removed.
func (t *Tracker) NoteClearedKeys(keys []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.clearedKeys)+len(keys) > maxClearedKeys {
		t.state.WhyNotReusable = cmp.Or(t.state.WhyNotReusable, fmt.Sprintf("localStorage.clear removed over %d keys", maxClearedKeys))
		return
	}
	if t.clearedKeys == nil {
		t.clearedKeys = map[string]bool{}
	}
	for _, key := range keys {
		t.clearedKeys[key] = true
	}
}

// ClearedKeys lists the keys of NoteClearedKeys, in no order.
func (t *Tracker) ClearedKeys() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.AppendSeq([]string{}, maps.Keys(t.clearedKeys))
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
