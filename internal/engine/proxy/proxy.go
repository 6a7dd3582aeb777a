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
	// Unpaused gives the handler for a request or a WebSocket's handshake, or nil. A tentative one
	// matched a WebSocket by its http URL, and so may never have been meant for it.
	Unpaused(address string) (handler http.Handler, tentative bool)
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
	tickets []*Ticket
	// real has the https servers to which Chrome may have a plain tunnel.
	real     map[destination]bool
	failures map[destination]string
	// unanswered has the URLs whose handlers hung up without a response.
	unanswered map[string]bool
	// sockets has the wss sockets that pages have made, until they connect or close.
	sockets []announcedSocket
}

// NewProxy makes the proxy for a browser context, or nil if s is nil.
func (s *Server) NewProxy(routes Routes) *Proxy {
	if s == nil {
		return nil
	}
	p := &Proxy{server: s, routes: routes, endSpec: func() {}}
	p.Reset()
	p.name, p.socketName = s.open(door{p, false}), s.open(door{p, true})
	return p
}

// bypassList sends http and https on loopback past the proxy, but not WebSockets.
const bypassList = "<-loopback>;http://localhost;http://*.localhost;http://localhost.;http://*.localhost.;http://127.0.0.0/8;http://[::1];" +
	"https://localhost;https://*.localhost;https://localhost.;https://*.localhost.;https://127.0.0.0/8;https://[::1]"

// ContextParams gives proxyServer and proxyBypassList for Target.createBrowserContext.
func (p *Proxy) ContextParams() (server, bypass string) {
	if p == nil {
		return "", ""
	}
	port := p.server.listener.Addr().(*net.TCPAddr).Port
	// Chrome prefers the entry named socks for WebSockets, whatever kind of proxy that names.
	return fmt.Sprintf("http=https://%[1]s:%[3]d;https=https://%[1]s:%[3]d;socks=https://%[2]s:%[3]d", p.name, p.socketName, port), bypassList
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
	p.tickets, p.sockets = nil, nil
	p.real, p.failures, p.unanswered = map[destination]bool{}, map[destination]string{}, map[string]bool{}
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

func (p *Proxy) currentSpec() context.Context {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.spec
}
