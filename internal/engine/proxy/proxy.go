package proxy

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"sync"

	"github.com/onsi/biloba/internal/engine/wait"
)

// Routes is what a Proxy asks about the requests that the Fetch domain does not pause.
type Routes interface {
	// Any reports whether there is a route.
	Any() bool
	// Unpaused gives the handler for a request or a WebSocket's handshake, or nil. If confirm is set,
	// the handler may never have been meant for WebSockets, and confirm is called if its answer stands.
	Unpaused(address string) (handler http.Handler, confirm func())
}

// Proxy is the proxy of one browser context. A nil Proxy carries nothing.
type Proxy struct {
	server           *Server
	routes           Routes
	name, socketName string
	// changed is notified when a ticket or a WebSocket comes or goes.
	changed wait.Notifier

	mu sync.Mutex
	// spec ends with Reset, and with it every connection.
	spec    context.Context
	endSpec context.CancelFunc
	// routing ends with EndRoutes too, and with it the connections to handlers.
	routing    context.Context
	endRouting context.CancelFunc
	tickets    []*Ticket
	// real has the https servers to which Chrome may have a plain tunnel.
	real     map[destination]bool
	failures map[destination]string
	// unanswered has the URLs whose handlers hung up without a response.
	unanswered map[requestKey]bool
	history    map[requestKey]history
	// reached has the real servers that have ever been reached, and whose answers Chrome may have stored.
	reached map[destination]bool
	// sockets has the wss sockets that pages have made, until they connect or close.
	sockets []announcedSocket
}

// NewProxy makes the proxy for a browser context, or nil if s is nil.
func (s *Server) NewProxy() *Proxy {
	if s == nil {
		return nil
	}
	p := &Proxy{server: s, endSpec: func() {}, reached: map[destination]bool{}}
	p.Reset()
	p.name, p.socketName = newName(), newName()
	return p
}

// SetRoutes gives the proxy its routes, and lets Chrome in. Call it once.
func (p *Proxy) SetRoutes(routes Routes) {
	if p != nil {
		p.routes = routes
		p.server.open(p.name, door{p, false})
		p.server.open(p.socketName, door{p, true})
	}
}

// bypassList sends http and https on loopback past the proxy, but not WebSockets.
const bypassList = "<-loopback>;http://localhost;http://*.localhost;http://localhost.;http://*.localhost.;http://127.0.0.1;http://[::1];" +
	"https://localhost;https://*.localhost;https://localhost.;https://*.localhost.;https://127.0.0.1;https://[::1]"

// BypassList gives proxyBypassList for Target.createBrowserContext.
func (p *Proxy) BypassList() string {
	if p == nil {
		return ""
	}
	return bypassList
}

// Flag gives proxyServer for Target.createBrowserContext.
func (p *Proxy) Flag() string {
	if p == nil {
		return ""
	}
	port := p.server.listener.Addr().(*net.TCPAddr).Port
	// Chrome prefers the entry named socks for WebSockets, whatever kind of proxy that names.
	return fmt.Sprintf("http=https://%[1]s:%[3]d;https=https://%[1]s:%[3]d;socks=https://%[2]s:%[3]d", p.name, p.socketName, port)
}

// EndRoutes breaks the connections to handlers, and takes no request that is on its way to one.
func (p *Proxy) EndRoutes() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.endRouting()
	p.routing, p.endRouting = context.WithCancel(p.spec)
}

// Reset closes every connection, and forgets all that the spec did.
func (p *Proxy) Reset() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.endSpec()
	p.spec, p.endSpec = context.WithCancel(context.Background())
	p.routing, p.endRouting = context.WithCancel(p.spec)
	p.tickets, p.sockets = nil, nil
	p.real, p.failures, p.unanswered = map[destination]bool{}, map[destination]string{}, map[requestKey]bool{}
	p.history = map[requestKey]history{}
}

// Close ends the proxy for good.
func (p *Proxy) Close() {
	if p == nil {
		return
	}
	p.server.shut(p.name)
	p.server.shut(p.socketName)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.endSpec()
}

func (p *Proxy) lifetimes() (spec, routing context.Context) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.spec, p.routing
}
