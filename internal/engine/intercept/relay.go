package intercept

import (
	"bufio"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"io"
	"net/http"
	"net/http/httputil"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/proxy"
)

// flushInterval is how long a part of a response of known length may wait for the rest.
const flushInterval = 200 * time.Millisecond

var errOffline = errors.New("the tab is offline")

// Relay answers with what the network says to a request from Outgoing. If it cannot, it breaks the
// connection with a panic. edit, if not nil, gets the final response: after a redirect, the next hop
// comes to the same rule.
func (v *Visit) Relay(w http.ResponseWriter, r *http.Request, edit func(*http.Response) error) {
	(&httputil.ReverseProxy{
		Rewrite: func(p *httputil.ProxyRequest) {
			p.Out.URL.RawQuery = r.URL.RawQuery
			for _, name := range []string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto"} {
				if values := r.Header[name]; values != nil {
					p.Out.Header[name] = values
				}
			}
		},
		Transport: roundTripper(v.askNetwork),
		ModifyResponse: func(response *http.Response) (err error) {
			switch {
			case edit == nil || response.StatusCode == http.StatusSwitchingProtocols:
			case network.IsRedirect(response.StatusCode, response.Header):
				v.follow(v.link)
			default:
				err = edit(response)
			}
			header := response.Header.Clone()
			v.fromNetwork.Store(&header)
			if header["Content-Type"] == nil && w.Header()["Content-Type"] == nil {
				w.Header()["Content-Type"] = nil // So that net/http does not guess one.
			}
			return err
		},
		ErrorHandler: func(_ http.ResponseWriter, _ *http.Request, err error) {
			v.failure.Store(&err)
			panic(http.ErrAbortHandler)
		},
		FlushInterval: flushInterval,
		ErrorLog:      quiet,
	}).ServeHTTP(w, r)
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// askNetwork sends a request to the real server, and gives its response decoded.
func (v *Visit) askNetwork(r *http.Request) (*http.Response, error) {
	r.RequestURI = ""
	if v.x != nil {
		if v.router.config.Offline() {
			v.router.spec.noteFailure(v.x.URL, "net::ERR_INTERNET_DISCONNECTED")
			return nil, errOffline
		}
		if err := v.repeatPreflight(r); err != nil {
			return nil, err
		}
	}
	response, err := v.router.send(v.journey, r, true)
	if err != nil && v.x != nil && r.Context().Err() == nil {
		v.router.spec.noteFailure(v.x.URL, proxy.ChromeError(err))
	}
	return response, err
}

// send makes a request on the real network, and answers a challenge if there are credentials.
func (r *Router) send(j *journey, request *http.Request, decoded bool) (*http.Response, error) {
	if decoded = decoded || request.Header["Accept-Encoding"] == nil; decoded && request.Header["Range"] == nil && request.Header.Get("Accept-Encoding") != "identity" {
		request.Header.Set("Accept-Encoding", "gzip, deflate")
	}
	response, err := r.transport(request).RoundTrip(request)
	if login := r.spec.credentials.Load(); err == nil && login != nil {
		response, err = login.retry(j, r.transport(request), request, response)
	}
	if err == nil && decoded {
		decode(response)
	}
	return response, err
}

// decode undoes a Content-Encoding of gzip or deflate, as the body is read. ContentLength is left
// to tell a response that will end from one that may be a stream.
func decode(response *http.Response) {
	encoding, raw := strings.ToLower(response.Header.Get("Content-Encoding")), response.Body
	if encoding != "gzip" && encoding != "x-gzip" && encoding != "deflate" || response.ContentLength == 0 {
		return
	}
	response.Header.Del("Content-Encoding")
	response.Header.Del("Content-Length")
	response.Uncompressed = true
	open := sync.OnceValues(func() (io.Reader, error) {
		source := bufio.NewReader(raw)
		start, err := source.Peek(2)
		switch {
		case err != nil:
			return nil, err
		case encoding != "deflate":
			return gzip.NewReader(source)
		case start[0]&0x0f == 8 && (int(start[0])<<8|int(start[1]))%31 == 0:
			return zlib.NewReader(source)
		}
		return flate.NewReader(source), nil // Browsers accept it without zlib's frame too.
	})
	response.Body = readCloser{readerFunc(func(p []byte) (int, error) {
		reader, err := open()
		if err != nil {
			return 0, err
		}
		return reader.Read(p)
	}), raw}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

type readCloser struct {
	io.Reader
	io.Closer
}

// transport is the network as Chrome reaches it.
func (r *Router) transport(request *http.Request) http.RoundTripper {
	if r.config.Isolated && isLoopback(request.URL.String()) {
		return loopback
	}
	return r.config.Network
}
