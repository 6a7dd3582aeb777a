package biloba

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/onsi/gomega"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

// Request is a request as it stood when it was listed. Each hop of a redirect is one of its own.
type Request struct {
	Method  string
	URL     string
	Headers http.Header
	// Body is empty if it is past the cap of 20 MB. WithBody then fails, with that reason.
	Body string
	// Status is 0 until the response has begun.
	Status          int
	ResponseHeaders http.Header
	// Failure is Chrome's error, such as net::ERR_CONNECTION_REFUSED.
	Failure string
	Started time.Time
	// Duration is 0 while the request is in flight.
	Duration time.Duration
}

// GomegaString describes the request in Gomega's failure messages.
func (r *Request) GomegaString() string {
	if r == nil {
		return "no request"
	}
	outcome := "pending"
	if r.Status != 0 {
		outcome = fmt.Sprint(r.Status)
	} else if r.Failure != "" {
		outcome = r.Failure
	}
	line := fmt.Sprintf("%s %s (%s)", r.Method, text.Clip(r.URL, 200), outcome)
	if r.Body != "" {
		line += fmt.Sprintf(" with the body %q", text.Clip(r.Body, 200))
	} else if source, listed := r.source(); listed {
		line += lostBodyNote(source.request)
	}
	return text.Safe(line)
}

func lostBodyNote(r network.Request) string {
	if r.BodyErr == nil {
		return ""
	}
	return " with a body that is not known: " + r.BodyErr.Error()
}

// Requests is a list of requests, oldest first.
type Requests []*Request

// RequestFilter picks requests.
type RequestFilter func(*Request) bool

// Find gives the first request that the filter accepts, or nil.
func (r Requests) Find(filter RequestFilter) *Request { return lists.Find(r, filter) }

// Filter gives the requests that the filter accepts.
func (r Requests) Filter(filter RequestFilter) Requests { return lists.Filter(r, filter) }

func newRequest(r network.Request) *Request {
	request := &Request{r.Method, r.URL, r.Header(), string(r.Body), r.Status, r.ResponseHeader(), r.Failure, r.Started, 0}
	if !r.Pending() {
		request.Duration = max(r.Ended.Sub(r.Started), 1)
	}
	return request
}

func requestsOf(v view.View) Requests {
	requests, b := Requests{}, bilobaOf(v)
	for _, r := range v.Page().Network().Requests() {
		request := newRequest(r)
		request.setSource(requestSource{b, r})
		requests = append(requests, request)
	}
	return requests
}

// AllRequests lists the latest 1,000 requests of the tab in this spec, with those of its frames,
// workers and popups.
func (b *Biloba) AllRequests() Requests {
	b.t().Helper()
	return jsvalue.As[Requests](b.do(step.OnView("AllRequests", func(ctx context.Context, v view.View) (any, error) {
		err := v.Page().CatchUp(ctx)
		return requestsOf(v), err
	})))
}

// RequestMatcher matches a tab that has made a certain request. Its methods give narrower copies.
type RequestMatcher struct {
	gomegaMatcher
	b    *Biloba
	want wantedRequest
}

type wantedRequest struct{ url, method, status, body any }

// HaveMadeRequest matches a tab that has made a request to the url, which is as for Route.
func (b *Biloba) HaveMadeRequest(url any) *RequestMatcher {
	b.t().Helper()
	pattern, err := match.URL(url)
	if err != nil {
		return &RequestMatcher{gomegaMatcher: b.refuseMatcher("HaveMadeRequest", err)}
	}
	return (&RequestMatcher{b: b}).narrowed(func(w *wantedRequest) { w.url = pattern })
}

// GomegaString names the matcher when another one lists it.
func (m *RequestMatcher) GomegaString() string {
	return "HaveMadeRequest " + match.Describe(m.want.url)
}

// WithMethod requires a method.
func (m *RequestMatcher) WithMethod(method any) *RequestMatcher {
	if name, ok := method.(string); ok {
		method = strings.ToUpper(name)
	}
	return m.narrowed(func(w *wantedRequest) { w.method = method })
}

// WithStatus requires a response with that status.
func (m *RequestMatcher) WithStatus(status any) *RequestMatcher {
	return m.narrowed(func(w *wantedRequest) { w.status = status })
}

// WithBody requires a request body. A matcher gets it as a string, and any value but a string or
// a []byte is compared as JSON.
func (m *RequestMatcher) WithBody(body any) *RequestMatcher {
	if _, isMatcher := body.(types.GomegaMatcher); !isMatcher && body != nil && m.b != nil && !match.IsText(reflect.ValueOf(body)) {
		m.b.t().Helper()
		encoded, err := json.Marshal(body)
		if err != nil {
			return &RequestMatcher{gomegaMatcher: m.b.refuseMatcher("WithBody", err)}
		}
		body = gomega.MatchJSON(string(encoded))
	}
	return m.narrowed(func(w *wantedRequest) { w.body = body })
}

