package biloba

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onsi/biloba/internal/clock"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/step"
)

// Clock is the time as a tab sees it: Date, performance.now, timers and animation frames, in all
// its frames, workers and popups and across navigations. Biloba's own waits use real time.
type Clock struct {
	b     *Biloba
	clock *clock.Clock
	// spec is the number of the spec that installed the clock.
	spec int
}

// InstallClock gives the tab a clock that stands still at t. A timer that was set before keeps
// running in real time, and can still be cleared.
func (b *Biloba) InstallClock(t time.Time) *Clock {
	b.t().Helper()
	c := &Clock{b: b, clock: b.session().Clocks.Install(b.page()), spec: b.session().SpecNumber()}
	c.change("InstallClock", func(ctx context.Context, p *engine.Page) error { return c.clock.SetTime(ctx, p, t) }, t)
	return c
}

// RunFor moves the clock on by d, and fires the timers that fall due on the way, in order.
func (c *Clock) RunFor(d time.Duration) {
	c.b.t().Helper()
	if d < 0 {
		c.b.refuse("RunFor", fmt.Errorf("the clock cannot run for %s: to go back, use SetTime", d))
		return
	}
	c.change("RunFor", func(ctx context.Context, p *engine.Page) error { return c.clock.RunFor(ctx, p, d) }, d)
}

// FastForward moves the clock on by d at once, as after a laptop's sleep. Each timer that is due by
// then fires once, in order, and sees the new time.
func (c *Clock) FastForward(d time.Duration) {
	c.b.t().Helper()
	if d < 0 {
		c.b.refuse("FastForward", fmt.Errorf("the clock cannot go forward by %s: to go back, use SetTime", d))
		return
	}
	c.change("FastForward", func(ctx context.Context, p *engine.Page) error { return c.clock.FastForward(ctx, p, d) }, d)
}

// SetFixedTime holds Date at t until SetTime, while timers and performance.now go on: at the pace
// of real time unless Pause has stopped them, and by RunFor and FastForward.
func (c *Clock) SetFixedTime(t time.Time) {
	c.b.t().Helper()
	c.change("SetFixedTime", func(ctx context.Context, p *engine.Page) error { return c.clock.SetFixedTime(ctx, p, t) }, t)
}

// SetTime sets the date, which moves with the clock from there. It fires no timer and moves none.
func (c *Clock) SetTime(t time.Time) {
	c.b.t().Helper()
	c.change("SetTime", func(ctx context.Context, p *engine.Page) error { return c.clock.SetTime(ctx, p, t) }, t)
}

// Resume lets the clock run at the pace of real time.
func (c *Clock) Resume() {
	c.b.t().Helper()
	c.change("Resume", func(ctx context.Context, p *engine.Page) error { return c.clock.SetRunning(ctx, p, true) })
}

// Pause stops the clock.
func (c *Clock) Pause() {
	c.b.t().Helper()
	c.change("Pause", func(ctx context.Context, p *engine.Page) error { return c.clock.SetRunning(ctx, p, false) })
}

// GomegaString describes the clock in Gomega's failure messages.
func (c *Clock) GomegaString() string { return c.clock.String() }

func (c *Clock) change(name string, change func(context.Context, *engine.Page) error, args ...any) {
	c.b.t().Helper()
	c.b.do(step.OnPage(name, func(ctx context.Context, p *engine.Page) error {
		if c.spec != c.b.session().SpecNumber() {
			return errors.New("this clock belongs to an earlier spec: Prepare has removed it")
		}
		return change(ctx, p)
	}, args...))
}
