package intercept

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/chromedp/cdproto/fetch"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/wire"
)

// localConn is a real HTTP connection that carries one intercepted request: Chrome is told to send
// the request to a listener in this process, while the page still sees the original URL. The
// protocol can neither stream a response nor read the files of a form; a connection can.
type localConn struct {
	x       *Exchange
	writer  http.ResponseWriter
	request *http.Request
	// done ends the response. It is sent true to break the connection off instead.
	done chan bool
}

const localConnDeadline = 30 * time.Second

var errNoConnection = errors.New("a streamed response, or an uploaded file, needs a connection, and Chrome did not reach this process. " +
	"It must be online and on this machine, with the feature LocalNetworkAccessChecks disabled")

// mayConnect reports whether openLocalConn is worth trying. A service worker's script must come from its own origin.
func (x *Exchange) mayConnect() bool {
	return !x.isolated() && !x.router.config.Offline() && x.Header.Get("Service-Worker") == ""
}

// listenHost gives the address at which this process can take the request under its own host name
// and scheme, or "". Chrome then applies its own cookie rules, since those ignore the port.
func (x *Exchange) listenHost() string {
	if !strings.HasPrefix(x.URL, "http:") || !isLoopback(x.URL) {
		return ""
	}
	if host := originOf(x.URL).Hostname(); net.ParseIP(host) != nil {
		return host
	}
	return "127.0.0.1"
}

// openLocalConn listens on a port of its own, since Chrome makes only six connections to each. If
// Chrome cannot reach the port, the request can still be answered through the protocol.
func (x *Exchange) openLocalConn() (*localConn, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(cmp.Or(x.listenHost(), "127.0.0.1"), "0"))
	if err != nil {
		return nil, err
	}
	defer func() { _ = listener.Close() }()
	token, arrived := rand.Text(), make(chan *localConn)
	gone := make(chan struct{})
	defer close(gone)
	server := &http.Server{ReadHeaderTimeout: localConnDeadline, ErrorLog: quiet, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.RawQuery != token {
			http.NotFound(w, r)
			return
		}
		c := &localConn{x, w, r, make(chan bool, 1)}
		select {
		case arrived <- c:
		case <-gone:
			panic(http.ErrAbortHandler)
		}
		stop := context.AfterFunc(r.Context(), x.cancel)
		defer stop()
		if <-c.done {
			panic(http.ErrAbortHandler)
		}
	})}
	server.SetKeepAlivesEnabled(false)
	go func() { _ = server.Serve(listener) }()

	if err := x.answer(fetch.CommandContinueRequest, x.divertTo(listener.Addr().String(), token)); err != nil {
		return nil, err
	}
	select {
	case c := <-arrived:
		return c, nil
	case event := <-x.response:
		if event.Failure == "Aborted" {
			x.cancel()
			return nil, errGaveUp
		}
		x.answered.Store(false)
	case <-x.ctx.Done():
		if failure, _ := x.failure.Load().(string); !slices.Contains(unreachable, failure) {
			return nil, errGaveUp
		}
	case <-time.After(localConnDeadline):
		x.cancel()
	}
	return nil, errNoConnection
}

var errGaveUp = errors.New("the page has given the request up")

// unreachable are the errors of a Chrome that is on another machine, or may not use loopback.
var unreachable = []string{"net::ERR_CONNECTION_REFUSED", "net::ERR_FAILED", "net::ERR_BLOCKED_BY_LOCAL_NETWORK_ACCESS_CHECKS"}

// divertTo gives the command that sends the request to a listener. It keeps all that Chrome's rules
// for cookies and redirects depend on.
func (x *Exchange) divertTo(address, token string) (params continueParams) {
	if _, port, _ := net.SplitHostPort(address); x.listenHost() != "" {
		address = net.JoinHostPort(originOf(x.URL).Hostname(), port)
	}
	params.RequestID, params.InterceptResponse = fetch.RequestID(x.id), wire.Ptr(true)
	params.URL = "http://" + address + x.request().URL.EscapedPath() + "?" + token + x.fragment
	params.Headers = network.ToEntries(x.ownHeader) // With the Referer, which Chrome would drop.
	params.Headers = slices.DeleteFunc(params.Headers, func(h fetch.HeaderEntry) bool { return h.Name == "Cookie" })
	return params
}

