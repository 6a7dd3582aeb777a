package biloba

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/route"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/testrunner"
	"github.com/onsi/biloba/internal/view"
)

// Route takes charge of the requests whose URL matches, in a tab with its frames, workers and
// popups, until Remove or the next Prepare. Of several that match, the latest wins.
type Route struct {
	b     *Biloba
	route route.Route
	// onRemove, if set, is called when the route is removed.
	onRemove func()
}

// Route hands matching requests to a handler, which needs no listener: the app's own mux, one of
// ghttp's, a file server. Flush streams to the page. A panic or failed assertion in the handler
// fails the spec. The url is a matcher, or a whole URL, or a path that begins with a slash.
func (b *Biloba) Route(url any, handler http.Handler) *Route {
	b.t().Helper()
	if handler == nil {
		b.refuse("Route", errors.New("the handler is nil"))
		return &Route{b: b}
	}
	return b.answerWith("Route", url, handler)
}

// PassOn is a handler that gives the request to the matching route that was added before this one, or
// else to the network. A route's handler can call it, also after reading or changing the request, or
// with a ResponseWriter of its own. If the request then fails, it panics with http.ErrAbortHandler.
var PassOn http.Handler = route.PassOn{}

// StubResponse is a fixed answer. Status defaults to 200, and Content-Type to a guess from the body.
type StubResponse struct {
	Status  int
	Body    string
	Headers map[string]string
}

// StubRequest answers matching requests with a fixed response.
func (b *Biloba) StubRequest(url any, response StubResponse) *Route {
	b.t().Helper()
	status, header := cmp.Or(response.Status, http.StatusOK), http.Header{}
	if err := checkStatus(status); err != nil {
		b.refuse("StubRequest", err)
		return &Route{b: b}
	}
	if body := strings.TrimSpace(response.Body); body != "" && strings.Contains("{[", body[:1]) && json.Valid([]byte(body)) {
		header.Set("Content-Type", "application/json")
	}
	for name, value := range response.Headers {
		header.Set(name, value)
	}
	return b.answerWith("StubRequest", url, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		for name := range header {
			w.Header().Set(name, header.Get(name))
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, response.Body)
	}))
}

func checkStatus(status int) error {
	if status < 200 || status > 999 {
		return fmt.Errorf("the status must be from 200 to 999, not %d", status)
	}
	return nil
}

// AbortRequest fails matching requests as a broken network would.
func (b *Biloba) AbortRequest(url any) *Route {
	b.t().Helper()
	return b.answerWith("AbortRequest", url, http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }))
}

func (b *Biloba) answerWith(name string, url any, handler http.Handler) *Route {
	b.t().Helper()
	return b.addRoute(name, url, route.Handle(handler))
}

func (b *Biloba) addRoute(name string, url any, serve route.Server) *Route {
	b.t().Helper()
	matcher, err := match.URL(url)
	if err != nil {
		b.refuse(name, err)
		return &Route{b: b}
	}
	r := &Route{b: b, route: route.Route{Name: name, URL: matcher, Page: b.page(), Serve: serve, Raise: b.session().Raise, Test: testrunner.PlainName(b.t())}}
	b.do(step.OnPage(name, func(ctx context.Context, _ *engine.Page) error { return r.route.Add(ctx) }, url))
	return r
}

// Count is how many requests the route has taken. Preflights do not count.
func (r *Route) Count() int { return r.route.Count() }

// Times ends the route once Count has reached n. Later requests go where they would without it.
func (r *Route) Times(n int) *Route {
	r.b.t().Helper()
	if n < 1 {
		r.b.refuse("Times", fmt.Errorf("the number of requests must be at least 1, not %d", n))
		return r
	}
	r.route.Limit(n)
	return r
}

// Remove ends the route.
func (r *Route) Remove() {
	r.route.Remove()
	if r.onRemove != nil {
		r.onRemove()
	}
}

// GomegaString describes the route in Gomega's failure messages.
func (r *Route) GomegaString() string { return r.route.String() }

// RequestModifier is a Route that alters requests on their way to the network.
type RequestModifier struct {
	*Route
	changes route.Changes
}

// ModifyRequest alters matching requests. The page does not see the changes.
func (b *Biloba) ModifyRequest(url any) *RequestModifier {
	b.t().Helper()
	m := &RequestModifier{}
	m.Route = b.addRoute("ModifyRequest", url, route.ModifyRequest(&m.changes))
	return m
}

// WithURL sends the request elsewhere. A relative URL resolves against the request's own.
func (m *RequestModifier) WithURL(url string) *RequestModifier {
	m.changes.Update(func(c *intercept.Changes) { c.URL = url })
	return m
}

// WithMethod replaces the request's method.
func (m *RequestModifier) WithMethod(method string) *RequestModifier {
	m.changes.Update(func(c *intercept.Changes) { c.Method = strings.ToUpper(method) })
	return m
}

