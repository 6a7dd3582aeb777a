// Package route has the network rules that a spec can add to a tab: answering with a handler,
// altering a request or its response, and holding a response back.
package route

import (
	"context"
	"fmt"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/text"
)

// Server answers the requests that a route has taken.
type Server struct {
	// paused gets a request that Chrome holds.
	paused func(*Route, *intercept.Exchange) error
	// served gets one that a handler has passed on, one of an HTTP client, and any that paused gives to serveLink.
	served func(*Route, http.ResponseWriter, *http.Request)
}

// Route is an intercept.Rule that takes the requests whose URL matches.
type Route struct {
	// Name is the public method that made the route.
	Name  string
	URL   types.GomegaMatcher
	Page  *engine.Page
	Serve Server
	// Raise fails the spec, from any goroutine.
	Raise func(error)
	// Test is the name of the ordinary Go test that made the route, if one did.
	Test string

	// line is where the spec made the route, or nil.
	line *ginkgohook.Line
	// before has the rules to which PassOn can give a request.
	before []intercept.Rule

	mu sync.Mutex
	// limit is 0 unless the route ends when count has reached it.
	count, limit int
}

// Add puts the route in force, ahead of the page's earlier ones.
func (r *Route) Add(ctx context.Context) error {
	r.line, r.before = ginkgohook.Here().Line, r.Page.Routes().Rules()
	return r.Page.Routes().Add(ctx, rule{r})
}

// Remove ends the route. Requests that it is serving are finished.
func (r *Route) Remove() {
	if r.Page != nil {
		r.Page.Routes().Remove(rule{r})
	}
}

// Count is how many requests the route has taken, apart from preflights and the later hops of redirects.
func (r *Route) Count() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.count
}

// Limit ends the route once it has taken n requests in all.
func (r *Route) Limit(n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.limit = n; r.count >= n {
		r.Remove()
	}
}

// String shows the call that made the route.
func (r *Route) String() string {
	return text.Safe(fmt.Sprintf("%s(%s)", r.Name, match.Describe(r.URL)))
}

// Origin shows the call that made the route, and its line.
func (r *Route) Origin() string {
	if r.line == nil {
		return r.String()
	}
	return fmt.Sprintf("%s at %s:%d", r, r.line.File, r.line.Number)
}

// Of gives the route that a request's Rule is, or nil.
func Of(taken any) *Route {
	r, _ := taken.(rule)
	return r.Route
}

// rule is a Route as an intercept.Rule. It recovers from panics in the user's matcher and handler.
type rule struct{ *Route }

func (r rule) Wants(url string) bool {
	defer func() { r.reportPanic(context.Background(), url, recover()) }()
	return match.AcceptsLocked(r.URL, url)
}

func (r rule) Role() intercept.Role {
	switch r.Name {
	case "Route":
		return intercept.Handles
	case "ModifyRequest", "ModifyResponse", "HoldResponse":
		return intercept.Alters
	}
	return intercept.Stubs
}

func (r rule) Before() []intercept.Rule { return r.before }

func (r rule) Take() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.limit > 0 && r.count >= r.limit {
		return false
	}
	if r.count++; r.count == r.limit {
		r.Remove()
	}
	return true
}

func (r rule) Serve(x *intercept.Exchange) {
	defer func() { r.reportPanic(x.Context(), x.Method+" "+x.URL, recover()) }()
	serve := r.Route.Serve.paused
	if !x.IsPreflight() && !x.Redirected && !r.Take() { // Another request has just had the route's last turn.
		serve = passOnPaused
	} else if !x.IsPreflight() {
		x.NoteTakenBy(r)
	}
	if err := serve(r.Route, x); err != nil {
		r.Raise(fmt.Errorf("%s could not answer %s %s: %w", r.Name, x.Method, text.Clip(x.URL, 300), err))
	}
}

// reported takes the place of a panic that has failed the spec, on its way through the routes that passed the request on.
type reported struct{}

func (r rule) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	defer func() {
		if panicked := recover(); panicked == http.ErrAbortHandler { //nolint:errorlint // As net/http compares it.
			panic(panicked)
		} else if panicked != nil {
			r.reportPanic(request.Context(), intercept.VisitOf(request.Context()).String(), panicked)
			panic(reported{})
		}
	}()
	if x := intercept.ExchangeOf(request.Context()); x != nil && !x.IsPreflight() {
		x.NoteTakenBy(r)
	}
	r.Route.Serve.served(r.Route, w, request)
}

// serveLink answers a request that Chrome holds with the route's served function.
func (r *Route) serveLink(x *intercept.Exchange) error {
	return x.ServeLink(rule{r}, func(panicked any) { r.reportPanic(x.Context(), x.Method+" "+x.URL, panicked) })
}

// Handle answers with a handler. It allows every preflight itself, so that a stub on another origin works.
func Handle(handler http.Handler) Server {
	served := func(_ *Route, w http.ResponseWriter, request *http.Request) { handler.ServeHTTP(w, request) }
	if _, passes := handler.(PassOn); passes {
		return Server{passOnPaused, served}
	}
	return Server{func(r *Route, x *intercept.Exchange) error {
		if x.IsPreflight() {
			x.NotePreflight()
			x.AllowPreflight()
			return nil
		}
		return r.serveLink(x)
	}, served}
}

// PassOn is a handler that gives the request to the route before, or else to the network.
type PassOn struct{}

func (PassOn) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if visit := intercept.VisitOf(r.Context()); visit != nil {
		visit.PassOn(w, r)
		return
	}
	http.Error(w, "biloba.PassOn was used outside a route: it needs the request that a handler of Route got, or one whose context derives from that request's",
		http.StatusInternalServerError)
}

func passOnPaused(r *Route, x *intercept.Exchange) error { return x.PassOn(r.before) }

// reportPanic turns a panic in the user's code, if there was one, into a failure of the spec.
func (r *Route) reportPanic(ctx context.Context, request string, panicked any) {
	if panicked == nil || panicked == (reported{}) || ginkgohook.IsReportedFailure(panicked) {
		return
	}
	if ctx.Err() != nil && !slices.Contains(r.Page.Routes().Rules(), intercept.Rule(rule{r})) {
		return // The route and its request are over, so the running spec may be a later one.
	}
	r.Raise(fmt.Errorf("the handler of %s panicked on %s: %v\n%s", r, text.Clip(request, 300), panicked, userFrames(debug.Stack())))
}

// userFrames keeps the part of a panic's stack that lies between the panic and Biloba. Each frame is
// two lines: the function, and its file.
func userFrames(stack []byte) string {
	lines := strings.Split(string(stack), "\n")
	start := 0
	for i, line := range lines {
		if strings.HasPrefix(line, "panic(") {
			start = i + 2
		}
	}
	end := start
	for end < len(lines) && !ginkgohook.IsOwnFunction(lines[end]) {
		end++
	}
	return text.Indent(strings.Join(lines[start:end], "\n"), "  ")
}
