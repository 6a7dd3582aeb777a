package proxy

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"time"
)

// A client is one connection from Chrome.
type client struct {
	proxy *Proxy
	// ctx ends with the connection.
	ctx context.Context
	raw net.Conn
	// conn and reader are the innermost layer: within a tunnel, the TLS that the proxy has ended.
	conn   net.Conn
	reader *bufio.Reader
	tls    *tls.ConnectionState
	to     destination

	// upstream is where requests go at present. It leads to pipe, if that is set, or to a real server.
	upstream *upstream
	pipe     *pipe
	// used is set after the first request.
	used bool
}

// upstream is a connection whose output is being copied to Chrome.
type upstream struct {
	net.Conn
	// dismiss closes it without closing Chrome's connection.
	dismiss context.CancelFunc
	copied  chan struct{}
}

func (p *Proxy) serve(raw, conn net.Conn, sockets bool) {
	c := &client{proxy: p, raw: raw, conn: conn, reader: bufio.NewReader(conn)}
	// Chrome opens connections in advance, so the first request tells whose spec this one is.
	h, err := readHead(c.reader)
	if err != nil {
		return
	}
	spec, _ := p.lifetimes()
	var cancel context.CancelFunc
	c.ctx, cancel = context.WithCancel(spec)
	defer cancel()
	context.AfterFunc(c.ctx, func() { _ = raw.Close() })
	switch {
	case h.method != http.MethodConnect:
		c.serveRequests(h)
	case sockets:
		c.serveSocket(h.target)
	default:
		c.to = parseDestination("https://" + h.target)
		c.serveTunnel()
	}
}

func (c *client) acceptTunnel() { _, _ = io.WriteString(c.conn, "HTTP/1.1 200 OK\r\n\r\n") }
func (c *client) refuseTunnel() { _, _ = io.WriteString(c.conn, "HTTP/1.1 502 Bad Gateway\r\n\r\n") }

// connect reaches the real server, and records the outcome for Failure.
func (c *client) connect(ctx context.Context) (net.Conn, error) {
	conn, err := c.proxy.server.network.connect(ctx, c.to)
	if ctx.Err() == nil {
		c.proxy.noteOutcome(c.to, err)
	}
	if err == nil {
		context.AfterFunc(c.ctx, func() { _ = conn.Close() })
	}
	return conn, err
}

// secure is for a request that is to go to the real server although the proxy has ended its TLS.
func (c *client) secure(conn net.Conn) (net.Conn, error) {
	if c.tls == nil {
		return conn, nil
	}
	conn, err := c.proxy.server.network.secure(c.ctx, conn, c.to)
	c.proxy.noteOutcome(c.to, err)
	return conn, err
}

// serveTunnel answers a CONNECT for https. The proxy ends the TLS itself if a routed request is on
// its way, or if there is no such server and a route may yet want what comes.
func (c *client) serveTunnel() {
	p := c.proxy
	server, err := c.connectUnlessExpected()
	if err == nil {
		c.acceptTunnel()
		c.splice(server, server)
		return
	}
	if !errors.Is(err, errExpected) && !p.routes.Any() {
		c.refuseTunnel()
		return
	}
	c.acceptTunnel()
	if c.endTLS() == nil {
		if h, err := readHead(c.reader); err == nil {
			c.serveRequests(h)
		}
	}
}

var errExpected = errors.New("a routed request is on its way")

// connectUnlessExpected sees to it that no routed request can get into a plain tunnel: it gives up
// as soon as there is a ticket for the destination, and after it has succeeded none is issued.
func (c *client) connectUnlessExpected() (net.Conn, error) {
	var server net.Conn
	p := c.proxy
	ctx, cancel := context.WithCancel(c.ctx)
	defer cancel()
	var outcome chan error
	for connected := false; ; {
		changed := p.changed.Next()
		p.mu.Lock()
		expected := p.expects(c.to)
		if connected && !expected {
			p.real[c.to] = true
		}
		p.mu.Unlock()
		switch {
		case expected:
			return nil, errExpected // A connection that has been made is closed with c.ctx.
		case connected:
			return server, nil
		case outcome == nil:
			outcome = make(chan error, 1)
			go func() {
				var err error
				server, err = c.connect(ctx)
				outcome <- err
			}()
		}
		select {
		case <-changed:
		case err := <-outcome:
			if err != nil {
				return nil, err
			}
			connected = true
		}
	}
}

