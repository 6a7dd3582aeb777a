package biloba

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/engine"
)

// tab is what all views of one tab share. Only the root's page is ever replaced.
type tab struct {
	client *client
	page   atomic.Pointer[engine.Page]
	// home is the view that is handed out for the tab.
	home *Biloba
	// end cancels the root's Context. Any other tab's ends with its page.
	end context.CancelFunc
}

func (t *tab) isRoot() bool { return t.end != nil }

func (c *client) newTab(page *engine.Page, root bool) *tab {
	t := &tab{client: c}
	t.page.Store(page)
	life := page.Life()
	if root {
		life, t.end = context.WithCancel(context.Background())
	}
	t.home = &Biloba{
		Context:          tabContext{life, t},
		ChromeConnection: ChromeConnection{WebSocketURL: c.link.Load().endpoint.URL},
		tab:              t,
		view:             viewOptions{patience: c.config.autoWait},
	}
	return t
}

// tabTable gives each page of a spec one tab.
type tabTable struct {
	mu     sync.Mutex
	byPage map[*engine.Page]*tab
}

func (c *client) tabOf(page *engine.Page) *Biloba {
	if page == c.root.page.Load() {
		return c.root.home
	}
	c.tabs.mu.Lock()
	defer c.tabs.mu.Unlock()
	if c.tabs.byPage[page] == nil {
		if c.tabs.byPage == nil {
			c.tabs.byPage = map[*engine.Page]*tab{}
		}
		c.tabs.byPage[page] = c.newTab(page, false)
	}
	return c.tabs.byPage[page].home
}

func (t *tabTable) reset() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.byPage = nil
}

// tabContext answers chromedp's lookup with the tab's present page.
type tabContext struct {
	context.Context
	tab *tab
}

func (c tabContext) Value(key any) any {
	if key != chromedpKey {
		return c.Context.Value(key)
	}
	ctx, cancel := engine.WithDeadline(nodeContext(), max(c.tab.client.config.commandTimeout, 5*time.Second))
	defer cancel()
	return c.tab.page.Load().Chromedp(ctx)
}

// chromedpKey is the unexported key under which chromedp looks for its state.
var chromedpKey = func() any {
	spy := &keySpy{Context: context.Background()}
	chromedp.FromContext(spy)
	return spy.key
}()

type keySpy struct {
	context.Context
	key any
}

func (s *keySpy) Value(key any) any {
	s.key = key
	return nil
}
