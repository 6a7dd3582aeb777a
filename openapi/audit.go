package openapi

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/route"
	"github.com/onsi/biloba/internal/session"
	"github.com/onsi/biloba/internal/text"
)

const (
	// patience is how long the end of a spec waits for the answers that are still on their way.
	patience = 2 * time.Second
	// interval is the time between two looks at such an answer.
	interval = 3 * time.Millisecond
	// bodyTimeout is the least time that Chrome gets to hand a body over.
	bodyTimeout = 30 * time.Second
	// maxProblems bounds the lines of one failure.
	maxProblems = 5
)

// audit holds one spec's calls against one API. It is a session.Audit.
type audit struct {
	api       *API
	session   *session.Session
	excuses   lists.Synced[*excuse]
	everyPage atomic.Bool
	// life ends with the audit.
	life context.Context
	end  context.CancelFunc

	mu    sync.Mutex
	pages []*engine.Page
	calls map[network.CallID]*progress
	// working has a channel for each call that is being looked at, which is closed when that is done.
	working map[chan struct{}]bool
}

// progress is how far a call has been checked. One that outlasts a spec of an Ordered container is
// looked at twice.
type progress struct {
	mu                      sync.Mutex
	waited, requested, done bool
}

func newAudit(api *API, s *session.Session) *audit {
	u := &audit{api: api, session: s, calls: map[network.CallID]*progress{}, working: map[chan struct{}]bool{}}
	u.life, u.end = context.WithCancel(s.Life())
	return u
}

func (u *audit) watch(page *engine.Page) {
	u.mu.Lock()
	watched := slices.Contains(u.pages, page)
	if !watched {
		u.pages = append(u.pages, page)
	}
	u.mu.Unlock()
	if !watched {
		page.Network().WatchCalls(func(call network.Request) { u.begin(call, time.Time{}) })
	}
}

// OnNewPage watches a new tab, if Check was given the root tab.
func (u *audit) OnNewPage(page *engine.Page) {
	if u.everyPage.Load() {
		u.watch(page)
	}
}

// Settle checks the calls that are in flight, and waits for all checks to end. The calls that a page
// makes in reply to those get no time for their answers, since a page that polls never stops.
func (u *audit) Settle() {
	for _, limit := range []time.Duration{patience, 0} {
		deadline := time.Now().Add(limit)
		u.mu.Lock()
		pages := slices.Clone(u.pages)
		u.mu.Unlock()
		for _, page := range pages {
			ctx, cancel := context.WithTimeout(u.life, u.session.Config.CommandTimeout)
			_ = page.CatchUp(ctx)
			cancel()
			for _, call := range page.Network().OpenCalls() {
				if ignored := len(page.Network().Awaited([]network.Request{call})) == 0; ignored {
					u.begin(call, time.Time{})
				} else {
					u.begin(call, deadline)
				}
			}
		}
		if !u.await() {
			return
		}
	}
}

// End stops the checks.
func (u *audit) End() {
	u.end()
	u.await()
}

// await waits for the checks that are under way, and reports whether there were any.
func (u *audit) await() bool {
	u.mu.Lock()
	working := slices.Collect(maps.Keys(u.working))
	u.mu.Unlock()
	for _, done := range working {
		<-done
	}
	return len(working) > 0
}

// begin checks a call on a goroutine of its own. One that is in flight has until the deadline to be answered.
func (u *audit) begin(call network.Request, deadline time.Time) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.life.Err() != nil {
		return
	}
	p, done := u.calls[call.CallID()], make(chan struct{})
	if p == nil {
		p = &progress{}
		u.calls[call.CallID()] = p
	}
	u.working[done] = true
	go func() {
		defer func() {
			if panicked := recover(); panicked != nil { // As from a matcher that Excuse was given.
				u.session.Raise(fmt.Errorf("openapi: checking %s %s panicked: %v", call.Method, text.Clip(call.URL, 200), panicked))
			}
			u.mu.Lock()
			defer u.mu.Unlock()
			delete(u.working, done)
			close(done)
		}()
		p.mu.Lock()
		defer p.mu.Unlock()
		if !p.done {
			u.check(call.Latest(), p, deadline)
		}
	}()
}

func (u *audit) check(call network.Request, p *progress, deadline time.Time) {
	x := exchange{method: call.Method, url: parseURL(call.URL)}
	d := u.api.find(x.method, x.url.EscapedPath(), false)
	p.done = true
	switch {
	case !strings.HasPrefix(call.URL, "http") || !d.covered:
		return
	case slices.ContainsFunc(u.excuses.All(), func(e *excuse) bool { return e.covers(x, d.operation) }):
		return
	case d.operation == nil && call.Redirected(): // The server, and not the page, chose this address.
		return
	case d.operation == nil:
		u.raise(fmt.Sprintf("%s is not an operation of %s", x, u.api.path), call, u.api.nearest(x, d))
		return
	}
	if p.waited {
		deadline = time.Time{}
	}
	waits := deadline.After(time.Now())
	call, p.waited = u.awaitAnswer(call, deadline), p.waited || waits
	if waits && call.Pending() && call.Responded.IsZero() && u.life.Err() == nil {
		u.session.T().Printf("%s\n", text.Safe(fmt.Sprintf("openapi: %s has had no answer, so only its request is checked", x)))
	}
	u.read(call, &x, deadline)
	var problems []string
	if !p.requested {
		p.requested, problems = true, u.api.requestProblems(d, x)
	}
	problems = append(problems, u.api.credentialProblems(d.operation, x)...)
	problems = append(problems, u.api.responseProblems(d.operation, x)...)
	p.done = len(problems) > 0 || !call.Pending()
	if len(problems) > 0 {
		u.raise(fmt.Sprintf("%s breaks %s in %s", x, d.operation, u.api.path), call, problems)
	}
}

