package intercept

import (
	"cmp"
	"context"
	"maps"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	cdpnetwork "github.com/chromedp/cdproto/network"
	"golang.org/x/net/publicsuffix"
	"golang.org/x/text/encoding/charmap"
)

// This file gives a request the headers that Chrome adds only as it sends it to its own URL.

// completeHeader gives the header of the paused request, with what Chrome would add to it. sent is
// the header that has come over a local connection, or nil: what that says is taken as it is.
func (x *Exchange) completeHeader(sent http.Header) http.Header {
	header, past := x.Header.Clone(), &x.router.history
	add := func(name, value string) {
		if header[name] == nil && value != "" {
			header.Set(name, value)
		}
	}
	infer := func(name, value string) {
		if sent != nil {
			value = sent.Get(name)
		}
		add(name, value)
	}
	x.restoreBytes(header)
	add("Connection", "keep-alive")
	add("Authorization", past.password(x.URL))
	infer("Last-Event-Id", "")
	infer("Pragma", "")
	if strings.Contains(header.Get("Sec-Ch-Ua"), "HeadlessChrome") {
		past.shell.Store(true)
	}
	if sent != nil || !past.shell.Load() { // The headless shell sends none.
		infer("Accept-Language", "en-US,en;q=0.9")
	}
	switch {
	case header.Get("Range") != "":
		add("Accept-Encoding", "identity")
	case isTrustworthy(x.URL) && x.mayConnect():
		add("Accept-Encoding", "gzip, deflate, br, zstd")
	default: // The response may have to be decoded here.
		add("Accept-Encoding", "gzip, deflate")
	}

	mode, destination := x.modeAndDestination()
	site, user, cache := x.site(), "", ""
	if mode == "navigate" {
		byPage, reload := past.navigation(x)
		if destination == "document" && !byPage && header.Get("Referer") == "" && header.Get("Origin") == "" {
			site = "none"
		}
		if announced := past.announcement(x.networkID); site == "none" || announced != nil && announced.Gesture {
			user = "?1"
		}
		if reload || x.Method == http.MethodPost {
			cache = "max-age=0"
		}
	}
	infer("Cache-Control", cache)
	if isTrustworthy(x.URL) {
		infer("Sec-Fetch-Mode", mode)
		infer("Sec-Fetch-Dest", destination)
		infer("Sec-Fetch-User", user)
		add("Sec-Fetch-Site", site)
	}
	return header
}

// plainHeader matches the names of the headers in which a page puts no bytes outside ASCII.
var plainHeader = regexp.MustCompile(`^(Accept.*|Content-Type|Cookie|Origin|Range|Referer|Sec-.*|User-Agent)$`)

// announcementDelay is the longest that a handler waits for a busy renderer to announce its request.
const announcementDelay = 100 * time.Millisecond

// restoreBytes puts back the bytes outside ASCII that a script has set in a header. Chrome drops
// them from a paused request, and has them as Latin-1 in the renderer's announcement.
func (x *Exchange) restoreBytes(header http.Header) {
	if x.Kind != cdpnetwork.ResourceTypeFetch && x.Kind != cdpnetwork.ResourceTypeXHR || x.networkID == "" ||
		!slices.ContainsFunc(slices.Collect(maps.Keys(header)), func(name string) bool { return !plainHeader.MatchString(name) }) {
		return
	}
	ctx, cancel := context.WithTimeout(x.ctx, announcementDelay)
	defer cancel()
	var announced *announcement
	if x.target.Page.Await(ctx, func() bool { announced = x.router.history.announcement(x.networkID); return announced != nil }) != nil {
		return
	}
	for name, value := range announced.Request.Headers {
		if name = http.CanonicalHeaderKey(name); header[name] != nil && !plainHeader.MatchString(name) {
			if latin, err := charmap.ISO8859_1.NewEncoder().String(value); err == nil && latin != value {
				header.Set(name, latin)
			}
		}
	}
}

func isTrustworthy(address string) bool {
	return strings.HasPrefix(address, "https:") || isLoopback(address)
}

