package engine

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/onsi/biloba/internal/wire"
)

// loopbackPatterns hold the requests that isLoopback may accept, and a few more.
var loopbackPatterns = wire.Params{"patterns": []wire.Params{
	{"urlPattern": "http*localhost*"}, {"urlPattern": "http*127.*"}, {"urlPattern": "http*[::1]*"},
}}

// originOf parses an address without its path, in which Chrome allows more than net/url does.
func originOf(address string) *url.URL {
	scheme, rest, _ := strings.Cut(address, "://")
	if end := strings.IndexAny(rest, "/?#"); end >= 0 {
		rest = rest[:end]
	}
	if u, err := url.Parse(scheme + "://" + rest); err == nil {
		return u
	}
	return &url.URL{}
}

func isLoopback(address string) bool {
	host := strings.TrimSuffix(originOf(address).Hostname(), ".")
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || net.ParseIP(host).IsLoopback()
}

// loopback makes the requests of an isolated browser. It reaches this machine only, whatever a
// resolver or a proxy setting says, and so accepts the certificate of any test server.
var loopback = &http.Transport{
	DisableKeepAlives: true,
	TLSClientConfig:   &tls.Config{InsecureSkipVerify: true}, //nolint:gosec // See above.
	DialContext: func(ctx context.Context, network, address string) (conn net.Conn, err error) {
		host, port, _ := net.SplitHostPort(address)
		hosts := []string{"127.0.0.1", "::1"}
		if net.ParseIP(host).IsLoopback() {
			hosts = []string{host}
		}
		for _, host := range hosts {
			if conn, err = new(net.Dialer).DialContext(ctx, network, net.JoinHostPort(host, port)); err == nil {
				break
			}
		}
		return conn, err
	},
}

func (x *Exchange) isolated() bool { return x.target.page.realm.browser.config.Isolated }

// forwards reports whether the request, once changed, is for this process to make.
func (x *Exchange) forwards(c Changes) bool {
	return x.isolated() && isLoopback(cmp.Or(c.URL, x.URL))
}

// forward makes the request from this process, and follows no redirect: that is for Chrome.
// It gives nil when it has failed the request instead.
func (x *Exchange) forward(c Changes) *Response {
	if x.target.page.Offline() {
		x.fail("InternetDisconnected")
		return nil
	}
	if !x.whole && c.Body == nil {
		x.refuse(errBodyMissing)
		return nil
	}
	x.target.page.realm.requests.noteRouted(x)
	response, err := loopback.RoundTrip(x.clientRequest(c))
	if dial := (*net.OpError)(nil); errors.As(err, &dial) && dial.Op == "dial" {
		x.fail("ConnectionRefused")
		return nil
	} else if err != nil {
		x.fail("ConnectionClosed")
		return nil
	}
	defer func() { _ = response.Body.Close() }()
	body, err := x.readWhole(response)
	if err != nil {
		x.fail("ConnectionClosed")
		return nil
	}
	response.Header.Del("Connection")
	content, err := decode(response.Header, body)
	if err != nil {
		x.refuse(err)
		return nil
	}
	return &Response{x: x, status: response.StatusCode, header: response.Header, forwarded: &content}
}

// readWhole gives a response of known length as long as it needs, unless it stalls.
func (x *Exchange) readWhole(response *http.Response) ([]byte, error) {
	limit := x.limitStream(response.Header)
	defer limit.Stop()
	var body []byte
	for chunk := make([]byte, 32<<10); len(body) <= MaxCarried; {
		n, err := response.Body.Read(chunk)
		body = append(body, chunk[:n]...)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if response.ContentLength >= 0 {
			limit.Reset(streamGrace)
		}
	}
	return body, nil
}

func (x *Exchange) clientRequest(c Changes) *http.Request {
	address, _, _ := strings.Cut(cmp.Or(c.URL, x.URL), "#")
	sent := &Exchange{Method: cmp.Or(c.Method, x.Method), URL: address, Header: x.Header.Clone(), body: *cmp.Or(c.Body, &x.body), ctx: x.ctx}
	maps.Copy(sent.Header, c.Header)
	request, origin := sent.serverRequest(), originOf(address)
	request.RequestURI, request.URL.Scheme, request.URL.Host = "", origin.Scheme, origin.Host
	if password, _ := origin.User.Password(); origin.User != nil && request.Header.Get("Authorization") == "" {
		request.SetBasicAuth(origin.User.Username(), password)
	}
	return request
}

// onSocketError explains a WebSocket that looked for the tests' server on the browser's machine.
func (p *Page) onSocketError(e wire.Event) {
	event := wire.Decode[struct {
		ID      string `json:"requestId"`
		Message string `json:"errorMessage"`
	}](e)
	p.realm.sockets.mu.Lock()
	address := p.realm.sockets.urls[event.ID]
	p.realm.sockets.mu.Unlock()
	if p.realm.browser.config.Isolated && isLoopback(address) && strings.Contains(event.Message, "net::ERR_CONNECTION_REFUSED") {
		p.unsupported("the WebSocket to "+address, errSocket)
	}
}
