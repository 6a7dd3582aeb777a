package biloba

import (
	"context"
	"net/http"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/route"
)

// HTTPClient gives a client that shares the tab's cookies, both ways, and its routes, extra headers and
// credentials. A relative URL resolves as in Navigate. Its Timeout is the command timeout, or that of
// WithTimeout. The root tab's client stays valid across Prepare, and a route's handler may use it.
func (b *Biloba) HTTPClient() *http.Client {
	config, limit := b.session().Config, b.view.CommandTimeout
	if b.view.Timeout > 0 && b.view.Timeout != config.AutoWait {
		limit = b.view.Timeout
	}
	return &http.Client{Transport: b.secrets().Transport(&route.Transport{Page: b.page, BaseURL: config.BaseURL}), Timeout: limit}
}

// SetHTTPCredentials answers the Basic and Digest challenges of servers and routes, on any host, until
// Prepare. If they are refused, the page gets the 401. The password is kept out of traces and messages.
func (b *Biloba) SetHTTPCredentials(user, password string) {
	b.t().Helper()
	b.secrets().Login(user, password)
	b.setting("SetHTTPCredentials", unless(!strings.ContainsAny(user, ":\r\n\x00"), "the user name cannot have a colon or a line break. The password is the second argument"),
		func(ctx context.Context, p *engine.Page) error { return p.Routes().SetCredentials(ctx, user, password) }, user)
}
