package session

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/cover"
	"github.com/onsi/biloba/internal/engine/proxy"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/secret"
)

// connection is a connection to one Chrome process. If that Chrome dies, Prepare makes a new one.
type connection struct {
	browser  *engine.Browser
	endpoint chrome.Endpoint
	// owner hears what the connection's pages do. A Pool passes a connection from one test to the next.
	owner atomic.Pointer[Session]
	// closing is set when the connection is ended on purpose, so that its loss fails no spec.
	closing atomic.Bool
	// release gives up this process's claim on a Chrome that was restarted.
	release func()
	// keepsCache is fixed when the connection is made.
	keepsCache bool
	lease      *endpoint.Lease
	// coverage is nil unless it is on.
	coverage *cover.Config
	// causeOfLoss may be called once the connection has ended. It gives "" if it has nothing to add.
	causeOfLoss func() string
}

// dial connects and opens a root page. It calls release when the connection ends or cannot be made.
func (s *Session) dial(ctx context.Context, to chrome.Endpoint, release func()) (page *engine.Page, err error) {
	c := &connection{endpoint: to, release: release, keepsCache: s.Config.KeepCache}
	c.owner.Store(s)
	if c.coverage, err = s.joinCoverage(); err != nil {
		release()
		return nil, err
	}
	defer func() {
		if err != nil {
			c.close()
			err = fmt.Errorf("cannot connect to Chrome at %s: %w", endpoint.Redact(to.URL), err)
		}
	}()
	remote, err := endpoint.FromEnvironment()
	if err != nil {
		return nil, err
	}
	remote = remote.For(to.URL)
	transport, err := endpoint.Dial(ctx, to.URL, remote.Header, c.logTraffic)
	if err != nil {
		return nil, err
	}
	c.lease = remote.Lease(to.URL, transport)
	c.causeOfLoss = sync.OnceValue(func() string {
		if c.closing.Load() {
			return ""
		}
		return c.lease.Cut()
	})
	var onPicture func(*engine.Page, engine.Picture)
	if s.Config.Evidence.RecordsVideo() {
		onPicture = func(p *engine.Page, picture engine.Picture) { c.owner.Load().Evidence.OnPicture(p, picture) }
	}
	c.browser, err = engine.Connect(ctx, transport, engine.Config{
		Script: pagescript.Core(), WorkerScript: pagescript.Worker(), PasteModule: pagescript.Paste(),
		Width: to.Width, Height: to.Height, DownloadDir: filepath.Join(to.Dir, "downloads"),
		Foreign: c.remote(), Isolated: remote.Isolated, KeepCache: c.keepsCache, Network: proxy.Settings(to.Network),
		Coverage:      c.coverage,
		OnUnsupported: func(err error) { c.owner.Load().Raise(err) },
		OnConsole:     func(m console.Message) { c.owner.Load().onConsole(m) },
		OnSignal:      func(signal engine.Signal) { c.owner.Load().onSignal(signal) },
		OnPageError:   func(e console.PageError) { c.owner.Load().onPageError(e) },
		OnPicture:     onPicture,
		OnDecodeError: func(err error) { c.owner.Load().onDecodeError(err) },
		Secrets:       func() *secret.Vault { return &c.owner.Load().Evidence.Secrets },
	})
	if err != nil {
		return nil, err
	}
	c.browser.AskProduct(checkVersion)
	if page, err = c.browser.NewPage(ctx); err != nil {
		return nil, err
	}
	if s.conn.Swap(c) == nil {
		ginkgohook.RedactReports(s.life, &s.Evidence.Secrets)
	}
	go func() {
		<-c.browser.Lost()
		if message := c.withCauseOfLoss(engine.ErrChromeGone.Error()); !c.closing.Load() && c.owner.Load().spec.running() {
			c.owner.Load().Raise(lossError(message))
		}
	}()
	return page, nil
}

// reconnect opens a root page after the Chrome at dead has died or frozen, restarting it if Biloba
// started it.
func (s *Session) reconnect(ctx context.Context, dead chrome.Endpoint) (*engine.Page, error) {
	if dead.Dir == "" { // Biloba cannot restart a remote browser, but it may be back.
		page, err := s.dial(ctx, dead, func() {})
		if err != nil {
			err = errors.Join(engine.ErrChromeGone, err)
		}
		return page, err
	}
	next, release, err := chrome.Restart(ctx, dead)
	if err != nil {
		return nil, fmt.Errorf("%w, and it could not be started again: %w", engine.ErrChromeGone, err)
	}
	return s.dial(ctx, next, release)
}

// warnedOfAge keeps a process from printing the warning for each of its connections.
var warnedOfAge atomic.Bool

// checkVersion warns of a browser that is too old. It is not refused, since much may work on it.
func checkVersion(product string) {
	if err := chrome.CheckVersion(product); err != nil && !warnedOfAge.Swap(true) {
		fmt.Fprintf(os.Stderr, "Biloba: the browser's %v. Correct specs may fail on it.\n", err)
	}
}

// lossError is engine.ErrChromeGone with its likely cause.
type lossError string

func (e lossError) Error() string { return string(e) }
func (lossError) Unwrap() error   { return engine.ErrChromeGone }

// withCauseOfLoss adds to a failure's message why the connection has ended, if it has.
func (c *connection) withCauseOfLoss(message string) string {
	if c.alive() || strings.Contains(message, c.causeOfLoss()) {
		return message
	}
	return message + "\n" + c.causeOfLoss()
}

// spent reports a remote connection that is not worth giving to another test.
func (c *connection) spent() bool { return c.remote() && (!c.alive() || c.lease.Due(true)) }

func (c *connection) remote() bool { return c.endpoint.Dir == "" }

func (c *connection) logTraffic(format string, args ...any) {
	if s := c.owner.Load(); s.Config.DebugLogging {
		s.printf(format, args...)
	}
}

func (c *connection) alive() bool {
	select {
	case <-c.browser.Lost():
		return false
	default:
		return true
	}
}

func (c *connection) close() {
	if c.closing.Swap(true) {
		return
	}
	if c.browser != nil {
		c.saveCoverage()
		ctx, cancel := context.WithTimeout(context.Background(), cleanUpTimeout)
		defer cancel()
		c.browser.Close(ctx)
	}
	c.release()
}
