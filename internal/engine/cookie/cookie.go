// Package cookie reads and writes the cookies of a browser context.
package cookie

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/chromedp/cdproto/cdp"
	cdpnetwork "github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/storage"

	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Cookie is a cookie as the protocol has it. Saved states hold it as this JSON, so its keys must stay,
// and cdproto's type, which follows the protocol's changes, cannot take its place.
type Cookie struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	// Domain begins with a dot if the cookie is also for subdomains.
	Domain string `json:"domain"`
	Path   string `json:"path"`
	// Expires is in seconds since 1970, and is 0 for a session cookie.
	Expires   float64    `json:"expires,omitzero"`
	HTTPOnly  bool       `json:"httpOnly"`
	Secure    bool       `json:"secure"`
	SameSite  string     `json:"sameSite,omitzero"`
	Partition *Partition `json:"partitionKey,omitzero"`
}

// Partition is the top-level site under which a partitioned cookie is kept.
type Partition struct {
	Site      string `json:"topLevelSite"`
	CrossSite bool   `json:"hasCrossSiteAncestor"`
}

// Jar is the cookies of a browser context, as reached through one of its pages.
type Jar struct {
	page      target.Page
	browser   *wire.Session
	contextID cdp.BrowserContextID
	reuse     *reuse.Tracker
}

// NewJar takes the browser's own session, and the id and tracker of the page's browser context.
func NewJar(page target.Page, browser *wire.Session, contextID cdp.BrowserContextID, tracker *reuse.Tracker) Jar {
	return Jar{page, browser, contextID, tracker}
}

// All lists the cookies.
func (j Jar) All(ctx context.Context) ([]Cookie, error) {
	if err := j.page.Err(); err != nil {
		return nil, err
	}
	var reply struct {
		Cookies []Cookie `json:"cookies"`
	}
	err := wire.Send(j.browser, storage.GetCookies, storage.GetCookiesParams{BrowserContextID: j.contextID}).Wait(ctx, &reply)
	for i := range reply.Cookies {
		reply.Cookies[i].Expires = max(0, reply.Cookies[i].Expires) // Chrome gives a session cookie -1.
	}
	return reply.Cookies, err
}

// Clear removes them all.
func (j Jar) Clear(ctx context.Context) error {
	if err := j.page.Err(); err != nil {
		return err
	}
	return wire.Send(j.browser, storage.ClearCookies, storage.ClearCookiesParams{BrowserContextID: j.contextID}).Wait(ctx, nil)
}

// Set stores cookies. Its error names the first one that Chrome refuses.
func (j Jar) Set(ctx context.Context, cookies []Cookie) error {
	j.reuse.NoteNetworkUse()
	commands := make([]*wire.Pending, len(cookies))
	for i, cookie := range cookies {
		commands[i] = j.page.Main().Send(cdpnetwork.CommandSetCookie, cookie)
	}
	for i, command := range commands {
		var reply struct { // cdproto lacks this deprecated field, which is the only sign of some refusals.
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

// FromResponse gives a Set-Cookie header the meaning that it has in a response from address.
func FromResponse(c *http.Cookie, address *url.URL) Cookie {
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
