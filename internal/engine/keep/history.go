package keep

import (
	"context"

	"github.com/chromedp/cdproto"
	cdpnetwork "github.com/chromedp/cdproto/network"
	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// A document that is reached through the history takes what the memory cache has without asking,
// however old it is. So that cache is emptied before such a document commits.

// BeforeTraversal must precede a command that moves through the history.
func (c *Cache) BeforeTraversal() {
	if c == nil {
		return
	}
	c.evict()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.announced = true
}

// OnNavigationEvent looks out for Page.frameStartedNavigating, to hear of the page's own traversals.
// While a target's top frame navigates, Chrome holds commands for its renderer back until after the
// commit, which is too late. The document's request then waits for evictAll.
func (c *Cache) OnNavigationEvent(t *target.Target, e wire.Event) {
	if c == nil || e.Method != cdproto.EventPageFrameStartedNavigating {
		return
	}
	event := wire.Decode[cdppage.EventFrameStartedNavigating](e)
	c.mu.Lock()
	announced := c.announced
	c.announced = false
	c.mu.Unlock()
	if kind := event.NavigationType; kind != "historyDifferentDocument" && kind != "restore" && kind != "restoreWithPost" {
		return
	}
	c.evict()
	if announced || string(event.FrameID) != string(t.TargetID) {
		return
	}
	evicted := make(chan struct{})
	c.mu.Lock()
	c.evicted = evicted
	c.mu.Unlock()
	go func() {
		defer close(evicted)
		c.evictAll()
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.evicted == evicted {
			c.evicted = nil
		}
	}()
}

// evictionBefore gives the eviction that a request has to wait for, or nil.
func (c *Cache) evictionBefore(p Paused) <-chan struct{} {
	if p.Kind != cdpnetwork.ResourceTypeDocument {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.evicted
}

// MustWait reports whether the request may be answered or sent on only after Wait.
func (r *Request) MustWait() bool { return r != nil && r.evicted != nil }

// Wait blocks until the request's document may commit, or until ctx ends.
func (r *Request) Wait(ctx context.Context) {
	if r.MustWait() {
		select {
		case <-r.evicted:
		case <-ctx.Done():
		}
	}
}
