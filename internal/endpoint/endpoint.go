// Package endpoint reaches a browser that Biloba did not start. Its address may hold a token
// anywhere but in the host, so this package's errors show only the scheme and host.
package endpoint

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/env"
)

// The variables that describe remote browsers.
const (
	URLVariable          = "BILOBA_CHROME_URL"
	HeadersVariable      = "BILOBA_CHROME_HEADERS"
	LocalhostVariable    = "BILOBA_CHROME_LOCALHOST"
	SessionLimitVariable = "BILOBA_CHROME_SESSION_LIMIT"
)

// Settings is what the environment says about remote browsers.
type Settings struct {
	// URLs is empty when Biloba is to start its own Chrome.
	URLs   []string
	Header http.Header
	// Isolated is true unless the browsers share the tests' loopback.
	Isolated bool
	// SessionLimit is the age at which the other side ends a connection: 0 if that is not known, and negative for never.
	SessionLimit time.Duration
}

// List gives the addresses of the remote browsers, unchecked, or "" if there are none.
func List() string { return env.Optional(URLVariable, "none", "off") }

// FromEnvironment reads and checks the variables.
func FromEnvironment() (s Settings, err error) {
	list := List()
	if list == "" {
		return s, nil
	}
	s.URLs = split(list)
	for i, address := range s.URLs {
		if _, err := parse(address); err != nil {
			return Settings{}, fmt.Errorf("%s: address %d of %d %w", URLVariable, i+1, len(s.URLs), err)
		}
	}
	if s.Header, err = parseHeader(env.Optional(HeadersVariable, "none")); err != nil {
		return Settings{}, err
	}
	switch value := env.Get(LocalhostVariable); strings.ToLower(value) {
	case "", "tests":
		s.Isolated = true
	case "browser":
	default:
		return Settings{}, fmt.Errorf("%s=%q is neither tests nor browser", LocalhostVariable, value)
	}
	switch value := env.Get(SessionLimitVariable); strings.ToLower(value) {
	case "":
	case "off":
		s.SessionLimit = -1
	default:
		if s.SessionLimit, err = time.ParseDuration(value); err != nil || s.SessionLimit <= 0 {
			return Settings{}, fmt.Errorf("%s=%q is neither a positive duration, such as 30s or 5m, nor off", SessionLimitVariable, value)
		}
	}
	return s, nil
}

// For gives the settings that apply to address: none unless it is one of the URLs.
func (s Settings) For(address string) Settings {
	if slices.Contains(s.URLs, address) {
		return s
	}
	return Settings{}
}

var (
	hasScheme  = regexp.MustCompile(`^\s*[A-Za-z]+://`)
	headerLine = regexp.MustCompile("^([\\w!#$%&'*+.^`|~-]+):[ \t]*([\t[:^cntrl:]]*)$")
)

// split separates a list of addresses at commas, except for a comma in a query, as in ?args=--window-size=800,600.
func split(list string) (addresses []string) {
	for part := range strings.SplitSeq(list, ",") {
		if last := len(addresses) - 1; last >= 0 && part != "" && strings.Contains(addresses[last], "?") && !hasScheme.MatchString(part) {
			addresses[last] += "," + part
		} else {
			addresses = append(addresses, strings.TrimSpace(part))
		}
	}
	return addresses
}

// parse checks an address. Its error has no subject ("is not a …"), so the caller can say which address it was.
func parse(address string) (*url.URL, error) {
	u, err := url.Parse(address)
	// An unescaped / ? or # in a password would make url.Parse take the credentials for the host.
	if err != nil || u.Hostname() == "" || !slices.Contains([]string{"ws", "wss", "http", "https"}, u.Scheme) ||
		strings.ContainsAny(u.Host, ",;") || u.User == nil && strings.Contains(u.Path+u.Fragment, "@") && strings.Contains(u.Host, ":") {
		return nil, fmt.Errorf("is not a ws://, wss://, http:// or https:// URL with a host, such as %s (it is not shown, as it may hold a token)", "http://chrome:9222")
	}
	return u, nil
}

func parseHeader(lines string) (http.Header, error) {
	header := http.Header{}
	for i, line := range strings.Split(lines, "\n") {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		parts := headerLine.FindStringSubmatch(line)
		if parts == nil {
			return nil, fmt.Errorf(`%s: line %d is not of the form "Name: value" (it is not shown, as it may hold a token)`, HeadersVariable, i+1)
		}
		header.Add(parts[1], parts[2])
	}
	return header, nil
}

// Redact gives the part of an address that is safe to print.
func Redact(address string) string {
	u, err := parse(address)
	switch {
	case address == "":
		return ""
	case err != nil:
		return "(a malformed address)"
	case strings.Trim(u.Path, "/") != "" || u.RawQuery != "":
		return u.Scheme + "://" + u.Host + "/…"
	}
	return u.Scheme + "://" + u.Host
}
