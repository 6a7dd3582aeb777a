package engine

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/chromedp/cdproto/cdp"
	cdptarget "github.com/chromedp/cdproto/target"

	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/dialog"
	"github.com/onsi/biloba/internal/engine/download"
	"github.com/onsi/biloba/internal/engine/emulate"
	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// Page is a tab or a popup.
type Page struct {
	browser *Browser
	context *BrowserContext
	main    *attachment
	opener  *Page // nil for a page that Biloba opened
	life    context.Context
	endLife context.CancelCauseFunc
	// beingCleaned is set while a finished spec's document is being removed.
	beingCleaned atomic.Bool
	// unloaded marks a popup whose document is known to have unloaded.
	unloaded atomic.Bool
	// keepsFrame is set if Chrome used the same frame for the blank page when the page was last cleaned.
	// With its RenderDocument feature it makes a new one, and fails the commands that the old one has not answered.
	keepsFrame atomic.Bool
	// cleanAt is how many commands the page had been sent when it was last known to be clean.
	cleanAt atomic.Int64
	// stays counts the beforeunload dialogs that were dismissed, and staysHeard those that the page is
	// known to have had the answer to.
	stays, staysHeard atomic.Int64

	frames  frameTable
	loading loading
	actions actionTable
	stuck   stuckProbe
	bridge  bridge
	// chooser is the file chooser that was last opened while choosers were intercepted.
	chooser atomic.Pointer[FileChooser]
	// mark is what MarkCommands was last given.
	mark atomic.Pointer[Mark]
	// notAwaited is the count of commits at the latest document whose load was not waited for.
	notAwaited atomic.Int64

	downloadLimiter download.Limiter
	screen          *emulate.Screen
	input           *input.Devices

	// Console, Errors and Dialogs record what the page's frames and workers have logged, thrown and asked.
	Console *console.Log
	Errors  *console.ErrorLog
	Dialogs *dialog.Log
	// Invalid describes the fields that failed the browser's validation of a form.
	Invalid eventlog.Log[string]
}

// newPage makes a page and its features. A page with no known opener counts as opened by the
// browser context's first page, unless it is to be that page.
func newPage(c *BrowserContext, main *attachment, openerID cdptarget.ID) *Page {
	p := &Page{browser: c.browser, context: c, main: main, opener: c.page(openerID)}
	if p.opener == nil {
		p.opener = c.firstPage()
	}
	p.life, p.endLife = context.WithCancelCause(context.Background())
	p.screen = c.emulation.NewScreen(p.view())
	p.input = input.New(input.Config{Page: p.view(), Reuse: &c.reuse, Actions: &p.actions, BeforeAction: p.downloadLimiter.Wait, BeforeClipboardKey: p.offerPaste})
	p.Console = console.NewLog(p.view(), p.browser.config.OnConsole)
	p.Errors = console.NewErrorLog(p.view(), p.browser.config.OnPageError)
	p.Dialogs = dialog.NewLog(p.view(), p.onStay)
	return p
}

// onStay hears that a beforeunload dialog, of any frame, is about to be dismissed.
func (p *Page) onStay() {
	p.stays.Add(1)
	p.loading.abort("")
	if d := p.main.rootDocument(); d != nil {
		d.departure.onStayed()
	}
}

// ID is Chrome's id of the page.
func (p *Page) ID() string { return string(p.main.TargetID) }

// frameID is the id of the main frame, which is that of the page.
func (p *Page) frameID() cdp.FrameID { return cdp.FrameID(p.main.TargetID) }

// BrowserContextID is Chrome's id of the page's browser context.
func (p *Page) BrowserContextID() string { return string(p.context.id) }

// Life ends, with Err as its cause, when the page can no longer be used.
func (p *Page) Life() context.Context { return p.life }

// Err tells why the page can no longer be used, or is nil.
func (p *Page) Err() error {
	select {
	case <-p.browser.Lost():
		p.end(ErrChromeGone)
	default:
	}
	return context.Cause(p.life)
}

// end fails the page's commands with reason. The first reason stands.
func (p *Page) end(reason error) {
	p.endLife(reason)
	for _, t := range p.browser.attachmentsWhere(func(t *attachment) bool { return t.page == p && t.HasDocuments() }) {
		t.End(context.Cause(p.life))
	}
	p.context.changed.Notify()
}

// EndedCopy gives a page that fails every command with reason. It is for a former user of p to hold
// in p's place, once p has been handed to another.
func (p *Page) EndedCopy(reason error) *Page {
	main := &attachment{Target: &target.Target{Session: p.browser.conn.Session("ended", nil)}}
	main.End(reason)
	ended := newPage(newBrowserContext(p.browser, "", nil), main, "")
	main.assignTo(ended)
	ended.endLife(reason)
	return ended
}

// muted reports whether the page is being cleaned or has ended. What it does then is not reported in any spec.
func (p *Page) muted() bool { return p.beingCleaned.Load() || p.life.Err() != nil }

// await blocks until done reports true, or until the page or ctx ends.
func (p *Page) await(ctx context.Context, done func() bool) error {
	var gone error
	err := p.context.await(ctx, func() bool {
		if done() {
			return true
		}
		gone = p.Err()
		return gone != nil
	})
	if err != nil {
		return err
	}
	return gone
}

// Owns reports whether other is p, or was opened by p directly or not.
func (p *Page) Owns(other *Page) bool {
	for other != nil && other != p {
		other = other.opener
	}
	return other != nil
}

// Spawned lists the open pages that p opened, directly or not.
func (p *Page) Spawned() []*Page {
	return slices.DeleteFunc(p.context.openPages(), func(other *Page) bool { return other == p || !p.Owns(other) })
}

// Close closes the page, unless a download of its browser context is under way. Closing twice is no error.
func (p *Page) Close(ctx context.Context) error {
	if err := p.Err(); errors.Is(err, ErrClosed) {
		return nil
	} else if errors.Is(err, ErrChromeGone) {
		return err
	}
	if d := p.context.downloads.FirstActive(); d != nil {
		return &DownloadActiveError{d.Filename}
	}
	p.context.coverage.Collect()
	return p.close(ctx)
}

func (p *Page) close(ctx context.Context) error {
	err := wire.Send(p.browser.session(), cdptarget.CloseTarget, cdptarget.CloseTargetParams{TargetID: p.main.TargetID}).Wait(ctx, nil)
	if err != nil && wire.Refused(err) == "" { // A refusal means that it has closed itself.
		return err
	}
	return p.context.await(ctx, func() bool { return p.context.page(p.main.TargetID) == nil })
}
