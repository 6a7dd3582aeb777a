// Package biloba drives Chrome from Ginkgo specs.
//
// All parallel processes of a suite share one Chrome, and each reuses one tab:
//
//	var b *biloba.Biloba
//
//	var _ = SynchronizedBeforeSuite(func() {
//		biloba.SpinUpChrome(GinkgoT())
//	}, func() {
//		b = biloba.ConnectToChrome(GinkgoT())
//	})
//
//	var _ = BeforeEach(func() { b.Prepare() }, OncePerOrdered)
//
// Methods fail the spec rather than return errors. Four rules hold everywhere:
//
//   - A selector is a CSS string, an [XPath] or a [Locator].
//   - An expected value of type any is a Gomega matcher or a value to equal. A Go number equals
//     the same JavaScript number.
//   - Actions are dual. b.Click("#save") acts now and returns nil. b.Click() returns a matcher that
//     acts once, on the attempt that succeeds: Eventually("#save").Should(b.Click()).
//   - Selector and script builders work on a nil *Biloba.
package biloba

import (
	"context"
	"fmt"
	"time"

	"github.com/chromedp/cdproto/cdp"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// GinkgoTInterface is the part of GinkgoT() that Biloba uses. Every failure goes through its
// Fatalf; if that returns, so does the failed call, with a zero value.
type GinkgoTInterface interface {
	Name() string
	Helper()
	Fatal(args ...any)
	Fatalf(format string, args ...any)
	Failed() bool
	Printf(format string, args ...any)
	DeferCleanup(args ...any)
	AddReportEntryVisibilityFailureOrVerbose(name string, args ...any)
	ParallelProcess() int
	ParallelTotal() int
	AttachProgressReporter(func() string) func()
	RenderTimeline() string
}

// Biloba is a view of a browser tab. It stays valid when Prepare replaces the tab underneath, and
// its methods are safe to call from several goroutines.
type Biloba struct {
	// Context runs plain chromedp against the tab. A spec that uses it is followed by a new
	// browser context, since Biloba cannot know what it changed.
	Context context.Context
	// ChromeConnection is the Chrome to which the tab was connected.
	ChromeConnection ChromeConnection

	tab  *tab
	view viewOptions
}

// viewOptions are all that tells the views of one tab apart.
type viewOptions struct {
	// patience is how long actions and getters retry.
	patience time.Duration
	// realistic makes actions trusted input.
	realistic bool
	// frames lead from the main frame to the one in which the view works.
	frames []*query
}

// WithTimeout gives a view of the same tab whose actions and getters retry until d has passed.
// Its matchers still make one attempt for each poll.
func (b *Biloba) WithTimeout(d time.Duration) *Biloba {
	return b.with(func(v *viewOptions) { v.patience = d })
}

// Immediate gives a view of the same tab that never retries.
func (b *Biloba) Immediate() *Biloba { return b.WithTimeout(0) }

func (b *Biloba) with(change func(*viewOptions)) *Biloba {
	if b == nil {
		panic(errNilBiloba)
	}
	view := *b
	change(&view.view)
	return &view
}

// BrowserContextID names the browser context that holds the tab's cookies and storage. The root
// tab's can change at Prepare.
func (b *Biloba) BrowserContextID() cdp.BrowserContextID {
	return cdp.BrowserContextID(b.page().RealmID())
}

// GomegaString describes the tab in Gomega's failure messages.
func (b *Biloba) GomegaString() string {
	if b == nil || b.tab == nil {
		return "no tab"
	}
	kind := "tab"
	if b.tab.isRoot() {
		kind = "root tab"
	}
	return fmt.Sprintf("%s at %s", kind, text.Safe(text.Clip(b.page().URL(), 300)))
}

const errNilBiloba = "biloba: the *Biloba is nil. Only selectors and scripts can be built before ConnectToChrome has run; make other calls inside a spec"

func (b *Biloba) client() *client {
	if b == nil || b.tab == nil {
		panic(errNilBiloba)
	}
	return b.tab.client
}

func (b *Biloba) t() GinkgoTInterface { return b.client().t }

func (b *Biloba) page() *engine.Page {
	b.client()
	return b.tab.page.Load()
}
