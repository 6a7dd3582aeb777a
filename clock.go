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
	c.send("RunFor", func() {}, d, d)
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

// GomegaString describes the clock in Gomega's failure messages.
func (c *Clock) GomegaString() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.running {
		return "clock running from " + c.now.Format(time.RFC3339Nano)
	}
	return "clock paused at " + c.now.Format(time.RFC3339Nano)
}

func (c *Clock) change(name string, change func(), args ...any) {
	c.b.t().Helper()
	c.send(name, change, noRun, args...)
}

// noRun is the length of a change that fires no timers, not even those that are due.
const noRun time.Duration = -1

// send readies the documents to come, and then tells the present ones.
func (c *Clock) send(name string, change func(), run time.Duration, args ...any) {
	c.b.t().Helper()
	c.b.do(tabAction(name, func(ctx context.Context, p *engine.Page) error {
		if c.spec != c.b.client().spec.current() {
			return errors.New("this clock belongs to an earlier spec: Prepare has removed it")
		}
		source, live := c.advance(change, run)
		if err := p.AddScript(ctx, engine.Script{Key: "clock", Source: source, InWorkers: true}); err != nil {
			return err
		}
		return p.Broadcast(ctx, live, true)
	}, args...), nil)
}

// advance gives the scripts for later documents and for the present ones. The latter says where a run
// starts, so that a document which gets both does not move on twice.
func (c *Clock) advance(change func(), run time.Duration) (later, present string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	realNow := time.Now()
	if c.running {
		c.now = c.now.Add(realNow.Sub(c.since))
	}
	c.since = realNow
	change()
	if run == noRun {
		return c.script(""), c.script("")
	}
	end := c.now.Add(run)
	present = c.script(fmt.Sprintf(".runFor(%d)", end.UnixMilli()-c.now.UnixMilli()))
	c.now = end
	return c.script(""), present
}

func (c *Clock) script(then string) string {
	return fmt.Sprintf("(()=>{%s\nreturn useClock({now:%d,realNow:%d,running:%t})%s})()\n//# sourceURL=biloba.js",
		clockScript(), c.now.UnixMilli(), c.since.UnixMilli(), c.running, then)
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
