// Package clock keeps the time of a fake clock. The page code does the faking; this side knows what
// time it is, so that each new document and worker can be told.
package clock

import (
	"context"
	"fmt"
	"strconv"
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
	// paused is set while the clock stands because it was told to, and not because it is new.
	paused bool
	// fixed, if set, is the date that pages see in place of now.
	fixed *time.Time
}

// SetTime sets the date, which then moves with the clock. It fires no timer and moves none.
func (c *Clock) SetTime(ctx context.Context, p *engine.Page, t time.Time) error {
	return c.change(ctx, p, func() { c.now, c.fixed = t, nil }, nil)
}

// SetFixedTime holds the date at t, and lets the timers follow real time unless the clock has been paused.
func (c *Clock) SetFixedTime(ctx context.Context, p *engine.Page, t time.Time) error {
	return c.change(ctx, p, func() { c.now, c.fixed, c.running = t, &t, !c.paused }, nil)
}

// SetRunning lets the clock follow real time, or pauses it.
func (c *Clock) SetRunning(ctx context.Context, p *engine.Page, running bool) error {
	return c.change(ctx, p, func() { c.running, c.paused = running, !running }, nil)
}

// RunFor moves the clock on by d, and fires the timers that fall due.
func (c *Clock) RunFor(ctx context.Context, p *engine.Page, d time.Duration) error {
	return c.change(ctx, p, func() {}, &run{length: d})
}

// FastForward moves the clock on by d at once, and then fires each timer that is due, once.
func (c *Clock) FastForward(ctx context.Context, p *engine.Page, d time.Duration) error {
	return c.change(ctx, p, func() {}, &run{length: d, jump: true})
}

// String gives the clock's state and time.
func (c *Clock) String() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.fixed != nil && c.running:
		return "clock running with its date fixed at " + c.fixed.Format(time.RFC3339Nano)
	case c.fixed != nil:
		return "clock paused with its date fixed at " + c.fixed.Format(time.RFC3339Nano)
	case c.running:
		return "clock running from " + c.now.Format(time.RFC3339Nano)
	}
	return "clock paused at " + c.now.Format(time.RFC3339Nano)
}

// run is a move of the clock that fires timers. A change without one fires none, not even those that are due.
type run struct {
	length time.Duration
	// jump makes all the time pass before the first timer fires.
	jump bool
}

// change updates the clock, then the script for later documents, and then the present documents.
func (c *Clock) change(ctx context.Context, p *engine.Page, update func(), r *run) error {
	later, present := c.advance(update, r)
	if err := p.InitScripts().Add(ctx, initscript.Script{Key: "clock", Source: later, InWorkers: true}); err != nil {
		return err
	}
	return p.Broadcast(ctx, present, true)
}

// advance gives the scripts for later documents and for the present ones. The latter first sets the
// time at which the run starts, so that a document which happens to get both does not move on twice.
func (c *Clock) advance(update func(), r *run) (later, present string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	realNow := time.Now()
	if c.running {
		c.now = c.now.Add(realNow.Sub(c.since))
	}
	c.since = realNow
	update()
	if r == nil {
		return c.script(""), c.script("")
	}
	end := c.now.Add(r.length)
	present = c.script(fmt.Sprintf(".runFor(%d,%t)", end.UnixMilli()-c.now.UnixMilli(), r.jump))
	c.now = end
	return c.script(""), present
}

func (c *Clock) script(then string) string {
	fixed := "null"
	if c.fixed != nil {
		fixed = strconv.FormatInt(c.fixed.UnixMilli(), 10)
	}
	return pagescript.Clock(fmt.Sprintf("useClock({now:%d,realNow:%d,running:%t,fixed:%s})%s", c.now.UnixMilli(), c.since.UnixMilli(), c.running, fixed, then))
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

// Note gives a line for a failure's message if the page's clock is paused or its date is fixed, which
// are likely reasons for a wait not to succeed.
func (t *Table) Note(p *engine.Page) string {
	found, _ := t.byContext.Load(p.BrowserContextID())
	c, installed := found.(*Clock)
	if !installed {
		return ""
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	note := ""
	if !c.running {
		note = "\nThe page's clock is paused, so its timers and animation frames do not fire. Call RunFor or Resume on the Clock."
	}
	if c.fixed != nil {
		note += "\nThe page's date is fixed, so code that waits for Date to move on, as some debouncing does, never ends. SetTime frees it."
	}
	return note
}
