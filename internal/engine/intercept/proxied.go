package intercept

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/proxy"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// proxiedState is what a Router knows of the requests that it has sent to the proxy in this spec.
type proxiedState struct {
	mu sync.Mutex
	// awaited has the requests that the proxy expects, by their id in the Network domain.
	awaited map[string]*awaited
	// stored has the answers of handlers that Chrome's HTTP cache may hold, by URL.
	stored map[string]storedAnswer
}

type awaited struct {
	x       *Exchange
	arrived atomic.Bool
	giveUp  context.CancelFunc
}

// storedAnswer says who gave an answer, and who asked for it: Chrome has a cache for each site.
type storedAnswer struct {
	rule Rule
	// behind has the rules to which the request was passed on.
	behind []Rule
	asker  string
}

func (x *Exchange) asker() string { return x.frameID + " " + x.frameOrigin }

// arrivalGrace is how long a beacon has to arrive once its page has gone.
const arrivalGrace = 500 * time.Millisecond

var errProxyUnreachable = errors.New("Chrome could not reach Biloba's proxy on 127.0.0.1. It must share the tests' network, or else be given as BILOBA_CHROME_URL") //nolint:staticcheck // A name.

// serveProxied has the browser context's proxy run the handler, and reports whether it took the
// request. If it did, it returns when the handler has.
func (x *Exchange) serveProxied(handler http.Handler) (taken bool, err error) {
	if x.journey.unpaused != nil {
		x.journey.unpaused(handler)
		return true, nil
	}
	r := x.router
	if r.config.Proxy == nil || r.config.Offline() || x.ctx.Err() != nil { // Routes answer even when the network is cut.
		return false, nil
	}
	if roleOf(x.rule) != Handles && !isValidURL(x.URL) { // A server would refuse it, but a stub need not.
		return false, nil
	}
	x.dropStaleAnswer(x.URL, x.rule)
	waiting, giveUp := context.WithCancel(context.Background())
	defer giveUp()
	a := &awaited{x: x, giveUp: giveUp}
	ticket := r.config.Proxy.Expect(x.ctx, proxy.Expected{
		Method: x.Method, URL: x.URL, Header: x.Header, OwnCache: r.proxied.holds(x), Handler: a.recording(handler),
	})
	if ticket == nil {
		return false, nil
	}
	defer r.proxied.await(a)()
	sends := x.Method != http.MethodGet
	defer context.AfterFunc(x.ctx, func() {
		if sends {
			time.AfterFunc(arrivalGrace, giveUp)
		} else {
			giveUp()
		}
	})()
	x.journey.ticketed = true
	x.noteRouted()
	if err = x.Continue(Changes{Header: ticket.Header}); err != nil {
		giveUp()
	}
	arrived, specOver := ticket.Wait(waiting)
	if failure, _ := x.failure.Load().(string); !arrived && strings.HasPrefix(failure, "net::ERR_PROXY_") {
		return true, errProxyUnreachable
	}
	// Chrome can drop what a page sends as it leaves, if that was paused. The handler still gets it.
	return arrived || specOver || !sends || x.ctx.Err() == nil || err != nil, err
}

func isValidURL(address string) bool {
	_, err := url.Parse(address)
	return err == nil
}

// recording tells the log what the handler sees, and notes that Chrome may store its answer.
func (a *awaited) recording(handler http.Handler) http.Handler {
	x := a.x
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		a.arrived.Store(true)
		// The body is read first, so that a handler can answer as it reads. Over HTTP/1.1, Chrome reads no
		// response until it has sent it all, and net/http drops the rest once the response has begun.
		var body []byte
		if r.ContentLength != 0 {
			var err error
			if body, err = io.ReadAll(r.Body); err != nil {
				panic(http.ErrAbortHandler)
			}
			r.Body = io.NopCloser(bytes.NewReader(body))
		}
		x.router.config.Log.NoteRouted(x.networkID, x.URL, r.Header, body)
		if r.Method == http.MethodGet || r.Method == http.MethodHead {
			x.router.proxied.noteStored(x)
		}
		handler.ServeHTTP(w, r)
	})
}

