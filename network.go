package biloba

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"

	ginkgotypes "github.com/onsi/ginkgo/v2/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// Route takes charge of the requests whose URL matches, in a tab with its frames, workers and
// popups, until Remove or the next Prepare. Of several that match, the latest wins.
type Route struct {
	b    *Biloba
	page *engine.Page
	// name is the method that made the route.
	name  string
	url   any
	count atomic.Int64
	serve func(*engine.Exchange) error
	// removed, if set, is told when the route ends.
	removed func()
}

// Route hands matching requests to a handler, which needs no listener: the app's own mux, one of
// ghttp's, a file server. Flush streams to the page. A panic or failed assertion in the handler
// fails the spec. The url is a matcher, or a whole URL, or a path that begins with a slash.
func (b *Biloba) Route(url any, handler http.Handler) *Route {
	b.t().Helper()
	if handler == nil {
		b.refuse("Route", errors.New("the handler is nil"))
		return &Route{}
	}
	return b.answerWith("Route", url, handler)
}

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
		return &Route{}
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
	r := &Route{}
	b.addRoute(r, name, url, func(x *engine.Exchange) error {
		if x.IsPreflight() {
			x.AllowPreflight()
			return nil
		}
		return x.ServeWith(handler, func(panicked any) { r.reportServing(x, panicked) })
	})
	return r
}

func (b *Biloba) addRoute(r *Route, name string, url any, serve func(*engine.Exchange) error) {
	b.t().Helper()
	pattern, err := urlPattern(url)
	if err != nil {
		b.refuse(name, err)
		return
	}
	r.b, r.page, r.name, r.url, r.serve = b, b.page(), name, pattern, serve
	b.do(tabAction(name, func(ctx context.Context, p *engine.Page) error { return p.AddRule(ctx, rule{r}) }, url), nil)
}

// Count is how many requests the route has taken. Preflights do not count.
func (r *Route) Count() int { return int(r.count.Load()) }

// Remove ends the route.
func (r *Route) Remove() {
	if r.page != nil {
		r.page.RemoveRule(rule{r})
	}
	if r.removed != nil {
		r.removed()
	}
}

// GomegaString describes the route in Gomega's failure messages.
func (r *Route) GomegaString() string {
	return text.Safe(fmt.Sprintf("%s(%s)", r.name, describeExpected(r.url)))
}

// rule keeps the engine's methods out of Route's.
type rule struct{ r *Route }

func (u rule) Wants(url string) bool {
	defer func() { u.r.report(context.Background(), url, recover()) }()
	return acceptsInTurn(u.r.url, url)
}

func (u rule) Serve(x *engine.Exchange) {
	defer func() { u.r.reportServing(x, recover()) }()
	if !x.IsPreflight() && !x.Redirected {
		u.r.count.Add(1)
	}
	if err := u.r.serve(x); err != nil {
		u.r.b.client().alarms.raise(fmt.Errorf("%s could not answer %s %s: %w", u.r.name, x.Method, text.Clip(x.URL, 300), err))
	}
}

func (r *Route) reportServing(x *engine.Exchange, panicked any) {
	r.report(x.Context(), x.Method+" "+x.URL, panicked)
}

// report turns a panic in the user's code, if there was one, into a failure of the spec that made the route.
func (r *Route) report(ctx context.Context, request string, panicked any) {
	if _, recorded := panicked.(ginkgotypes.GinkgoError); panicked == nil || recorded {
		return // Ginkgo's Fail panics once it has the failure.
	}
	if ctx.Err() != nil && !slices.Contains(r.page.Rules(), engine.Rule(rule{r})) {
		return
	}
	r.b.client().alarms.raise(fmt.Errorf("the handler of %s panicked on %s: %v\n%s", r.GomegaString(), text.Clip(request, 300), panicked, userFrames(debug.Stack())))
}

// userFrames keeps the part of a panic's stack that lies between the panic and Biloba.
func userFrames(stack []byte) string {
	lines := strings.Split(string(stack), "\n")
	start := 0
	for i, line := range lines {
		if strings.HasPrefix(line, "panic(") {
			start = i + 2
		}
	}
	end := start
	for end < len(lines) && !strings.HasPrefix(lines[end], "github.com/onsi/biloba/internal/") && !strings.HasPrefix(lines[end], "github.com/onsi/biloba.") {
		end++
	}
	return text.Indent(strings.Join(lines[start:end], "\n"), "  ")
}
