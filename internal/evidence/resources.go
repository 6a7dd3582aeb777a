package evidence

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
)

// maxResourceSize bounds one font or style sheet, and maxResourceBytes those of a spec together.
const maxResourceSize, maxResourceBytes = 4 << 20, 12 << 20

// resources holds what snapshots need and a page cannot read: its fonts, and the style sheets of other origins.
// They are the responses that Chrome has kept, so nothing is requested again.
type resources struct {
	mu sync.Mutex
	// fonts has the URL of each font that a snapshot declares, by the name that stands for it there.
	fonts map[string]string
	// bodies has what has been read, by URL. One that is over a cap is nil, and counts in tooLarge.
	bodies         map[string][]byte
	size, tooLarge int
}

// read gives the bodies of those URLs that the pages have loaded.
func (s *resources) read(ctx context.Context, pages []*engine.Page, urls []string) map[string][]byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.bodies == nil {
		s.bodies = map[string][]byte{}
	}
	loaded := sync.OnceValue(func() map[string]network.Request { return loadedBy(pages) })
	found := map[string][]byte{}
	for _, address := range urls {
		if _, known := s.bodies[address]; !known {
			s.fetch(ctx, address, loaded())
		}
		if body := s.bodies[address]; body != nil {
			found[address] = body
		}
	}
	return found
}

func (s *resources) fetch(ctx context.Context, address string, loaded map[string]network.Request) {
	const maxRedirects = 5
	r, found := loaded[withoutFragment(address)]
	for range maxRedirects {
		base, err := url.Parse(r.URL)
		location := r.ResponseHeader().Get("Location")
		if !found || err != nil || r.Status < 300 || location == "" {
			break
		}
		next, err := base.Parse(location)
		if err != nil {
			return
		}
		r, found = loaded[withoutFragment(next.String())]
	}
	if !found {
		return
	}
	body, err := r.ResponseBody(ctx)
	switch {
	case err != nil || len(body) == 0:
	case len(body) > maxResourceSize || s.size+len(body) > maxResourceBytes:
		s.bodies[address] = nil
		s.tooLarge++
	default:
		s.bodies[address] = body
		s.size += len(body)
	}
}

// loadedBy gives the latest request that succeeded for each font and style sheet.
func loadedBy(pages []*engine.Page) map[string]network.Request {
	loaded := map[string]network.Request{}
	for _, p := range pages {
		for _, r := range p.Network().Requests() {
			if (r.Kind == "Font" || r.Kind == "Stylesheet") && !r.Pending() && r.Failure == "" && r.Status < 400 {
				loaded[withoutFragment(r.URL)] = r
			}
		}
	}
	return loaded
}

func withoutFragment(address string) string {
	address, _, _ = strings.Cut(address, "#")
	return address
}

// readFonts notes further declared fonts, and gives by name all those that the pages have used so far.
func (s *resources) readFonts(ctx context.Context, pages []*engine.Page, declared map[string]string) map[string][]byte {
	s.mu.Lock()
	if s.fonts == nil {
		s.fonts = map[string]string{}
	}
	maps.Copy(s.fonts, declared)
	names := maps.Clone(s.fonts)
	s.mu.Unlock()
	bodies, fonts := s.read(ctx, pages, slices.Sorted(maps.Values(names))), map[string][]byte{}
	for name, address := range names {
		if body := bodies[address]; body != nil {
			fonts[name] = body
		}
	}
	return fonts
}

// addFonts also finds the fonts that arrived after the last snapshot.
func (t *traceBuilder) addFonts(s *resources) {
	ctx, cancel := Context()
	defer cancel()
	t.Fonts = s.readFonts(ctx, t.pages, nil)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.tooLarge > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("Snapshots lack %d of the fonts and style sheets, to keep each within %d MiB and all within %d MiB.",
			s.tooLarge, maxResourceSize>>20, maxResourceBytes>>20))
	}
}
