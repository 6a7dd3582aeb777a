package view

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/text"
)

// Navigate loads an address in the view's frame, and checks the final document's status. A relative
// address resolves against base or, if that is nil, against the present page.
func (v View) Navigate(ctx context.Context, base *url.URL, address string, status int) error {
	return v.navigate(ctx, base, address, status, engine.UntilLoaded)
}

// StartNavigation is Navigate for status 200, but waits only until the document has arrived.
func (v View) StartNavigation(ctx context.Context, base *url.URL, address string) error {
	err := v.navigate(ctx, base, address, http.StatusOK, engine.UntilArrived)
	if err == nil && !v.InFrame() {
		v.Page().NoteLoadNotAwaited()
	}
	return err
}

func (v View) navigate(ctx context.Context, base *url.URL, address string, status int, until engine.Until) error {
	target, err := v.resolveURL(ctx, base, address)
	if err != nil {
		return err
	}
	shown := text.Clip(target, 300)
	navigate := v.Page().NavigateUntil
	if v.InFrame() {
		navigate = v.navigateFrame
	}
	arrival, err := navigate(ctx, target, until)
	if err != nil {
		return fmt.Errorf("could not load %s: %w%s", shown, v.Page().DiagnoseError(err), explain.CertificateHint(err.Error()))
	}
	if arrival.Status == status {
		return nil
	}
	if arrival.URL != target && arrival.URL != target+"/" {
		shown += " led to " + text.Clip(arrival.URL, 300) + ", which"
	}
	return fmt.Errorf("%s has status %d, expected %d", shown, arrival.Status, status)
}

// Reload loads the view's frame again and waits for it.
func (v View) Reload(ctx context.Context) error {
	if !v.InFrame() {
		return v.Page().Reload(ctx)
	}
	_, err := v.navigateFrame(ctx, "", engine.UntilLoaded)
	return err
}

// navigateFrame loads a URL, or reloads if it is empty, in the view's iframe.
func (v View) navigateFrame(ctx context.Context, url string, until engine.Until) (arrival engine.NavigationResult, err error) {
	_, err = v.InDocument(ctx, false, func(d *engine.Document) (_ engine.Outcome, err error) {
		arrival, err = d.NavigateFrame(ctx, url, until)
		return engine.Outcome{}, err
	})
	return arrival, err
}

// Location gives the URL of the view's frame. On Chrome's error page a tab gives the URL that
// failed to load, as its address bar does.
func (v View) Location(ctx context.Context) (string, error) {
	value, err := v.Command(ctx, nil, engine.Command{Op: "location"})
	href := jsvalue.As[string](value)
	if strings.HasPrefix(href, "chrome-error:") && !v.InFrame() {
		href = v.Page().URL()
	}
	return href, err
}

var (
	hasScheme   = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]*:`)
	hostAndPort = regexp.MustCompile(`^[\w.-]+:\d+(/|$)`)
	// lonePercent matches a % that begins no escape. Chrome accepts one, and net/url does not.
	lonePercent = regexp.MustCompile(`%($|[^0-9a-fA-F]|[0-9a-fA-F]($|[^0-9a-fA-F]))`)
)

func (v View) resolveURL(ctx context.Context, base *url.URL, address string) (_ string, err error) {
	if hostAndPort.MatchString(address) {
		return "", fmt.Errorf("%q has no scheme: did you mean http://%s?", address, address) //nolint:staticcheck // The message is a question.
	}
	if hasScheme.MatchString(address) {
		return address, nil
	}
	if base == nil {
		current := v.Page().URL()
		if v.InFrame() {
			if current, err = v.Location(ctx); err != nil {
				return "", err
			}
		}
		if strings.HasPrefix(address, "#") {
			current, _, _ = strings.Cut(current, "#")
			return current + address, nil
		}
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
