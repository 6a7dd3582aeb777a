package intercept

import (
	"net/http"
	"strings"
	"sync"

	"github.com/chromedp/cdproto"
	cdpnetwork "github.com/chromedp/cdproto/network"

	"github.com/onsi/biloba/internal/wire"
)

// history is what a paused request does not say of itself, gathered from earlier requests and events of a spec.
type history struct {
	mu sync.Mutex
	// hops has the URLs that each paused request has been sent to, the latest first.
	hops recent[[]string]
	// requested has the URL to which a page has last asked each frame to go.
	requested recent[string]
	// gestures marks the requests for documents that a user's gesture has led to.
	gestures recent[bool]
	// passwords has the Authorization that Chrome would remember for each folder's URL.
	passwords recent[string]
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
	h.hops, h.requested, h.gestures, h.passwords = recent[[]string]{}, recent[string]{}, recent[bool]{}, recent[string]{}
}

// noteHop remembers a paused request, and gives the URLs of its earlier hops.
func (h *history) noteHop(event pausedEvent) (earlier []string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	earlier = h.hops.get(event.RedirectedID)
	h.hops.set(event.ID, append([]string{event.Request.URL}, earlier...))
	return earlier
}

// OnNavigationEvent notes who has started a navigation, from Page.frameRequestedNavigation and
// Network.requestWillBeSent. It ignores other events.
func (r *Router) OnNavigationEvent(e wire.Event) {
	if e.Method != cdproto.EventPageFrameRequestedNavigation && e.Method != cdproto.EventNetworkRequestWillBeSent || len(r.Rules()) == 0 {
		return
	}
	event := wire.Decode[struct {
		ID      string                  `json:"requestId"`
		FrameID string                  `json:"frameId"`
		URL     string                  `json:"url"`
		Kind    cdpnetwork.ResourceType `json:"type"`
		Gesture bool                    `json:"hasUserGesture"`
	}](e)
	h := &r.history
	h.mu.Lock()
	defer h.mu.Unlock()
	if e.Method == cdproto.EventPageFrameRequestedNavigation {
		address, _, _ := strings.Cut(event.URL, "#")
		h.requested.set(event.FrameID, address)
	} else if event.Kind == cdpnetwork.ResourceTypeDocument && event.Gesture {
		h.gestures.set(event.ID, true)
	}
}

// navigation reports whether a page has asked for a document, and whether a user's gesture has led to that.
func (h *history) navigation(x *Exchange) (byPage, byUser bool) {
	first := x.URL
	if len(x.earlierHops) > 0 {
		first = x.earlierHops[len(x.earlierHops)-1]
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.requested.get(x.frameID) == first, h.gestures.get(x.networkID)
}

// folderOf gives a URL up to the last slash of its path, without credentials.
func folderOf(address string) string {
	origin := originOf(address)
	_, rest, _ := strings.Cut(address, "://")
	_, path, _ := strings.Cut(rest, "/")
	path, _, _ = strings.Cut(path, "?")
	return origin.Scheme + "://" + origin.Host + "/" + path[:strings.LastIndex(path, "/")+1]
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

// takesChallenge adds credentials to the request, as Chrome does once a server has asked for them:
// those of the URL, or those that the origin has had for the same challenge.
func (x *Exchange) takesChallenge(response *http.Response) bool {
	if response == nil || response.StatusCode != http.StatusUnauthorized || x.ownHeader.Get("Authorization") != "" {
		return false
	}
	h, origin := &x.router.history, originOf(x.URL)
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, challenge := range response.Header["Www-Authenticate"] {
		if !strings.HasPrefix(strings.ToLower(challenge), "basic") {
			continue
		}
		realm := origin.Scheme + " " + origin.Host + " " + challenge
		known := http.Request{Header: http.Header{"Authorization": {h.passwords.get(realm)}}}
		if password, _ := origin.User.Password(); origin.User != nil {
			known.SetBasicAuth(origin.User.Username(), password)
		}
		if password := known.Header.Get("Authorization"); password != "" && password != x.Header.Get("Authorization") {
			_ = response.Body.Close()
			x.Header.Set("Authorization", password)
			h.passwords.set(realm, password)
			h.passwords.set(folderOf(x.URL), password)
			return true
		}
	}
	return false
}
