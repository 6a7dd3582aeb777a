package biloba

import (
	"context"
	"errors"
	"sync"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/session"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// Tabs is a list of tabs.
type Tabs []*Biloba

// TabFilter picks tabs.
type TabFilter func(*Biloba) bool

var errNilFilter = errors.New("the filter is nil")

// Find gives the first tab that the filter accepts, or nil.
func (t Tabs) Find(filter TabFilter) *Biloba { return lists.Find(t, filter) }

// Filter gives the tabs that the filter accepts.
func (t Tabs) Filter(filter TabFilter) Tabs { return lists.Filter(t, filter) }

// NewTab opens a blank tab with cookies and storage of its own. Prepare closes it.
func (b *Biloba) NewTab() *Biloba {
	b.t().Helper()
	return jsvalue.As[*Biloba](b.do(step.OnView("NewTab", func(context.Context, view.View) (any, error) {
		page, err := b.session().NewPage()
		if err != nil {
			return nil, err
		}
		return b.tab().set.handleOf(page), nil
	})))
}

// Close closes the tab. It returns an error for the root tab, and while a tab that shares its
// browser context is downloading: poll it with Eventually(tab.Close).Should(Succeed()).
func (b *Biloba) Close() error {
	if b.tab().isRoot() {
		return errors.New("cannot close the root tab: it is reused by every spec")
	}
	b.t().Helper()
	b.session().SettleAudits() // The bodies of the tab's calls go with it.
	_, err := b.Immediate().target().Try(step.OnPage("Close", func(ctx context.Context, p *engine.Page) error { return p.Close(ctx) }), nil)
	return err
}

// AllTabs lists this process's open tabs, the root first.
func (b *Biloba) AllTabs() Tabs { return b.tabsOf(b.session().Pages()) }

// AllSpawnedTabs lists the open tabs that this tab's pages opened, directly or not.
func (b *Biloba) AllSpawnedTabs() Tabs { return b.tabsOf(b.page().Spawned()) }

func (b *Biloba) tabsOf(pages []*engine.Page) Tabs {
	tabs := Tabs{}
	for _, page := range pages {
		tabs = append(tabs, b.tab().set.handleOf(page))
	}
	return tabs
}

// HaveTab matches a tab when any of AllTabs passes the filter.
func (b *Biloba) HaveTab(filter TabFilter) types.GomegaMatcher {
	return haveTab("HaveTab", "tab", (*Biloba).AllTabs, filter)
}

// HaveSpawnedTab matches a tab when any of its AllSpawnedTabs passes the filter.
func (b *Biloba) HaveSpawnedTab(filter TabFilter) types.GomegaMatcher {
	return haveTab("HaveSpawnedTab", "spawned tab", (*Biloba).AllSpawnedTabs, filter)
}

func haveTab(name, noun string, list func(*Biloba) Tabs, filter TabFilter) types.GomegaMatcher {
	return step.Is(aTab, step.OnView(name, func(_ context.Context, v view.View) (any, error) {
		if filter == nil {
			return nil, errNilFilter
		}
		if err := v.Page().Err(); errors.Is(err, engine.ErrChromeGone) {
			return nil, err
		}
		return list(bilobaOf(v)).Find(filter) != nil, nil
	}), "have a "+noun+" that passes the filter").WithDetail(func(v view.View) string {
		return explain.Listing(noun+"s", list(bilobaOf(v)), (*Biloba).GomegaString)
	})
}

// TabWithURL accepts a tab whose URL matches.
func (b *Biloba) TabWithURL(url any) TabFilter {
	b.t().Helper()
	b.refuseMisuse("TabWithURL", url)
	return func(tab *Biloba) bool { return tab.passes(readLocation("TabWithURL"), nil, url) }
}

// TabWithTitle accepts a tab whose title matches.
func (b *Biloba) TabWithTitle(title any) TabFilter {
	b.t().Helper()
	b.refuseMisuse("TabWithTitle", title)
	return func(tab *Biloba) bool { return tab.passes(step.Read("TabWithTitle", "title"), nil, title) }
}

// TabWithDOMElement accepts a tab in which the selector finds an element.
func (b *Biloba) TabWithDOMElement(selector any) TabFilter {
	return func(tab *Biloba) bool {
		tab.t().Helper()
		q, err := tab.newQuery(selector)
		if err != nil {
			tab.refuse("TabWithDOMElement", err)
			return false
		}
		return tab.passes(readExistence("TabWithDOMElement"), q, true)
	}
}

// TabWithDOMNode is another name for TabWithDOMElement.
func (b *Biloba) TabWithDOMNode(selector any) TabFilter { return b.TabWithDOMElement(selector) }

// passes runs a filter's step. A tab that has closed or cannot answer does not pass.
func (b *Biloba) passes(s step.Step, q *query.Query, expected any) bool {
	b.t().Helper()
	value, ok := b.target().Peek(s, q)
	return ok && match.Accepts(expected, value)
}

// tab is what all views of one tab share.
type tab struct {
	set *tabSet
	// page is nil for the root tab, whose page belongs to the session and changes at Prepare.
	page *engine.Page
	// handle is the view that users are given for the tab.
	handle *Biloba
}

func (t *tab) isRoot() bool { return t.page == nil }

func (t *tab) Page() *engine.Page {
	if t.isRoot() {
		return t.set.session.Root()
	}
	return t.page
}

// tabSet gives each page of a session one *Biloba, so that a spec can compare tabs with ==.
type tabSet struct {
	session *session.Session
	root    *Biloba

	mu     sync.Mutex
	others map[*engine.Page]*Biloba
}

func newRootTab(s *session.Session) *Biloba {
	set := &tabSet{session: s, others: map[*engine.Page]*Biloba{}}
	set.root = set.newHandle(s.Life(), nil)
	return set.root
}

func (s *tabSet) newHandle(life context.Context, page *engine.Page) *Biloba {
	t, config := &tab{set: s, page: page}, s.session.Config
	t.handle = &Biloba{
		Context:          s.session.ChromedpContext(life, t.Page),
		ChromeConnection: ChromeConnection{WebSocketURL: s.session.ChromeURL()},
		view:             view.View{Tab: t, Timeout: config.AutoWait, CommandTimeout: config.CommandTimeout, Realistic: config.Realistic},
	}
	return t.handle
}

func (s *tabSet) handleOf(page *engine.Page) *Biloba {
	if page == s.session.Root() {
		return s.root
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.others[page] == nil {
		s.others[page] = s.newHandle(page.Life(), page)
	}
	return s.others[page]
}

func (s *tabSet) forgetOthers() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.others)
}
