package intercept

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/cdproto"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// Role is what a rule does with its requests.
type Role int

const (
	// Alters is for a rule that sends them on to the network.
	Alters Role = iota
	// Stubs is for a rule with a fixed answer.
	Stubs
	// Handles is for a rule with the user's handler, which may speak WebSocket.
	Handles
)

// roleOf gives the role of a rule that has a Role method. Any other is left to paused requests.
func roleOf(rule Rule) Role {
	if rule, ok := rule.(interface{ Role() Role }); ok {
		return rule.Role()
	}
	return Alters
}

// proxyRoutes is a Router as a proxy.Routes.
type proxyRoutes struct{ *Router }

func (r proxyRoutes) Any() bool { return len(r.Rules()) > 0 }

func (r proxyRoutes) Unpaused(address string) (_ http.Handler, confirm func()) {
	rule, tentative := r.unpausedRule(address)
	link, ok := rule.(Link)
	if !ok {
		return nil, nil
	} else if tentative {
		confirm = func() { link.Take() }
	}
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if !tentative {
			link.Take()
		}
		r.serveUnpaused(link, address, w, request)
	}), confirm
}

// unpausedRule is the rule that answers a request which Chrome does not pause, or nil.
//
// A WebSocket has two URLs: ws, and the http one of its handshake. A rule that wants the second may be
// meant for ordinary requests alone, so it is tentative, and must have the user's handler. One that
// wants only the first is meant for the socket, unless any other scheme would do as well, as it does
// for Not(HavePrefix("http://app.test")).
func (r *Router) unpausedRule(address string) (_ Rule, tentative bool) {
	rest, socket := strings.CutPrefix(address, "ws")
	for _, rule := range r.Rules() {
		switch {
		case !socket && rule.Wants(address):
			if roleOf(rule) == Alters {
				return nil, false
			}
			return rule, false
		case !socket || roleOf(rule) == Alters:
		case rule.Wants("http" + rest):
			if roleOf(rule) == Handles {
				return rule, true
			}
		case rule.Wants(address) && !rule.Wants("other"+rest):
			return rule, false
		}
	}
	return nil, false
}

// serveUnpaused has a rule answer a request that has come straight to the proxy.
func (r *Router) serveUnpaused(link Link, address string, w http.ResponseWriter, request *http.Request) {
	rest, socket := strings.CutPrefix(address, "ws")
	if socket {
		address = "http" + rest
	}
	x := &Exchange{
		Method: request.Method, URL: address, Header: request.Header.Clone(), Kind: cdpnetwork.ResourceTypeDocument, Arrived: time.Now(),
		router: r, rule: link, bodyComplete: true, served: make(chan struct{}),
	}
	x.ctx, x.cancel = context.WithCancel(request.Context())
	defer x.cancel()
	x.answered.Store(true) // Chrome holds nothing.
	x.journey.unpaused = func(handler http.Handler) { handler.ServeHTTP(w, request) }
	if !socket {
		r.proxied.noteStored(x)
	}
	r.mu.Lock()
	if r.closed {
		r.mu.Unlock()
		panic(http.ErrAbortHandler)
	}
	if r.live == nil {
		r.live, r.followers = map[*Exchange]struct{}{}, map[string]Rule{}
	}
	r.live[x] = struct{}{}
	r.mu.Unlock()
	defer func() {
		r.mu.Lock()
		delete(r.live, x)
		r.mu.Unlock()
		close(x.served)
	}()
	_ = x.ServeLink(link, func(any) {}) // A link reports its own panics.
}

// socketEvent has the fields that are needed of the Network domain's events.
type socketEvent struct {
	ID  string `json:"requestId"`
	URL string `json:"url"`
}

// OnSocketEvent handles the Network events for a WebSocket's opening, failure and closing.
func (r *Router) OnSocketEvent(page target.Page, e wire.Event) {
	if r.config.Proxy == nil {
		r.explainUnroutedSocket(page, e)
		return
	}
	switch e.Method {
	case cdproto.EventNetworkWebSocketCreated:
		event := wire.Decode[socketEvent](e)
		r.config.Proxy.Announce(event.ID, event.URL)
	case cdproto.EventNetworkWebSocketClosed:
		r.config.Proxy.Forget(wire.Decode[socketEvent](e).ID)
	default:
	}
}

// explainUnroutedSocket explains a WebSocket that a route wants, in a browser context with no proxy. A
// tentative route is blamed only once the socket has failed, since a real server may be meant.
func (r *Router) explainUnroutedSocket(page target.Page, e wire.Event) {
	failed := e.Method == cdproto.EventNetworkWebSocketFrameError
	if len(r.Rules()) == 0 || !failed && e.Method != cdproto.EventNetworkWebSocketCreated {
		return
	}
	address := r.config.Log.SocketURL(wire.Decode[socketEvent](e).ID)
	go func() { // A matcher is the user's code.
		if rule, tentative := r.unpausedRule(address); rule != nil && tentative == failed && !page.Muted() {
			r.config.OnUnsupported(fmt.Errorf("the WebSocket to %s cannot reach %v: that needs Biloba's proxy, which is off because of %w. "+
				"Serve it from a real server that the browser can reach", text.Clip(address, 300), rule, r.config.WhyNoProxy))
		}
	}()
}
