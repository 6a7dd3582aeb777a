package biloba

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// Navigate goes to the URL and waits for the page to load. The final document, after redirects,
// must have status 200. A relative URL resolves against BilobaConfigBaseURL, else the current page.
func (b *Biloba) Navigate(url string) *Biloba {
	b.t().Helper()
	b.do(navigating("Navigate", url, http.StatusOK), nil)
	return b
}

// NavigateWithStatus is Navigate for a page with another status.
func (b *Biloba) NavigateWithStatus(url string, status int) *Biloba {
	b.t().Helper()
	b.do(navigating("NavigateWithStatus", url, status), nil)
	return b
}

func navigating(name, address string, status int) step {
	return tabStep(name, func(ctx context.Context, b *Biloba) (any, error) {
		target, err := b.resolveURL(ctx, address)
		if err != nil {
			return nil, err
		}
		shown := text.Clip(target, 300)
		navigate := b.page().Navigate
		if b.inFrame() {
			navigate = b.navigateFrame
		}
		arrival, err := navigate(ctx, target)
		if err != nil {
			return nil, fmt.Errorf("could not load %s: %w", shown, b.page().Explain(err))
		}
		if arrival.Status == status {
			return nil, nil
		}
		if arrival.URL != target && arrival.URL != target+"/" {
			shown += " led to " + text.Clip(arrival.URL, 300) + ", which"
		}
		return nil, fmt.Errorf("%s has status %d, expected %d", shown, arrival.Status, status)
	}, address).asNavigation()
}

var (
	hasScheme   = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]*:`)
	hostAndPort = regexp.MustCompile(`^[\w.-]+:\d+(/|$)`)
	lonePercent = regexp.MustCompile(`%($|[^0-9a-fA-F]|[0-9a-fA-F]($|[^0-9a-fA-F]))`)
)

func (b *Biloba) resolveURL(ctx context.Context, address string) (string, error) {
	if hostAndPort.MatchString(address) {
		return "", fmt.Errorf("%q has no scheme: did you mean http://%s?", address, address) //nolint:staticcheck // A question.
	}
	if hasScheme.MatchString(address) {
		return address, nil
	}
	base := b.client().config.baseURL
	if current := b.page().URL(); base == nil {
		if b.inFrame() {
			href, err := b.command(ctx, nil, engine.Command{Op: "location"})
			if err != nil {
				return "", err
			}
			current = as[string](href)
		}
		if strings.HasPrefix(address, "#") {
			current, _, _ = strings.Cut(current, "#")
			return current + address, nil
		}
		var err error
		if base, err = url.Parse(current); err != nil || base.Opaque != "" {
			return "", fmt.Errorf("the relative URL %q cannot be resolved against %s: give an absolute URL, or set BilobaConfigBaseURL", address, text.Clip(current, 80))
		}
	}
	resolved, err := base.Parse(lonePercent.ReplaceAllString(address, "%25$1"))
	if err != nil {
		return "", err
	}
	return resolved.String(), nil
}

// Back goes to the previous page in the tab's history and waits for it to load.
func (b *Biloba) Back() {
	b.t().Helper()
	b.do(tabAction("Back", func(ctx context.Context, p *engine.Page) error { return p.Traverse(ctx, -1) }).asNavigation(), nil)
}

// Forward goes to the next page in the tab's history and waits for it to load.
func (b *Biloba) Forward() {
	b.t().Helper()
	b.do(tabAction("Forward", func(ctx context.Context, p *engine.Page) error { return p.Traverse(ctx, 1) }).asNavigation(), nil)
}

// Reload loads the page again and waits for it.
func (b *Biloba) Reload() {
	b.t().Helper()
	b.do(tabStep("Reload", func(ctx context.Context, b *Biloba) (any, error) {
		if b.inFrame() {
			return b.navigateFrame(ctx, "")
		}
		return nil, b.page().Reload(ctx)
	}).asNavigation(), nil)
}

func locating(name string) step {
	return tabStep(name, func(ctx context.Context, b *Biloba) (any, error) {
		href, err := b.command(ctx, nil, engine.Command{Op: "location"})
		if strings.HasPrefix(as[string](href), "chrome-error:") && !b.inFrame() { // The address bar shows what failed to load.
			href = b.page().URL()
		}
		return href, err
	})
}

// Location is the page's URL.
func (b *Biloba) Location() string {
	b.t().Helper()
	return as[string](b.do(locating("Location"), nil))
}

// Title is the page's title.
func (b *Biloba) Title() string {
	b.t().Helper()
	return as[string](b.do(reading("Title", "title"), nil))
}

// HaveURL matches the URL of the tab that is its subject.
func (b *Biloba) HaveURL(url any) types.GomegaMatcher {
	return b.has(locating("HaveURL"), matcherFor(url)).of(subjectTab)
}

// HaveTitle matches the title of the tab that is its subject.
func (b *Biloba) HaveTitle(title any) types.GomegaMatcher {
	return b.has(reading("HaveTitle", "title"), matcherFor(title)).of(subjectTab)
}
