package biloba

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
)

// changeSet is what a modifier has been told so far. Requests may arrive while it is being built.
type changeSet struct {
	mu      sync.Mutex
	changes engine.Changes
}

func (s *changeSet) update(change func(*engine.Changes)) engine.Changes {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.changes)
	return s.changes
}

func (s *changeSet) get() engine.Changes { return s.update(func(*engine.Changes) {}) }

func (s *changeSet) setHeader(name, value string) {
	s.update(func(c *engine.Changes) {
		if c.Header = c.Header.Clone(); c.Header == nil {
			c.Header = http.Header{}
		}
		c.Header.Set(name, value)
	})
}

func (s *changeSet) setBody(b *Biloba, body any) {
	b.t().Helper()
	data, err := asBytes(body)
	if err != nil {
		b.refuse("WithBody", err)
		return
	}
	s.update(func(c *engine.Changes) { c.Body = &data })
}

// asBytes takes text as it is, and encodes anything else as JSON.
func asBytes(value any) ([]byte, error) {
	switch v := value.(type) {
	case string:
		return []byte(v), nil
	case []byte:
		return v, nil
	}
	return json.Marshal(value)
}

// RequestModifier is a Route that alters requests on their way to the network.
type RequestModifier struct {
	*Route
	set changeSet
}

// ModifyRequest alters matching requests. The page does not see the changes.
func (b *Biloba) ModifyRequest(url any) *RequestModifier {
	b.t().Helper()
	m := &RequestModifier{Route: &Route{b: b}}
	b.addRoute(m.Route, "ModifyRequest", url, func(x *engine.Exchange) error {
		changes := m.set.get()
		if changes.URL != "" {
			changes.URL = resolveAgainst(x.URL, changes.URL)
		}
		if x.IsPreflight() {
			changes = engine.Changes{URL: changes.URL}
		}
		return x.Continue(changes)
	})
	return m
}

func resolveAgainst(base, reference string) string {
	if parsed, err := url.Parse(base); err == nil {
		if resolved, err := parsed.Parse(reference); err == nil {
			return resolved.String()
		}
	}
	return reference
}

// WithURL sends the request elsewhere. A relative URL resolves against the request's own.
func (m *RequestModifier) WithURL(url string) *RequestModifier {
	m.set.update(func(c *engine.Changes) { c.URL = url })
	return m
}

// WithMethod replaces the request's method.
func (m *RequestModifier) WithMethod(method string) *RequestModifier {
	m.set.update(func(c *engine.Changes) { c.Method = strings.ToUpper(method) })
	return m
}

// WithHeader sets one header of the request.
func (m *RequestModifier) WithHeader(name, value string) *RequestModifier {
	m.set.setHeader(name, value)
	return m
}

// WithBody replaces the request's body with a string, a []byte, or any other value as JSON.
func (m *RequestModifier) WithBody(body any) *RequestModifier {
	m.b.t().Helper()
	m.set.setBody(m.b, body)
	return m
}

// ResponseModifier is a Route that alters responses on their way to the page.
type ResponseModifier struct {
	*Route
	set changeSet
}

// ModifyResponse alters the responses to matching requests. Redirects pass, and the final response is altered.
func (b *Biloba) ModifyResponse(url any) *ResponseModifier {
	b.t().Helper()
	m := &ResponseModifier{Route: &Route{b: b}}
	b.addRoute(m.Route, "ModifyResponse", url, onResponse(func(_ context.Context, r *engine.Response) error { return r.Deliver(m.set.get()) }))
	return m
}

func onResponse(handle func(context.Context, *engine.Response) error) func(*engine.Exchange) error {
	return func(x *engine.Exchange) error {
		if x.IsPreflight() {
			return x.Continue(engine.Changes{})
		}
		if response := x.AwaitResponse(); response != nil {
			return handle(x.Context(), response)
		}
		return nil
	}
}

// WithStatus replaces the response's status.
func (m *ResponseModifier) WithStatus(status int) *ResponseModifier {
	m.b.t().Helper()
	if err := checkStatus(status); err != nil {
		m.b.refuse("WithStatus", err)
		return m
	}
	m.set.update(func(c *engine.Changes) { c.Status = status })
	return m
}

// WithHeader sets one header of the response.
func (m *ResponseModifier) WithHeader(name, value string) *ResponseModifier {
	m.set.setHeader(name, value)
	return m
}

// WithBody replaces the response's body with a string, a []byte, or any other value as JSON.
func (m *ResponseModifier) WithBody(body any) *ResponseModifier {
	m.b.t().Helper()
	m.set.setBody(m.b, body)
	return m
}

// ResponseHold is a Route that keeps responses from the page.
type ResponseHold struct {
	*Route
	arrived, released chan struct{}
	release           func()
}

// HoldResponse lets matching requests reach the server, and holds their final responses until Release.
func (b *Biloba) HoldResponse(url any) *ResponseHold {
	b.t().Helper()
	h := &ResponseHold{Route: &Route{b: b}, arrived: make(chan struct{}), released: make(chan struct{})}
	h.release = sync.OnceFunc(func() { close(h.released) })
	h.removed = h.release
	arrive := sync.OnceFunc(func() { close(h.arrived) })
	b.addRoute(h.Route, "HoldResponse", url, onResponse(func(ctx context.Context, r *engine.Response) error {
		arrive()
		select {
		case <-h.released:
			return r.Deliver(engine.Changes{})
		case <-ctx.Done():
			return nil
		}
	}))
	return h
}

// Await blocks until a response is being held. It has the command timeout, or the view's.
func (h *ResponseHold) Await() {
	h.b.t().Helper()
	h.b.do(tabStep("Await", func(ctx context.Context, b *Biloba) (any, error) {
		limit := b.client().config.commandTimeout
		if b.view.patience > 0 {
			limit = b.view.patience
		}
		select {
		case <-h.arrived:
			return nil, nil
		case <-nodeContext().Done():
			return nil, context.Cause(ctx)
		case <-b.page().Life().Done():
			return nil, b.page().Err()
		case <-time.After(limit):
			return nil, fmt.Errorf("no response arrived for %s within %s.\n%s", h.GomegaString(), limit, nearestRequests(b, describeExpected(h.url), nil))
		}
	}), nil)
}

// Release delivers the responses that are held, and lets later ones pass.
func (h *ResponseHold) Release() { h.release() }
