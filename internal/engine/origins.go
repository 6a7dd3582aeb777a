package engine

import (
	"context"
	"errors"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	cdpnetwork "github.com/chromedp/cdproto/network"
	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/wire"
)

// originSet holds the origins that may have something in a browser context's storage.
type originSet struct {
	mu  sync.Mutex
	set map[string]bool
}

func (s *originSet) add(origin string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if strings.HasPrefix(origin, "http") && !s.set[origin] {
		if s.set == nil {
			s.set = map[string]bool{}
		}
		s.set[origin] = true
	}
}

func (s *originSet) reset() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.set = nil
}

// Origins lists the origins whose documents have run in the page's browser context.
func (p *Page) Origins() []string {
	p.context.origins.mu.Lock()
	defer p.context.origins.mu.Unlock()
	return slices.Sorted(maps.Keys(p.context.origins.set))
}

// placeholder is the rule that serves an empty page at any origin.
type placeholder struct{}

func (placeholder) Wants(url string) bool { return strings.HasSuffix(url, network.PlaceholderPath) }

func (placeholder) Serve(x *intercept.Exchange) {
	_ = x.ServeWith(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><link rel="icon" href="data:,">`)
	}), func(panicked any) { panic(panicked) })
}

// InOrigins runs work in a document of each origin, since only a document can reach an origin's
// storage. work may be repeated. For an origin that the page is not at, an empty placeholder is
// loaded: in the page itself if that is still unused, which is quickest, and otherwise in a page
// opened for the purpose.
func (p *Page) InOrigins(ctx context.Context, origins []string, work func(origin string, d *Document) error) (err error) {
	var here *Document
	for err = ErrStale; errors.Is(err, ErrStale) || errors.Is(err, ErrInterrupted); { // A login often ends in a redirect.
		if here, err = p.Document(ctx); err == nil && slices.Contains(origins, here.origin) {
			err = work(here.origin, here)
		}
	}
	if err != nil {
		return err
	}
	origins = slices.DeleteFunc(slices.Clone(origins), func(origin string) bool { return origin == here.origin })
	if len(origins) == 0 {
		return nil
	}

	if err := p.Routes().Add(ctx, placeholder{}); err != nil {
		return err
	}
	defer p.context.router.Drop(placeholder{})
	visitor := p
	if p.opener == nil && p.URL() == "about:blank" && len(p.Origins()) == 0 {
		defer func() {
			p.context.overrides.ApplyMissing(p.main.Target)
			_, left := p.Navigate(ctx, "about:blank")
			err = errors.Join(err, left, p.main.CallWhenActive(ctx, cdppage.CommandResetNavigationHistory, nil, nil))
		}()
	} else {
		if visitor, err = p.context.openPage(ctx); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, visitor.close(ctx)) }()
		wire.Send(visitor.main, cdpnetwork.SetBypassServiceWorker, cdpnetwork.SetBypassServiceWorkerParams{Bypass: true})
	}
	// An init script that writes to storage must not run in a placeholder.
	if err := wire.WaitAll(ctx, p.context.scripts.Suspend(visitor.main.Target)...); err != nil {
		return err
	}
	for _, origin := range origins {
		if _, err := visitor.Navigate(ctx, origin+network.PlaceholderPath); err != nil {
			return err
		}
		d, err := visitor.Document(ctx)
		if err == nil {
			err = work(origin, d)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