var destinations = map[cdpnetwork.ResourceType]string{
	cdpnetwork.ResourceTypeScript: "script", cdpnetwork.ResourceTypeStylesheet: "style", cdpnetwork.ResourceTypeImage: "image",
	cdpnetwork.ResourceTypeFont: "font", cdpnetwork.ResourceTypeMedia: "video", cdpnetwork.ResourceTypeTextTrack: "track",
	cdpnetwork.ResourceTypeManifest: "manifest", cdpnetwork.ResourceTypeCSPViolationReport: "report",
}

// modeAndDestination infers Sec-Fetch-Mode and Sec-Fetch-Dest, which the protocol does not give.
func (x *Exchange) modeAndDestination() (mode, destination string) {
	destination, hasOrigin := cmp.Or(destinations[x.Kind], "empty"), x.Header.Get("Origin") != ""
	switch kind := x.Kind; {
	case x.Header.Get("Service-Worker") != "":
		return "same-origin", "serviceworker"
	case kind == cdpnetwork.ResourceTypeDocument && x.frameID == string(x.target.Page.Main().TargetID):
		return "navigate", "document"
	case kind == cdpnetwork.ResourceTypeDocument:
		return "navigate", "iframe"
	case kind == cdpnetwork.ResourceTypeMedia && audioFile.MatchString(x.URL):
		destination = "audio"
	case x.Header.Get("Sec-Purpose") != "":
	case kind == cdpnetwork.ResourceTypeFetch || kind == cdpnetwork.ResourceTypeXHR || kind == cdpnetwork.ResourceTypeEventSource:
		if hasOrigin || x.site() == "same-origin" {
			return "cors", destination
		}
	case kind == cdpnetwork.ResourceTypeFont || kind == cdpnetwork.ResourceTypeManifest:
		return "cors", destination
	case kind == cdpnetwork.ResourceTypeOther && strings.HasPrefix(x.Header.Get("Accept"), "image/"):
		destination = "image"
	case kind == cdpnetwork.ResourceTypeOther && strings.HasPrefix(x.Header.Get("Accept"), "application/json"):
		destination = "json"
	case kind == cdpnetwork.ResourceTypeOther && x.networkID != "" && !strings.Contains(x.networkID, ".") && !hasOrigin: // A renderer's own ids have a dot.
		return "same-origin", "worker"
	}
	if hasOrigin && x.Method == http.MethodGet {
		return "cors", destination
	}
	return "no-cors", destination
}

var audioFile = regexp.MustCompile(`(?i)\.(aac|flac|m4a|mp3|oga|ogg|opus|wav|weba)(\?|$)`)

// site is Sec-Fetch-Site: how the origin that made the request relates to the most distant one that it has been sent to.
func (x *Exchange) site() string {
	from, site := originOf(x.initiator()), "same-origin"
	for _, hop := range append([]string{x.URL}, x.earlierHops...) {
		switch to := originOf(hop); {
		case from.Scheme != to.Scheme || siteOf(from.Hostname()) != siteOf(to.Hostname()):
			return "cross-site"
		case from.Host != to.Host:
			site = "same-site"
		}
	}
	return site
}

func siteOf(host string) string {
	if site, err := publicsuffix.EffectiveTLDPlusOne(host); err == nil && net.ParseIP(host) == nil {
		return site
	}
	return host
}

// initiator gives a URL of the origin that made the request.
func (x *Exchange) initiator() string {
	if origin := x.Header.Get("Origin"); origin != "" && origin != "null" {
		return origin
	}
	referrer := x.Header.Get("Referer")
	if !x.target.HasDocuments() || x.Header.Get("Service-Worker") != "" {
		return cmp.Or(referrer, x.URL)
	}
	if x.Kind == cdpnetwork.ResourceTypeImage { // Its referrer may be a style sheet.
		return cmp.Or(x.frameOrigin, referrer)
	}
	return cmp.Or(referrer, x.frameOrigin)
}
