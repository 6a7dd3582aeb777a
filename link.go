package biloba

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync/atomic"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/engine"
)

// link is a connection to one Chrome process. Another takes its place when that one dies.
type link struct {
	browser  *engine.Browser
	endpoint chrome.Endpoint
	// owner hears what the link's pages do. Open hands a link from one test to the next.
	owner   atomic.Pointer[client]
	closing atomic.Bool
	release func()
}

// dial connects and opens a root page. It calls release when the link ends or cannot be made.
func (c *client) dial(ctx context.Context, to chrome.Endpoint, release func()) (page *engine.Page, err error) {
	l := &link{endpoint: to, release: release}
	l.owner.Store(c)
	defer func() {
		if err != nil {
			l.close()
			err = fmt.Errorf("cannot connect to Chrome at %s: %w", endpoint.Show(to.URL), err)
		}
	}()
	remote, err := endpoint.FromEnvironment()
	if err != nil {
		return nil, err
	}
	remote = remote.For(to.URL)
	transport, err := endpoint.Dial(ctx, to.URL, remote.Header, l.logTraffic)
	if err != nil {
		return nil, err
	}
	l.browser, err = engine.Connect(ctx, transport, engine.Config{
		Script: pageScript(), Width: to.Width, Height: to.Height, DownloadDir: filepath.Join(to.Dir, "downloads"),
		Foreign: l.foreign(), Isolated: remote.Isolated,
		OnUnsupported: func(err error) { l.owner.Load().alarms.raise(err) },
		OnConsole:     func(m engine.ConsoleMessage) { l.owner.Load().onConsole(m) },
		OnSignal:      func(s engine.Signal) { l.owner.Load().onSignal(s) },
		OnPageError:   func(e engine.PageError) { l.owner.Load().onPageError(e) },
		OnSecret:      func(secret string) { l.owner.Load().tracer.secrets.Add(secret) },
	})
	if err != nil {
		return nil, err
	}
	if page, err = l.browser.NewPage(ctx); err != nil {
		return nil, err
	}
	c.link.Store(l)
	go func() {
		if <-l.browser.Lost(); !l.closing.Load() && l.owner.Load().spec.running() {
			l.owner.Load().alarms.raise(engine.ErrChromeGone)
		}
	}()
	return page, nil
}

// foreign reports a Chrome that Biloba did not start, and which may be on another machine.
func (l *link) foreign() bool { return l.endpoint.Dir == "" }

func (l *link) logTraffic(format string, args ...any) {
	if c := l.owner.Load(); c.config.debugLogging {
		c.print(fmt.Sprintf(format, args...))
	}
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

func (l *link) alive() bool {
	select {
	case <-l.browser.Lost():
		return false
	default:
		return true
	}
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
