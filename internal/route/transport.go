package route

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/explain"
)

// Transport is an http.RoundTripper that makes requests on behalf of a tab.
type Transport struct {
	// Page gives the tab's present page.
	Page func() *engine.Page
	// BaseURL, if set, is what a relative URL resolves against, in place of the page's URL.
	BaseURL *url.URL
}

// RoundTrip sends a request to the tab's routes, or else to the network.
func (t *Transport) RoundTrip(given *http.Request) (*http.Response, error) {
	page, r := t.Page(), given.Clone(given.Context())
	if err := t.complete(r, page); err != nil {
		if r.Body != nil {
			_ = r.Body.Close()
		}
		return nil, err
	}
	response, err := intercept.Client{Routes: page.Routes()}.RoundTrip(r)
	if untrusted := (*tls.CertificateVerificationError)(nil); errors.As(err, &untrusted) {
		return nil, fmt.Errorf("%w%s", err, explain.CertificateHint("net::ERR_CERT_AUTHORITY_INVALID"))
	}
	if err == nil && !given.URL.IsAbs() { // The client would resolve a redirect against the relative URL.
		if location, err := response.Location(); err == nil && response.StatusCode/100 == 3 {
			response.Header.Set("Location", location.String())
		}
	}
	return response, err
}

// complete gives a request an absolute URL as Chrome would write it, and the tab's headers.
func (t *Transport) complete(r *http.Request, page *engine.Page) (err error) {
	if base := t.BaseURL; !r.URL.IsAbs() {
		if base == nil {
			if base, err = url.Parse(page.URL()); err != nil || base.Host == "" {
				return errors.New("a relative URL cannot be resolved while the tab shows no web page: give an absolute URL, or set BilobaConfigBaseURL")
			}
		}
		r.URL = base.ResolveReference(r.URL)
	}
	port, known := map[string]string{"http": ":80", "https": ":443"}[r.URL.Scheme]
	if !known || r.URL.Host == "" {
		return fmt.Errorf("the URL must begin with http:// or https:// and a host, not %q", r.URL.Scheme+":")
	}
	ownHost := r.Host != "" && r.Host != r.URL.Host
	if r.URL.Host = strings.TrimSuffix(strings.ToLower(r.URL.Host), port); !ownHost {
		r.Host = r.URL.Host
	}
	if r.Method == "" {
		r.Method = http.MethodGet
	}
	if r.Header == nil {
		r.Header = http.Header{}
	}
	for name, values := range page.Emulation().Headers() {
		if r.Header[name] == nil {
			r.Header[name] = values
		}
	}
	return nil
}
