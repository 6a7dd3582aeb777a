package intercept

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"strconv"
)

type exchangeKey struct{}

// ExchangeOf gives the Exchange that a routed handler is answering, from its request's context, or nil.
func ExchangeOf(ctx context.Context) *Exchange {
	x, _ := ctx.Value(exchangeKey{}).(*Exchange)
	return x
}

// wrap prepares a route's handler for the net/http server that runs it. The request's context has
// the Exchange and ends with it, a cross-origin response gets CORS headers, and a handler that
// panics or ends its goroutine gives a 500, or a broken connection if its response has begun.
func (x *Exchange) wrap(handler http.Handler, onPanic func(any)) http.Handler {
	return http.HandlerFunc(func(inner http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithCancel(context.WithValue(r.Context(), exchangeKey{}, x))
		defer cancel()
		defer context.AfterFunc(x.ctx, cancel)()
		x.handlerDone.Store(false)
		w, returned := &responseWriter{ResponseWriter: inner, x: x}, false
		defer func() {
			panicked := recover()
			aborted := panicked == http.ErrAbortHandler //nolint:errorlint // As net/http compares it.
			if panicked != nil && !aborted {
				onPanic(panicked)
			}
			switch {
			case returned:
				x.handlerDone.Store(!w.hijacked)
				w.begin()
			case aborted:
				panic(http.ErrAbortHandler)
			case w.begun:
				x.panicked.Store(true)
				panic(http.ErrAbortHandler)
			default:
				clear(w.Header())
				w.Header().Set("Content-Type", "text/plain; charset=utf-8")
				w.Header().Set("Content-Length", strconv.Itoa(len(failedBody)))
				w.WriteHeader(http.StatusInternalServerError)
				_, _ = io.WriteString(w, failedBody)
				w.Flush() // The server sends nothing more for a goroutine that is ending.
			}
		}()
		handler.ServeHTTP(w, r.WithContext(ctx))
		returned = true
	})
}

const failedBody = "Biloba: the route's handler failed\n"

// responseWriter is the server's own writer, with all its optional methods. It only adds the CORS
// headers as the response begins.
type responseWriter struct {
	http.ResponseWriter
	x               *Exchange
	begun, hijacked bool
}

func (w *responseWriter) begin() {
	if !w.begun {
		w.begun = true
		w.x.withCORS(w.Header())
	}
}

func (w *responseWriter) WriteHeader(status int) {
	if status >= http.StatusOK && status <= 999 {
		w.begin()
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w *responseWriter) Write(data []byte) (int, error) {
	w.begin()
	return w.ResponseWriter.Write(data)
}

func (w *responseWriter) WriteString(data string) (int, error) {
	w.begin()
	return io.WriteString(w.ResponseWriter, data)
}

func (w *responseWriter) ReadFrom(r io.Reader) (int64, error) {
	w.begin()
	return io.Copy(w.ResponseWriter, r)
}

func (w *responseWriter) Flush() { _ = w.FlushError() }

func (w *responseWriter) FlushError() error {
	w.x.flushed.Store(true)
	w.begin()
	return http.NewResponseController(w.ResponseWriter).Flush()
}

func (w *responseWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffer, err := http.NewResponseController(w.ResponseWriter).Hijack()
	if err == nil {
		w.begun, w.hijacked = true, true
	}
	return conn, buffer, err
}

func (w *responseWriter) CloseNotify() <-chan bool {
	return w.ResponseWriter.(http.CloseNotifier).CloseNotify() //nolint:staticcheck // Gin's Stream needs it.
}

// Unwrap is for http.ResponseController.
func (w *responseWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
