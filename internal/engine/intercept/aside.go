package intercept

import (
	"net/http"
	"slices"
)

// Aside gives a transport for requests of Biloba's own. They have the browser context's cookies and
// reach its handlers and stubs, but no rule counts, holds or alters them, and they change no cookie.
func (r Routes) Aside() http.RoundTripper { return aside{r} }

type aside struct{ Routes }

func (a aside) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	SetBody(r, nil)
	_ = a.router.config.Cookies(a.page).AddTo(r) // The page may have closed, and few such requests need a cookie.
	return Client(a).exchange(&journey{aside: true, follow: func(Rule) {}}, r)
}

// linkFor is takeLink, but does not count a request that is made aside.
func (r *Router) linkFor(j *journey, rules []Rule, url string) Link {
	if !j.aside {
		return r.takeLink(rules, url, j.follower)
	}
	for _, rule := range slices.DeleteFunc(r.inForce(rules), alters) {
		if link, ok := rule.(Link); ok && link.Wants(url) {
			return link
		}
	}
	return nil
}

func alters(rule Rule) bool {
	known, ok := rule.(interface{ Role() Role })
	return ok && known.Role() == Alters
}
