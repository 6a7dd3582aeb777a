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

	"github.com/onsi/biloba/internal/wire"
)

// originSet holds the origins that may have something in a realm's storage.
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

// Origins lists the origins whose documents have run in the page's realm.
func (p *Page) Origins() []string {
	p.realm.origins.mu.Lock()
	defer p.realm.origins.mu.Unlock()
	return slices.Sorted(maps.Keys(p.realm.origins.set))
}

// standInPath is where an origin's empty stand-in page is. No server or log sees requests for it.
const standInPath = "/__biloba_stand_in__"

// IsOwn reports whether the request is Biloba's, for a stand-in page.
func (x *Exchange) IsOwn() bool { return standIn{}.Wants(x.URL) }

type standIn struct{}

func (standIn) Wants(url string) bool { return strings.HasSuffix(url, standInPath) }

func (standIn) Serve(x *Exchange) {
	_ = x.ServeWith(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><link rel="icon" href="data:,">`)
	}), func(panicked any) { panic(panicked) })
}

// InOrigins runs work, which may be repeated, in a document of each origin, since only a document can reach an origin's
// storage. An origin that the page is not at gets an empty stand-in: in the page itself if that
// is still unused, which is quickest, and otherwise in a page opened for the purpose.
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

	if err := p.AddRule(ctx, standIn{}); err != nil {
		return err
	}
	defer p.realm.routing.remove(standIn{})
	visitor := p
	if p.opener == nil && p.URL() == "about:blank" && len(p.Origins()) == 0 {
		defer func() {
			p.realm.overrides.catchUp(p.main)
			_, left := p.Navigate(ctx, "about:blank")
			err = errors.Join(err, left, p.callSettled(ctx, "Page.resetNavigationHistory", nil, nil))
		}()
	} else {
		if visitor, err = p.realm.openPage(ctx); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, visitor.close(ctx)) }()
		visitor.main.Send("Network.setBypassServiceWorker", wire.Params{"bypass": true})
	}
	// An init script that writes to storage must not run in a stand-in.
	if err := wire.WaitAll(ctx, p.realm.overrides.release(scriptsKey, visitor.main)...); err != nil {
		return err
	}
	for _, origin := range origins {
		if _, err := visitor.Navigate(ctx, origin+standInPath); err != nil {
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
