package har

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

// Archive has the answers of a HAR file, and remembers which of them it has given.
type Archive struct {
	urls map[string]bool

	mu     sync.Mutex
	queues map[requestKey][]*answer
}

type requestKey struct{ method, url, body string }

// anyBody is the key of a body that was not saved.
const anyBody = "unknown"

func newArchive(entries []savedEntry, beside fs.FS) (*Archive, error) {
	a := &Archive{urls: map[string]bool{}, queues: map[requestKey][]*answer{}}
	for _, i := range chronological(entries) {
		e := entries[i]
		key := requestKey{method: strings.ToUpper(e.Request.Method), url: urlKey(e.Request.URL)}
		if !strings.Contains(e.Request.URL, ":") {
			return nil, fmt.Errorf("log.entries[%d]: request.url must be a whole URL, and is %q", i, e.Request.URL)
		}
		if key.url == "" || e.Response != nil && e.Response.Status == http.StatusSwitchingProtocols {
			continue
		}
		next, err := newAnswer(e, beside)
		if err == nil {
			key.body, err = e.Request.bodyKey(beside)
		}
		if err != nil {
			return nil, fmt.Errorf("log.entries[%d]: %w", i, err)
		}
		a.queues[key] = append(a.queues[key], next)
	}
	for key, queue := range a.queues {
		if a.queues[key] = replayable(queue); len(a.queues[key]) > 0 {
			a.urls[key.url] = true
		}
	}
	return a, nil
}

// chronological gives the indexes of the entries by their start, or in the file's order if one lacks it.
func chronological(entries []savedEntry) []int {
	order, starts, dated := make([]int, len(entries)), make([]time.Time, len(entries)), true
	for i, e := range entries {
		start, err := time.Parse(time.RFC3339, e.StartedDateTime)
		order[i], starts[i], dated = i, start, dated && err == nil
	}
	if dated {
		slices.SortStableFunc(order, func(i, j int) int { return starts[i].Compare(starts[j]) })
	}
	return order
}

func (r *savedRequest) bodyKey(beside fs.FS) (string, error) {
	saved, header := cmp.Or(r.PostData, &savedBody{}), headerOf(r.Headers)
	body, err := saved.bytes(beside)
	switch {
	case err != nil:
		return "", fmt.Errorf("request.postData: %w", err)
	case len(body) > 0:
		return bodyKey(cmp.Or(header.Get("Content-Type"), saved.MimeType), body, true), nil
	case len(saved.Params) > 0:
		return formKey(saved.Params, true), nil
	case !strings.EqualFold(r.Method, http.MethodGet) && (r.BodySize != 0 || cmp.Or(header.Get("Content-Length"), "0") != "0"):
		return anyBody, nil
	}
	return "", nil
}

// replayable gives the answers to one request that can be sent. One without a body, as from a cache,
// takes that of an earlier one. Those that never came are left out, unless there is no other.
func replayable(recorded []*answer) (queue []*answer) {
	latest := map[int]*answer{} // by status
	for _, a := range recorded {
		switch {
		case a.status == http.StatusNotModified && a.outcome == whole:
			a.unconditional = &answer{status: http.StatusOK, header: a.header, body: a.body, origin: a.origin}
		case a.status == http.StatusNotModified && a.outcome == bodiless:
			a.unconditional = latest[http.StatusOK]
		case a.outcome == bodiless:
			a = latest[a.status]
		case a.outcome == whole:
			latest[a.status] = a
		}
		if a != nil && a.outcome != unanswered {
			queue = append(queue, a)
		}
	}
	if !slices.ContainsFunc(recorded, func(a *answer) bool { return a.outcome != unanswered }) {
		return recorded
	}
	return queue
}

// HasURL reports whether the archive can answer some request to an address.
func (a *Archive) HasURL(address string) bool { return a.urls[urlKey(address)] }

// Next reads a request's body, and gives the handler that answers it, or nil if the archive has none.
// A request that is repeated gets the recorded answers in turn, and then the last one again.
func (a *Archive) Next(r *http.Request, address string) http.Handler {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return &answer{outcome: failed}
	}
	kind := r.Header.Get("Content-Type")
	// Chrome's exports, and the log, lack the content of the files that a form uploads.
	bodies := []string{bodyKey(kind, body, true), bodyKey(kind, body, false), anyBody}
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, body := range bodies {
		key := requestKey{strings.ToUpper(r.Method), urlKey(address), body}
		queue := a.queues[key]
		if len(queue) == 0 {
			continue
		}
		next := queue[0]
		a.queues[key] = queue[min(1, len(queue)-1):]
		if next.status == http.StatusNotModified && r.Header["If-None-Match"] == nil && r.Header["If-Modified-Since"] == nil {
			next = next.unconditional
		}
		if next != nil {
			return next
		}
	}
	return nil
}
