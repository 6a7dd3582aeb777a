package engine

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/onsi/biloba/internal/wire"
)

// Page is a tab or a popup.
type Page struct {
	realm  *Realm
	id     string // also the id of the main frame
	main   *target
	opener *Page // nil for a page that Biloba opened
	life   context.Context
	kill   context.CancelCauseFunc
	// retiring is set while a finished spec's document is being removed: what it does is ignored.
	retiring atomic.Bool
	// emptied marks a popup whose document is known to have unloaded.
	emptied atomic.Bool

	// cleanAt is how many commands the page had been sent when it was last known to be clean.
	cleanAt atomic.Int64

	frames   frameTable
	loading  loading
	acts     actTable
	pacer    pacer
	stuck    stuckProbe
	viewport viewportState
	bridge   bridge
	mouse    mouse

	Console ConsoleLog
	Dialogs DialogLog
	Errors  Log[PageError]
	// Invalid describes the fields that failed the browser's validation of a form.
	Invalid Log[string]
}

func newPage(realm *Realm, main *target, openerID string) *Page {
	p := &Page{realm: realm, id: main.id, main: main, opener: realm.page(openerID)}
	if p.opener == nil {
		p.opener = realm.firstPage()
	}
	p.life, p.kill = context.WithCancelCause(context.Background())
	return p
}

// ID is Chrome's id of the page.
func (p *Page) ID() string { return p.id }

// RealmID is the id of the page's browser context.
func (p *Page) RealmID() string { return p.realm.id }

// Life ends, with Err as its cause, when the page can no longer be used.
func (p *Page) Life() context.Context { return p.life }

// Err tells why the page can no longer be used, or is nil.
func (p *Page) Err() error {
	select {
	case <-p.realm.browser.Lost():
		p.end(ErrChromeGone)
	default:
	}
	return context.Cause(p.life)
}

// end fails the page's commands with reason. The first reason stands.
func (p *Page) end(reason error) {
	p.kill(reason)
	for _, t := range p.realm.browser.targetsWhere(func(t *target) bool { return t.page == p && t.hasDocuments() }) {
		t.End(context.Cause(p.life))
	}
	p.realm.changed.notify()
}

// Ended gives a page that stands for p in the hands of a former user: it fails every command with reason.
func (p *Page) Ended(reason error) *Page {
	session := p.realm.browser.conn.Session("ended", nil)
	session.End(reason)
	stand := newPage(&Realm{browser: p.realm.browser}, &target{Session: session}, "")
	stand.main.page = stand
	stand.kill(reason)
	return stand
}

// silent reports whether what the page does is charged to no one.
func (p *Page) silent() bool { return p.retiring.Load() || p.life.Err() != nil }

// await blocks until done, or until the page or ctx ends.
func (p *Page) await(ctx context.Context, done func() bool) error {
	var gone error
	err := p.realm.await(ctx, func() bool {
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
	return slices.DeleteFunc(p.realm.openPages(), func(other *Page) bool { return other == p || !p.Owns(other) })
}

// Close closes the page, unless a download of its realm is under way. Closing twice is no error.
func (p *Page) Close(ctx context.Context) error {
	if err := p.Err(); errors.Is(err, ErrClosed) {
		return nil
	} else if errors.Is(err, ErrChromeGone) {
		return err
	}
	if d := p.realm.downloads.active(); d != nil {
		return &DownloadActiveError{d.Filename}
	}
	return p.close(ctx)
}

func (p *Page) close(ctx context.Context) error {
	err := p.realm.browser.conn.Root().Call(ctx, "Target.closeTarget", wire.Params{"targetId": p.id}, nil)
	if err != nil && wire.Refused(err) == "" { // A refusal means that it has closed itself.
		return err
	}
	return p.realm.await(ctx, func() bool { return p.realm.page(p.id) == nil })
}