func (s *proxiedState) await(a *awaited) (done func()) {
	id := a.x.networkID
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.awaited == nil {
		s.awaited = map[string]*awaited{}
	}
	if id != "" {
		s.awaited[id] = a
	}
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.awaited[id] == a {
			delete(s.awaited, id)
		}
	}
}

// OnRequestEvent looks out for Network.responseReceived. A request that has its response, perhaps from
// the HTTP cache, will not come to the proxy any more.
func (r *Router) OnRequestEvent(e wire.Event) {
	if e.Method != cdproto.EventNetworkResponseReceived {
		return
	}
	s := &r.proxied
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.awaited) == 0 {
		return
	}
	if a := s.awaited[wire.Decode[socketEvent](e).ID]; a != nil {
		a.giveUp()
	}
}

// endEarlierHop stops waiting for the request that Chrome has redirected to x. If Chrome has only
// moved it to https, because the host is known to insist on that, it gives the rule that took it.
func (s *proxiedState) endEarlierHop(x *Exchange) Rule {
	s.mu.Lock()
	defer s.mu.Unlock()
	a := s.awaited[x.networkID]
	if a == nil {
		return nil
	}
	a.giveUp()
	if !a.arrived.Load() && x.URL == "https"+strings.TrimPrefix(a.x.URL, "http") {
		return a.x.rule
	}
	return nil
}

// holds reports whether all that the HTTP cache can have for a request is its own rule's answer.
func (s *proxiedState) holds(x *Exchange) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	stored, ok := s.stored[x.URL]
	return ok && stored.rule == x.rule && stored.asker == x.asker()
}

func (s *proxiedState) noteStored(x *Exchange) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stored == nil {
		s.stored = map[string]storedAnswer{}
	}
	s.stored[x.URL] = storedAnswer{rule: x.rule, asker: x.asker()}
}

// notePassedOn adds a rule to those that have a part in a stored answer.
func (s *proxiedState) notePassedOn(x *Exchange, to Rule) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if stored, ok := s.stored[x.URL]; ok && !slices.Contains(stored.behind, to) {
		stored.behind = append(stored.behind, to)
		s.stored[x.URL] = stored
	}
}

// beforeContinuing sees to it that a request for the real server gets no handler's answer, from the
// proxy or from the HTTP cache.
func (x *Exchange) beforeContinuing(c Changes) {
	if !x.journey.ticketed {
		address := cmp.Or(c.URL, x.URL)
		x.router.config.Proxy.ExpectUnrouted(x.ctx, cmp.Or(c.Method, x.Method), address)
		x.dropStaleAnswer(address, nil)
	}
}

// dropStaleAnswer empties the HTTP cache if it may hold the answer of any rule but this one, or
// one that this rule had from a rule that has ended.
func (x *Exchange) dropStaleAnswer(address string, rule Rule) {
	s := &x.router.proxied
	s.mu.Lock()
	stored, ok := s.stored[address]
	s.mu.Unlock()
	if !ok || stored.rule == rule && len(x.router.inForce(stored.behind)) == len(stored.behind) {
		return
	}
	if x.target.Page.Main().Send(cdpnetwork.CommandClearBrowserCache, nil).Wait(x.ctx, nil) == nil {
		s.mu.Lock()
		delete(s.stored, address)
		s.mu.Unlock()
	}
}

// DropStored empties the HTTP cache if it may hold a handler's answer, for cleaning that would not.
func (r *Router) DropStored(t *target.Target) []*wire.Pending {
	r.proxied.mu.Lock()
	defer r.proxied.mu.Unlock()
	if len(r.proxied.stored) == 0 {
		return nil
	}
	return []*wire.Pending{t.Send(cdpnetwork.CommandClearBrowserCache, nil)}
}

func (s *proxiedState) reset() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stored = nil
}
