package proxy

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
)

// This file reads Chrome's flags. Each parser fails on what it could not follow exactly.

func fields(list, separators string) (items []string) {
	for item := range strings.FieldsFuncSeq(list, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// parseProxies reads --proxy-server: one HTTP proxy for everything, or one each for http and https.
func parseProxies(value string) (map[string]string, error) {
	proxies := map[string]string{}
	items := fields(value, ";")
	for _, item := range items {
		scheme, server, perScheme := strings.Cut(item, "=")
		if !perScheme {
			server = item
		}
		if !strings.Contains(server, "://") {
			server = "http://" + server
		}
		u, err := url.Parse(server)
		switch {
		case server == "direct://" && !perScheme, perScheme && scheme == "ftp":
		case err != nil || u.Scheme != "http" || u.User != nil || strings.Contains(server, ","),
			perScheme && scheme != "http" && scheme != "https", !perScheme && len(items) > 1:
			return nil, errUnsupportedProxy
		case perScheme:
			proxies[scheme] = destinationOf(u).address()
		default:
			proxies["http"], proxies["https"] = destinationOf(u).address(), destinationOf(u).address()
		}
	}
	proxies["ws"] = cmp.Or(proxies["https"], proxies["http"])
	proxies["wss"] = proxies["ws"]
	return proxies, nil
}

// errUnsupportedProxy does not quote the setting, which may hold a password.
var errUnsupportedProxy = errors.New("a proxy setting that is not a single HTTP proxy")

// glob compiles a pattern in which * and ? are wildcards.
func glob(pattern string) *regexp.Regexp {
	return regexp.MustCompile("(?i)^" + strings.NewReplacer(`\*`, ".*", `\?`, ".?").Replace(regexp.QuoteMeta(strings.ToValidUTF8(pattern, ""))) + "$")
}

// splitPort is net.SplitHostPort for an address whose port may be missing.
func splitPort(address string) (host, port string) {
	if host, port, err := net.SplitHostPort(address); err == nil {
		return host, port
	}
	return strings.Trim(address, "[]"), ""
}

// A bypassRule reports whether a destination is reached without the user's proxy.
type bypassRule func(destination) bool

// parseBypass reads --proxy-bypass-list.
func parseBypass(value string) (rules []bypassRule, err error) {
	for _, item := range fields(value, ",;") {
		scheme, pattern, hasScheme := strings.Cut(item, "://")
		if !hasScheme {
			scheme, pattern = "", item
		}
		var matches bypassRule
		if block, err := netip.ParsePrefix(strings.NewReplacer("[", "", "]", "").Replace(pattern)); err == nil {
			matches = func(d destination) bool {
				ip, err := netip.ParseAddr(d.host)
				return err == nil && block.Contains(ip)
			}
		} else if strings.EqualFold(pattern, "<local>") {
			matches = func(d destination) bool { return !strings.ContainsAny(d.host, ".:") }
		} else if strings.HasPrefix(pattern, "<") {
			return nil, fmt.Errorf("the proxy bypass rule %s", item)
		} else {
			host, port := splitPort(pattern)
			if strings.HasPrefix(host, ".") {
				host = "*" + host
			}
			hosts := glob(host)
			matches = func(d destination) bool { return hosts.MatchString(d.host) && (port == "" || port == d.port) }
		}
		rules = append(rules, func(d destination) bool { return (scheme == "" || scheme == d.scheme) && matches(d) })
	}
	return rules, nil
}

// resolverRules are those of --host-resolver-rules.
type resolverRules struct {
	excluded []*regexp.Regexp
	mappings []mapping
}

type mapping struct {
	pattern    *regexp.Regexp
	host, port string
}

func parseResolverRules(value string) (rules resolverRules, err error) {
	for _, item := range fields(value, ",") {
		switch words := strings.Fields(item); {
		case len(words) == 2 && strings.EqualFold(words[0], "exclude"):
			rules.excluded = append(rules.excluded, glob(words[1]))
		case len(words) == 3 && strings.EqualFold(words[0], "map"):
			host, port := splitPort(words[2])
			if strings.HasSuffix(host, "NOTFOUND") {
				host = ""
			}
			rules.mappings = append(rules.mappings, mapping{glob(words[1]), host, port})
		default:
			return resolverRules{}, fmt.Errorf("the host resolver rule %q", item)
		}
	}
	return rules, nil
}

// apply gives the host and port to connect to. The host is empty if it is not to be found.
func (r resolverRules) apply(host, port string) (mappedHost, mappedPort string) {
	for _, pattern := range r.excluded {
		if pattern.MatchString(host) {
			return host, port
		}
	}
	for _, m := range r.mappings {
		if m.pattern.MatchString(host) || m.pattern.MatchString(net.JoinHostPort(host, port)) {
			return m.host, cmp.Or(m.port, port)
		}
	}
	return host, port
}
