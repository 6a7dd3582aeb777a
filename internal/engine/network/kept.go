package network

import (
	"cmp"
	"maps"
	"net/http"
	"regexp"
	"strings"

	"github.com/onsi/biloba/internal/engine/target"
)

// This file keeps the changes that package keep makes to requests and responses out of the record.

// OwnTagPrefix begins each ETag that Biloba gives to an asset.
const OwnTagPrefix = `"biloba-`

// TakeOwnTag removes an If-None-Match that has one of Biloba's tags, and returns the tag.
func TakeOwnTag(headers map[string]string) string {
	tag := headers["If-None-Match"]
	if !strings.HasPrefix(tag, OwnTagPrefix) {
		return ""
	}
	delete(headers, "If-None-Match")
	return tag
}

// Omit takes a request that only Biloba's tag has caused out of the record.
func (l *Log) Omit(requestID string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amend(requestID, func(r *Request) { r.omitted = true })
}

// NoteBypass records that a request's no-cache headers are Biloba's.
func (l *Log) NoteBypass(requestID string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amend(requestID, func(r *Request) { r.bypassed = true })
}

// withoutBypass gives the headers that went to the network, less those that Biloba added.
func (r *Request) withoutBypass(headers map[string]string) map[string]string {
	if r.bypassed {
		own := r.Header()
		maps.DeleteFunc(headers, func(name, value string) bool {
			name = http.CanonicalHeaderKey(name)
			return (name == "Pragma" || name == "Cache-Control") && value == "no-cache" && own.Get(name) != value
		})
	}
	return headers
}

// NoteOriginalResponse records a response that Chrome is about to be given in a changed form.
func (l *Log) NoteOriginalResponse(requestID, address string, status int, header http.Header) {
	original := &responseData{Status: status, Headers: fromHeader(header)}
	delete(original.Headers, "Set-Cookie") // As in Chrome's own account of a response.
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amend(requestID, func(r *Request) { r.original, r.originalURL = original, address })
}

var wordStart = regexp.MustCompile(`[A-Z]`)

// NoteOriginalFailure records that a request has failed, although Chrome is about to be given a
// response. The reason is one of the Fetch domain's, such as ConnectionRefused.
func (l *Log) NoteOriginalFailure(requestID, address, reason string) {
	original := &responseData{failure: "net::ERR" + strings.ToUpper(wordStart.ReplaceAllString(reason, "_$0"))}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amend(requestID, func(r *Request) { r.original, r.originalURL = original, address })
}

// asOriginal undoes the changes that NoteOriginalResponse announced.
func (r *Request) asOriginal(response *responseData) *responseData {
	if r.original == nil || r.originalURL != r.URL {
		return response
	}
	return &responseData{Status: r.original.Status, Headers: r.original.Headers, Protocol: response.Protocol}
}

// WasAnswered reports whether a recent request is known to have got a response.
func (l *Log) WasAnswered(requestID string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	r := cmp.Or(l.inFlight[requestID], l.ended[requestID])
	return r != nil && r.Status != 0
}

// IsFromWorker reports whether a worker is known to have sent a request. Chrome pauses it in the worker's page.
func (l *Log) IsFromWorker(requestID string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	r := l.inFlight[requestID]
	return r != nil && r.target.Kind == target.KindWorker
}
