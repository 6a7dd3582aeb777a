// Package download records the downloads of a browser context, reads their files, also from another
// machine, and keeps a page under Chrome's limit on downloads per second.
package download

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/onsi/biloba/internal/engine/target"
)

// State is where a download stands.
type State int32

// The states of a download.
const (
	Active State = iota
	Complete
	Cancelled
)

// Download is a file that a page downloads.
type Download struct {
	GUID, URL, Filename string

	list  *List
	page  target.Page
	state atomic.Int32
	// removed is set once the download's spec is over.
	removed atomic.Bool

	fetching sync.Mutex
	fetched  []byte // the copy of a file on another machine
}

// State is the download's present state.
func (d *Download) State() State { return State(d.state.Load()) }

// path is where the file is. Its name is Chrome's GUID, never the page's suggestion.
func (d *Download) path() string { return d.list.path(filepath.Base(d.GUID)) }

// Content reads a complete download, from the browser's machine if it is not on this one.
func (d *Download) Content(ctx context.Context) ([]byte, error) {
	content, err := os.ReadFile(d.path())
	if !d.list.config.Remote || err == nil {
		return content, err
	}
	d.fetching.Lock()
	defer d.fetching.Unlock()
	if d.removed.Load() {
		return nil, fs.ErrNotExist
	}
	if d.fetched == nil {
		if d.fetched, err = d.list.config.ReadRemote(ctx, d.path()); err != nil {
			return nil, fmt.Errorf("it is on the remote browser's machine, which did not hand it over: %w", err)
		}
	}
	return append([]byte{}, d.fetched...), nil
}