// relay sends a response over the connection, and returns when it has ended. nil stands for a network error.
func (c *localConn) relay(response *http.Response) error {
	x := c.x
	if response == nil {
		x.released.Store(true)
		c.done <- true
		return nil
	}
	status, header := response.StatusCode, response.Header
	if network.IsRedirect(status, header) {
		x.anchorRedirect(header)
		response.Body = http.NoBody
	}
	maps.Copy(c.writer.Header(), http.Header{"Date": nil, "Content-Type": nil})
	maps.Copy(c.writer.Header(), c.adapt(status, header))
	c.writer.WriteHeader(status)
	sent := make(chan struct{})
	go func() { // Chrome may want to see some of the body before it passes the header on.
		defer close(sent)
		c.done <- !c.send(response.Body)
	}()
	err := x.restoreHeader(status, header)
	if err != nil {
		x.cancel()
	}
	<-sent
	return err
}

// send copies a body to the connection as it comes, and reports whether all of it went.
func (c *localConn) send(body io.Reader) bool {
	controller := http.NewResponseController(c.writer)
	defer context.AfterFunc(c.x.ctx, func() { _ = controller.SetWriteDeadline(time.Now()) })()
	var err error
	for chunk := make([]byte, 32<<10); controller.Flush() == nil && err == nil; {
		var n int
		n, err = body.Read(chunk)
		_, _ = c.writer.Write(chunk[:n])
	}
	return errors.Is(err, io.EOF)
}

// restoreHeader waits for Chrome to pause the response from the connection, and gives the page the handler's own header.
func (x *Exchange) restoreHeader(status int, header http.Header) error {
	var event pausedEvent
	select {
	case event = <-x.response:
		x.released.Store(true)
		x.answered.Store(false)
	case <-x.ctx.Done():
		return nil
	}
	switch {
	case event.Failure != "":
		defer x.cancel()
		return x.answer(fetch.CommandContinueRequest, fetch.ContinueRequestParams{RequestID: fetch.RequestID(x.id)})
	case network.IsRedirect(status, header): // Chrome would count the listener as one of the request's hops.
		if x.listenHost() == "" {
			header.Del("Set-Cookie")
		}
		return x.fulfil(status, header, []byte{})
	}
	return x.answer(fetch.CommandContinueResponse, x.responseParams(x.kept.Expire(status, header)))
}

// anchorRedirect makes a redirect mean the same although the request was sent to the listener, with its referrer fixed.
func (x *Exchange) anchorRedirect(header http.Header) {
	if address, err := url.Parse(x.URL); err == nil {
		if location, err := address.Parse(header.Get("Location")); err == nil {
			header.Set("Location", location.String())
		}
	}
	if header["Referrer-Policy"] == nil {
		header.Set("Referrer-Policy", x.referrerPolicy)
	}
}

// adapt gives the header that travels over the connection, where Chrome judges some
// fields by the listener's origin rather than the request's. The page gets the original.
func (c *localConn) adapt(status int, original http.Header) http.Header {
	x, header, redirect := c.x, original.Clone(), network.IsRedirect(status, original)
	x.clearSiteData(header)
	header.Del("Clear-Site-Data")
	header.Del("Www-Authenticate")
	mode, site := c.request.Header.Get("Sec-Fetch-Mode"), x.site()
	if site == "same-origin" && mode == "no-cors" && c.request.Header.Get("Sec-Fetch-Dest") == "empty" {
		header.Set("Content-Type", "text/css") // Chrome keeps most types from a no-cors request to another origin.
	}
	if site == "same-origin" || site == "same-site" && header.Get("Cross-Origin-Resource-Policy") == "same-site" {
		header.Set("Cross-Origin-Resource-Policy", "cross-origin")
	}
	if x.Kind != cdpnetwork.ResourceTypeFetch && x.Kind != cdpnetwork.ResourceTypeXHR {
		origin := originOf(x.URL)
		self := origin.Scheme + "://" + origin.Host + " " + strings.Replace(origin.Scheme, "http", "ws", 1) + "://" + origin.Host
		for _, name := range []string{"Content-Security-Policy", "Content-Security-Policy-Report-Only"} {
			for i, policy := range header[name] {
				header[name][i] = strings.ReplaceAll(policy, "'self'", self)
			}
		}
	}
	x.router.config.Log.NoteSetCookies(x.networkID, header["Set-Cookie"])
	// By default a fetch takes cookies only from its own origin, which the listener is not.
	switch sameOriginOnly := site == "same-origin" && mode != "navigate"; {
	case x.listenHost() == "" || sameOriginOnly && !redirect:
		x.storeCookies(header["Set-Cookie"])
		fallthrough
	case redirect: // They are stored when the redirect is fulfilled.
		header.Del("Set-Cookie")
	}
	return header
}
