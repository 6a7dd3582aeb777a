package match

import (
	"fmt"
	"net/url"
	"strings"
	"sync"

	"github.com/onsi/gomega/format"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/jsvalue"
)

// URL gives the matcher for the url argument of a route or of HaveMadeRequest: a matcher, a whole
// URL, or a path that begins with a slash.
func URL(url any) (types.GomegaMatcher, error) {
	if err := Misuse(url); err != nil {
		return nil, err
	}
	url, recapture := Uncapture(url)
	switch u := url.(type) {
	case types.GomegaMatcher:
		return recapture(u), nil
	case string:
		if path, _, _ := strings.Cut(u, "?"); strings.Contains(path, "*") {
			return nil, fmt.Errorf("%q looks like a glob, and a string is matched exactly. Use a matcher, such as ContainSubstring or MatchRegexp", u)
		}
		if !strings.HasPrefix(u, "/") && !strings.Contains(u, "://") {
			return nil, fmt.Errorf("%q is neither a whole URL nor a path that begins with a slash. To match a part, use ContainSubstring(%[1]q)", u)
		}
		return recapture(addressMatcher(u)), nil
	}
	return nil, fmt.Errorf("the url must be a string or a matcher, not %s", DescribeArgument(url))
}

var matching sync.Mutex

// AcceptsLocked is Accepts under a lock, for a matcher that concurrent requests use. Some matchers,
// such as Or, write to their own fields while they match.
func AcceptsLocked(expected, actual any) bool {
	matching.Lock()
	defer matching.Unlock()
	return Accepts(expected, actual)
}

// addressMatcher matches a whole URL, or a path on any host. A path without a query matches any query.
type addressMatcher string

func (m addressMatcher) Match(actual any) (bool, error) {
	address := jsvalue.As[string](actual)
	unescaped, err := url.PathUnescape(address) // Chrome escapes spaces and accents, and people do not.
	return m.matches(address) || err == nil && m.matches(unescaped), nil
}

func (m addressMatcher) matches(url string) bool {
	want := string(m)
	if !strings.HasPrefix(want, "/") {
		return url == want || url == want+"/" && strings.Count(url, "/") == 3
	}
	_, rest, _ := strings.Cut(url, "://")
	_, path, _ := strings.Cut(rest, "/")
	if !strings.Contains(want, "?") {
		path, _, _ = strings.Cut(path, "?")
	}
	return "/"+path == want
}

func (m addressMatcher) FailureMessage(actual any) string {
	return format.Message(actual, "to be", string(m))
}

func (m addressMatcher) NegatedFailureMessage(actual any) string {
	return format.Message(actual, "not to be", string(m))
}
