package biloba

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/cookie"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

// Cookie is a cookie in a tab's browser context.
type Cookie struct {
	Name  string
	Value string
	// Domain is a host, with a leading dot to include its subdomains. It defaults to the host of
	// the current page, or else of BilobaConfigBaseURL.
	Domain string
	// Path defaults to "/".
	Path string
	// Expires is zero for a session cookie.
	Expires  time.Time
	HTTPOnly bool
	Secure   bool
	// SameSite is "Strict", "Lax", "None" or empty.
	SameSite string
}

// GomegaString describes the cookie in Gomega's failure messages.
func (c Cookie) GomegaString() string {
	return text.Safe(fmt.Sprintf("%s=%q for %s%s", c.Name, text.Clip(c.Value, 80), c.Domain, c.Path))
}

// SetCookie sets cookies, also before the first navigation.
func (b *Biloba) SetCookie(cookies ...Cookie) {
	b.t().Helper()
	for _, c := range cookies {
		b.secrets().Cookie(c.Name, c.Value)
	}
	b.do(step.OnPage("SetCookie", func(ctx context.Context, p *engine.Page) error {
		all := make([]cookie.Cookie, len(cookies))
		for i, c := range cookies {
			var err error
			if all[i], err = b.engineCookie(c); err != nil {
				return err
			}
		}
		return p.CookieJar().Set(ctx, all)
	}))
}

func (b *Biloba) engineCookie(c Cookie) (cookie.Cookie, error) {
	stored := cookie.Cookie{Name: c.Name, Value: c.Value, Domain: c.Domain, Path: cmp.Or(c.Path, "/"), HTTPOnly: c.HTTPOnly, Secure: c.Secure}
	if !c.Expires.IsZero() {
		stored.Expires = max(1, float64(c.Expires.UnixMilli())/1000)
	}
	if c.SameSite != "" {
		policies := []string{"Strict", "Lax", "None"}
		i := slices.IndexFunc(policies, func(policy string) bool { return strings.EqualFold(policy, c.SameSite) })
		if i < 0 {
			return stored, fmt.Errorf("the SameSite of the cookie %q must be Strict, Lax or None, not %q", c.Name, c.SameSite)
		}
		stored.SameSite = policies[i]
	}
	address := c.Domain
	if address == "" {
		address = b.page().URL()
		if base := b.session().Config.BaseURL; base != nil && !strings.HasPrefix(address, "http") {
			address = base.String()
		}
	} else if !strings.Contains(address, "://") {
		address = "//" + address
	}
	parsed, err := url.Parse(address) // A cookie has a host, but no scheme or port.
	if err != nil || parsed.Hostname() == "" {
		return stored, fmt.Errorf("the cookie %q needs a Domain that is a host: give one, navigate first, or set BilobaConfigBaseURL", c.Name)
	}
	stored.Domain = parsed.Hostname()
	return stored, nil
}

func cookiesOf(ctx context.Context, p *engine.Page) ([]Cookie, error) {
	all, err := p.CookieJar().All(ctx)
	cookies := make([]Cookie, len(all))
	for i, c := range all {
		cookies[i] = Cookie{c.Name, c.Value, c.Domain, c.Path, time.Time{}, c.HTTPOnly, c.Secure, c.SameSite}
		if c.Expires > 0 {
			cookies[i].Expires = time.UnixMilli(int64(c.Expires * 1000))
		}
	}
	slices.SortFunc(cookies, func(x, y Cookie) int {
		return cmp.Or(cmp.Compare(x.Domain, y.Domain), cmp.Compare(x.Name, y.Name), cmp.Compare(x.Path, y.Path))
	})
	return cookies, err
}

// GetCookies lists the cookies of the tab's browser context, for every host, HttpOnly ones too.
func (b *Biloba) GetCookies() []Cookie {
	b.t().Helper()
	cookies := jsvalue.As[[]Cookie](b.do(step.OnView("GetCookies", func(ctx context.Context, v view.View) (any, error) { return cookiesOf(ctx, v.Page()) })))
	for _, c := range cookies {
		b.secrets().Cookie(c.Name, c.Value)
	}
	return cookies
}

// ClearCookies removes all the cookies of the tab's browser context.
func (b *Biloba) ClearCookies() {
	b.t().Helper()
	b.do(step.OnPage("ClearCookies", func(ctx context.Context, p *engine.Page) error {
		b.session().Evidence.LearnCookies(ctx, p)
		return p.CookieJar().Clear(ctx)
	}))
}

// CookieMatcher matches a tab that has a certain cookie.
type CookieMatcher struct {
	gomegaMatcher
	name any
}

// HaveCookie matches a tab that has a cookie whose name matches.
func (b *Biloba) HaveCookie(name any) *CookieMatcher { return haveCookie(name, nil) }

// GomegaString names the matcher when another one lists it.
func (m *CookieMatcher) GomegaString() string { return "HaveCookie " + match.Describe(m.name) }

// WithValue gives a copy of the matcher that also requires the cookie's value to match.
func (m *CookieMatcher) WithValue(value any) *CookieMatcher {
	return haveCookie(m.name, match.For(value))
}

func haveCookie(name any, value types.GomegaMatcher) *CookieMatcher {
	claim := "have the cookie " + match.Describe(name)
	if value != nil {
		claim += " with the value " + match.Describe(value)
	}
	return &CookieMatcher{name: name, gomegaMatcher: step.Is(aTab, step.OnView("HaveCookie", func(ctx context.Context, v view.View) (any, error) {
		if err := match.Misuse(name, value); err != nil {
			return nil, err
		}
		cookies, err := cookiesOf(ctx, v.Page())
		if i := slices.IndexFunc(cookies, func(c Cookie) bool {
			return match.Accepts(match.Probing(name), c.Name) && (value == nil || match.Accepts(match.Probing(value), c.Value))
		}); i >= 0 {
			return true, errors.Join(err, match.Keep(name, cookies[i].Name), match.Keep(value, cookies[i].Value))
		}
		// Only the cookie in question shows its value: the others may be secrets.
		return explain.No("none matches. " + explain.Listing("cookies", cookies, func(c Cookie) string {
			if match.Accepts(match.Probing(name), c.Name) {
				return c.GomegaString()
			}
			return c.Name + " for " + c.Domain + c.Path
		})), err
	}), claim)}
}
