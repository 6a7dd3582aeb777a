package applog

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Origin is what a record's context says about the request that was being served.
type Origin struct {
	// Method, URL and Began are set for a request that a route serves. ID is Chrome's, if it has given one.
	Method, URL, ID string
	Began           time.Time
	// Lasting marks an open socket or stream, which may serve several specs of an Ordered container.
	Lasting bool
	// OtherTest marks a request to a route of another ordinary Go test.
	OtherTest bool

	// port is that of an ordinary server, done tells its requests apart, and over marks one that had ended.
	port string
	done <-chan struct{}
	over bool
}

// ServerOrigin reads what net/http puts into the context of a request.
func ServerOrigin(ctx context.Context) Origin {
	address, ok := ctx.Value(http.LocalAddrContextKey).(*net.TCPAddr)
	if !ok {
		return Origin{}
	}
	return Origin{port: strconv.Itoa(address.Port), done: ctx.Done(), over: errors.Is(ctx.Err(), context.Canceled)}
}

// Request is one that a tab of the spec has made.
type Request struct {
	ID, Method, URL string
	// Answered is when the response began. It and Ended are zero until then.
	Sent, Answered, Ended time.Time
	// Stream marks a response that stays open, and GivenUp a request that the page cancelled.
	Stream, GivenUp bool

	port, path string
}

func withAddresses(requests []Request) []Request {
	for i, r := range requests {
		if u, err := url.Parse(r.URL); err == nil {
			requests[i].port, requests[i].path = u.Port(), u.Path
		}
	}
	return requests
}

// past is what is remembered of earlier specs, in order to know their records.
type past struct {
	// ports has the servers that the previous spec used, with true for one that still owed it an answer.
	ports map[string]bool
	// heard has when each of the latest requests to ordinary servers first logged. When it is full it replaces older.
	heard, older map[<-chan struct{}]time.Time
}

const maxHeard = 2000

func portsOf(requests []Request) map[string]bool {
	ports := map[string]bool{}
	for _, r := range withAddresses(requests) {
		ports[r.port] = ports[r.port] || r.Answered.IsZero() && (r.Ended.IsZero() || r.GivenUp)
	}
	return ports
}

// firstHeard gives the earliest time at which a record's request is known to have existed.
func (p *past) firstHeard(r Record) time.Time {
	done := r.Origin.done
	if done == nil {
		return cmp.Or(r.Origin.Began, r.Arrived)
	}
	first := cmp.Or(p.heard[done], p.older[done], r.Arrived)
	if p.heard == nil || len(p.heard) >= maxHeard {
		p.heard, p.older = map[<-chan struct{}]time.Time{}, p.heard
	}
	p.heard[done] = first
	return first
}

// isLeftOver reports a record whose request had ended, and is better explained by the previous spec than
// by this one: this one had not yet used the server, or only the previous one had left it with work.
func isLeftOver(r Record, requests []Request, previous map[string]bool) bool {
	owed, used := previous[r.Origin.port]
	return r.Origin.over && used && !slices.ContainsFunc(requests, func(q Request) bool {
		return q.port == r.Origin.port && !q.Sent.After(r.Arrived) && (!owed || q.GivenUp || q.waitsAt(r.Arrived))
	})
}

func (q Request) openAt(t time.Time) bool {
	return !q.Sent.After(t) && (q.Ended.IsZero() || q.Ended.After(t))
}

func (q Request) waitsAt(t time.Time) bool {
	return q.openAt(t) && (q.Answered.IsZero() || q.Answered.After(t))
}

// requestsOf gives an Entry's Requests.
func requestsOf(r Record, requests []Request) (found []int) {
	origin := r.Origin
	if origin.URL != "" {
		for i, q := range requests { // The hops of a redirect share an id, and may share a URL too.
			if origin.ID != "" && q.ID == origin.ID && q.URL == origin.URL && q.Method == origin.Method && (found == nil || q.Sent.Before(origin.Began)) {
				found = []int{i}
			}
		}
		return found
	}
	if origin.over { // Whatever is in flight now may be a later request.
		return nil
	}
	for i, q := range requests {
		if q.openAt(r.Arrived) && (origin.port == "" || q.port == origin.port) && (!q.Stream || q.waitsAt(r.Arrived)) {
			found = append(found, i)
		}
	}
	prefer := func(is func(Request) bool) {
		if some := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return !is(requests[i]) }); len(some) > 0 {
			found = some
		}
	}
	if len(found) > 1 {
		prefer(func(q Request) bool { return r.names(q.path) })
		prefer(func(q Request) bool { return q.waitsAt(r.Arrived) })
	}
	return found
}

// names reports whether the record has a path as an attribute or as a word of its message, as an access log does.
func (r Record) names(path string) bool {
	is := func(s string) bool {
		rest, found := strings.CutPrefix(s, path)
		return found && (rest == "" || rest[0] == '?')
	}
	return path != "" && (slices.ContainsFunc(r.Attrs, func(a Attr) bool { return is(a.Value) }) || slices.ContainsFunc(strings.Fields(r.Message), is))
}
