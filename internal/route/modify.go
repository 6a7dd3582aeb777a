package route

import (
	"context"
	"net/http"
	"net/url"
	"sync"

	"github.com/onsi/biloba/internal/engine/intercept"
)

// Changes are what a route alters. A spec adds to them one call at a time, while the route is
// already in force.
type Changes struct {
	mu      sync.Mutex
	changes intercept.Changes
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

func (c *Changes) get() intercept.Changes {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.changes
}

// ModifyRequest sends each request on with the changes. A preflight only follows a changed URL.
func ModifyRequest(c *Changes) Server {
	return func(_ *Route, x *intercept.Exchange) error {
		changes := c.get()
		if changes.URL != "" {
			changes.URL = resolveAgainst(x.URL, changes.URL)
		}
		if x.IsPreflight() {
			changes = intercept.Changes{URL: changes.URL}
		}
		return x.Continue(changes)
	}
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
	return onResponse(func(_ context.Context, r *intercept.Response) error { return r.Deliver(c.get()) })
}

// Hold calls arrived for each final response, and delivers it once released is closed.
func Hold(arrived func(), released <-chan struct{}) Server {
	return onResponse(func(ctx context.Context, r *intercept.Response) error {
		arrived()
		select {
		case <-released:
			return r.Deliver(intercept.Changes{})
		case <-ctx.Done():
			return nil
		}
	})
}

// onResponse lets each request reach the server, and hands its final response to handle.
func onResponse(handle func(context.Context, *intercept.Response) error) Server {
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
