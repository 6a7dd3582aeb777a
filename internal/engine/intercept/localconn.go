package intercept

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/cookie"
)

// localConn is a real HTTP connection that carries one intercepted request: Chrome is told to send
// the request to a listener in this process, while the page still sees the original URL. The
// protocol can neither stream a response nor read the files of a form; a connection can.
type localConn struct {
	writer  http.ResponseWriter
	request *http.Request
	// done ends the response. It is sent true to break the connection off instead.
	done chan bool
}

const localConnDeadline = 30 * time.Second

var errGaveUp = errors.New("the page has given the request up")

// unreachable are the errors of a Chrome that is on another machine, or may not use loopback.
var unreachable = []string{"net::ERR_CONNECTION_REFUSED", "net::ERR_FAILED", "net::ERR_BLOCKED_BY_LOCAL_NETWORK_ACCESS_CHECKS"}

// openLocalConn listens on a port of its own, since Chrome makes only six connections to each.
func (x *Exchange) openLocalConn() (*localConn, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	defer func() { _ = listener.Close() }()
	path, arrived := "/"+rand.Text(), make(chan *localConn)
	gone := make(chan struct{})
	defer close(gone)
	server := &http.Server{ReadHeaderTimeout: localConnDeadline, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != path {
			http.NotFound(w, r)
			return
		}
		d := &localConn{w, r, make(chan bool, 1)}
		select {
		case arrived <- d:
		case <-gone:
			panic(http.ErrAbortHandler)
		}
		stop := context.AfterFunc(r.Context(), x.cancel)
		defer stop()
		if <-d.done {
			panic(http.ErrAbortHandler)
		}
	})}
	server.SetKeepAlivesEnabled(false)
	go func() { _ = server.Serve(listener) }()

	if err := x.Continue(Changes{URL: "http://" + listener.Addr().String() + path}); err != nil {
		return nil, err
	}
	select {
	case d := <-arrived:
		return d, nil
	case <-x.ctx.Done():
		if failure, _ := x.failure.Load().(string); !slices.Contains(unreachable, failure) {
			return nil, errGaveUp
		}
	case <-time.After(localConnDeadline):
	}
	return nil, fmt.Errorf("a streamed or compressed response, or an uploaded file, needs a connection, and Chrome did not reach %s. "+
		"It must run on this machine, with the feature LocalNetworkAccessChecks disabled", listener.Addr())
}

func (d *localConn) close(broken bool) { d.done <- broken }

// adaptToLocalConn rewrites the headers that Chrome would apply to the listener's address rather
// than to the request's: a relative Location, 'self' in a content security policy, and cookies.
func (x *Exchange) adaptToLocalConn(header http.Header) {
	address, err := url.Parse(x.URL)
	if err != nil {
		return
	}
	if location, err := address.Parse(header.Get("Location")); err == nil && header.Get("Location") != "" {
		header.Set("Location", location.String())
	}
	if x.Kind != cdpnetwork.ResourceTypeFetch && x.Kind != cdpnetwork.ResourceTypeXHR {
		self := fmt.Sprintf("%s://%s %s://%[2]s", address.Scheme, address.Host, strings.Replace(address.Scheme, "http", "ws", 1))
		for _, name := range []string{"Content-Security-Policy", "Content-Security-Policy-Report-Only"} {
			for i, policy := range header[name] {
				header[name][i] = strings.ReplaceAll(policy, "'self'", self)
			}
		}
	}
	for _, line := range header.Values("Set-Cookie") {
		// Chrome takes names and values, such as JSON, that net/http does not.
		pair, attributes, _ := strings.Cut(line, ";")
		name, value, _ := strings.Cut(pair, "=")
		if c, err := http.ParseSetCookie("name=value;" + attributes); err == nil {
			c.Name, c.Value = strings.TrimSpace(name), strings.TrimSpace(value)
			_ = x.router.config.Cookies(x.target.Page).Set(x.ctx, []cookie.Cookie{cookie.FromResponse(c, address)}) // Chrome ignores a bad one too.
		}
	}
	x.router.config.Log.NoteSetCookies(x.networkID, header.Values("Set-Cookie"))
	header.Del("Set-Cookie")
}
