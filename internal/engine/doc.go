// Package engine drives Chrome for one test process. It returns errors and never fails a test.
//
// A [Browser] is a connection. It makes a [BrowserContext] for each tab, which holds that tab's
// [Page] and the pages of its popups. Each frame of a page has a [Document], in which commands run.
// Between specs, [Browser.Recycle] cleans the tab or replaces its browser context.
//
// The rest is in one package for each feature, below this one. A feature has its own state, lock
// and reset, knows a page only as a [target.Page], and never imports this package. This package makes
// the features (browsercontext.go, page.go), hands them out (features.go), passes Chrome's events
// to them (events.go) and resets them (recycle.go).
//
// Event handlers, named on… or On…, all run on the connection's only reader. They may send a
// command, but must never wait for a reply.
package engine
