package proxy

import (
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"sync/atomic"
)

// A pipe is the net/http server's end of a connection that carries routed requests.
type pipe struct {
	net.Conn
	local, remote net.Addr
	tls           *tls.ConnectionState
	// handler is for the request that is on its way. Chrome sends no other until it has the answer.
	handler atomic.Pointer[http.Handler]
}

func (p *pipe) LocalAddr() net.Addr  { return p.local }
func (p *pipe) RemoteAddr() net.Addr { return p.remote }

type pipeKey struct{}

func servePiped(w http.ResponseWriter, r *http.Request) {
	p := r.Context().Value(pipeKey{}).(*pipe)
	r.TLS = p.tls
	(*p.handler.Load()).ServeHTTP(w, r)
}

// pipeListener is a net.Listener for pipes.
type pipeListener struct {
	addr   net.Addr
	conns  chan net.Conn
	closed chan struct{}
}

func (l *pipeListener) Addr() net.Addr { return l.addr }
func (l *pipeListener) Close() error   { return nil }

func (l *pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// openPipe gives both ends of a new connection to the server, which has the addresses of Chrome's.
func (c *client) openPipe() (net.Conn, *pipe) {
	near, far := net.Pipe()
	p := &pipe{Conn: far, local: c.raw.LocalAddr(), remote: c.raw.RemoteAddr(), tls: c.tls}
	_, routing := c.proxy.lifetimes()
	stop := context.AfterFunc(routing, func() { _ = near.Close() })
	context.AfterFunc(c.ctx, func() {
		stop()
		_ = near.Close()
	})
	select {
	case c.proxy.server.pipes.conns <- p:
	case <-c.ctx.Done():
	}
	return near, p
}
