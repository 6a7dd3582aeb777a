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
	"sync/atomic"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/text"
)

// Server answers one request that a route has taken.
type Server func(*Route, *intercept.Exchange) error

// Route is an intercept.Rule that takes the requests whose URL matches.
type Route struct {
	// Name is the public method that made the route.
	Name  string
	URL   types.GomegaMatcher
	Page  *engine.Page
	Serve Server
	// Raise fails the spec, from any goroutine.
	Raise func(error)

	count atomic.Int64
}

// Add puts the route in force, ahead of the page's earlier ones.
func (r *Route) Add(ctx context.Context) error { return r.Page.Routes().Add(ctx, rule{r}) }

// Remove ends the route. Requests that it is serving are finished.
func (r *Route) Remove() {
	if r.Page != nil {
		r.Page.Routes().Remove(rule{r})
	}
}

// Count is how many requests the route has taken, apart from preflights and the later hops of redirects.
func (r *Route) Count() int { return int(r.count.Load()) }

// String shows the call that made the route.
func (r *Route) String() string {
	return text.Safe(fmt.Sprintf("%s(%s)", r.Name, match.Describe(r.URL)))
}

// rule is a Route as an intercept.Rule. It recovers from panics in the user's matcher and handler.
type rule struct{ *Route }

func (r rule) Wants(url string) bool {
	defer func() { r.reportPanic(context.Background(), url, recover()) }()
	return match.AcceptsLocked(r.URL, url)
}

func (r rule) Serve(x *intercept.Exchange) {
	defer func() { r.reportPanic(x.Context(), x.Method+" "+x.URL, recover()) }()
	if !x.IsPreflight() && !x.Redirected {
		r.count.Add(1)
	}
	if err := r.Route.Serve(r.Route, x); err != nil {
		r.Raise(fmt.Errorf("%s could not answer %s %s: %w", r.Name, x.Method, text.Clip(x.URL, 300), err))
	}
}

// Handle answers with a handler. It allows every preflight itself, so that a stub on another origin works.
func Handle(handler http.Handler) Server {
	return func(r *Route, x *intercept.Exchange) error {
		if x.IsPreflight() {
			x.AllowPreflight()
			return nil
		}
		return x.ServeWith(handler, func(panicked any) { r.reportPanic(x.Context(), x.Method+" "+x.URL, panicked) })
	}
}

// reportPanic turns a panic in the user's code, if there was one, into a failure of the spec.
func (r *Route) reportPanic(ctx context.Context, request string, panicked any) {
	if panicked == nil || ginkgohook.IsReportedFailure(panicked) {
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
