package biloba

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// Main runs a package's ordinary Go tests with one Chrome, which starts at the first Open. It takes
// the options of SpinUpChrome:
//
//	func TestMain(m *testing.M) { os.Exit(biloba.Main(m)) }
func Main(m *testing.M, opts ...chromedp.ExecAllocatorOption) int {
	stop := func() {}
	pool.begin(sync.OnceValue(func() (err error) {
		_, err = startChrome(opts, false, func(cleanUp func()) { stop = cleanUp })
		return err
	}))
	defer func() {
		pool.end()
		stop()
	}()
	return m.Run()
}

// Open gives an ordinary Go test a clean tab until the test ends. It takes the options of
// ConnectToChrome, needs Main, and is safe with t.Parallel. A failed test gets the same artifacts
// as a failed spec. Under BILOBA_SHARD it skips the tests of other shards.
func Open(t testing.TB, opts ...BilobaConfigOption) *Biloba {
	t.Helper()
	host := &plainT{TB: t}
	t.Cleanup(host.silence)
	c, err := newClient(host, opts)
	if top, _, _ := strings.Cut(t.Name(), "/"); err == nil && !c.config.shard.Has(top) {
		t.Skip(c.config.shard.SkipReason())
	}
	if err == nil {
		err = pool.lend(c)
	}
	if err != nil {
		t.Fatalf("Open: %s", text.Safe(err.Error()))
		return nil
	}
	t.Cleanup(func() { pool.takeBack(c) })
	c.root.home.Prepare()
	return c.root.home
}

// tabPool keeps the tabs of finished tests, clean, for later ones.
type tabPool struct {
	mu    sync.Mutex
	start func() error
	idle  []idleTab
	seats int
}

type idleTab struct {
	link *link
	page *engine.Page
}

var pool tabPool

func (p *tabPool) begin(start func() error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.start = start
}

func (p *tabPool) end() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, tab := range p.idle {
		tab.link.close()
	}
	p.start, p.idle = nil, nil
}

func (p *tabPool) lend(c *client) error {
	p.mu.Lock()
	start, seat := p.start, p.seats
	if n := len(p.idle); n > 0 && c.config.connection == nil {
		tab := p.idle[n-1]
		p.idle = p.idle[:n-1]
		p.mu.Unlock()
		tab.link.owner.Store(c)
		c.link.Store(tab.link)
		c.root = c.newTab(tab.page, true)
		return nil
	}
	p.seats++
	p.mu.Unlock()
	if start == nil {
		return errors.New("this package has no biloba.Main. Add to one of its test files:\n\tfunc TestMain(m *testing.M) { os.Exit(biloba.Main(m)) }")
	}
	if c.config.connection == nil {
		if err := start(); err != nil {
			return err
		}
	}
	return c.connect(seat)
}

// takeBack cleans the tab now, so that the old page holds no connection to a server that the test
// is about to close. The test's views are left with a page that has ended.
func (p *tabPool) takeBack(c *client) {
	c.spec.end(c.spec.current())
	if c.config.connection != nil || c.reset(false) != nil {
		c.close()
		return
	}
	page := c.root.page.Load()
	c.root.page.Store(page.Ended(errors.New("the test that opened this tab has ended")))
	c.root.end()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, idleTab{c.link.Load(), page})
}

// plainT is a testing.TB as a GinkgoTInterface. Helper is the TB's own, so it marks its caller.
type plainT struct {
	testing.TB

	mu sync.Mutex
	// over is set at the test's end, after which package testing panics on output.
	over bool
}

func (t *plainT) silence() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.over = true
}

func (t *plainT) unlessOver(report func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.over {
		report()
	}
}

func (t *plainT) Printf(format string, args ...any) {
	t.unlessOver(func() { _, _ = fmt.Fprintf(t.Output(), format, args...) })
}

// failFromAfar fails the test from a goroutine that is not its own, where Fatalf is not allowed.
func (t *plainT) failFromAfar(message string) { t.unlessOver(func() { t.Errorf("%s", message) }) }

func (t *plainT) AddReportEntryVisibilityFailureOrVerbose(name string, args ...any) {
	t.Printf("%s:\n%s\n", name, text.Indent(fmt.Sprint(args...), "  "))
}

func (t *plainT) DeferCleanup(args ...any)                    { t.Cleanup(args[0].(func())) }
func (t *plainT) ParallelProcess() int                        { return 1 }
func (t *plainT) ParallelTotal() int                          { return 1 }
func (t *plainT) AttachProgressReporter(func() string) func() { return func() {} }
func (t *plainT) RenderTimeline() string                      { return "" }

// runFlag picks this test alone.
func (t *plainT) runFlag() string {
	parts := strings.Split(t.Name(), "/")
	for i, part := range parts {
		parts[i] = "^" + regexp.QuoteMeta(part) + "$"
	}
	return "-run " + text.ShellQuote(strings.Join(parts, "/"))
}