// bufferedConn reads what a reader has buffered of it first.
type bufferedConn struct {
	net.Conn
	reader io.Reader
}

func (c bufferedConn) Read(data []byte) (int, error) { return c.reader.Read(data) }

func (c *client) endTLS() error {
	conn := tls.Server(bufferedConn{c.conn, c.reader}, c.proxy.server.tls)
	if err := conn.HandshakeContext(c.ctx); err != nil {
		return err
	}
	state := conn.ConnectionState()
	c.conn, c.reader, c.tls = conn, bufio.NewReader(conn), &state
	return nil
}

// serveRequests sends each request of the connection to its handler or to the real server.
func (c *client) serveRequests(h *head) {
	for err := error(nil); err == nil; h, err = readHead(c.reader) {
		if c.tls == nil {
			to := parseDestination(h.target)
			if to != c.to {
				c.dismissUpstream()
			}
			c.to = to
		}
		if handler := c.handlerFor(h); handler != nil {
			c.toHandler(h, handler)
		} else if !c.toServer(h) {
			_ = c.conn.Close()
			return
		}
		c.used = true
		_, _ = c.upstream.Write(h.bytes())
		body := io.LimitReader(c.reader, h.bodyLength())
		_, _ = io.Copy(c.upstream, body)
		_, _ = io.Copy(io.Discard, body) // A server may answer before it has read it all.
	}
}

// handlerFor gives nil for a request that is for the real server.
func (c *client) handlerFor(h *head) http.Handler {
	key := requestKey{h.method, c.to, h.path()}
	ticket, routed := c.proxy.redeem(key, h)
	if ticket != nil {
		return ticket
	}
	if strings.Contains(h.get("Sec-Purpose"), "prefetch") || h.get("Service-Worker") == "script" || !routed && c.proxy.neverPaused(key) {
		handler, _ := c.proxy.routes.Unpaused(c.to.origin() + h.path())
		return handler
	} else if routed {
		return hangUp
	}
	return nil
}

func (c *client) toHandler(h *head, handler http.Handler) {
	h.forServer()
	if c.pipe == nil {
		c.dismissUpstream()
		var conn net.Conn
		conn, c.pipe = c.openPipe()
		c.setUpstream(conn, conn)
	}
	c.pipe.handler.Store(&handler)
}

// toServer makes the real server the upstream, and reports whether it did.
func (c *client) toServer(h *head) bool {
	p := c.proxy
	if p.server.network.proxyFor(c.to) == "" {
		h.forServer()
	}
	if c.upstream != nil && c.pipe == nil {
		return true
	}
	c.dismissUpstream()
	conn, err := c.connect(c.ctx)
	if err == nil && c.tls != nil {
		p.mu.Lock()
		p.real[c.to] = true
		p.mu.Unlock()
		if c.used { // Chrome tries again if a connection that it has reused breaks, and then gets a plain tunnel.
			return false
		}
		conn, err = c.secure(conn)
	}
	if err == nil {
		c.setUpstream(conn, conn)
	}
	return err == nil
}

// lingerTime is how long Chrome has to read the last of a connection that the server has closed.
const lingerTime = 500 * time.Millisecond

// setUpstream copies output to Chrome, and ends Chrome's connection as the upstream's ends.
func (c *client) setUpstream(conn net.Conn, output io.Reader) {
	ctx, dismiss := context.WithCancel(c.ctx)
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	u := &upstream{conn, dismiss, make(chan struct{})}
	c.upstream = u
	go func() {
		defer close(u.copied)
		_, err := io.Copy(c.conn, output)
		if ctx.Err() != nil {
			return
		}
		dismiss()
		if isReset(err) {
			_ = c.raw.(*net.TCPConn).SetLinger(0)
			_ = c.raw.Close()
			return
		}
		_ = c.conn.(*tls.Conn).CloseWrite()
		_ = c.raw.(*net.TCPConn).CloseWrite()
		_ = c.raw.SetReadDeadline(time.Now().Add(lingerTime))
	}()
}

func (c *client) dismissUpstream() {
	if c.upstream != nil {
		c.upstream.dismiss()
		<-c.upstream.copied
	}
	c.upstream, c.pipe = nil, nil
}

// splice copies both ways until either side has ended.
func (c *client) splice(conn net.Conn, output io.Reader) {
	c.setUpstream(conn, output)
	_, _ = io.Copy(conn, c.reader)
	_, _ = io.Copy(io.Discard, c.reader)
}
