package intercept

import (
	"errors"
	"mime"
	"net/http"
	"slices"
	"strings"
)

// A handler's route allows every preflight, before it is known that the handler will pass the
// request on. This file keeps that from getting a request past a real server's CORS rules.

type preflightKey struct{ url, origin, method string }

// NotePreflight records a preflight that is being allowed in the server's stead.
func (x *Exchange) NotePreflight() {
	key := preflightKey{x.URL, x.Header.Get("Origin"), x.Header.Get("Access-Control-Request-Method")}
	s := &x.router.spec
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.preflights == nil {
		s.preflights = map[preflightKey][]string{}
	}
	names := append(listed(x.Header, "Access-Control-Request-Headers"), s.preflights[key]...)
	slices.Sort(names)
	s.preflights[key] = slices.Compact(names)
}

// preflighted reports whether the request had such a preflight, and for which of its headers.
func (x *Exchange) preflighted() (names []string, found bool) {
	s := &x.router.spec
	s.mu.Lock()
	defer s.mu.Unlock()
	names, found = s.preflights[preflightKey{x.URL, x.Header.Get("Origin"), x.Method}]
	kind, _, _ := mime.ParseMediaType(x.Header.Get("Content-Type"))
	simpleType := slices.Contains([]string{"text/plain", "multipart/form-data", "application/x-www-form-urlencoded"}, kind)
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return x.Header.Values(name) == nil || name == "content-type" && simpleType
	})
	return names, found && (len(names) > 0 || !isSimpleMethod(x.Method))
}

func isSimpleMethod(method string) bool {
	return method == http.MethodGet || method == http.MethodHead || method == http.MethodPost
}

// listed gives the items of a header that is a list.
func listed(header http.Header, name string) []string {
	return strings.FieldsFunc(strings.Join(header.Values(name), ","), func(r rune) bool { return r == ',' || r == ' ' || r == '\t' })
}

var errPreflight = errors.New("the server's answer to the preflight does not allow the request")

// repeatPreflight asks the real server what Chrome would have asked it before sending r.
func (v *Visit) repeatPreflight(r *http.Request) error {
	names, found := v.x.preflighted()
	if !found {
		return nil
	}
	origin, method := v.x.Header.Get("Origin"), v.x.Method
	question := (&http.Request{Method: http.MethodOptions, URL: r.URL, Host: r.Host, Header: http.Header{
		"Accept": {"*/*"}, "Origin": {origin}, "Access-Control-Request-Method": {method}, "Sec-Fetch-Mode": {"cors"}, "User-Agent": r.Header["User-Agent"],
	}}).WithContext(r.Context())
	if len(names) > 0 {
		question.Header.Set("Access-Control-Request-Headers", strings.Join(names, ","))
	}
	answer, err := v.router.transport(r).RoundTrip(question)
	if err != nil {
		return err
	}
	_ = answer.Body.Close()
	hasCookies := v.x.Header["Cookie"] != nil
	allows := func(header, item string) bool {
		return slices.ContainsFunc(listed(answer.Header, "Access-Control-Allow-"+header), func(allowed string) bool {
			return allowed == item || header == "Headers" && strings.EqualFold(allowed, item) || allowed == "*" && !hasCookies
		})
	}
	if answer.StatusCode/100 != 2 || len(listed(answer.Header, "Access-Control-Allow-Origin")) != 1 || !allows("Origin", origin) ||
		hasCookies && answer.Header.Get("Access-Control-Allow-Credentials") != "true" ||
		!isSimpleMethod(method) && !allows("Methods", method) ||
		slices.ContainsFunc(names, func(name string) bool { return !allows("Headers", name) }) {
		return errPreflight
	}
	return nil
}

// keepServersCORS reports whether a real server has had its say on which origins may read the
// response. If so, and header lacks its verdict, as when a handler has written a new response from
// the server's, it adds that.
func (j *journey) keepServersCORS(header http.Header) bool {
	said := j.fromNetwork.Load()
	if said != nil && header["Access-Control-Allow-Origin"] == nil {
		for name, values := range *said {
			if strings.HasPrefix(name, "Access-Control-") && header[name] == nil {
				header[name] = values
			}
		}
	}
	return said != nil
}
