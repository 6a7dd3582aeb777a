package network

import (
	"slices"

	cdpnetwork "github.com/chromedp/cdproto/network"
)

// isCall reports a request that a script made with fetch or XMLHttpRequest.
func (r *Request) isCall() bool {
	return (r.Kind == cdpnetwork.ResourceTypeFetch || r.Kind == cdpnetwork.ResourceTypeXHR) && !r.incidental()
}

// WatchCalls has each fetch or XHR of the page handed to ended when it is over, however it ended, until
// the log is reset. Each hop of a redirect is one. ended runs with the log's lock held, so it must
// leave the request's methods, such as RequestBody and ResponseBody, to another goroutine.
func (p PageLog) WatchCalls(ended func(Request)) {
	p.log.mu.Lock()
	defer p.log.mu.Unlock()
	p.log.watchers = append(p.log.watchers, func(r *Request) {
		if r.isCall() && p.page.Owns(r.target.Page) {
			ended(r.copyFor(p.page))
		}
	})
}

// OpenCalls lists the fetches and XHRs that WatchCalls has yet to hand over, oldest first. Among them
// are those whose body the page never reads, which Chrome may never report as over.
func (p PageLog) OpenCalls() (calls []Request) {
	p.log.mu.Lock()
	defer p.log.mu.Unlock()
	for _, r := range p.log.inFlight {
		if r.isCall() && p.page.Owns(r.target.Page) {
			calls = append(calls, r.copyFor(p.page))
		}
	}
	slices.SortFunc(calls, func(a, b Request) int { return a.Started.Compare(b.Started) })
	return calls
}

// NoteRule records the rule that has taken a request. A later note replaces an earlier one.
func (l *Log) NoteRule(requestID, address string, rule any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.amendHop(requestID, address, func(r *Request) { r.Rule = rule })
}