func (m *RequestMatcher) narrowed(change func(*wantedRequest)) *RequestMatcher {
	if m.b == nil { // An earlier call was refused.
		return m
	}
	want := m.want
	change(&want)
	return &RequestMatcher{b: m.b, want: want, gomegaMatcher: step.Is(aTab, step.OnView("HaveMadeRequest", func(ctx context.Context, v view.View) (any, error) {
		if err := v.Page().CatchUp(ctx); err != nil {
			return nil, err
		}
		return want.isAmong(v.Page().Network().Requests())
	}), "have made "+want.String()).WithDetail(func(v view.View) string {
		return nearestRequests(v.Page(), match.Describe(want.url), want.misses)
	})}
}

// isAmong reports whether one of the requests is as wanted. It is an error if that turns on a body
// that is not known. A poll goes on, since a later request may settle it.
func (w wantedRequest) isAmong(requests []network.Request) (found bool, err error) {
	if err := match.Misuse(w.url, w.method, w.status, w.body); err != nil {
		return false, err
	}
	butForBody := w
	butForBody.body = nil
	for _, r := range requests {
		switch {
		case butForBody.misses(r) > 0:
		case w.misses(r) == 0:
			return true, errors.Join(match.Keep(w.url, r.URL), match.Keep(w.method, r.Method), match.Keep(w.status, r.Status), match.Keep(w.body, string(r.Body)))
		case r.BodyErr != nil:
			err = explain.NotYet(fmt.Errorf("the body of %s cannot be matched: %w", newRequest(r).GomegaString(), r.BodyErr))
		}
	}
	return false, err
}

// misses weighs how far a request is from what is wanted. The URL counts most.
func (w wantedRequest) misses(r network.Request) (weight int) {
	if w.body != nil && (r.BodyErr != nil || !match.AcceptsLocked(match.Probing(w.body), string(r.Body))) {
		weight++
	}
	for _, part := range []struct {
		want, got any
		weight    int
	}{{w.url, r.URL, 4}, {w.method, r.Method, 1}, {w.status, r.Status, 1}} {
		if part.want != nil && !match.AcceptsLocked(match.Probing(part.want), part.got) {
			weight += part.weight
		}
	}
	return weight
}

func (w wantedRequest) String() string {
	description := "a request to " + match.Describe(w.url)
	for _, part := range []struct {
		name string
		want any
	}{{"method", w.method}, {"status", w.status}, {"body", w.body}} {
		if part.want != nil {
			description += fmt.Sprintf(", with the %s %s", part.name, match.Describe(part.want))
		}
	}
	return description
}

// nearestRequests lists the requests that are nearest to a wanted one: first by misses, if it is
// given, and then by how like the text wanted their URL is.
func nearestRequests(p *engine.Page, wanted string, misses func(network.Request) int) string {
	requests := p.Network().Requests()
	if len(requests) == 0 {
		return "The tab has made no requests."
	}
	lines, distance := make([]string, len(requests)), map[string]float64{}
	for i, r := range requests {
		lines[i] = newRequest(r).GomegaString() + lostBodyNote(r)
		distance[lines[i]] = 1 - text.Overlap(wanted, r.URL)
		if misses != nil {
			distance[lines[i]] += float64(misses(r))
		}
	}
	slices.SortStableFunc(lines, func(x, y string) int { return cmp.Compare(distance[x], distance[y]) })
	message := "The nearest requests are:\n  " + strings.Join(text.Few(lines, 5), "\n  ")
	if dropped := p.Network().RequestsDropped(); dropped > 0 {
		message += fmt.Sprintf("\nThe %d oldest requests were dropped from the log.", dropped)
	}
	return message
}

// WebSocketMessage is one message to or from a server.
type WebSocketMessage struct {
	URL string
	// Sent is true for a message from the page.
	Sent bool
	// Data is the text, or the bytes if Binary is set, up to 256 KiB.
	Data   string
	Binary bool
	Time   time.Time
}

// GomegaString describes the message in Gomega's failure messages.
func (m WebSocketMessage) GomegaString() string {
	direction := "received from"
	if m.Sent {
		direction = "sent to"
	}
	return text.Safe(fmt.Sprintf("%q %s %s", text.Clip(m.Data, 200), direction, text.Clip(m.URL, 200)))
}

// AllWebSocketMessages lists the latest 1,000 messages on the tab's WebSockets in this spec.
func (b *Biloba) AllWebSocketMessages() []WebSocketMessage {
	messages := []WebSocketMessage{}
	for _, m := range b.page().Network().SocketMessages() {
		messages = append(messages, WebSocketMessage{m.URL, m.Sent, m.Data, m.Binary, m.Time})
	}
	return messages
}

// IgnorePending has BeSettled and BeNetworkIdle leave out the requests to the url, which is as for
// Route, until the next Prepare. It is for those that stay open, such as long polls.
func (b *Biloba) IgnorePending(url any) {
	b.t().Helper()
	pattern, err := match.URL(url)
	if err != nil {
		b.refuse("IgnorePending", err)
		return
	}
	b.do(step.OnPage("IgnorePending", func(_ context.Context, p *engine.Page) error {
		p.Network().Ignore(func(url string) bool { return match.AcceptsLocked(pattern, url) })
		return p.Err()
	}, url))
}
