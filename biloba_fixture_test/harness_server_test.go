package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// server serves fixtures/ on loopback, and whatever the running spec has registered.
var server *fixtureServer

type fixtureServer struct {
	*httptest.Server
	handlers sync.Map // path to http.HandlerFunc
	serial   atomic.Int64
}

func startServer() *fixtureServer {
	s := &fixtureServer{}
	files := http.FileServer(http.Dir("fixtures"))
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if handler, ok := s.handlers.Load(r.URL.Path); ok {
			handler.(http.HandlerFunc)(w, r)
		} else if strings.HasPrefix(r.URL.Path, "/npm/") {
			npmFiles.ServeHTTP(w, r)
		} else if r.URL.Path == "/favicon.ico" {
			w.WriteHeader(http.StatusNoContent)
		} else {
			files.ServeHTTP(w, r)
		}
	}))
	DeferCleanup(func() {
		s.CloseClientConnections()
		s.Close()
	})
	return s
}

// fixture is the URL of a file in fixtures/.
func fixture(name string) string { return server.URL + "/" + name }

// crossSite gives the same resource under another site, which Chrome puts in another process.
func crossSite(url string) string { return strings.Replace(url, "127.0.0.1", "localhost", 1) }

// serveAt answers an exact path until the spec ends, and returns its URL.
func serveAt(path string, handler http.HandlerFunc) string {
	server.handlers.Store(path, handler)
	DeferCleanup(func() { server.handlers.Delete(path) })
	return server.URL + path
}

// serve is serveAt with a path that nothing has used before.
func serve(handler http.HandlerFunc) string {
	return serveAt(fmt.Sprintf("/inline/%d", server.serial.Add(1)), handler)
}

// respond is a handler with a fixed answer, HTML unless the headers (name, value, …) say otherwise.
func respond(status int, body string, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		for i := 0; i < len(headers); i += 2 {
			w.Header().Set(headers[i], headers[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// servePage serves a standards-mode page, with optional headers (name, value, …), and returns its URL.
func servePage(html string, headers ...string) string {
	return serve(respond(http.StatusOK, "<!doctype html>"+html, headers...))
}

// serveScript serves JavaScript and returns the tag that loads it.
func serveScript(source string) string {
	return `<script src="` + serve(respond(http.StatusOK, source, "Content-Type", "text/javascript; charset=utf-8")) + `"></script>`
}

// visit shows a page in the root tab and returns its URL.
func visit(html string, headers ...string) string {
	GinkgoHelper()
	url := servePage(html, headers...)
	b.Navigate(url)
	return url
}

// spawn opens url as a popup of tab and returns the popup once it has loaded.
func spawn(tab *biloba.Biloba, url string) *biloba.Biloba {
	GinkgoHelper()
	tab.Run(tab.JSFunc("url => { window.open(url) }").Invoke(url))
	return spawned(tab, url)
}

// spawned waits for tab to have a loaded popup at url, and returns it.
func spawned(tab *biloba.Biloba, url string) *biloba.Biloba {
	GinkgoHelper()
	Eventually(tab).Should(tab.HaveSpawnedTab(tab.TabWithURL(url)))
	popup := tab.AllSpawnedTabs().Find(tab.TabWithURL(url))
	Eventually("[location.href, document.readyState]").Should(popup.EvaluateTo([]string{url, "complete"}))
	return popup
}

// gate holds handlers back until the spec opens it or ends.
type gate struct {
	opened chan struct{}
	open   func()
}

func newGate() *gate {
	g := &gate{opened: make(chan struct{})}
	g.open = sync.OnceFunc(func() { close(g.opened) })
	DeferCleanup(g.open)
	return g
}

func (g *gate) wait(r *http.Request) {
	select {
	case <-g.opened:
	case <-r.Context().Done():
	}
}
