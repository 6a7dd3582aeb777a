package intercept

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

// Link is a Rule that can also serve a request that Chrome does not hold: one that a handler has
// passed on, or one of a Client.
type Link interface {
	Rule
	// Before lists the rules that were there when this one was added, the latest first.
	Before() []Rule
	// Take counts a request. It reports false if the rule has had its last one.
	Take() bool
	// ServeHTTP gets a request whose context has a Visit.
	http.Handler
}

// journey is what all the rules that see one request have in common.
type journey struct {
	// ticketed is set once the proxy expects the request.
	ticketed bool
	// aside marks a request of Biloba's own, which no rule counts.
	aside bool
	// unpaused, for a request that came straight to the proxy, runs a handler on it.
	unpaused func(http.Handler)
	// follower is the rule that waits for the end of the redirect that led to the request, if any.
	follower Rule
	// follow makes a rule the follower of the request that this one is redirected to.
	follow func(Rule)
	// fromNetwork is the header of the response that a real server gave, if one was asked.
	fromNetwork atomic.Pointer[http.Header]
	// answered has the hosts to which credentials have been offered.
	answered sync.Map
	// onOffer, if set, is called when they are.
	onOffer func()
	// failure is why the network could not be reached.
	failure atomic.Pointer[error]
}

// PassOn gives a request that Chrome holds to the first of rules that wants it, or else to the network.
func (x *Exchange) PassOn(rules []Rule) error {
	next := x.journey.follower
	for _, rule := range x.router.inForce(rules) {
		if rule.Wants(x.URL) {
			next = rule
			break
		}
	}
	if next == nil {
		return x.Continue(Changes{})
	}
	x.rule, x.Redirected = next, next == x.journey.follower
	next.Serve(x)
	return nil
}

func (r *Router) inForce(rules []Rule) []Rule {
	present := r.Rules()
	return slices.DeleteFunc(slices.Clone(rules), func(rule Rule) bool { return !slices.Contains(present, rule) })
}

// takeLink finds the first of rules that takes a request, or else the follower. It may give nil.
func (r *Router) takeLink(rules []Rule, url string, follower Rule) Link {
	for _, rule := range r.inForce(rules) {
		if link, ok := rule.(Link); ok && link.Wants(url) && (rule == follower || link.Take()) {
			return link
		}
	}
	link, _ := follower.(Link)
	return link
}

// Visit is one rule's turn at a request that it serves as an http.Handler.
type Visit struct {
	*journey
	router *Router
	// x is nil unless the request is a page's.
	x    *Exchange
	link Link
	// outer is the visit from whose context the request was made, if any.
	outer *Visit
	// These describe the request as the rule got it.
	method, url, scheme, host string
	length                    int64
	body                      *rereadable
	began                     time.Time
	lasting                   bool
}

type visitKey struct{}

// VisitOf gives the Visit in the context of a request that a Link is serving, or nil.
func VisitOf(ctx context.Context) *Visit {
	v, _ := ctx.Value(visitKey{}).(*Visit)
	return v
}

// String gives the request's method and URL.
func (v *Visit) String() string { return v.method + " " + v.url }

// ServeLink is ServeWith for a Link.
func (x *Exchange) ServeLink(link Link, onPanic func(any)) error {
	x.router.spec.noteFailure(x.URL, "")
	x.journey.follow = func(rule Rule) { x.router.follow(x, rule) }
	x.journey.onOffer = func() { x.router.spec.isNewChallenge(x.target, x.id) } // So that Chrome does not offer them again.
	return x.ServeWith(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		(&Visit{journey: &x.journey, router: x.router, x: x, link: link, scheme: originOf(x.URL).Scheme}).serve(w, r)
	}), onPanic)
}

// serve runs the rule's handler, and runs it again with credentials if it asks for them.
func (v *Visit) serve(w http.ResponseWriter, r *http.Request) {
	v.outer = VisitOf(r.Context())
	v.method, v.url, v.host, v.length = r.Method, v.scheme+"://"+r.Host+r.URL.RequestURI(), r.Host, r.ContentLength
	v.body = &rereadable{source: r.Body}
	v.began, v.lasting = time.Now(), isLasting(r.Header)
	ctx := context.WithValue(r.Context(), visitKey{}, v)
	run := func(w http.ResponseWriter, r *http.Request) {
		if r = r.WithContext(ctx); r.Body != http.NoBody {
			r.Body = v.body.fromStart()
		}
		defer func() {
			if r.MultipartForm != nil { // The server does this only for its own copy of the request.
				_ = r.MultipartForm.RemoveAll()
			}
		}()
		v.link.ServeHTTP(w, r)
	}
	// Chrome itself answers a challenge that reaches it through the proxy. One from behind PassOn is
	// answered here, so that the request passes each route once.
	if login := v.router.spec.credentials.Load(); login != nil && (!v.ticketed || v.x.rule != Rule(v.link)) {
		v.serveWithLogin(login, run, w, r)
	} else {
		run(w, r)
	}
}

// PassOn gives the request, as the handler has left it, to the rule before, or else to the network.
func (v *Visit) PassOn(w http.ResponseWriter, r *http.Request) {
	r = v.Outgoing(r)
	link := v.router.linkFor(v.journey, v.link.Before(), r.URL.String())
	if link == nil || link == v.link {
		v.Relay(w, r, nil)
		return
	}
	if v.x != nil {
		v.router.proxied.notePassedOn(v.x, link)
	}
	next := &Visit{journey: v.journey, router: v.router, x: v.x, link: link, scheme: r.URL.Scheme}
	r.URL.Scheme, r.URL.Host = "", ""
	r.RequestURI = r.URL.RequestURI()
	next.serve(w, r)
}

// Outgoing copies the request as the handler has left it, with an absolute URL and an unread body.
func (v *Visit) Outgoing(r *http.Request) *http.Request {
	body := v.bodyOf(r)
	r = r.Clone(r.Context())
	r.Form, r.PostForm, r.MultipartForm, r.Pattern = nil, nil, nil, ""
	if r.Host == "" || r.Host == v.host {
		r.Host = cmp.Or(r.URL.Host, v.host)
	}
	r.URL.Scheme, r.URL.Host = cmp.Or(r.URL.Scheme, v.scheme), cmp.Or(r.URL.Host, r.Host)
	SetBody(r, body)
	return r
}

// bodyOf gives the body that the handler has put in the request, or else the whole of the one that came.
func (v *Visit) bodyOf(r *http.Request) []byte {
	if r.Body == nil || r.Body == http.NoBody {
		return nil
	}
	if _, own := r.Body.(*rereader); !own {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			panic(http.ErrAbortHandler)
		}
		r.Body = (&rereadable{source: bytes.NewReader(body)}).fromStart() // The handler may pass it on again.
		if len(body) > 0 || r.ContentLength != v.length || !v.body.wasRead() {
			return body
		}
		r.Body = v.body.fromStart() // It was a wrapper, through which the handler had read.
	}
	body, err := io.ReadAll(r.Body.(*rereader).all.fromStart())
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	return body
}

// SetBody replaces a request's body, and its length.
func SetBody(r *http.Request, body []byte) {
	r.ContentLength, r.TransferEncoding = int64(len(body)), nil
	r.GetBody = func() (io.ReadCloser, error) {
		if len(body) == 0 {
			return http.NoBody, nil
		}
		return io.NopCloser(bytes.NewReader(body)), nil
	}
	r.Body, _ = r.GetBody()
	if len(body) > 0 || r.Header["Content-Length"] != nil {
		r.Header.Set("Content-Length", strconv.Itoa(len(body)))
	}
}