// awaitAnswer waits for a response to begin. One that the spec may be holding back gets only
// the time to arrive after a Release.
func (u *audit) awaitAnswer(call network.Request, deadline time.Time) network.Request {
	if r := route.Of(call.Rule); r != nil && r.Name == "HoldResponse" {
		deadline = deadline.Add(-patience * 9 / 10)
	}
	for call.Pending() && call.Responded.IsZero() && time.Now().Before(deadline) && wait.Sleep(u.life, interval) == nil {
		call = call.Latest()
	}
	return call
}

// read fills in an exchange. A call that failed, or that Chrome redirected by itself, has no answer.
func (u *audit) read(call network.Request, x *exchange, deadline time.Time) {
	x.request = payload{call.Header(), sync.OnceValues(func() ([]byte, error) { return u.fetch(call.RequestBody) })}
	x.response = payload{call.ResponseHeader(), func() ([]byte, error) { return u.responseBody(call, deadline) }}
	failed := call.Failure != "" && !call.Cancelled
	if !failed && !call.Responded.IsZero() && x.response.header.Get("Non-Authoritative-Reason") == "" {
		x.status = call.Status
	}
}

func (u *audit) fetch(body func(context.Context) ([]byte, error)) ([]byte, error) {
	ctx, cancel := context.WithTimeout(u.life, max(u.session.Config.CommandTimeout, bodyTimeout))
	defer cancel()
	return body(ctx)
}

// responseBody waits for a body until the deadline. Chrome may never report the end of one that
// the page does not read, or leaves, so what it has of such a body counts if it is evidently whole.
func (u *audit) responseBody(call network.Request, deadline time.Time) ([]byte, error) {
	for ; ; call = call.Latest() {
		body, err := u.fetch(call.ResponseBody)
		if call.Complete() || err == nil && (call.ResponseHeader().Get("Content-Length") != "" || !isCutShort(body)) {
			return body, err
		}
		if !call.Pending() || call.Latest().Pending() && (time.Now().After(deadline) || wait.Sleep(u.life, interval) != nil) {
			return nil, errUnfinished
		}
	}
}

// isCutShort reports a body that could be the start of some JSON.
func isCutShort(body []byte) bool {
	err := json.NewDecoder(bytes.NewReader(body)).Decode(new(json.RawMessage))
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

func (u *audit) raise(headline string, call network.Request, lines []string) {
	if u.life.Err() != nil {
		return
	}
	lines = text.Few(lines, maxProblems)
	if r := route.Of(call.Latest().Rule); r != nil {
		lines = append(lines, "taken by "+r.Origin())
	}
	message := "openapi: " + headline
	for _, line := range lines {
		message += "\n  " + text.Clip(line, 500)
	}
	u.session.Raise(errors.New(text.Safe(message)))
}

// parseURL reads an address as Chrome gives it, which may have a stray percent sign in its path.
func parseURL(address string) *url.URL {
	address, _, _ = strings.Cut(address, "#")
	address, query, _ := strings.Cut(address, "?")
	_, address, _ = strings.Cut(address, "://")
	host, path, _ := strings.Cut(address, "/")
	segments := splitPath(path)
	u := &url.URL{Host: host[strings.LastIndex(host, "@")+1:], Path: "/" + strings.Join(segments, "/"), RawQuery: query}
	for _, segment := range segments {
		u.RawPath += "/" + url.PathEscape(segment)
	}
	return u
}

// nearest says what the description has in place of an unknown operation, and how to excuse it.
func (a *API) nearest(x exchange, d destination) (lines []string) {
	closest := slices.MaxFunc(a.operations, func(first, second *operation) int {
		return int(1000 * (likeness(first, x) - likeness(second, x)))
	})
	if len(d.others) > 0 {
		lines = append(lines, "that path has only "+d.allowed())
	} else if likeness(closest, x) > 0.6 {
		lines = append(lines, "the nearest is "+closest.String())
	}
	return append(lines, fmt.Sprintf("if it is deliberate, call Excuse(b, %s) first", quote(x.method+" "+x.url.Path)))
}

func likeness(op *operation, x exchange) float64 {
	score := text.Overlap(placeholder.ReplaceAllString(op.path, ""), x.url.Path) + float64(len(op.path))/500
	if op.method == x.method {
		score += 0.1
	}
	return score
}
