package biloba

import (
	"fmt"
	"net/url"
	"reflect"
	"strings"
	"sync"

	"github.com/onsi/gomega/format"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/text"
)

// urlPattern checks the url of a route or of HaveMadeRequest.
func urlPattern(url any) (any, error) {
	switch u := url.(type) {
	case types.GomegaMatcher:
		return u, nil
	case string:
		if path, _, _ := strings.Cut(u, "?"); strings.Contains(path, "*") {
			return nil, fmt.Errorf("%q looks like a glob, and a string is matched exactly. Use a matcher, such as ContainSubstring or MatchRegexp", u)
		}
		if !strings.HasPrefix(u, "/") && !strings.Contains(u, "://") {
			return nil, fmt.Errorf("%q is neither a whole URL nor a path that begins with a slash. To match a part, use ContainSubstring(%[1]q)", u)
		}
		return addressMatcher(u), nil
	}
	return nil, fmt.Errorf("the url must be a string or a matcher, not %s", describeArgument(url))
}

var urlMatching sync.Mutex

// acceptsInTurn is accepts for a matcher that requests share. Some, such as Or, keep state.
func acceptsInTurn(expected, actual any) bool {
	urlMatching.Lock()
	defer urlMatching.Unlock()
	return accepts(expected, actual)
}

// addressMatcher matches a whole URL, or a path on any host. A path without a query matches any query.
type addressMatcher string

func (m addressMatcher) Match(actual any) (bool, error) {
	address := as[string](actual)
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

// describeExpected prints a value, or a matcher much as it was written: ContainSubstring("/api").
func describeExpected(expected any) string {
	if equal, ok := expected.(equalMatcher); ok {
		expected = equal.expected
	}
	if printable, ok := expected.(format.GomegaStringer); ok {
		return printable.GomegaString()
	}
	value := reflect.Indirect(reflect.ValueOf(expected))
	if _, isMatcher := expected.(types.GomegaMatcher); !isMatcher || value.Kind() != reflect.Struct {
		if value.Kind() == reflect.String {
			return fmt.Sprintf("%q", text.Clip(value.String(), 200))
		}
		return text.Clip(fmt.Sprintf("%v", expected), 200)
	}
	var arguments []string
	for i := range value.NumField() {
		field := value.Field(i)
		switch {
		case !field.CanInterface() || field.IsZero() || field.Kind() == reflect.Func:
		case field.Kind() == reflect.Slice && field.Type().Elem().Kind() == reflect.Interface:
			for j := range field.Len() {
				arguments = append(arguments, describeExpected(field.Index(j).Interface()))
			}
		default:
			arguments = append(arguments, describeExpected(field.Interface()))
		}
	}
	return strings.TrimSuffix(value.Type().Name(), "Matcher") + "(" + strings.Join(arguments, ", ") + ")"
}
