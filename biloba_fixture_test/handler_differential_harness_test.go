package biloba_fixture_test

import (
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/cdproto/storage"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/remote"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/chrome"
)

// handlerCase is some handlers and a script that uses them, to be run against a real server and against a route.
type handlerCase struct {
	name string
	// script is the body of an async function that has the helpers of fixtures/handler_probe.js.
	script string
	// handlers are by path, relative to the case's directory. "echo" and "heard" are always there.
	handlers byPath
	// shows is part of the facts with a real server, so that two runs cannot agree by both going wrong.
	shows string
	// plainOnly is for a handler that decides for itself how its response is framed.
	plainOnly bool
	// secureOnly is for a script that needs a secure context.
	secureOnly bool
	// neverReplayed is for a request that does not reach a route on loopback, so that it is not worth a long wait there.
	neverReplayed bool
}

type byPath map[string]http.HandlerFunc

// handlerFacts is what the page and the handlers saw, by name.
type handlerFacts map[string]string

// A delivery is middleware that changes how a response travels.
type delivery struct {
	name string
	wrap func(http.HandlerFunc) http.HandlerFunc
}

var deliveries = []delivery{
	{"plain", func(h http.HandlerFunc) http.HandlerFunc { return h }},
	{"flushed", func(h http.HandlerFunc) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			h(flushingWriter{w}, r)
			w.(http.Flusher).Flush()
		}
	}},
	{"compressed", func(h http.HandlerFunc) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			zipping := &zippingWriter{ResponseWriter: w}
			h(zipping, r)
			zipping.WriteHeader(http.StatusOK)
			if zipping.zip != nil {
				_ = zipping.zip.Close()
			}
		}
	}},
}

type flushingWriter struct{ http.ResponseWriter }

func (w flushingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
func (w flushingWriter) Flush()                      { w.ResponseWriter.(http.Flusher).Flush() }

func (w flushingWriter) Write(data []byte) (int, error) {
	defer w.Flush()
	return w.ResponseWriter.Write(data)
}

type zippingWriter struct {
	http.ResponseWriter
	zip     *gzip.Writer
	started bool
}

func (w *zippingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *zippingWriter) WriteHeader(status int) {
	if w.started {
		return
	}
	w.started = status >= http.StatusOK
	if w.started && status != http.StatusNoContent && status != http.StatusNotModified {
		w.Header().Set("Content-Encoding", "gzip")
		w.Header().Del("Content-Length")
		w.zip, _ = gzip.NewWriterLevel(w.ResponseWriter, gzip.HuffmanOnly)
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w *zippingWriter) Write(data []byte) (int, error) {
	if w.WriteHeader(http.StatusOK); w.zip == nil {
		return w.ResponseWriter.Write(data)
	}
	return w.zip.Write(data)
}

func (w *zippingWriter) Flush() {
	if w.WriteHeader(http.StatusOK); w.zip != nil {
		_ = w.zip.Flush()
	}
	w.ResponseWriter.(http.Flusher).Flush()
}

type toldKey struct{}

// tell passes facts from a handler to the script's next call of heard.
func tell(r *http.Request, facts handlerFacts) {
	select {
	case r.Context().Value(toldKey{}).(chan handlerFacts) <- facts:
	default:
	}
}

// caseOrigins are a page's origin, another of the same site, and one of another site.
type caseOrigins struct{ own, sibling, other string }

// caseSite is one side of the comparisons: a handler for all of its origins, and a page that runs the scripts.
type caseSite struct {
	caseOrigins
	cases        sync.Map // directory to http.HandlerFunc
	replays      bool
	evaluate     func(script string) (handlerFacts, error)
	clearCookies func()
}

func (s *caseSite) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	directory, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	if handler, ok := s.cases.Load(directory); ok {
		handler.(http.HandlerFunc)(w, r)
	} else if r.URL.Path == "/" {
		respond(http.StatusOK, `<!doctype html><body><script src="/handler_probe.js"></script>`)(w, r)
	} else {
		http.FileServer(http.Dir("fixtures")).ServeHTTP(w, r)
	}
}

// run runs a case in a directory of its own, which keeps its credentials, workers and cached responses from the others.
func (s *caseSite) run(c handlerCase, d delivery, directory string) (handlerFacts, error) {
	told := make(chan handlerFacts, 16)
	s.cases.Store(directory, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r = r.WithContext(context.WithValue(r.Context(), toldKey{}, told))
		name, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"+directory+"/"), "/")
		switch {
		case c.handlers[name] != nil:
			d.wrap(c.handlers[name])(w, r)
		case name == "echo":
			d.wrap(tellRequest)(w, r)
		case name == "heard":
			select {
			case facts := <-told:
				_ = json.NewEncoder(w).Encode(facts)
			case <-r.Context().Done():
			}
		default:
			http.NotFound(w, r)
		}
	}))
	limit := waitTimeout
	if c.neverReplayed && s.replays {
		limit = time.Second
	}
	facts, err := s.evaluate(fmt.Sprintf(`probe("/%s/", %d, {sibling: %q, other: %q}, async ({%s}) => { %s })`, directory, limit.Milliseconds(), s.sibling, s.other,
		"url, see, outcome, event, add, send, get, inspect, heard, load, frame, submit, popup, register, readUntil, timing, setCookie, sibling, other", c.script))
	// The two sides of loopback have different ports.
	hostOf := func(origin string) string { return origin[strings.Index(origin, "//")+2:] }
	neutral := strings.NewReplacer(hostOf(s.sibling), "SIBLING", hostOf(s.other), "OTHER", hostOf(s.own), "OWN", "/"+directory, "/CASE")
	for name, value := range facts {
		facts[name] = neutral.Replace(value)
	}
	return facts, err
}

