// Package keep lets scripts and style sheets stay in a renderer's memory cache, with their
// compiled code, from spec to spec, and sees to it that no cache ever gives a stale answer.
//
// Chrome can clear its HTTP cache only together with the memory caches, so neither is cleared.
// Instead every request is paused, and each cache is dealt with in a way of its own:
//
//   - The HTTP cache is bypassed by a spec's first request for each URL, which replaces the entry.
//   - The memory cache is told that everything expires at once. An asset gets an ETag that is a hash
//     of its response. When the renderer asks with that tag, the whole response is got again, from
//     wherever it comes now, and the renderer is answered 304 if the hash is the same.
//   - The preflight cache is told to store nothing.
//
// Responses are changed above the HTTP cache, which holds them as the server sent them.
package keep

import (
	"slices"
	"sync"

	"github.com/chromedp/cdproto/fetch"

	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/target"
)

// Cache looks after the caches of one browser context. It holds no responses itself. A nil Cache
// does nothing, and neither do the nil Requests that it gives.
type Cache struct {
	log     *network.Log
	targets func() []*target.Target
	// evictAll empties the memory caches of the whole browser, and needs no command to reach a target.
	evictAll func()

	mu sync.Mutex
	// refreshed has the Network id of the request that last bypassed each entry of the HTTP cache in this spec.
	refreshed map[entry]string
	// asked has the Network ids of this spec's requests that came with a tag.
	asked map[string]bool
	// awaited has the requests whose responses Chrome will pause for OnResponse.
	awaited map[pause]*Request
	// unchecked is set when a memory cache may hold a response that does not expire at once.
	unchecked bool
	// announced is set from BeforeTraversal until the next navigation.
	announced bool
	// evicted is closed when the latest call of evictAll has returned. It is nil if there is no such call under way.
	evicted chan struct{}
}

// entry names an entry of the HTTP cache. Chrome has one for each site that asks for a URL, so all
// that can tell two askers apart is part of the name.
type entry struct {
	url, frameID, referrerOrigin, origin string
	target                               *target.Target
	document                             bool
}

// pause names a paused request.
type pause struct {
	target *target.Target
	id     string
}

// maxNoted bounds the requests that one spec takes note of. No cache answers any others.
const maxNoted = 10_000

// New makes the Cache of a browser context. targets lists the context's present targets.
func New(log *network.Log, targets func() []*target.Target, evictAll func()) *Cache {
	c := &Cache{log: log, targets: targets, evictAll: evictAll}
	c.forget()
	return c
}

func (c *Cache) forget() {
	c.refreshed, c.asked, c.awaited, c.unchecked = map[entry]string{}, map[string]bool{}, map[pause]*Request{}, false
	c.announced, c.evicted = false, nil
}

// Reset makes all that the caches hold count as old. Call it between specs, once the pages have left.
func (c *Cache) Reset() {
	if c == nil {
		return
	}
	c.mu.Lock()
	unchecked := c.unchecked
	c.forget()
	c.mu.Unlock()
	// What a service worker answers is never paused.
	if unchecked || slices.ContainsFunc(c.targets(), func(t *target.Target) bool { return t.Kind == target.KindServiceWorker }) {
		c.evict()
	}
}

// evict empties the memory caches.
func (c *Cache) evict() {
	for _, t := range c.targets() {
		t.EvictMemoryCache()
	}
}

// OnResponse takes a paused response, and reports whether it did. It takes those that Outgoing asked
// for unless the caller of that had asked too.
func (c *Cache) OnResponse(t *target.Target, id string, status int, failure string, headers []fetch.HeaderEntry) bool {
	if c == nil {
		return false
	}
	c.mu.Lock()
	r := c.awaited[pause{t, id}]
	delete(c.awaited, pause{t, id})
	c.mu.Unlock()
	if r != nil {
		r.Release(status, failure, network.FromEntries(headers))
	}
	return r != nil
}

// mustBypass reports whether an entry of the HTTP cache may date from an earlier spec, and expects
// the request with this Network id to replace it if so.
func (c *Cache) mustBypass(e entry, networkID string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	earlier, known := c.refreshed[e]
	if known && c.log.WasAnswered(earlier) {
		return false
	}
	if known || len(c.refreshed) < maxNoted {
		c.refreshed[e] = networkID
	}
	return true
}

// isFirstHop reports whether a request that has a tag is seen for the first time. Chrome sends the
// tag on after a redirect, although the renderer can then no longer take a 304.
func (c *Cache) isFirstHop(networkID string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	first := !c.asked[networkID] && len(c.asked) < maxNoted
	if first {
		c.asked[networkID] = true
	}
	return first
}
