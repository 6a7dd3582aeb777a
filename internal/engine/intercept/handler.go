package intercept

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

// maxBuffered is the most of a response that is handed to Chrome in one command. More is streamed.
const maxBuffered = 16 << 20

// ServeWith answers the request with a handler, as a server at its URL would. If the handler
// panics or ends its goroutine, the page gets a 500. onPanic is called before the page gets it,
// since the page's reaction may end the spec.
func (x *Exchange) ServeWith(handler http.Handler, onPanic func(any)) (err error) {
	wrapped := x.wrap(handler, onPanic)
	if taken, err := x.serveProxied(wrapped); taken || err != nil {
		return err
	}
	w := &bufferedWriter{x: x, header: http.Header{}}
	if !x.bodyComplete && x.isolated() {
		x.refuse(errBodyMissing)
		return nil
	}
	if !x.bodyComplete { // Only a real connection gets the files of a form.
		if w.conn, err = x.openLocalConn(); errors.Is(err, errGaveUp) {
			return nil
		} else if err != nil {
			return err
		}
		if x.body, err = io.ReadAll(w.conn.request.Body); err != nil {
			w.conn.close(true)
			return nil //nolint:nilerr // The page gave up.
		}
	}
	x.noteRouted()
	returned := false
	defer func() {
		panicked := recover()
		aborted := panicked == http.ErrAbortHandler //nolint:errorlint // As net/http compares it.
		if panicked != nil && !aborted {
			onPanic(panicked)
		}
		switch {
		case returned:
		case w.streaming || aborted:
			w.broken = true
		default:
			*w = bufferedWriter{x: x, header: http.Header{}, conn: w.conn}
			http.Error(w, "Biloba: the route's handler failed", http.StatusInternalServerError)
		}
		err = w.finish()
	}()
	handler.ServeHTTP(w, x.serverRequest().WithContext(context.WithValue(x.ctx, exchangeKey{}, x)))
	returned = true
	return nil
}

// serverRequest gives the request as net/http's server would hand it to a handler.
func (x *Exchange) serverRequest() *http.Request {
	scheme, rest, _ := strings.Cut(x.URL, "://")
	host, path, _ := strings.Cut(rest, "/")
	host = host[strings.LastIndex(host, "@")+1:]
	address, err := url.ParseRequestURI("/" + path)
	if err != nil { // Chrome lets through a stray %, which net/url does not.
		path, query, _ := strings.Cut(path, "?")
		address = &url.URL{Path: "/" + path, RawQuery: query}
	}
	request := (&http.Request{
		Method: x.Method, URL: address, RequestURI: "/" + path, Host: host, Header: x.Header.Clone(), RemoteAddr: "127.0.0.1:0",
		Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1, Body: http.NoBody, ContentLength: int64(len(x.body)),
	}).WithContext(x.ctx)
	if len(x.body) > 0 {
		request.Body = io.NopCloser(bytes.NewReader(x.body))
		request.Header.Set("Content-Length", strconv.Itoa(len(x.body)))
	}
	if scheme == "https" {
		request.TLS = &tls.ConnectionState{Version: tls.VersionTLS13, HandshakeComplete: true, ServerName: (&url.URL{Host: host}).Hostname()}
	}
	return request
}

// bufferedWriter gathers a response for one command, and switches to a localConn once it has to stream.
type bufferedWriter struct {
	x      *Exchange
	header http.Header
	// sent is the header as it was at WriteHeader.
	sent   http.Header
	status int
	body   bytes.Buffer

	conn *localConn
	// broken marks a response that the handler gave up, which the page sees as a network error.
	streaming, broken bool
	err               error
}

func (w *bufferedWriter) Header() http.Header { return w.header }

func (w *bufferedWriter) WriteHeader(status int) {
	if status < 100 || status > 999 {
		panic(fmt.Sprintf("invalid WriteHeader code %d", status))
	}
	if w.status == 0 && status >= http.StatusOK {
		w.status, w.sent = status, w.header.Clone()
	}
}

func (w *bufferedWriter) Write(data []byte) (int, error) {
	w.WriteHeader(http.StatusOK)
	switch {
	case w.status == http.StatusNoContent || w.status == http.StatusNotModified:
		return 0, http.ErrBodyNotAllowed
	case w.x.ctx.Err() != nil || w.err != nil:
		return 0, cmp.Or(w.err, w.x.ctx.Err())
	case w.streaming:
		return w.conn.writer.Write(data)
	}
	w.body.Write(data)
	if w.body.Len() > maxBuffered {
		return len(data), w.FlushError()
	}
	return len(data), nil
}

// Flush makes the response a stream.
func (w *bufferedWriter) Flush() { _ = w.FlushError() }

// FlushError is Flush for http.ResponseController.
func (w *bufferedWriter) FlushError() error {
	if w.x.isolated() {
		return w.bufferInsteadOfFlush()
	}
	if !w.streaming && w.err == nil {
		w.err = w.startStream()
	}
	if w.err != nil {
		return w.err
	}
	return http.NewResponseController(w.conn.writer).Flush()
}

func (w *bufferedWriter) finalHeader() http.Header {
	w.WriteHeader(http.StatusOK)
	if _, given := w.sent["Content-Type"]; !given && w.body.Len() > 0 && w.sent.Get("Content-Encoding") == "" {
		w.sent.Set("Content-Type", http.DetectContentType(w.body.Bytes()))
	}
	return w.x.withCORS(w.sent)
}

func (w *bufferedWriter) startStream() (err error) {
	if w.conn == nil {
		if w.conn, err = w.x.openLocalConn(); err != nil {
			return err
		}
		_, _ = io.Copy(io.Discard, w.conn.request.Body)
	}
	header := w.finalHeader()
	w.x.adaptToLocalConn(header)
	w.streaming = true
	maps.Copy(w.conn.writer.Header(), header)
	w.conn.writer.WriteHeader(w.status)
	_, _ = w.body.WriteTo(w.conn.writer)
	return nil
}

func (w *bufferedWriter) finish() error {
	w.WriteHeader(http.StatusOK)
	if w.x.isolated() {
		w.decodeBuffered()
	}
	// A compressed response needs a connection too: Chrome decompresses only what comes over the network.
	if !w.broken && !w.streaming && w.err == nil && (w.conn != nil || w.sent.Get("Content-Encoding") != "") {
		w.err = w.startStream()
	}
	switch {
	case w.conn != nil:
		w.conn.close(w.broken || w.err != nil)
	case w.broken || w.err != nil:
		w.x.Abort()
	default:
		header := w.finalHeader()
		if header.Get("Content-Length") == "" && w.status != http.StatusNoContent {
			header.Set("Content-Length", strconv.Itoa(w.body.Len()))
		}
		if w.x.Method == http.MethodHead {
			w.body.Reset()
		}
		return w.x.fulfil(w.status, header, w.body.Bytes())
	}
	if errors.Is(w.err, errGaveUp) {
		return nil
	}
	return w.err
}
