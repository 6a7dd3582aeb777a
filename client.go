package biloba

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/chromedp/chromedp/remote"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/engine"
)

// client is what the tabs of one ConnectToChrome share.
type client struct {
	t         GinkgoTInterface
	config    *config
	link      atomic.Pointer[link]
	root      *tab
	tabs      tabTable
	spec      specState
	alarms    alarms
	clocks    clockTable
	artifacts artifacts
	tracer    tracer
	watchers  registry[*Watcher]
	shaker    atomic.Pointer[shaker]
	// allowedErrors are the page errors that the spec has excused.
	allowedErrors registry[*allowance]
}

// link is a connection to one Chrome process. Another takes its place when that one dies.
type link struct {
	browser  *engine.Browser
	endpoint chrome.Endpoint
	closing  atomic.Bool
	release  func()
}

// clients are the connections of this process.
var clients registry[*client]

const (
	// setUpDeadline is the least time allowed for opening a tab, however short the command timeout.
	setUpDeadline = 30 * time.Second
	closeDeadline = 2 * time.Second
)

func connect(t GinkgoTInterface, options []BilobaConfigOption) (*client, error) {
	config, err := newConfig(options)
	if err != nil {
		return nil, err
	}
	endpoint, err := findEndpoint(t, config.connection)
	if err != nil {
		return nil, err
	}
	c := &client{t: t, config: config}
	c.alarms.client = c
	c.tracer.reset(config.trace, false)
	ctx, cancel := c.setUpContext()
	defer cancel()
	page, err := c.dial(ctx, endpoint, func() {})
	if err != nil && endpoint.Dir != "" && ctx.Err() == nil { // It may have died since it was handed over.
		page, err = c.revive(ctx, endpoint)
	}
	if err != nil {
		return nil, err
	}
	c.root = c.newTab(page, true)
	clients.add(c)
	return c, nil
}

func (c *client) setUpContext() (context.Context, context.CancelFunc) {
	return engine.WithDeadline(nodeContext(), max(c.config.commandTimeout, setUpDeadline))
}

// dial connects and opens a root page. It calls release when the link ends or cannot be made.
func (c *client) dial(ctx context.Context, endpoint chrome.Endpoint, release func()) (page *engine.Page, err error) {
	l := &link{endpoint: endpoint, release: release}
	defer func() {
		if err != nil {
			l.close()
			err = fmt.Errorf("cannot connect to Chrome at %s: %w", endpoint.URL, err)
		}
	}()
	downloads := filepath.Join(endpoint.Dir, "downloads")
	if endpoint.Dir == "" {
		if downloads, err = os.MkdirTemp("", "biloba-downloads-"); err != nil {
			return nil, err
		}
		l.release = func() { _ = os.RemoveAll(downloads); release() }
	}
	var options []remote.DialOption
	if c.config.debugLogging {
		options = append(options, remote.WithConnDebugf(func(format string, args ...any) { c.print(fmt.Sprintf(format, args...)) }))
	}
	transport, err := remote.DialContext(ctx, endpoint.URL, options...)
	if err != nil {
		return nil, err
	}
	l.browser, err = engine.Connect(ctx, transport, engine.Config{
		Script: pageScript(), Width: endpoint.Width, Height: endpoint.Height, DownloadDir: downloads,
		OnConsole: c.onConsole, OnSignal: c.onSignal, OnPageError: c.onPageError, OnSecret: c.tracer.secrets.Add,
	})
	if err != nil {
		return nil, err
	}
	if page, err = l.browser.NewPage(ctx); err != nil {
		return nil, err
	}
	c.link.Store(l)
	go func() {
		if <-l.browser.Lost(); !l.closing.Load() && c.spec.running() {
			c.alarms.raise(engine.ErrChromeGone)
		}
	}()
	return page, nil
}

// revive connects to the successor of a Chrome that died or froze.
func (c *client) revive(ctx context.Context, dead chrome.Endpoint) (*engine.Page, error) {
	if dead.Dir == "" { // Not Biloba's to restart, but it may be back.
		page, err := c.dial(ctx, dead, func() {})
		if err != nil {
			err = errors.Join(engine.ErrChromeGone, err)
		}
		return page, err
	}
	next, release, err := chrome.Revive(ctx, dead)
	if err != nil {
		return nil, fmt.Errorf("%w, and it could not be started again: %w", engine.ErrChromeGone, err)
	}
	return c.dial(ctx, next, release)
}

func (l *link) close() {
	if l.closing.Swap(true) {
		return
	}
	if l.browser != nil {
		ctx, cancel := context.WithTimeout(context.Background(), closeDeadline)
		defer cancel()
		l.browser.Close(ctx)
	}
	l.release()
}

func (c *client) browser() *engine.Browser { return c.link.Load().browser }

// close never fails: a suite that has passed stays passed.
func (c *client) close() {
	clients.remove(c)
	c.spec.end(c.spec.current())
	c.link.Load().close()
	c.root.end()
}

func (l *link) alive() bool {
	select {
	case <-l.browser.Lost():
		return false
	default:
		return true
	}
}
