package keep

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/chromedp/cdproto/fetch"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Paused describes a request that Chrome has paused.
type Paused struct {
	Target *target.Target
	// ID names the request in the Fetch domain, and NetworkID in the Network domain.
	ID, NetworkID, FrameID string
	Method, URL            string
	Kind                   cdpnetwork.ResourceType
	Headers                map[string]string
}

// treatment is what is done to a request's response.
type treatment int

const (
	// leave is for what no renderer keeps: documents, fetches, media and all that a worker loads.
	leave treatment = iota
	// expire is for what a renderer would keep, and must load anew in each document.
	expire
	// validate is for assets: scripts and style sheets.
	validate
	// forget is for preflights.
	forget
)

// Request is a paused request. Whoever answers it passes the answer through one of its methods.
type Request struct {
	cache     *Cache
	paused    Paused
	header    http.Header
	treatment treatment
	// held is the tag of the response that the renderer has, if any.
	held string
	// tagged is set if Begin has removed a tag, or a preflight's mention of one.
	tagged bool
	// evicted, if set, is closed once the memory caches are empty.
	evicted <-chan struct{}
}

// Begin takes note of a paused request. It removes the renderer's question about a kept asset from
// p.Headers, so that no server or route sees it. If that leaves nothing to ask, it answers the request.
func (c *Cache) Begin(p Paused) (r *Request, answered bool) {
	if c == nil || !strings.HasPrefix(p.URL, "http") {
		return nil, false
	}
	r = &Request{cache: c, paused: p, evicted: c.evictionBefore(p)}
	if tag := network.TakeOwnTag(p.Headers); tag != "" {
		if r.tagged = true; c.isFirstHop(p.NetworkID) {
			r.held = tag
		}
	}
	r.header = network.ToHeader(p.Headers)
	r.treatment = r.chooseTreatment()
	return r, r.treatment == forget && r.isAsset() && r.takeTagFromPreflight()
}

func (r *Request) isAsset() bool {
	return r.paused.Kind == cdpnetwork.ResourceTypeScript || r.paused.Kind == cdpnetwork.ResourceTypeStylesheet
}

// takeTagFromPreflight deals with Chrome's asking whether it may send a tag on after a redirect to
// another origin. It answers the preflight if that is its only question, and reports whether it did.
func (r *Request) takeTagFromPreflight() bool {
	const question = "Access-Control-Request-Headers"
	names := strings.Split(r.header.Get(question), ",")
	if r.tagged = slices.Contains(names, tagHeader); !r.tagged {
		return false
	}
	if len(names) > 1 {
		r.paused.Headers[question] = strings.Join(slices.DeleteFunc(names, func(name string) bool { return name == tagHeader }), ",")
		return false
	}
	r.cache.log.Omit(r.paused.NetworkID)
	status, header := r.Expire(http.StatusNoContent, r.allowingOrigin())
	r.send(fetch.CommandFulfillRequest, status, header)
	return true
}

// tagHeader is how a preflight names the header that carries a tag.
const tagHeader = "if-none-match"

// allowingOrigin gives the header of a response that CORS lets through.
func (r *Request) allowingOrigin() http.Header {
	return http.Header{"Access-Control-Allow-Origin": r.header["Origin"], "Access-Control-Allow-Credentials": {"true"}}
}

// needsCORS reports whether Chrome will check that the page's origin may read the response.
func (r *Request) needsCORS() bool {
	origin := r.header.Get("Origin")
	return origin != "" && !strings.HasPrefix(r.paused.URL, origin+"/")
}

func (r *Request) chooseTreatment() treatment {
	p := r.paused
	switch {
	case p.Method == http.MethodOptions && r.header.Get("Access-Control-Request-Method") != "":
		return forget
	case p.Method != http.MethodGet || !p.Target.HasDocuments() || p.Kind == cdpnetwork.ResourceTypeDocument:
		return leave
	case p.Kind == cdpnetwork.ResourceTypeStylesheet && r.needsCORS(): // It could fail out of the reach of Fail.
		return expire
	case r.tagged || r.isAsset():
		return validate
	case p.Kind == cdpnetwork.ResourceTypeFont: // A renderer goes on using a font that it has asked about, whatever the answer.
		return expire
	case p.Kind == cdpnetwork.ResourceTypeImage || r.header.Get("Sec-Purpose") != "":
		return expire
	case p.Kind == cdpnetwork.ResourceTypeOther && r.header.Get("Accept") != "*/*": // Such as a JSON module, unlike a preloaded fetch.
		return expire
	}
	return leave
}

// Outgoing completes the command that sends the request on to the network. changed has the headers
// that a rule has set, if any. A caller that has set InterceptResponse gets the response, and must
// pass it to Release or Expire.
func (r *Request) Outgoing(params *fetch.ContinueRequestParams, changed http.Header) (headers []fetch.HeaderEntry) {
	if r == nil {
		return nil
	}
	c, p := r.cache, r.paused
	if r.treatment != leave && params.InterceptResponse == nil {
		params.InterceptResponse = wire.Ptr(true)
		c.mu.Lock()
		c.awaited[pause{p.Target, p.ID}] = r
		c.mu.Unlock()
	}
	method := cmp.Or(params.Method, p.Method)
	bypass := (method == http.MethodGet || method == http.MethodHead) && c.mustBypass(r.entry(cmp.Or(params.URL, p.URL), method), p.NetworkID)
	if !bypass && !r.tagged && len(changed) == 0 {
		return nil
	}
	sent := maps.Clone(p.Headers)
	maps.DeleteFunc(sent, func(name, _ string) bool {
		name = http.CanonicalHeaderKey(name)
		// Chrome adds these two itself, and would no longer apply its rules to ones that it was given.
		return name == "Cookie" || name == "Referer" || changed[name] != nil
	})
	header := http.Header{}
	for name, value := range sent {
		header[name] = []string{value}
	}
	maps.Copy(header, changed)
	if bypass && !slices.Contains(network.ToHeader(sent)["Pragma"], "no-cache") {
		c.log.NoteBypass(p.NetworkID)
		return withPragma(network.ToEntries(header))
	}
	return network.ToEntries(header)
}

// withPragma adds the header that makes the HTTP cache replace its entry.
func withPragma(headers []fetch.HeaderEntry) []fetch.HeaderEntry {
	for i, h := range headers {
		if strings.EqualFold(h.Name, "Pragma") {
			headers[i].Value += ", no-cache"
			return headers
		}
	}
	return append(headers, fetch.HeaderEntry{Name: "Pragma", Value: "no-cache"})
}

func (r *Request) entry(address, method string) entry {
	scheme, rest, _ := strings.Cut(r.header.Get("Referer"), "://")
	host, _, _ := strings.Cut(rest, "/")
	return entry{
		url: method + " " + address, target: r.paused.Target, frameID: r.paused.FrameID, referrerOrigin: scheme + host, origin: r.header.Get("Origin"),
		document: r.paused.Kind == cdpnetwork.ResourceTypeDocument,
	}
}
