package engine

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	cdpnetwork "github.com/chromedp/cdproto/network"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/storage"

	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// inPlaceDeadline is how long cleaning in place may take before the page is given up as stuck.
const inPlaceDeadline = 2 * time.Second

// Recycled is the page for the next spec.
type Recycled struct {
	Page *Page
	// Why is the reason for which the old page could not be used again, or nil.
	Why error
}

// Recycle closes every page but root, and gives a blank page that shows nothing of what went
// before. That is root itself if it can be cleaned with certainty, and otherwise a page in a new
// browser context. With keepState the browser context stays, with its cookies, storage and caches.
func (b *Browser) Recycle(ctx context.Context, root *Page, keepState bool) (Recycled, error) {
	b.CollectCoverage()
	c := root.context
	for _, p := range c.openPages() {
		p.beingCleaned.Store(true)
	}
	for _, other := range b.allContexts() {
		if other != c && other.inUse.Load() {
			other.dispose()
		}
	}
	root.bridge.close()
	c.router.Reset()

	quick, cancel := WithDeadline(ctx, inPlaceDeadline)
	why := cleanInPlace(quick, root, keepState)
	cancel()
	if why == nil {
		return Recycled{Page: root}, nil
	}
	probe, cancel := WithDeadline(ctx, frozenDeadline)
	defer cancel()
	if err := b.ping().Wait(probe, nil); err != nil {
		return Recycled{}, err
	}
	if !keepState {
		c.dispose()
		page, err := b.NewPage(ctx)
		return Recycled{page, why}, err
	}
	c.killStuckProcesses(ctx)
	for _, p := range c.openPages() {
		p.end(ErrClosed)
		if err := p.close(ctx); err != nil {
			return Recycled{}, err
		}
	}
	c.resetSettings()
	c.resetRecords(ctx)
	page, err := c.openFirstPage(ctx)
	return Recycled{page, why}, err
}

// cleanInPlace makes a page and its browser context as good as new, or tells why it cannot.
func cleanInPlace(ctx context.Context, p *Page, keepState bool) error {
	if err := p.Usable(); err != nil {
		return err
	}
	p.Dialogs.Reset()
	if err := p.screen.WhyNotReusable(); err != nil {
		return err
	}
	if err := p.context.whyNotReusable(); err != nil && !keepState {
		return err
	}
	// The init scripts go first, so that the blank page does not run them. The other settings stay
	// until the old document is gone, so that its last requests do not reach the real network.
	commands := p.context.scripts.Uninstall()
	if keepState {
		commands = append(commands, p.context.router.DropStored(p.main.Target)...)
	}
	used := p.cleanAt.Load() != int64(p.main.Sent()) || p.context.reuse.Snapshot() != reuse.State{}
	if used {
		var err error
		if keepState {
			err = leaveKeepingState(ctx, p)
		} else {
			err = leaveWithPopups(ctx, p, func() { commands = append(commands, clearData(p)...) })
		}
		if err != nil {
			return err
		}
	}
	commands = slices.Concat(commands, p.context.resetSettings(), p.screen.Reset(), p.input.Reset())
	if used {
		if err := p.main.CallWhenActive(ctx, cdppage.CommandResetNavigationHistory, nil, nil); err != nil {
			return err
		}
	}
	if err := wire.WaitAll(ctx, commands...); err != nil {
		return err
	}
	if used && !p.loading.snapshot().blank() {
		return errNavigatedWhileCleaning
	}
	if len(p.Spawned()) > 0 {
		return errors.New("the page opened a popup while it was being cleaned")
	}
	if err := p.context.whyNotReusable(); err != nil && !keepState { // The page may have done more as it left.
		return err
	}
	p.context.coverage.Reset()
	p.context.resetRecords(ctx)
	if !keepState {
		p.context.origins.reset()
	}
	p.frames.reset()
	p.Console.Reset()
	p.Errors.Reset()
	p.Invalid.Reset()
	p.Dialogs.Reset()
	p.cleanAt.Store(int64(p.main.Sent()))
	p.beingCleaned.Store(false)
	return nil
}

// clearData removes what the browser context's documents have stored.
func clearData(p *Page) (commands []*wire.Pending) {
	left := p.context.reuse.Snapshot()
	if left.UsedNetwork {
		commands = append(commands, p.main.Send(cdpnetwork.CommandClearBrowserCookies, nil))
	}
	if left.UsedNetwork && p.context.cache == nil {
		commands = append(commands, p.main.Send(cdpnetwork.CommandClearBrowserCache, nil))
	}
	if left.Origin != "" {
		commands = append(commands, wire.Send(p.main, storage.ClearDataForOrigin, storage.ClearDataForOriginParams{Origin: left.Origin, StorageTypes: "all"}))
	}
	return commands
}

// whyNotReusable tells why cleaning in place might miss something, or is nil.
func (c *BrowserContext) whyNotReusable() error {
	if reason := c.reuse.Snapshot().WhyNotReusable; reason != "" {
		return errors.New(reason)
	}
	if c.downloads.Unfinished() {
		return errors.New("an unfinished download")
	}
	return nil
}

// killStuckProcesses crashes the renderers that do not answer. A service worker would keep one
// alive after its pages are closed, and the site's next page would be put in it.
func (c *BrowserContext) killStuckProcesses(ctx context.Context) {
	var kills sync.WaitGroup
	for _, t := range c.targets() {
		kills.Go(func() {
			if t.HasDocuments() && !t.Ping().DoneWithin(probeDeadline) {
				target.AwaitBriefly(ctx, []*wire.Pending{t.Send(cdppage.CommandCrash, nil)}) // The crash ends the command.
			}
		})
	}
	kills.Wait()
}

// resetSettings undoes what the last spec set.
func (c *BrowserContext) resetSettings() []*wire.Pending {
	c.scripts.Reset()
	return append(c.overrides.Reset(), c.emulation.Reset()...)
}

// resetRecords forgets what the last spec did.
func (c *BrowserContext) resetRecords(ctx context.Context) {
	c.downloads.Reset(ctx)
	c.clipboard.reset()
	c.traffic.Reset()
	c.reuse.Reset()
	c.router.BeginSpec()
}