// listen serves a handler on loopback until the container ends.
func listen(handler http.Handler, secure bool) *httptest.Server {
	s := httptest.NewUnstartedServer(handler)
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	if secure {
		s.StartTLS()
	} else {
		s.Start()
	}
	DeferCleanup(func() {
		s.CloseClientConnections()
		s.Close()
	})
	return s
}

// originsOn gives made-up origins with this scheme, or for no scheme, those of servers on loopback that run the handler.
func originsOn(scheme string, handler http.Handler) caseOrigins {
	if scheme != "" {
		return caseOrigins{scheme + "://www.shop.test", scheme + "://api.shop.test", scheme + "://elsewhere.test"}
	}
	own := listen(handler, false).URL
	return caseOrigins{own, listen(handler, false).URL, crossSite(own)}
}

// realSite is the oracle: real servers, and a second Chrome that chromedp alone drives. That Chrome resolves the made-up names itself.
func realSite(scheme string) *caseSite {
	GinkgoHelper()
	s := &caseSite{}
	s.caseOrigins = originsOn(scheme, s)
	named := listen(s, scheme == "https")
	flags := []chromedp.ExecAllocatorOption{chromedp.Flag("host-resolver-rules", "MAP *.test "+named.Listener.Addr().String()), chromedp.Flag("no-proxy-server", true)}
	if scheme == "https" { // With IgnoreCertErrors, Chrome would cache nothing.
		key := sha256.Sum256(named.Certificate().RawSubjectPublicKeyInfo)
		flags = append(flags, chromedp.Flag("ignore-certificate-errors-spki-list", base64.StdEncoding.EncodeToString(key[:])))
	}
	browser, err := chrome.Start(flags, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(browser.Stop)

	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	DeferCleanup(cancel)
	ctx, cancel = remote.NewAllocator(ctx, browser.Endpoint().URL, remote.NoModifyURL)
	DeferCleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx, chromedp.WithErrorf(GinkgoWriter.Printf))
	DeferCleanup(cancel)
	Expect(chromedp.Do(ctx, chromedp.Navigate(s.own+"/"))).To(Succeed())

	s.evaluate = func(script string) (handlerFacts, error) {
		gesture := true // As for RunAsync.
		asGesture := func(p *runtime.EvaluateParams) { p.UserGesture = &gesture }
		return chromedp.Run(ctx, chromedp.Evaluate[handlerFacts](script, chromedp.EvalAwaitPromise, asGesture))
	}
	s.clearCookies = func() {
		Expect(chromedp.Call(ctx, storage.ClearCookies, storage.ClearCookiesParams{})).Error().NotTo(HaveOccurred())
	}
	return s
}

// routedSite is the same site behind a route of the root tab. On loopback, the servers at its ports refuse what reaches them.
func routedSite(scheme string) *caseSite {
	GinkgoHelper()
	s := &caseSite{caseOrigins: originsOn(scheme, respond(http.StatusBadGateway, "this request went past the route")), replays: scheme == "", clearCookies: b.ClearCookies}
	b.Route(MatchRegexp(`^(http|ws)s?://`), s)
	b.Navigate(s.own + "/")
	s.evaluate = func(script string) (facts handlerFacts, _ error) {
		b.RunAsync(script, &facts)
		return facts, nil
	}
	return s
}
