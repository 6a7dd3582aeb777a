package intercept

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/textproto"
	"net/url"
	"strconv"
	"strings"
	"sync"
)

// replayServer runs the handler of one Exchange behind a net/http server, over connections in memory.
type replayServer struct {
	x       *Exchange
	handler http.Handler
	running sync.WaitGroup

	mu    sync.Mutex
	conns []net.Conn
}

// quiet takes the place of a server's log. What it would say of a panic fails the spec instead.
var quiet = log.New(io.Discard, "", 0)

// replay sends the Exchange's request to the handler, and gives the response with its header as
// it was sent. It gives nil if the handler broke the connection first.
func (s *replayServer) replay() *http.Response {
	x := s.x
	request, body := x.request(), x.body
	x.Header = request.Header
	x.noteRouted()

	target := "/" // net/http refuses some URLs, which a stub should answer all the same.
	if roleOf(x.rule) == Handles {
		target = request.RequestURI
	}
	client, conn := net.Pipe()
	s.mu.Lock()
	s.conns = append(s.conns, client)
	s.mu.Unlock()
	s.running.Add(1)
	entered := make(chan struct{})
	enter, leave := sync.OnceFunc(func() { close(entered) }), sync.OnceFunc(s.running.Done)
	server := &http.Server{ //nolint:gosec // Its only client is this function.
		ErrorLog: quiet,
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			defer leave()
			r.URL, r.RequestURI, r.TLS = request.URL, request.RequestURI, request.TLS
			if len(body) > 0 { // It stays readable after the response has begun.
				_, _ = io.Copy(io.Discard, r.Body)
				r.Body = io.NopCloser(bytes.NewReader(body))
			}
			enter()
			s.handler.ServeHTTP(w, r)
		}),
		ConnState: func(_ net.Conn, state http.ConnState) {
			if state == http.StateClosed { // The server may have refused the request.
				enter()
				leave()
			}
		},
	}
	go func() { _ = server.Serve(&oneConn{conn: memoryConn{conn, x.localAddr()}}) }()
	go func() {
		w := bufio.NewWriter(client)
		_, _ = fmt.Fprintf(w, "%s %s HTTP/1.1\r\nHost: %s\r\n", request.Method, target, request.Host)
		_ = request.Header.Write(w)
		_, _ = w.WriteString("\r\n")
		_, _ = w.Write(body)
		_ = w.Flush()
		<-entered // A beacon reaches its handler although its page has gone.
		context.AfterFunc(x.ctx, func() { _ = client.Close() })
	}()

	response, err := readResponse(client, request)
	switch {
	case err == nil:
		x.statusLine = response.Status
		return response
	case x.panicked.Load():
		header := x.withCORS(http.Header{"Content-Type": {"text/plain; charset=utf-8"}})
		return &http.Response{StatusCode: http.StatusInternalServerError, Header: header, Body: io.NopCloser(strings.NewReader(failedBody))}
	}
	_ = client.Close()
	return nil
}

// close hangs up, and waits for the handler to return.
func (s *replayServer) close() {
	s.mu.Lock()
	for _, conn := range s.conns {
		_ = conn.Close()
	}
	s.mu.Unlock()
	s.running.Wait()
}

// readResponse reads the final response. Its header keeps the fields that net/http's client takes out.
func readResponse(conn net.Conn, request *http.Request) (*http.Response, error) {
	reader := bufio.NewReader(conn)
	for {
		var head []byte
		for !bytes.HasSuffix(head, []byte("\n\r\n")) && !bytes.HasSuffix(head, []byte("\n\n")) {
			line, err := reader.ReadBytes('\n')
			if err != nil {
				return nil, err
			}
			head = append(head, line...)
		}
		whole := bufio.NewReader(io.MultiReader(bytes.NewReader(head), reader))
		response, err := http.ReadResponse(whole, request)
		if err != nil {
			return nil, err
		}
		if response.StatusCode < http.StatusOK {
			continue
		}
		_, fields, _ := bytes.Cut(head, []byte("\n"))
		header, _ := textproto.NewReader(bufio.NewReader(bytes.NewReader(fields))).ReadMIMEHeader()
		response.Header = http.Header(header)
		response.Body = readCloser{response.Body, conn}
		return response, nil
	}
}

// request gives the request as a server has it.
func (x *Exchange) request() *http.Request {
	scheme, rest, _ := strings.Cut(x.URL, "://")
	host, path, _ := strings.Cut(rest, "/")
	host = host[strings.LastIndex(host, "@")+1:]
	address, err := url.ParseRequestURI("/" + path)
	if err != nil { // Chrome lets through a stray %, which net/url does not.
		path, query, _ := strings.Cut(path, "?")
		address = &url.URL{Path: "/" + path, RawQuery: query}
	}
	request := (&http.Request{
		Method: x.Method, URL: address, RequestURI: "/" + path, Host: host, Header: x.Header.Clone(),
		Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1, Body: http.NoBody, ContentLength: int64(len(x.body)),
	}).WithContext(x.ctx)
	if len(x.body) > 0 {
		request.Body = io.NopCloser(bytes.NewReader(x.body))
	}
	if len(x.body) > 0 || x.Method == http.MethodPost || x.Method == http.MethodPut {
		request.Header.Set("Content-Length", strconv.Itoa(len(x.body)))
	}
	if scheme == "https" {
		request.TLS = &tls.ConnectionState{Version: tls.VersionTLS13, HandshakeComplete: true, ServerName: (&url.URL{Host: host}).Hostname()}
	}
	return request
}

// localAddr is where a server for the request's URL would listen.
func (x *Exchange) localAddr() *net.TCPAddr {
	origin := originOf(x.URL)
	port, _ := strconv.Atoi(cmp.Or(origin.Port(), map[string]string{"http": "80", "https": "443"}[origin.Scheme]))
	if ip := net.ParseIP(origin.Hostname()); ip != nil {
		return &net.TCPAddr{IP: ip, Port: port}
	}
	return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port}
}

// memoryConn is one end of a pipe, with the addresses of a connection on this machine.
type memoryConn struct {
	net.Conn
	local *net.TCPAddr
}

func (c memoryConn) LocalAddr() net.Addr { return c.local }

func (c memoryConn) RemoteAddr() net.Addr {
	const firstDynamicPort = 49152
	if c.local.IP.Equal(net.IPv6loopback) {
		return &net.TCPAddr{IP: net.IPv6loopback, Port: firstDynamicPort}
	}
	return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: firstDynamicPort}
}
