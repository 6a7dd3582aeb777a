package intercept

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

	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/proxy"
)

// loopbackPatterns pause every request that isLoopback may accept, and a few more.
var loopbackPatterns = pausing("http*localhost*", "http*127.*", "http*[::1]*")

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

func isLoopback(address string) bool { return proxy.IsLoopback(originOf(address).Hostname()) }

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

func (x *Exchange) isolated() bool { return x.router.config.Isolated }

// forwards reports whether the request, once changed, is for this process to make.
func (x *Exchange) forwards(c Changes) bool {
	return x.isolated() && isLoopback(cmp.Or(c.URL, x.URL))
}

// forward makes the request from this process, and follows no redirect: that is for Chrome.
// It gives nil when it has failed the request instead.
func (x *Exchange) forward(c Changes) *Response {
	if x.router.config.Offline() {
		x.fail(cdpnetwork.ErrorReasonInternetDisconnected)
		return nil
	}
	if !x.bodyComplete && c.Body == nil {
		x.refuse(errBodyMissing)
		return nil
	}
	x.noteRouted()
	request := x.clientRequest(c)
	SetBody(request, *cmp.Or(c.Body, &x.body))
	response, err := loopback.RoundTrip(request)
	if login := x.router.spec.credentials.Load(); err == nil && login != nil {
		response, err = login.retry(&x.journey, loopback, request, response)
	}
	if dial := (*net.OpError)(nil); errors.As(err, &dial) && dial.Op == "dial" {
		x.fail(cdpnetwork.ErrorReasonConnectionRefused)
		return nil
	} else if err != nil {
		x.fail(cdpnetwork.ErrorReasonConnectionClosed)
		return nil
	}
	defer func() { _ = response.Body.Close() }()
	body, err := readBody(response, x.refuse)
	if err != nil {
		x.fail(cdpnetwork.ErrorReasonConnectionClosed)
		return nil
	}
	response.Header.Del("Connection")
	content, err := decompress(response.Header, body)
	if err != nil {
		x.refuse(err)
		return nil
	}
	return &Response{x: x, status: response.StatusCode, header: response.Header, forwarded: &content}
}

// readBody reads a response to its end. One of known length may take as long as it needs, unless
// it stalls. Any other is refused as a stream when its time is up.
func readBody(response *http.Response, refuse func(error)) ([]byte, error) {
	limit := limitStream(response.Header, refuse)
	defer limit.Stop()
	var body []byte
	for chunk := make([]byte, 32<<10); len(body) <= MaxBodySize; {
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
	request, origin := sent.request(), originOf(address)
	request.RequestURI, request.URL.Scheme, request.URL.Host = "", origin.Scheme, origin.Host
	if password, _ := origin.User.Password(); origin.User != nil && request.Header.Get("Authorization") == "" {
		request.SetBasicAuth(origin.User.Username(), password)
	}
	return request
}
