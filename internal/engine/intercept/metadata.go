package intercept

import (
	"cmp"
	"net"
	"net/http"
	"strings"

	cdpnetwork "github.com/chromedp/cdproto/network"
	"golang.org/x/net/publicsuffix"
)

// This file gives a request the headers that Chrome adds only as it sends it to its own URL.

// completeHeader gives the header of the paused request, with what Chrome would add to it.
func (x *Exchange) completeHeader() http.Header {
	header := x.Header.Clone()
	add := func(name, value string) { header.Set(name, cmp.Or(header.Get(name), value)) }
	add("Connection", "keep-alive")
	if !strings.Contains(header.Get("Sec-Ch-Ua"), "HeadlessChrome") { // The headless shell sends none.
		add("Accept-Language", "en-US,en;q=0.9")
	}
	if password := x.router.history.password(x.URL); password != "" {
		add("Authorization", password)
	}
	switch {
	case header.Get("Range") != "":
		add("Accept-Encoding", "identity")
	case isTrustworthy(x.URL) && x.mayConnect():
		add("Accept-Encoding", "gzip, deflate, br, zstd")
	default: // The response may have to be decoded here.
		add("Accept-Encoding", "gzip, deflate")
	}
	if isTrustworthy(x.URL) {
		mode, destination := x.modeAndDestination()
		site := x.site()
		if mode == "navigate" {
			byPage, byUser := x.router.history.navigation(x)
			if destination == "document" && !byPage && header.Get("Referer") == "" && header.Get("Origin") == "" {
				site, byUser = "none", true
			}
			if byUser {
				add("Sec-Fetch-User", "?1")
			}
		}
		add("Sec-Fetch-Mode", mode)
		add("Sec-Fetch-Dest", destination)
		add("Sec-Fetch-Site", site)
	}
	return header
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
	case kind == cdpnetwork.ResourceTypeFetch || kind == cdpnetwork.ResourceTypeXHR || kind == cdpnetwork.ResourceTypeEventSource:
		if hasOrigin || x.site() == "same-origin" {
			return "cors", destination
		}
	case kind == cdpnetwork.ResourceTypeFont || kind == cdpnetwork.ResourceTypeManifest || hasOrigin && x.Method == http.MethodGet:
		return "cors", destination
	case kind == cdpnetwork.ResourceTypeOther && strings.HasPrefix(x.Header.Get("Accept"), "image/"):
		return "no-cors", "image"
	}
	return "no-cors", destination
}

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
