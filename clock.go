package biloba

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
)

// Clock is the time as a tab sees it: Date, performance.now, timers and animation frames, in all
// its frames, workers and popups and across navigations. Biloba's own waits use real time.
type Clock struct {
	b    *Biloba
	page *engine.Page
	spec int

	mu sync.Mutex
	// now was the clock's time at the real time since.
	now, since time.Time
	running    bool
}

var clockScript = sync.OnceValue(func() string { return scriptSource("clock") })

// InstallClock gives the tab a clock that stands still at t. A timer that was set before keeps
// running in real time, and can still be cleared.
func (b *Biloba) InstallClock(t time.Time) *Clock {
	b.t().Helper()
	c := &Clock{b: b, page: b.page(), spec: b.client().spec.current()}
	b.client().clocks.set(c)
	c.change("InstallClock", func() { c.now = t }, t)
	return c
}

// RunFor moves the clock on by d, and fires the timers that fall due on the way, in order.
func (c *Clock) RunFor(d time.Duration) {
	c.b.t().Helper()
	if d < 0 {
		c.b.refuse("RunFor", fmt.Errorf("the clock cannot run for %s: to go back, use SetTime", d))
		return
	}
	c.send("RunFor", func() { c.now = c.now.Add(d) }, fmt.Sprintf("globalThis._bilobaClock?.runFor(%v)", float64(d)/float64(time.Millisecond)), d)
}

// SetTime sets the date, as when a computer wakes. It fires no timer and moves none.
func (c *Clock) SetTime(t time.Time) {
	c.b.t().Helper()
	c.change("SetTime", func() { c.now = t }, t)
}

// Resume lets the clock run at the pace of real time.
func (c *Clock) Resume() {
	c.b.t().Helper()
	c.change("Resume", func() { c.running = true })
}

// Pause stops the clock.
func (c *Clock) Pause() {
	c.b.t().Helper()
	c.change("Pause", func() { c.running = false })
}

func (c *Clock) change(name string, change func(), args ...any) {
	c.b.t().Helper()
	c.send(name, change, "", args...)
}

// send readies the documents to come, and then tells the present ones: by live, or else by the new state.
func (c *Clock) send(name string, change func(), live string, args ...any) {
	c.b.t().Helper()
	c.b.do(tabAction(name, func(ctx context.Context, p *engine.Page) error {
		if c.spec != c.b.client().spec.current() {
			return errors.New("this clock belongs to an earlier spec: Prepare has removed it")
		}
		source := c.advance(change)
		if err := p.AddScript(ctx, engine.Script{Key: "clock", Source: source, InWorkers: true}); err != nil {
			return err
		}
		if live == "" {
			live = source
		}
		return p.Broadcast(ctx, live, true)
	}, args...), nil)
}

// advance gives the script that sets a document's clock to the changed state.
func (c *Clock) advance(change func()) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	real := time.Now()
	if c.running {
		c.now = c.now.Add(real.Sub(c.since))
	}
	c.since = real
	change()
	return fmt.Sprintf("(()=>{%s\nuseClock({now:%d,realNow:%d,running:%t})})()\n//# sourceURL=biloba.js", clockScript(), c.now.UnixMilli(), real.UnixMilli(), c.running)
}

// clockTable has the clock of each browser context in this spec.
type clockTable struct{ byRealm sync.Map }

func (t *clockTable) set(c *Clock) { t.byRealm.Store(c.page.RealmID(), c) }

func (t *clockTable) isPaused(p *engine.Page) bool {
	found, _ := t.byRealm.Load(p.RealmID())
	c, installed := found.(*Clock)
	if !installed {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return !c.running
}

// clockNote explains a wait that could not succeed.
func (b *Biloba) clockNote() string {
	if !b.client().clocks.isPaused(b.page()) {
		return ""
	}
	return "\nThe page's clock is paused, so its timers and animation frames do not fire. Call RunFor or Resume on the Clock."
}
