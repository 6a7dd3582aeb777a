package route

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"

	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/text"
)

// Changes are what a route alters. A spec adds to them one call at a time, while the route is
// already in force.
type Changes struct {
	mu      sync.Mutex
	changes intercept.Changes
	// edits come before changes. They are the functions from Use, and the changes made before each.
	edits []func(*http.Response) error
}

// Update edits the changes.
func (c *Changes) Update(edit func(*intercept.Changes)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	edit(&c.changes)
}

// SetHeader sets one header. It copies the others, since a request under way may be reading them.
func (c *Changes) SetHeader(name, value string) {
	c.Update(func(c *intercept.Changes) {
		if c.Header = c.Header.Clone(); c.Header == nil {
			c.Header = http.Header{}
		}
		c.Header.Set(name, value)
	})
}

// Use adds a function that edits a response, after the changes so far.
func (c *Changes) Use(edit func(*http.Response) error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.edits, c.changes = append(c.edits, c.changes.Apply, edit), intercept.Changes{}
}

func (c *Changes) get() (intercept.Changes, []func(*http.Response) error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.changes, slices.Clone(c.edits)
}

// ModifyRequest sends each request on with the changes. A preflight only follows a changed URL.
func ModifyRequest(c *Changes) Server {
	return Server{func(_ *Route, x *intercept.Exchange) error {
		changes, _ := c.get()
		if changes.URL != "" {
			changes.URL = resolveAgainst(x.URL, changes.URL)
		}
		if x.IsPreflight() {
			changes = intercept.Changes{URL: changes.URL}
		}
		return x.Continue(changes)
	}, func(r *Route, w http.ResponseWriter, request *http.Request) {
		changes, _ := c.get()
		visit := intercept.VisitOf(request.Context())
		request = visit.Outgoing(request)
		if err := changes.ApplyToRequest(request); err != nil {
			r.Raise(fmt.Errorf("%s could not answer %s: %w", r.Name, text.Clip(visit.String(), 300), err))
			panic(http.ErrAbortHandler)
		}
		visit.Relay(w, request, nil)
	}}
}

func resolveAgainst(base, reference string) string {
	if parsed, err := url.Parse(base); err == nil {
		if resolved, err := parsed.Parse(reference); err == nil {
			return resolved.String()
		}
	}
	return reference
}

// ModifyResponse delivers each final response with the changes.
func ModifyResponse(c *Changes) Server {
	inChrome := onResponse(func(_ context.Context, r *intercept.Response) error {
		changes, _ := c.get()
		return r.Deliver(changes)
	})
	return Server{func(r *Route, x *intercept.Exchange) error {
		if _, edits := c.get(); len(edits) > 0 && !x.IsPreflight() { // Chrome can neither hand over nor take a stream.
			return r.serveLink(x)
		}
		return inChrome(r, x)
	}, func(r *Route, w http.ResponseWriter, request *http.Request) {
		visit := intercept.VisitOf(request.Context())
		visit.Relay(w, visit.Outgoing(request), func(response *http.Response) error {
			changes, edits := c.get()
			err := intercept.Edit(response, append(edits, changes.Apply))
			if err != nil && request.Context().Err() == nil {
				r.Raise(fmt.Errorf("%s.Using failed on %s: %w", r, text.Clip(visit.String(), 300), err))
			}
			return err
		})
	}}
}

// Hold calls arrived for each final response, and delivers it once released is closed.
func Hold(arrived func(), released <-chan struct{}) Server {
	hold := func(ctx context.Context) error {
		arrived()
		select {
		case <-released:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return Server{onResponse(func(ctx context.Context, r *intercept.Response) error {
		if hold(ctx) == nil {
			return r.Deliver(intercept.Changes{})
		}
		return nil
	}), func(_ *Route, w http.ResponseWriter, request *http.Request) {
		visit := intercept.VisitOf(request.Context())
		visit.Relay(w, visit.Outgoing(request), func(*http.Response) error { return hold(request.Context()) })
	}}
}

// onResponse lets each request reach the server, and hands its final response to handle.
func onResponse(handle func(context.Context, *intercept.Response) error) func(*Route, *intercept.Exchange) error {
	return func(_ *Route, x *intercept.Exchange) error {
		if x.IsPreflight() {
			return x.Continue(intercept.Changes{})
		}
		if response := x.AwaitResponse(); response != nil {
			return handle(x.Context(), response)
		}
		return nil
	}
}
