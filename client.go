package biloba

import (
	"context"
	"sync/atomic"
	"time"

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

// clients are the connections that Ginkgo's specs use in this process.
var clients registry[*client]

const (
	// setUpDeadline is the least time allowed for opening a tab, however short the command timeout.
	setUpDeadline = 30 * time.Second
	closeDeadline = 2 * time.Second
)

func newClient(t GinkgoTInterface, options []BilobaConfigOption) (*client, error) {
	config, err := newConfig(options)
	c := &client{t: t, config: config}
	c.alarms.client = c
	c.tracer.reset(config.trace, false)
	return c, err
}

// connect opens a link with a root tab. seat spreads clients over several remote browsers.
func (c *client) connect(seat int) error {
	endpoint, err := findEndpoint(c.t, c.config.connection, seat)
	if err != nil {
		return err
	}
	ctx, cancel := c.setUpContext()
	defer cancel()
	page, err := c.dial(ctx, endpoint, func() {})
	if err != nil && endpoint.Dir != "" && ctx.Err() == nil { // It may have died since it was handed over.
		page, err = c.revive(ctx, endpoint)
	}
	if err == nil {
		c.root = c.newTab(page, true)
	}
	return err
}

func (c *client) setUpContext() (context.Context, context.CancelFunc) {
	return engine.WithDeadline(nodeContext(), max(c.config.commandTimeout, setUpDeadline))
}

func (c *client) browser() *engine.Browser { return c.link.Load().browser }

// close never fails: a suite that has passed stays passed.
func (c *client) close() {
	clients.remove(c)
	c.spec.end(c.spec.current())
	c.link.Load().close()
	c.root.end()
}
