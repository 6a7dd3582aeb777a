package intercept

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
)

// Client makes requests from this process with a browser context's cookies, rules and credentials.
type Client struct{ Routes }

// followerKey is for the context of a response's request. Its value is the follower of the next hop.
type followerKey struct{}

// maxNested is how many equal requests of Clients can be in handlers at once.
const maxNested = 500

// RoundTrip takes over the request, whose URL must be absolute.
func (c Client) RoundTrip(r *http.Request) (*http.Response, error) {
	var body []byte
	var err error
	if r.Body != nil {
		body, err = io.ReadAll(r.Body)
		_ = r.Body.Close()
	}
	if err != nil {
		return nil, err
	}
	SetBody(r, body)
	jar := c.router.config.Cookies(c.page)
	if err := jar.AddTo(r); err != nil {
		return nil, err
	}
	var follower atomic.Pointer[Rule]
	j := &journey{follow: func(rule Rule) { follower.Store(&rule) }}
	if r.Response != nil && r.Response.Request != nil {
		if before, ok := r.Response.Request.Context().Value(followerKey{}).(*atomic.Pointer[Rule]); ok && before.Load() != nil {
			j.follower = *before.Load()
		}
	}
	ctx, cancel := context.WithCancelCause(context.WithValue(r.Context(), followerKey{}, &follower))
	stop := context.AfterFunc(c.router.spec.life(), func() { cancel(errSpecOver) })
	end := func() { stop(); cancel(nil) }
	r = r.WithContext(ctx)

	response, err := c.exchange(j, r)
	if err == nil {
		response.Request = r
		if response.Uncompressed {
			response.ContentLength = -1
		}
		if response.StatusCode != http.StatusSwitchingProtocols { // Its body is the connection.
			response.Body = &clientBody{response.Body, ctx, end}
		}
		err = jar.StoreFrom(ctx, r.URL, response.Header)
	}
	if err != nil {
		end()
		return nil, err
	}
	return response, nil
}

// clientBody says why its request was ended, and releases the request when it is closed.
type clientBody struct {
	source io.ReadCloser
	ctx    context.Context
	end    func()
}

func (b *clientBody) Read(p []byte) (int, error) {
	n, err := b.source.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = cmp.Or(context.Cause(b.ctx), err)
	}
	return n, err
}

func (b *clientBody) Close() error {
	defer b.end()
	return b.source.Close()
}

func (c Client) exchange(j *journey, r *http.Request) (*http.Response, error) {
	address := r.URL.Scheme + "://" + r.URL.Host + r.URL.RequestURI()
	rules := slices.Clone(c.router.Rules())
	for v := VisitOf(r.Context()); v != nil; v = v.outer { // A handler that asks for its own URL does not mean itself.
		if v.method == r.Method && v.url == address {
			rules = slices.DeleteFunc(rules, func(rule Rule) bool { return rule == Rule(v.link) })
		}
	}
	link := c.router.linkFor(j, rules, address)
	if link == nil {
		return c.router.send(j, r, false)
	}
	nested := c.router.spec.countCalls(r.Method+" "+address, 1)
	defer c.router.spec.countCalls(r.Method+" "+address, -1)
	if nested > maxNested {
		return nil, fmt.Errorf("%d such requests are waiting in a route, as when its handler requests its own URL. Use biloba.PassOn for that", maxNested)
	}
	response, err := (&Visit{journey: j, router: c.router, link: link, scheme: r.URL.Scheme}).serveInMemory(r)
	switch failure := j.failure.Load(); {
	case err == nil:
		return response, nil
	case r.Context().Err() != nil:
		return nil, context.Cause(r.Context())
	case failure != nil:
		return nil, *failure
	}
	return nil, fmt.Errorf("%s broke the connection: %w", link, err)
}

func (s *specState) countCalls(key string, change int) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.calls == nil {
		s.calls = map[string]int{}
	}
	if s.calls[key] += change; s.calls[key] == 0 {
		delete(s.calls, key)
	}
	return s.calls[key]
}

// serveInMemory has a net/http server run the rule, over a connection that no one else can reach.
func (v *Visit) serveInMemory(r *http.Request) (*http.Response, error) {
	near, far := net.Pipe()
	context.AfterFunc(r.Context(), func() { _ = near.Close() })
	server := &http.Server{
		ErrorLog: log.New(io.Discard, "", 0),
		BaseContext: func(net.Listener) context.Context { // The handler gets none of the caller's values.
			return context.WithValue(context.Background(), visitKey{}, VisitOf(r.Context()))
		},
		Handler: http.HandlerFunc(func(w http.ResponseWriter, served *http.Request) {
			served.RemoteAddr = "127.0.0.1:0"
			if r.ContentLength > 0 { // It stays readable after the response has begun.
				_, _ = io.Copy(io.Discard, served.Body)
				served.Body, _ = r.GetBody()
			}
			if v.scheme == "https" {
				served.TLS = &tls.ConnectionState{Version: tls.VersionTLS13, HandshakeComplete: true, ServerName: r.URL.Hostname()}
			}
			tracked := &challengeCatcher{ResponseWriter: w, answer: func(int) string { return "" }}
			defer func() {
				if panicked := recover(); panicked == http.ErrAbortHandler || panicked != nil && tracked.begun { //nolint:errorlint // As net/http compares it.
					panic(http.ErrAbortHandler)
				} else if panicked != nil {
					http.Error(w, failedBody, http.StatusInternalServerError)
				}
			}()
			v.serve(tracked, served)
		}),
	}
	go func() { _ = server.Serve(&oneConn{conn: far}) }()
	plain := r.Clone(r.Context())
	plain.URL.Scheme, plain.Host = "http", cmp.Or(r.Host, r.URL.Host)
	dial := func(context.Context, string, string) (net.Conn, error) { return near, nil }
	return (&http.Transport{DialContext: dial}).RoundTrip(plain)
}

// oneConn is a listener that accepts one connection.
type oneConn struct {
	conn net.Conn
	once sync.Once
}

func (l *oneConn) Accept() (conn net.Conn, err error) {
	err = errors.ErrUnsupported
	l.once.Do(func() { conn, err = l.conn, nil })
	return conn, err
}

func (*oneConn) Close() error     { return nil }
func (l *oneConn) Addr() net.Addr { return l.conn.LocalAddr() }
