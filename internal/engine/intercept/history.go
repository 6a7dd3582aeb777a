package intercept

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/chromedp/cdproto"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// history is what a paused request does not say of itself, gathered from earlier requests and events of a spec.
type history struct {
	mu sync.Mutex
	// hops has the URLs that each paused request has been sent to, the latest first.
	hops recent[[]string]
	// requested has the URL to which a page has last asked each frame to go.
	requested recent[string]
	// reloading marks the frames whose latest navigation is a reload.
	reloading recent[bool]
	// announced has what Network.requestWillBeSent has said of each request.
	announced recent[*announcement]
	// logins has the credentials that Chrome would remember for each realm, and passwords the
	// Authorization that it would send unasked in each folder.
	logins    recent[*credentials]
	passwords recent[string]
	// prefetched is set once a page has prefetched a document, until that is thrown away.
	prefetched atomic.Bool
	// shell is set once the browser has shown itself to be the headless shell.
	shell atomic.Bool
}

// announcement is the part of Network.requestWillBeSent that Fetch.requestPaused lacks.
type announcement struct {
	ID      string                  `json:"requestId"`
	Kind    cdpnetwork.ResourceType `json:"type"`
	Gesture bool                    `json:"hasUserGesture"`
	Request struct {
		URL     string            `json:"url"`
		Headers map[string]string `json:"headers"`
	} `json:"request"`
}

// receipt is the part of Network.responseReceived that says what was received.
type receipt struct {
	Kind     cdpnetwork.ResourceType `json:"type"`
	Response struct {
		URL string `json:"url"`
	} `json:"response"`
}

// recent is a map that forgets its older entries.
type recent[V any] struct{ newer, older map[string]V }

func (r *recent[V]) set(key string, value V) {
	const size = 1000
	if r.newer == nil || len(r.newer) >= size {
		r.newer, r.older = map[string]V{}, r.newer
	}
	r.newer[key] = value
}

func (r *recent[V]) get(key string) V {
	if value, ok := r.newer[key]; ok {
		return value
	}
	return r.older[key]
}

func (h *history) reset() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.hops, h.requested, h.reloading, h.announced = recent[[]string]{}, recent[string]{}, recent[bool]{}, recent[*announcement]{}
	h.logins, h.passwords = recent[*credentials]{}, recent[string]{}
}

// noteHop remembers a paused request, and gives the URLs of its earlier hops.
func (h *history) noteHop(event pausedEvent) (earlier []string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	earlier = h.hops.get(event.RedirectedID)
	h.hops.set(event.ID, append([]string{event.Request.URL}, earlier...))
	return earlier
}

