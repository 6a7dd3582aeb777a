package engine

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"
)

// detour is a request that Chrome has been told to send to a listener of ours, unknown to the
// page. The protocol can neither stream a response nor read the files of a form; a connection can.
type detour struct {
	writer  http.ResponseWriter
	request *http.Request
	// done takes whether the response is broken off.
	done chan bool
}

const detourDeadline = 30 * time.Second

var errGaveUp = errors.New("the page has given the request up")

// openDetour listens on a port of its own, since Chrome makes only six connections to each.
func (x *Exchange) openDetour() (*detour, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	defer func() { _ = listener.Close() }()
	path, arrived := "/"+rand.Text(), make(chan *detour)
	gone := make(chan struct{})
	defer close(gone)
	server := &http.Server{ReadHeaderTimeout: detourDeadline, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != path {
			http.NotFound(w, r)
			return
		}
		d := &detour{w, r, make(chan bool, 1)}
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
		return nil, errGaveUp
	case <-time.After(detourDeadline):
		return nil, fmt.Errorf("a streamed response or an uploaded file needs a connection, and Chrome did not reach %s", listener.Addr())
	}
}

func (d *detour) close(broken bool) { d.done <- broken }

// retarget takes out of a response's header what Chrome would apply to the detour's address.
func (x *Exchange) retarget(header http.Header) {
	address, err := url.Parse(x.URL)
	if err != nil {
		return
	}
	if location, err := address.Parse(header.Get("Location")); err == nil && header.Get("Location") != "" {
		header.Set("Location", location.String())
	}
	for _, line := range header.Values("Set-Cookie") {
		if cookie, err := http.ParseSetCookie(line); err == nil {
			_ = x.target.page.SetCookies(x.ctx, []Cookie{cookieFromServer(cookie, address)}) // Chrome ignores a bad one too.
		}
	}
	header.Del("Set-Cookie")
}
