package biloba

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/session"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/testrunner"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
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

	view view.View
}

// Prepare readies the root tab for a spec. It closes all other tabs and leaves a blank page that
// cannot tell that another spec ran, whatever state that spec left Chrome in. It also arranges
// for the evidence of a failure. Call it in a BeforeEach with the OncePerOrdered decorator.
func (b *Biloba) Prepare() {
	b.t().Helper()
	if !b.tab().isRoot() {
		b.t().Fatalf("Prepare: this is not the root tab. Call it on the *Biloba that ConnectToChrome returned.")
		return
	}
	if err := b.session().Prepare(); err != nil {
		b.t().Fatalf("Prepare: %s", text.Safe(err.Error()))
		return
	}
	b.secrets().BeginSpec()
	b.tab().set.forgetOthers()
	if url := b.session().ChromeURL(); b.ChromeConnection.WebSocketURL != url {
		b.ChromeConnection.WebSocketURL = url
	}
}

// WithTimeout gives a view of the same tab whose actions and getters retry until d has passed.
// Its matchers still make one attempt for each poll.
func (b *Biloba) WithTimeout(d time.Duration) *Biloba {
	return b.with(func(v *view.View) { v.Timeout = d })
}

// Immediate gives a view of the same tab that never retries.
func (b *Biloba) Immediate() *Biloba { return b.WithTimeout(0) }

// Realistic gives a view of the same tab whose actions are trusted input from Chrome. It scrolls
// the element into view, waits until it holds still, and makes sure that the press lands on it.
func (b *Biloba) Realistic() *Biloba {
	return b.with(func(v *view.View) { v.Realistic = true })
}

// Synthetic gives a view of the same tab whose actions are synthetic events in the page. That is the
// default, so it is needed only to undo Realistic or BilobaConfigRealistic.
func (b *Biloba) Synthetic() *Biloba {
	return b.with(func(v *view.View) { v.Realistic = false })
}

// Frame gives a view into the iframe that the selector finds, whatever its origin. The frame is
// looked up afresh on each call, so the view survives a reload or a replacement. Selectors, scripts,
// screenshots, Navigate, Reload, Location and Title concern the frame; everything else concerns its tab.
// While the frame is missing, nothing exists in it.
func (b *Biloba) Frame(selector any) *Biloba {
	b.t().Helper()
	q, err := b.newQuery(selector)
	if err != nil {
		b.refuse("Frame", err)
		q = query.CSS("") // If Fatalf returns, the view finds nothing.
	}
	return b.with(func(v *view.View) { *v = v.Into(q) })
}

// BrowserContextID names the browser context that holds the tab's cookies and storage. The root
// tab's can change at Prepare.
func (b *Biloba) BrowserContextID() cdp.BrowserContextID {
	return cdp.BrowserContextID(b.page().BrowserContextID())
}

// GomegaString describes the tab in Gomega's failure messages.
func (b *Biloba) GomegaString() string {
	if b == nil || b.view.Tab == nil {
		return "no tab"
	}
	kind := "tab"
	if b.tab().isRoot() {
		kind = "root tab"
	}
	return fmt.Sprintf("%s at %s", kind, text.Safe(text.Clip(b.session().Redact(b.page().URL()), 300)))
}

const (
	nilFromFind = "Tabs.Find gives nil when no tab passes its filter, as when the tab has not opened or loaded yet: " +
		"first wait for it with Eventually(b).Should(b.HaveSpawnedTab(filter)) or HaveTab"
	errNilBiloba = "biloba: the *Biloba is nil. " + nilFromFind +
		". And only selectors and scripts can be built before ConnectToChrome has run; make other calls inside a spec"
)

// The rest of this file connects the methods of all topics to package step.

// with gives a copy of the view with its options changed.
func (b *Biloba) with(change func(*view.View)) *Biloba {
	if b == nil {
		panic(errNilBiloba)
	}
	other := *b
	change(&other.view)
	return &other
}

// bilobaOf gives the view in which a step runs as a *Biloba. For a matcher whose subject is a tab,
// that is the subject, and not the *Biloba that made the matcher.
func bilobaOf(v view.View) *Biloba {
	return v.Tab.(*tab).handle.with(func(own *view.View) { *own = v })
}

func (b *Biloba) tab() *tab {
	if b == nil || b.view.Tab == nil {
		panic(errNilBiloba)
	}
	return b.view.Tab.(*tab)
}

func (b *Biloba) session() *session.Session { return b.tab().set.session }
func (b *Biloba) t() testrunner.T           { return b.session().T() }
func (b *Biloba) page() *engine.Page        { return b.tab().Page() }
func (b *Biloba) target() step.Target       { return step.Target{Session: b.session(), View: b.view} }

// do runs a step that takes no selector. If it cannot be done, do fails the spec and gives nil.
func (b *Biloba) do(s step.Step) any {
	b.t().Helper()
	return b.target().Do(s, nil)
}

// doOn is do for a step on the elements that a selector finds.
func (b *Biloba) doOn(selector any, s step.Step) any {
	b.t().Helper()
	q, err := b.newQuery(selector)
	if err != nil {
		b.refuse(s.Name, err)
		return nil
	}
	return b.target().Do(s, q)
}

// refuse fails the spec because the method with this name was called wrongly.
func (b *Biloba) refuse(name string, err error) {
	b.t().Helper()
	step.Refuse(b.t(), name, errors.New(b.session().Redact(err.Error())))
}

// refuseMatcher is refuse for a method that gives a matcher. In case Fatalf returns, it gives one
// that can never pass.
func (b *Biloba) refuseMatcher(name string, err error) types.GomegaMatcher {
	b.t().Helper()
	b.refuse(name, err)
	return step.Invalid(name, err)
}

// gomegaMatcher gives a struct that embeds it the methods of a matcher, without an exported field.
type gomegaMatcher = types.GomegaMatcher

// is makes a matcher on a selector from a step that gives a bool. claim completes "Expected … to".
func (b *Biloba) is(s step.Step, claim string) *step.Matcher { return step.Is(b.aSelector, s, claim) }

// has makes a matcher on a selector that holds a step's value against expected.
func (b *Biloba) has(s step.Step, expected types.GomegaMatcher) *step.Matcher {
	return step.Has(b.aSelector, s, expected)
}

// aSelector is the step.Resolver of a matcher whose subject is a selector.
func (b *Biloba) aSelector(actual any) (step.Subject, error) {
	q, err := b.newQuery(actual)
	if err != nil {
		return step.Subject{}, err
	}
	return step.Subject{Target: b.target(), Query: q, Description: q.String()}, nil
}

// aTab is the step.Resolver of a matcher whose subject is a tab.
func aTab(actual any) (step.Subject, error) {
	tab, ok := actual.(*Biloba)
	if ok && tab == nil {
		return step.Subject{}, errors.New("the subject must be a tab, but the *Biloba is nil. " + nilFromFind)
	}
	if !ok {
		return step.Subject{}, fmt.Errorf("the subject must be a tab, as in Eventually(b), not %s", match.DescribeArgument(actual))
	}
	return step.Subject{Target: tab.target(), Description: "the " + tab.GomegaString()}, nil
}

// aTabOrSelector is the step.Resolver of a matcher that takes either. For a tab the query is nil.
func (b *Biloba) aTabOrSelector(actual any) (step.Subject, error) {
	if _, isTab := actual.(*Biloba); isTab {
		return aTab(actual)
	}
	return b.aSelector(actual)
}