// OnNavigationEvent notes how a request has come about, from Page.frameRequestedNavigation,
// Page.frameStartedNavigating and Network.requestWillBeSent. It looks in Network.responseReceived for a
// prefetched document, and ignores other events.
func (r *Router) OnNavigationEvent(e wire.Event) {
	h := &r.history
	if e.Method == cdproto.EventNetworkRequestWillBeSent && bytes.Contains(e.Params, []byte(`"type":"Prefetch"`)) {
		h.prefetched.Store(true)
		go r.dropPrefetchIfWanted(wire.Decode[announcement](e).Request.URL)
	}
	if len(r.Rules()) == 0 {
		return
	}
	if e.Method == cdproto.EventNetworkResponseReceived && bytes.Contains(e.Params, []byte(`"fromPrefetchCache":true`)) {
		if event := wire.Decode[receipt](e); event.Kind == cdpnetwork.ResourceTypeDocument {
			go r.reportEscapedPrefetch(event.Response.URL)
		}
	}
	type navigation struct {
		FrameID string `json:"frameId"`
		URL     string `json:"url"`
		Type    string `json:"navigationType"`
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	switch e.Method {
	case cdproto.EventPageFrameRequestedNavigation:
		event := wire.Decode[navigation](e)
		address, _, _ := strings.Cut(event.URL, "#")
		h.requested.set(event.FrameID, address)
	case cdproto.EventPageFrameStartedNavigating:
		event := wire.Decode[navigation](e)
		h.reloading.set(event.FrameID, event.Type == "reload")
	case cdproto.EventNetworkRequestWillBeSent:
		event := wire.Decode[announcement](e)
		h.announced.set(event.ID, &event)
	}
}

// missesPrefetch reports whether a rule wants an address whose prefetch the proxy cannot answer.
func (r *Router) missesPrefetch(address string) bool {
	proxied := r.config.Proxy != nil && !isLoopback(address)
	return !proxied && slices.ContainsFunc(r.Rules(), func(rule Rule) bool { return rule.Wants(address) })
}

// reportEscapedPrefetch fails the spec if a rule wanted a document that Chrome has shown from a prefetch.
// Chrome 131 keeps those when its cache is cleared.
func (r *Router) reportEscapedPrefetch(address string) {
	if r.missesPrefetch(address) {
		r.config.OnUnsupported(fmt.Errorf("the page %s escaped its route: Chrome showed the copy that speculation rules had prefetched from the server. "+
			"Use Chrome 138 or later, or serve the page before it without those rules", text.Clip(address, 300)))
	}
}

// dropPrefetchIfWanted throws away the documents that speculation rules have prefetched, if a rule
// wants this one and the proxy cannot answer it. Chrome pauses neither the prefetch nor a navigation that it answers from it.
func (r *Router) dropPrefetchIfWanted(address string) {
	if !r.missesPrefetch(address) {
		return
	}
	for _, t := range r.config.Targets() {
		if t.Kind == target.KindPage {
			r.dropPrefetched(t.Page.Life(), t.Page)
			return
		}
	}
}

// dropPrefetched throws away the documents that have been prefetched, if there are any. They go with the cache.
func (r *Router) dropPrefetched(ctx context.Context, page target.Page) {
	if r.history.prefetched.Swap(false) {
		_ = page.Main().Send(cdpnetwork.CommandClearBrowserCache, nil).Wait(ctx, nil)
		r.config.Log.EndPrefetches()
	}
}

func (h *history) announcement(networkID string) *announcement {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.announced.get(networkID)
}

// navigation reports whether a page has asked for a document, and whether that is to reload it.
func (h *history) navigation(x *Exchange) (byPage, reload bool) {
	first := x.URL
	if len(x.earlierHops) > 0 {
		first = x.earlierHops[len(x.earlierHops)-1]
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.requested.get(x.frameID) == first, h.reloading.get(x.frameID)
}

// folderOf gives a URL up to the last slash of its path, without credentials.
func folderOf(address string) string {
	_, rest, _ := strings.Cut(address, "://")
	_, path, _ := strings.Cut(rest, "/")
	path, _, _ = strings.Cut(path, "?")
	return originText(address) + "/" + path[:strings.LastIndex(path, "/")+1]
}

// password gives the Authorization that Chrome would send unasked: one that was needed in the URL's folder or above it.
func (h *history) password(address string) string {
	h.mu.Lock()
	defer h.mu.Unlock()
	for folder := folderOf(address); strings.Contains(folder, "://"); folder = folder[:strings.LastIndex(folder[:len(folder)-1], "/")+1] {
		if password := h.passwords.get(folder); password != "" {
			return password
		}
	}
	return ""
}

var realmParameter = regexp.MustCompile(`(?i)realm=("[^"]*"|[^,]*)`)

// takesChallenge adds credentials to the request, as Chrome does once a server has asked for them:
// those of the URL, or the last that the realm has had.
func (x *Exchange) takesChallenge(response *http.Response) bool {
	if response == nil || response.StatusCode != http.StatusUnauthorized {
		return false
	}
	h, origin := &x.router.history, originOf(x.URL)
	h.mu.Lock()
	defer h.mu.Unlock()
	realm := originText(x.URL) + " " + realmParameter.FindString(response.Header.Get("Www-Authenticate"))
	login := h.logins.get(realm)
	if password, _ := origin.User.Password(); origin.User != nil {
		login = &credentials{origin.User.Username(), password}
	}
	if login == nil {
		return false
	}
	request := x.request()
	SetBody(request, x.body)
	password := login.answer(&journey{}, request, response.StatusCode, response.Header)
	if password == "" || password == x.Header.Get("Authorization") {
		return false
	}
	_ = response.Body.Close()
	x.Header.Set("Authorization", password)
	h.logins.set(realm, login)
	if strings.HasPrefix(password, "Basic ") {
		h.passwords.set(folderOf(x.URL), password)
	}
	return true
}

// originText gives a URL's scheme, host and port.
func originText(address string) string {
	origin := originOf(address)
	return origin.Scheme + "://" + origin.Host
}
