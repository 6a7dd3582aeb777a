package engine

import (
	"bytes"
	"cmp"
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
// panics or ends its goroutine, the page gets a 500. onPanic hears of a panic before the page does,
// since the page's reaction may end the spec.
func (x *Exchange) ServeWith(handler http.Handler, onPanic func(any)) (err error) {
	w := &responseWriter{x: x, header: http.Header{}}
	if !x.whole && x.isolated() {
		x.refuse(errBodyMissing)
		return nil
	}
	if !x.whole { // Only a real connection gets the files of a form.
		if w.detour, err = x.openDetour(); errors.Is(err, errGaveUp) {
			return nil
		} else if err != nil {
			return err
		}
		if x.body, err = io.ReadAll(w.detour.request.Body); err != nil {
			w.detour.close(true)
			return nil //nolint:nilerr // The page gave up.
		}
	}
	x.target.page.realm.requests.noteRouted(x)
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
			*w = responseWriter{x: x, header: http.Header{}, detour: w.detour}
			http.Error(w, "Biloba: the route's handler failed", http.StatusInternalServerError)
		}
		err = w.finish()
	}()
	handler.ServeHTTP(w, x.serverRequest())
	returned = true
	return nil
}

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

// responseWriter gathers a response for one command, and turns to a detour once it has to stream.
type responseWriter struct {
	x      *Exchange
	header http.Header
	// sent is the header as it was at WriteHeader.
	sent   http.Header
	status int
	body   bytes.Buffer

	detour            *detour
	streaming, broken bool
	err               error
}

func (w *responseWriter) Header() http.Header { return w.header }

func (w *responseWriter) WriteHeader(status int) {
	if status < 100 || status > 999 {
		panic(fmt.Sprintf("invalid WriteHeader code %d", status))
	}
	if w.status == 0 && status >= http.StatusOK {
		w.status, w.sent = status, w.header.Clone()
	}
}

func (w *responseWriter) Write(data []byte) (int, error) {
	w.WriteHeader(http.StatusOK)
	switch {
	case w.status == http.StatusNoContent || w.status == http.StatusNotModified:
		return 0, http.ErrBodyNotAllowed
	case w.x.ctx.Err() != nil || w.err != nil:
		return 0, cmp.Or(w.err, w.x.ctx.Err())
	case w.streaming:
		return w.detour.writer.Write(data)
	}
	w.body.Write(data)
	if w.body.Len() > maxBuffered {
		return len(data), w.FlushError()
	}
	return len(data), nil
}

// Flush makes the response a stream.
func (w *responseWriter) Flush() { _ = w.FlushError() }

// FlushError is Flush for http.ResponseController.
func (w *responseWriter) FlushError() error {
	if w.x.isolated() {
		return w.holdBack()
	}
	if !w.streaming && w.err == nil {
		w.err = w.startStream()
	}
	if w.err != nil {
		return w.err
	}
	return http.NewResponseController(w.detour.writer).Flush()
}

func (w *responseWriter) finalHeader() http.Header {
	w.WriteHeader(http.StatusOK)
	if _, given := w.sent["Content-Type"]; !given && w.body.Len() > 0 && w.sent.Get("Content-Encoding") == "" {
		w.sent.Set("Content-Type", http.DetectContentType(w.body.Bytes()))
	}
	return w.x.withCORS(w.sent)
}

func (w *responseWriter) startStream() (err error) {
	if w.detour == nil {
		if w.detour, err = w.x.openDetour(); err != nil {
			return err
		}
		_, _ = io.Copy(io.Discard, w.detour.request.Body)
	}
	header := w.finalHeader()
	w.x.retarget(header)
	w.streaming = true
	maps.Copy(w.detour.writer.Header(), header)
	w.detour.writer.WriteHeader(w.status)
	_, _ = w.body.WriteTo(w.detour.writer)
	return nil
}

func (w *responseWriter) finish() error {
	w.WriteHeader(http.StatusOK)
	if w.x.isolated() {
		w.makeWhole()
	}
	// Chrome decodes only what comes over the network.
	if !w.broken && !w.streaming && w.err == nil && (w.detour != nil || w.sent.Get("Content-Encoding") != "") {
		w.err = w.startStream()
	}
	switch {
	case w.detour != nil:
		w.detour.close(w.broken || w.err != nil)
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
