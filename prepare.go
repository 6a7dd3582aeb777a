package biloba

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/onsi/ginkgo/v2"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/text"
)

// Prepare readies the root tab for a spec. It closes all other tabs and leaves a blank page that
// cannot tell that another spec ran, whatever state that spec left Chrome in. It also arranges
// for the evidence of a failure. Call it in a BeforeEach with the OncePerOrdered decorator.
func (b *Biloba) Prepare() {
	b.t().Helper()
	c := b.client()
	if !b.tab.isRoot() {
		c.t.Fatalf("Prepare: this is not the root tab. Call it on the *Biloba that ConnectToChrome returned.")
		return
	}
	c.spec.end(c.spec.current())
	c.alarms.discard()
	if err := c.reset(c.config.keepState); err != nil {
		c.t.Fatalf("Prepare: %s", text.Safe(err.Error()))
		return
	}
	if url := c.link.Load().endpoint.URL; b.ChromeConnection.WebSocketURL != url {
		b.ChromeConnection.WebSocketURL = url
	}
	if inCleanUp() { // No spec follows in this node's care.
		return
	}
	detach := func() {}
	if !c.config.onProgress.disabled {
		detach = c.t.AttachProgressReporter(c.progressReport)
	}
	spec := c.spec.begin(detach)
	c.startRecord()
	// Ginkgo knows of a failure only once its node has ended, so the last alarms get a node of their own.
	whileCurrent := func(work func()) func() {
		return func() {
			if c.spec.current() == spec {
				work()
			}
		}
	}
	c.t.DeferCleanup(whileCurrent(func() {
		c.leaveEvidence()
		c.browser().EndRoutes() // A handler's assertion must not fail whatever runs next.
		c.alarms.sound()
		c.spec.end(spec)
	}))
	c.t.DeferCleanup(whileCurrent(c.lastAlarms))
}

// reset gives the root tab a clean page, in a restarted Chrome if need be.
func (c *client) reset(keepState bool) error {
	ctx, cancel := c.setUpContext()
	defer cancel()
	old := c.link.Load()
	page, err := c.recycle(ctx, old.browser, keepState)
	if err != nil && ctx.Err() == nil {
		old.closing.Store(true)
		old.browser.Abandon()
		if page, err = c.revive(ctx, old.endpoint); err == nil {
			old.release()
		} else {
			old.closing.Store(false)
		}
	}
	if err != nil {
		return err
	}
	c.root.page.Store(page)
	c.tabs.reset()
	c.watchers.clear()
	c.clocks.byRealm.Clear()
	return nil
}

func (c *client) recycle(ctx context.Context, browser *engine.Browser, keepState bool) (*engine.Page, error) {
	root := c.root.page.Load()
	if errors.Is(root.Err(), engine.ErrChromeGone) {
		return nil, engine.ErrChromeGone
	}
	recycled, err := browser.Recycle(ctx, root, keepState)
	if recycled.Why != nil && c.config.debugLogging {
		c.print(fmt.Sprintf("Prepare replaces the tab: %s", recycled.Why))
	}
	return recycled.Page, err
}

// specState knows whether a spec is running, so that nothing is charged to the wrong one.
type specState struct {
	mu       sync.Mutex
	number   int
	ended    bool
	reported bool
	detach   func()
	// message is the latest of Biloba's own failure messages in the spec.
	message string
}

func (s *specState) begin(detach func()) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.number++
	s.ended, s.detach = false, detach
	return s.number
}

func (s *specState) end(number int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if number != s.number {
		return
	}
	if s.detach != nil {
		s.detach()
	}
	s.ended, s.detach = true, nil
}

func (s *specState) current() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.number
}

// running is also true before the first Prepare, for what a BeforeSuite does.
func (s *specState) running() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return !s.ended
}

// claimReport is true once for each spec that Prepare began.
func (s *specState) claimReport() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	first := !s.reported && !s.ended && s.number > 0
	s.reported = true
	return first
}

func (s *specState) noteMessage(message string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.message = message
}

func (s *specState) lastMessage() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.message
}

// startRecord begins the record of a spec: after Prepare, or in an Ordered container without it.
func (c *client) startRecord() {
	c.spec.mu.Lock()
	c.spec.reported, c.spec.message = false, ""
	c.spec.mu.Unlock()
	report := ginkgo.CurrentSpecReport()
	c.tracer.reset(c.config.trace, report.NumAttempts > 1 && report.MaxFlakeAttempts > 1)
	c.artifacts.reset()
	c.allowedErrors.clear()
	if err := c.startShaking(); err != nil {
		c.alarms.raise(fmt.Errorf("%s: %w", shake.SeedVariable, err))
	}
}
