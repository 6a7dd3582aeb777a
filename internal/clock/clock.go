// Package clock keeps the time of a fake clock. The page code does the faking; this side knows what
// time it is, so that each new document and worker can be told.
package clock

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/initscript"
	"github.com/onsi/biloba/internal/pagescript"
)

// Clock is the fake clock of one browser context. The zero value is paused.
type Clock struct {
	mu sync.Mutex
	// now was the clock's time at the real time since.
	now, since time.Time
	running    bool
}

// SetTime sets the date. It fires no timer and moves none.
func (c *Clock) SetTime(ctx context.Context, p *engine.Page, t time.Time) error {
	return c.change(ctx, p, func() { c.now = t }, noRun)
}

// SetRunning lets the clock follow real time, or pauses it.
func (c *Clock) SetRunning(ctx context.Context, p *engine.Page, running bool) error {
	return c.change(ctx, p, func() { c.running = running }, noRun)
}

// RunFor moves the clock on by d, and fires the timers that fall due.
func (c *Clock) RunFor(ctx context.Context, p *engine.Page, d time.Duration) error {
	return c.change(ctx, p, func() {}, d)
}

// String gives the clock's state and time.
func (c *Clock) String() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.running {
		return "clock running from " + c.now.Format(time.RFC3339Nano)
	}
	return "clock paused at " + c.now.Format(time.RFC3339Nano)
}

// noRun stands in for the length of a run when no timers are to fire, not even those that are due.
const noRun time.Duration = -1

// change updates the clock, then the script for later documents, and then the present documents.
func (c *Clock) change(ctx context.Context, p *engine.Page, update func(), run time.Duration) error {
	later, present := c.advance(update, run)
	if err := p.InitScripts().Add(ctx, initscript.Script{Key: "clock", Source: later, InWorkers: true}); err != nil {
		return err
	}
	return p.Broadcast(ctx, present, true)
}

// advance gives the scripts for later documents and for the present ones. The latter first sets the
// time at which the run starts, so that a document which happens to get both does not move on twice.
func (c *Clock) advance(update func(), run time.Duration) (later, present string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	realNow := time.Now()
	if c.running {
		c.now = c.now.Add(realNow.Sub(c.since))
	}
	c.since = realNow
	update()
	if run == noRun {
		return c.script(""), c.script("")
	}
	end := c.now.Add(run)
	present = c.script(fmt.Sprintf(".runFor(%d)", end.UnixMilli()-c.now.UnixMilli()))
	c.now = end
	return c.script(""), present
}

func (c *Clock) script(then string) string {
	return pagescript.Clock(fmt.Sprintf("useClock({now:%d,realNow:%d,running:%t})%s", c.now.UnixMilli(), c.since.UnixMilli(), c.running, then))
}

// Table has the clock of each browser context in the running spec.
type Table struct{ byContext sync.Map }

// Install makes a new clock for the page's browser context.
func (t *Table) Install(p *engine.Page) *Clock {
	c := &Clock{}
	t.byContext.Store(p.BrowserContextID(), c)
	return c
}

// Reset forgets all clocks.
func (t *Table) Reset() { t.byContext.Clear() }

// Note gives a line for a failure's message if the page's clock is paused, which is a likely reason
// for a wait not to succeed.
func (t *Table) Note(p *engine.Page) string {
	found, _ := t.byContext.Load(p.BrowserContextID())
	c, installed := found.(*Clock)
	if !installed {
		return ""
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.running {
		return ""
	}
	return "\nThe page's clock is paused, so its timers and animation frames do not fire. Call RunFor or Resume on the Clock."
}
