package engine

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/onsi/biloba/internal/wire"
)

// DownloadState is where a download stands.
type DownloadState int32

// The states of a download.
const (
	DownloadActive DownloadState = iota
	DownloadComplete
	DownloadCancelled
)

// Download is a file that a page downloads.
type Download struct {
	GUID, URL, Filename string
	page                *Page
	state               atomic.Int32
	forgotten           atomic.Bool

	fetching sync.Mutex
	fetched  []byte // the copy of a file on another machine
}

// State is the download's present state.
func (d *Download) State() DownloadState { return DownloadState(d.state.Load()) }

// Path is where the file is. Its name is Chrome's GUID, never the page's suggestion.
func (d *Download) Path() string {
	return d.page.realm.downloadDir(filepath.Base(d.GUID))
}

type downloadLog struct {
	mu  sync.Mutex
	all []*Download
	// expected counts the downloads that a page has asked for and Chrome has yet to announce.
	expected int
}

type downloadEvent struct {
	FrameID  string `json:"frameId"`
	GUID     string `json:"guid"`
	URL      string `json:"url"`
	Filename string `json:"suggestedFilename"`
	State    string `json:"state"`
}

// onDownloadBegins hears the downloads of every process, and keeps those of its own frames.
func (b *Browser) onDownloadBegins(e wire.Event) {
	event := wire.Decode[downloadEvent](e)
	for _, p := range b.pages() {
		if _, known := p.frames.get(event.FrameID); !known && p.id != event.FrameID {
			continue
		}
		// A link with target=_blank downloads in a tab that never shows a page.
		if p.opener != nil && p.URL() == "about:blank" {
			p = p.opener
		}
		if !p.realm.downloads.add(&Download{GUID: event.GUID, URL: event.URL, Filename: event.Filename, page: p}) {
			p.pacer.noteRequested()
		}
		p.pacer.noteBegun()
		p.realm.changed.notify()
		return
	}
}

func (b *Browser) onDownloadProgress(e wire.Event) {
	event := wire.Decode[downloadEvent](e)
	state, ended := map[string]DownloadState{"completed": DownloadComplete, "canceled": DownloadCancelled}[event.State]
	if !ended {
		return
	}
	for _, r := range b.allRealms() {
		for _, d := range r.downloads.list() {
			if d.GUID == event.GUID {
				d.state.Store(int32(state))
				r.changed.notify()
			}
		}
	}
}

// add reports whether the download was expected.
func (l *downloadLog) add(d *Download) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.all = append(l.all, d)
	expected := l.expected > 0
	l.expected = max(0, l.expected-1)
	return expected
}

func (l *downloadLog) noteRequested() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.expected++
}

func (l *downloadLog) list() []*Download {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.all)
}

func (l *downloadLog) active() *Download {
	for _, d := range l.list() {
		if d.State() == DownloadActive {
			return d
		}
	}
	return nil
}

func (l *downloadLog) unfinished() bool {
	l.mu.Lock()
	expected := l.expected
	l.mu.Unlock()
	return expected > 0 || l.active() != nil
}

// cancelDownloads stops and forgets the realm's downloads, and removes their files.
func (r *Realm) cancelDownloads(ctx context.Context) {
	l := &r.downloads
	l.mu.Lock()
	all := l.all
	l.all, l.expected = nil, 0
	l.mu.Unlock()
	for _, d := range all {
		if d.state.CompareAndSwap(int32(DownloadActive), int32(DownloadCancelled)) {
			_ = r.browser.conn.Root().Call(ctx, "Browser.cancelDownload", wire.Params{"guid": d.GUID, "browserContextId": r.id}, nil)
		}
		d.forgotten.Store(true)
		_ = os.Remove(d.Path())
	}
}

// Downloads lists the downloads of the page and its frames, oldest first.
func (p *Page) Downloads() []*Download {
	return slices.DeleteFunc(p.realm.downloads.list(), func(d *Download) bool { return d.page != p })
}
