package engine

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/wire"
)

// Cookie is a cookie as the protocol has it. Saved states hold it as this JSON, so its keys must stay.
type Cookie struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	// Domain begins with a dot if the cookie is also for subdomains.
	Domain string `json:"domain"`
	Path   string `json:"path"`
	// Expires is in seconds since 1970, and is 0 for a session cookie.
	Expires   float64          `json:"expires,omitzero"`
	HTTPOnly  bool             `json:"httpOnly"`
	Secure    bool             `json:"secure"`
	SameSite  string           `json:"sameSite,omitzero"`
	Partition *CookiePartition `json:"partitionKey,omitzero"`
}

// CookiePartition is the top-level site under which a partitioned cookie is kept.
type CookiePartition struct {
	Site      string `json:"topLevelSite"`
	CrossSite bool   `json:"hasCrossSiteAncestor"`
}

// Cookies lists the cookies of the page's realm.
func (p *Page) Cookies(ctx context.Context) ([]Cookie, error) {
	var reply struct {
		Cookies []Cookie `json:"cookies"`
	}
	err := p.callOnRealm(ctx, "Storage.getCookies", &reply)
	for i := range reply.Cookies {
		reply.Cookies[i].Expires = max(0, reply.Cookies[i].Expires)
	}
	return reply.Cookies, err
}

// ClearCookies removes them all.
func (p *Page) ClearCookies(ctx context.Context) error {
	return p.callOnRealm(ctx, "Storage.clearCookies", nil)
}

func (p *Page) callOnRealm(ctx context.Context, method string, result any) error {
	if err := p.Err(); err != nil {
		return err
	}
	return p.realm.browser.conn.Root().Call(ctx, method, wire.Params{"browserContextId": p.realm.id}, result)
}

// SetCookies names the first cookie that Chrome refuses.
func (p *Page) SetCookies(ctx context.Context, cookies []Cookie) error {
	p.realm.residue.noteNetworkUse()
	commands := make([]*wire.Pending, len(cookies))
	for i, cookie := range cookies {
		commands[i] = p.main.Send("Network.setCookie", cookie)
	}
	for i, command := range commands {
		var reply struct {
			Success bool `json:"success"`
		}
		err := command.Wait(ctx, &reply)
		expired := cookies[i].Expires != 0 && cookies[i].Expires < float64(time.Now().Unix())
		if wire.Refused(err) != "" || err == nil && !reply.Success && !expired {
			return fmt.Errorf("Chrome refused the cookie %q for %s: check its characters and size, and that it is Secure if SameSite is None or its name has a __ prefix", //nolint:staticcheck // A name.
				cookies[i].Name, cookies[i].Domain)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// cookieFromServer gives a Set-Cookie header the meaning that it has in a response from address.
func cookieFromServer(c *http.Cookie, address *url.URL) Cookie {
	cookie := Cookie{Name: c.Name, Value: c.Value, Domain: address.Hostname(), Path: c.Path, HTTPOnly: c.HttpOnly, Secure: c.Secure}
	if c.Domain != "" {
		cookie.Domain = "." + strings.TrimPrefix(c.Domain, ".")
	}
	if !strings.HasPrefix(c.Path, "/") {
		cookie.Path = path.Dir("/" + strings.TrimPrefix(address.Path, "/"))
	}
	switch {
	case c.MaxAge != 0:
		cookie.Expires = float64(time.Now().Unix() + int64(c.MaxAge))
	case !c.Expires.IsZero():
		cookie.Expires = max(1, float64(c.Expires.Unix()))
	}
	cookie.SameSite = map[http.SameSite]string{http.SameSiteLaxMode: "Lax", http.SameSiteStrictMode: "Strict", http.SameSiteNoneMode: "None"}[c.SameSite]
	return cookie
}
