// Package chrome finds, fetches, starts, supervises and cleans up the Chrome that the processes of a run share.
package chrome

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"sync/atomic"

	"github.com/chromedp/chromedp"
	"github.com/onsi/biloba/internal/env"
)

// An Endpoint describes a running Chrome. It is comparable, and survives JSON.
type Endpoint struct {
	URL           string // the browser's debugging WebSocket
	Width, Height int    // the window-size flag
	Dir           string // a private scratch folder; it outlasts restarts, and Stop removes it
	Headed        bool
	Ticket        string // opaque and secret: what Revive needs
}

// An Instance owns a Chrome: it restarts it when Revive asks, and nothing of it outlives this process.
type Instance struct {
	recipe   recipe
	ticket   ticket
	home     home
	lock     *os.File
	guard    *guard
	listener net.Listener
	ctx      context.Context // ends with Stop
	cancel   context.CancelCauseFunc
	stop     sync.Once
	endpoint atomic.Pointer[Endpoint]

	mu      sync.Mutex // held for the whole of a launch
	process *process
	urls    []string // of every launch so far
}

var errStopped = errors.New("the shared Chrome has been stopped")

// Start finds a browser, or fetches one and reports on that to progress (which may be nil). It starts it with
// opts on top of Biloba's flags and waits until it listens. It also removes what dead runs left behind.
func Start(opts []chromedp.ExecAllocatorOption, progress io.Writer) (*Instance, error) {
	r, err := newRecipe(opts)
	if err != nil {
		return nil, err
	}
	if r.Binary, err = obtain(r.Binary.Path, r.Headed, progress); err != nil {
		return nil, err
	}
	var sweeping sync.WaitGroup
	sweeping.Go(sweep)
	defer sweeping.Wait()
	return start(context.Background(), r, ticket{Family: rand.Text()})
}

func obtain(execPath string, headed bool, progress io.Writer) (Binary, error) {
	forbidden, err := env.Bool("BILOBA_NO_DOWNLOAD")
	if err != nil {
		return Binary{}, err
	}
	binary, err := Find(execPath, headed)
	var missing *NotFoundError
	if headed || !errors.As(err, &missing) {
		return binary, err
	}
	if forbidden {
		return Binary{}, fmt.Errorf("%w\nBILOBA_NO_DOWNLOAD forbids fetching one", missing)
	}
	if binary, err = Fetch(context.Background(), progress); err != nil {
		return Binary{}, fmt.Errorf("%w\nFetching one failed: %w", missing, err)
	}
	binary.Tried = missing.Tried
	return binary, nil
}

// start makes an Instance. ctx bounds the start only.
func start(ctx context.Context, r recipe, t ticket) (_ *Instance, err error) {
	i := &Instance{recipe: r, ticket: t}
	i.ctx, i.cancel = context.WithCancelCause(context.Background())
	if i.home, i.lock, err = newHome(); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			i.Stop()
		}
	}()
	if i.guard, err = newGuard(i.home); err != nil {
		return nil, err
	}
	if i.listener, err = net.Listen("tcp", "127.0.0.1:0"); err != nil {
		return nil, fmt.Errorf("could not listen on the loopback interface: %w", err)
	}
	i.ticket.Home, i.ticket.Owner, i.ticket.Secret = i.home, i.listener.Addr().String(), rand.Text()
	if err = i.launch(ctx); err != nil {
		return nil, err
	}
	go i.serve()
	return i, nil
}

// launch replaces the current process, if there is one. The caller holds mu, or has not yet shared i.
func (i *Instance) launch(ctx context.Context) (err error) {
	if i.process != nil {
		i.process.stop()
	}
	if i.process, err = launch(ctx, &i.recipe, i.home, i.guard); err != nil {
		return err
	}
	t := i.ticket
	t.Recipe = i.recipe
	encoded, err := json.Marshal(t)
	if err != nil {
		return err
	}
	r := i.recipe
	e := Endpoint{URL: i.process.url, Width: r.Width, Height: r.Height, Dir: i.home.scratch(), Headed: r.Headed, Ticket: string(encoded)}
	i.endpoint.Store(&e)
	i.urls = append(i.urls, e.URL)
	return i.home.write(recordFile, record{Endpoint: e, URLs: i.urls})
}

// Endpoint describes the Chrome that was started last.
func (i *Instance) Endpoint() Endpoint { return *i.endpoint.Load() }

// Binary is the browser that Start chose.
func (i *Instance) Binary() Binary { return i.recipe.Binary }

// Stop kills Chrome with all its children and removes its files, except for a profile that the user supplied.
// It may be called more than once, from any goroutine.
func (i *Instance) Stop() {
	i.stop.Do(func() {
		i.cancel(errStopped)
		stopped.Store(i.home, true)
		if i.listener != nil {
			_ = i.listener.Close()
		}
		i.mu.Lock()
		defer i.mu.Unlock()
		if i.process != nil {
			i.process.stop()
		}
		_ = i.lock.Close()
		i.home.remove()
		if i.guard != nil {
			i.guard.dismiss()
		}
	})
}
