package proxy

import (
	"bufio"
	"net"
	"net/http"
	"slices"
	"strconv"
	"time"
)

type announcedSocket struct {
	id, url string
}

// announcementDeadline is how long a connection waits to hear which socket it is for.
const announcementDeadline = time.Second

// Announce tells of a WebSocket that a page has made. The path of a wss URL is encrypted, so only
// this tells in time whether it may have a plain tunnel.
func (p *Proxy) Announce(id, address string) {
	if p == nil || parseDestination(address).scheme != "wss" {
		return
	}
	p.mu.Lock()
	p.sockets = append(p.sockets, announcedSocket{id, address})
	p.mu.Unlock()
	p.changed.Notify()
}

// Forget undoes Announce.
func (p *Proxy) Forget(id string) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.sockets = slices.DeleteFunc(p.sockets, func(s announcedSocket) bool { return s.id == id })
}

// announced lists the sockets for a destination that have yet to connect.
func (p *Proxy) announced(d destination) []announcedSocket {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(p.sockets), func(s announcedSocket) bool { return parseDestination(s.url) != d })
}

// mayBeRouted reports whether a route may want the wss socket that this connection is for.
func (c *client) mayBeRouted() bool {
	p := c.proxy
	deadline := time.After(announcementDeadline)
	for {
		changed := p.changed.Next()
		if sockets := p.announced(c.to); len(sockets) > 0 {
			for _, s := range sockets {
				if handler, _ := p.routes.Unpaused(s.url); handler != nil {
					return true
				}
			}
			p.Forget(sockets[0].id)
			return false
		}
		select {
		case <-changed:
		case <-deadline:
			return true
		}
	}
}

// tlsHandshake is the first byte of a TLS connection.
const tlsHandshake = 0x16

// serveSocket answers the CONNECT of a WebSocket, which does not say whether it is ws or wss.
func (c *client) serveSocket(target string) {
	p := c.proxy
	c.acceptTunnel()
	first, err := c.reader.Peek(1)
	if err != nil {
		return
	}
	if c.to = parseDestination("ws://" + target); first[0] == tlsHandshake {
		c.to.scheme = "wss"
	}
	if !p.routes.Any() || c.to.isSecure() && !c.mayBeRouted() {
		if server, err := c.connect(c.ctx); err == nil {
			c.splice(server, server)
		}
		return
	}
	if c.to.isSecure() && c.endTLS() != nil {
		return
	}
	h, err := readHead(c.reader)
	if err != nil {
		return
	}
	address := c.to.origin() + h.target
	sockets := p.announced(c.to)
	if i := slices.IndexFunc(sockets, func(s announcedSocket) bool { return s.url == address }); i >= 0 {
		p.Forget(sockets[i].id)
	}
	if handler, confirm := p.routes.Unpaused(address); handler != nil {
		c.socketToHandler(h, handler, confirm)
	} else if server := c.socketToServer(h); server != nil {
		c.splice(server, server)
	}
}

// socketToHandler has a handler answer the handshake. If one that needs confirming takes it for
// an ordinary request, the real server gets it, if there is one.
func (c *client) socketToHandler(h *head, handler http.Handler, confirm func()) {
	conn, pipe := c.openPipe()
	pipe.handler.Store(&handler)
	_, _ = conn.Write(h.bytes())
	output := bufio.NewReader(conn)
	if confirm != nil && !isAboutSocket(output) {
		if server := c.socketToServer(h); server != nil {
			_ = conn.Close()
			c.splice(server, server)
			return
		}
	}
	if confirm != nil {
		confirm()
	}
	c.splice(conn, output)
}

// isAboutSocket reports whether a response accepts a handshake, or denies permission for it.
func isAboutSocket(response *bufio.Reader) bool {
	const version = len("HTTP/1.1 ")
	line, err := response.Peek(version + 3)
	if err != nil {
		return false
	}
	status, _ := strconv.Atoi(string(line[version:]))
	return status == http.StatusSwitchingProtocols || status == http.StatusUnauthorized || status == http.StatusForbidden
}

// socketToServer sends the handshake to the real server, or gives nil.
func (c *client) socketToServer(h *head) net.Conn {
	server, err := c.connect(c.ctx)
	if err == nil {
		server, err = c.secure(server)
	}
	if err != nil {
		return nil
	}
	_, _ = server.Write(h.bytes())
	return server
}
