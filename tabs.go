package biloba

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
)

// Tabs is a list of tabs.
type Tabs []*Biloba

// TabFilter picks tabs.
type TabFilter func(*Biloba) bool

var errNilFilter = errors.New("the filter is nil")

// Find gives the first tab that the filter accepts, or nil.
func (t Tabs) Find(filter TabFilter) *Biloba { return find(t, filter) }

// Filter gives the tabs that the filter accepts.
func (t Tabs) Filter(filter TabFilter) Tabs { return keep(t, filter) }

func find[T any](list []*T, wanted func(*T) bool) *T {
	if i := slices.IndexFunc(list, wanted); i >= 0 {
		return list[i]
	}
	return nil
}

func keep[L ~[]T, T any](list L, wanted func(T) bool) L {
	kept := L{}
	for _, item := range list {
		if wanted(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// NewTab opens a blank tab with cookies and storage of its own. Prepare closes it.
func (b *Biloba) NewTab() *Biloba {
	b.t().Helper()
	c := b.client()
	return as[*Biloba](b.do(tabStep("NewTab", func(context.Context, *Biloba) (any, error) {
		ctx, cancel := c.setUpContext()
		defer cancel()
		page, err := c.browser().NewPage(ctx)
		if err != nil {
			return nil, err
		}
		return c.tabOf(page), c.shaker.Load().disturb(ctx, page)
	}), nil))
}

// Close closes the tab. It returns an error for the root tab, and while a tab that shares its
// browser context is downloading: poll it with Eventually(tab.Close).Should(Succeed()).
func (b *Biloba) Close() error {
	if b.client(); b.tab.isRoot() {
		return errors.New("cannot close the root tab: it is reused by every spec")
	}
	b.t().Helper()
	_, failed := b.Immediate().retry(tabAction("Close", func(ctx context.Context, p *engine.Page) error { return p.Close(ctx) }), nil)
	if failed == nil {
		return nil
	}
	if failed.alarmed {
		b.t().Fatalf("%s", failed.Error())
	}
	return failed.returned()
}

// AllTabs lists this process's open tabs, the root first.
func (b *Biloba) AllTabs() Tabs { return b.tabsOf(b.client().browser().Pages()) }

// AllSpawnedTabs lists the open tabs that this tab's pages opened, directly or not.
func (b *Biloba) AllSpawnedTabs() Tabs { return b.tabsOf(b.page().Spawned()) }

func (b *Biloba) tabsOf(pages []*engine.Page) Tabs {
	tabs := Tabs{}
	for _, page := range pages {
		tabs = append(tabs, b.client().tabOf(page))
	}
	return tabs
}

// HaveTab matches a tab when any of AllTabs passes the filter.
func (b *Biloba) HaveTab(filter TabFilter) types.GomegaMatcher {
	return b.haveTab("HaveTab", "tab", (*Biloba).AllTabs, filter)
}

// HaveSpawnedTab matches a tab when any of its AllSpawnedTabs passes the filter.
func (b *Biloba) HaveSpawnedTab(filter TabFilter) types.GomegaMatcher {
	return b.haveTab("HaveSpawnedTab", "spawned tab", (*Biloba).AllSpawnedTabs, filter)
}

func (b *Biloba) haveTab(name, noun string, list func(*Biloba) Tabs, filter TabFilter) types.GomegaMatcher {
	return b.is(tabStep(name, func(_ context.Context, b *Biloba) (any, error) {
		if filter == nil {
			return nil, errNilFilter
		}
		if err := b.page().Err(); errors.Is(err, engine.ErrChromeGone) {
			return nil, err
		}
		return list(b).Find(filter) != nil, nil
	}), "have a "+noun+" that passes the filter").of(subjectTab).listing(func(b *Biloba) string {
		return listing(noun+"s", list(b), (*Biloba).GomegaString)
	})
}

// listing says what there was to choose from.
func listing[T any](nouns string, items []T, describe func(T) string) string {
	if len(items) == 0 {
		return "There are no " + nouns + "."
	}
	lines := make([]string, len(items))
	for i, item := range items {
		lines[i] = describe(item)
	}
	return "The " + nouns + " are:\n  " + strings.Join(few(lines), "\n  ")
}

// TabWithURL accepts a tab whose URL matches.
func (b *Biloba) TabWithURL(url any) TabFilter {
	return func(tab *Biloba) bool { return tab.passes(locating("TabWithURL"), nil, url) }
}

// TabWithTitle accepts a tab whose title matches.
func (b *Biloba) TabWithTitle(title any) TabFilter {
	return func(tab *Biloba) bool { return tab.passes(reading("TabWithTitle", "title"), nil, title) }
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
		return tab.passes(existence("TabWithDOMElement"), q, true)
	}
}

// TabWithDOMNode is another name for TabWithDOMElement.
func (b *Biloba) TabWithDOMNode(selector any) TabFilter { return b.TabWithDOMElement(selector) }

// passes runs a filter's step. A tab that has closed or cannot answer simply does not pass.
func (b *Biloba) passes(s step, q *query, expected any) bool {
	b.t().Helper()
	value, failed := b.attempt(s, q, false)
	if failed != nil && (failed.alarmed || !failed.retryable && errors.As(failed.err, new(*problem))) {
		b.t().Fatalf("%s", failed.Error())
	}
	return failed == nil && accepts(expected, value)
}