// WithHeader sets one header of the request.
func (m *RequestModifier) WithHeader(name, value string) *RequestModifier {
	m.changes.SetHeader(name, value)
	return m
}

// WithBody replaces the request's body with a string, a []byte, or any other value as JSON.
func (m *RequestModifier) WithBody(body any) *RequestModifier {
	m.b.t().Helper()
	m.b.setBody(&m.changes, body)
	return m
}

// ResponseModifier is a Route that alters responses on their way to the page.
type ResponseModifier struct {
	*Route
	changes route.Changes
}

// ModifyResponse alters the responses to matching requests. Redirects pass, and the final response is altered.
func (b *Biloba) ModifyResponse(url any) *ResponseModifier {
	b.t().Helper()
	m := &ResponseModifier{}
	m.Route = b.addRoute("ModifyResponse", url, route.ModifyResponse(&m.changes))
	return m
}

// WithStatus replaces the response's status.
func (m *ResponseModifier) WithStatus(status int) *ResponseModifier {
	m.b.t().Helper()
	if err := checkStatus(status); err != nil {
		m.b.refuse("WithStatus", err)
		return m
	}
	m.changes.Update(func(c *intercept.Changes) { c.Status = status })
	return m
}

// WithHeader sets one header of the response.
func (m *ResponseModifier) WithHeader(name, value string) *ResponseModifier {
	m.changes.SetHeader(name, value)
	return m
}

// WithBody replaces the response's body with a string, a []byte, or any other value as JSON.
func (m *ResponseModifier) WithBody(body any) *ResponseModifier {
	m.b.t().Helper()
	m.b.setBody(&m.changes, body)
	return m
}

// Using calls edit on each response, like the ModifyResponse of an httputil.ReverseProxy. The body is
// decoded, and its length is put right afterwards. Changes apply in the order of the calls that made
// them. An error, a panic or a failed assertion in edit fails the spec.
func (m *ResponseModifier) Using(edit func(*http.Response) error) *ResponseModifier {
	m.b.t().Helper()
	if edit == nil {
		m.b.refuse("Using", errors.New("the function is nil"))
		return m
	}
	m.changes.Use(edit)
	return m
}

func (b *Biloba) setBody(changes *route.Changes, body any) {
	b.t().Helper()
	data, err := jsvalue.Bytes(body)
	if err != nil {
		b.refuse("WithBody", err)
		return
	}
	changes.Update(func(c *intercept.Changes) { c.Body = &data })
}

// ResponseHold is a Route that keeps responses from the page.
type ResponseHold struct {
	*Route
	// arrived is closed when the first response is held.
	arrived chan struct{}
	release func()
	// expired is set if the hold was released only because its spec ended.
	expired atomic.Bool
}

// HoldResponse lets matching requests reach the server, and holds their final responses until Release.
// In an Ordered container the end of the spec releases them too, unless the hold is from a BeforeAll.
func (b *Biloba) HoldResponse(url any) *ResponseHold {
	b.t().Helper()
	arrived, released := make(chan struct{}), make(chan struct{})
	h := &ResponseHold{arrived: arrived, release: sync.OnceFunc(func() { close(released) })}
	h.Route = b.addRoute("HoldResponse", url, route.Hold(sync.OnceFunc(func() { close(arrived) }), released))
	h.onRemove = h.release
	if _, ordered := ginkgohook.OrderedContainer(); ordered { // Elsewhere Prepare follows, and the page need not get the responses.
		b.session().UndoAfterSpec(func(context.Context) {
			select {
			case <-released:
			default:
				h.expired.Store(true)
				h.release()
			}
		})
	}
	return h
}

// Await blocks until a response is being held. It has the command timeout, or the view's.
func (h *ResponseHold) Await() {
	h.b.t().Helper()
	h.b.do(step.OnView("Await", func(ctx context.Context, v view.View) (any, error) {
		if h.expired.Load() {
			return nil, fmt.Errorf("%s was released when the spec that made it ended. To hold responses across specs, make it in a BeforeAll", h.GomegaString())
		}
		limit := v.CommandTimeout
		if v.Timeout > 0 {
			limit = v.Timeout
		}
		select {
		case <-h.arrived:
			return nil, nil
		case <-ginkgohook.NodeContext().Done():
			return nil, context.Cause(ctx)
		case <-v.Page().Life().Done():
			return nil, v.Page().Err()
		case <-time.After(limit):
			return nil, fmt.Errorf("no response arrived for %s within %s.\n%s", h.GomegaString(), limit, nearestRequests(v.Page(), match.Describe(h.route.URL), nil))
		}
	}))
}

// Release delivers the responses that are held, and lets later ones pass.
func (h *ResponseHold) Release() { h.release() }
