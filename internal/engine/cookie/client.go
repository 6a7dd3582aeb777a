package cookie

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/publicsuffix"
)

// AddTo gives a request the cookies that Chrome would send in a navigation that the user began,
// apart from those whose names it already has. Values are sent as they are stored.
func (j Jar) AddTo(r *http.Request) error {
	all, err := j.All(r.Context())
	if err != nil {
		return err
	}
	slices.SortStableFunc(all, func(a, b Cookie) int { return cmp.Compare(len(b.Path), len(a.Path)) })
	pairs := r.Header.Values("Cookie")
	given := "; " + strings.Join(pairs, "; ")
	for _, c := range all {
		switch {
		case !c.isFor(r.URL) || strings.Contains(given, "; "+c.Name+"="):
		case c.Name == "":
			pairs = append(pairs, c.Value)
		default:
			pairs = append(pairs, c.Name+"="+c.Value)
		}
	}
	if len(pairs) > 0 {
		r.Header.Set("Cookie", strings.Join(pairs, "; "))
	}
	return nil
}

func (c Cookie) isFor(address *url.URL) bool {
	rest, inPath := strings.CutPrefix(cmp.Or(address.EscapedPath(), "/"), c.Path)
	return covers(c.Domain, hostOf(address)) && inPath && (rest == "" || rest[0] == '/' || strings.HasSuffix(c.Path, "/")) &&
		(!c.Secure || isSecure(address)) && (c.Partition == nil || *c.Partition == partitionOf(address))
}

// hostOf gives a URL's host as a cookie's Domain has it.
func hostOf(address *url.URL) string {
	host := strings.ToLower(address.Hostname())
	if strings.Contains(host, ":") {
		return "[" + host + "]"
	}
	return host
}

func covers(domain, host string) bool {
	return domain == host || strings.HasPrefix(domain, ".") && strings.HasSuffix("."+host, domain)
}

func isSecure(address *url.URL) bool {
	return address.Scheme == "https" || covers(".localhost", hostOf(address)) || net.ParseIP(address.Hostname()).IsLoopback()
}

// siteOf gives the widest domain for which a URL can set cookies.
func siteOf(address *url.URL) string {
	site, err := publicsuffix.EffectiveTLDPlusOne(hostOf(address))
	if err != nil || net.ParseIP(address.Hostname()) != nil {
		return hostOf(address)
	}
	return site
}

func partitionOf(address *url.URL) Partition {
	return Partition{Site: address.Scheme + "://" + siteOf(address)}
}

// StoreFrom stores the cookies that a response from address sets. Like Chrome, it ignores bad ones.
func (j Jar) StoreFrom(ctx context.Context, address *url.URL, header http.Header) error {
	for _, line := range header.Values("Set-Cookie") {
		if c, ok := parse(line, address); ok && j.Set(ctx, []Cookie{c}) != nil {
			if err := cmp.Or(j.page.Err(), context.Cause(ctx)); err != nil {
				return err
			}
		}
	}
	return nil
}

// oldDateLayouts are forms of Expires that Chrome reads, and net/http does not.
var oldDateLayouts = []string{time.RFC850, time.ANSIC, time.RFC1123Z, "Mon, 02-Jan-06 15:04:05 MST", "Monday, 02-Jan-2006 15:04:05 MST", "Mon, 2 Jan 2006 15:04:05 MST"}

// parse reads a Set-Cookie header. Chrome takes names and values, such as JSON, that net/http does not.
func parse(line string, address *url.URL) (_ Cookie, ok bool) {
	pair, attributes, _ := strings.Cut(line, ";")
	name, value, named := strings.Cut(pair, "=")
	if !named {
		name, value = "", pair
	}
	parsed, err := http.ParseSetCookie("name=value;" + attributes)
	if err != nil || parsed.Secure && !isSecure(address) {
		return Cookie{}, false
	}
	for _, layout := range oldDateLayouts {
		if date, err := time.Parse(layout, parsed.RawExpires); err == nil && parsed.Expires.IsZero() {
			parsed.Expires = date
		}
	}
	parsed.Name, parsed.Value = strings.TrimSpace(name), strings.TrimSpace(value)
	c, host := FromResponse(parsed, &url.URL{Path: address.EscapedPath()}), hostOf(address)
	c.Domain = strings.ToLower(c.Domain)
	_, noSite := publicsuffix.EffectiveTLDPlusOne(host)
	switch {
	case c.Domain == "" || c.Domain == "."+host && (noSite != nil || net.ParseIP(address.Hostname()) != nil):
		c.Domain = host
	case !covers(c.Domain, host) || !strings.HasSuffix(c.Domain, "."+siteOf(address)):
		return Cookie{}, false
	}
	if parsed.Partitioned {
		partition := partitionOf(address)
		c.Partition = &partition
	}
	return c, true
}
