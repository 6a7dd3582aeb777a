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

// An Endpoint describes a running Chrome. It can be compared with ==, and sent to another process as JSON.
type Endpoint struct {
	URL           string // the browser's debugging WebSocket
	Width, Height int    // the window-size flag
	Dir           string // a private scratch folder; it outlasts restarts, and Stop removes it
	Headed        bool
	Network       Network
	Ticket        string // lets Restart reach the process that owns Chrome; opaque, and holds a secret
}

// An Instance owns a Chrome, and restarts it when Restart asks. Chrome is killed when this process ends, however it ends.
type Instance struct {
	config   launchConfig
	ticket   ticket
	dir      runDir
	lock     *os.File
	watchdog *watchdog
	listener net.Listener
	ctx      context.Context // ends with Stop
	cancel   context.CancelCauseFunc
	stop     sync.Once
	endpoint atomic.Pointer[Endpoint]

	mu      sync.Mutex // held for the whole of a launch
	process *process
	urls    []string // the debugging URL of every launch so far
}

var errStopped = errors.New("the shared Chrome has been stopped")

// Start finds a browser, or fetches one and reports on that to progress (which may be nil). It starts it with
// opts on top of Biloba's flags and waits until it listens. It also removes the files of earlier runs that died.
// If a browser that the user did not name cannot start, it tries the next, and tells progress why.
func Start(opts []chromedp.ExecAllocatorOption, progress io.Writer) (*Instance, error) {
	cfg, err := newLaunchConfig(opts)
	if err != nil {
		return nil, err
	}
	if cfg.Binary, err = findOrFetch(cfg.Binary.Path, cfg.Headed, progress); err != nil {
		return nil, err
	}
	forbidden, _ := env.Bool("BILOBA_NO_DOWNLOAD") // findOrFetch has checked it.
	cfg.progress, cfg.mayFetch = progress, !forbidden && !cfg.Headed
	return startFirst(cfg)
}

// StartFound is Start without options or downloads, for a browser that Find gave.
func StartFound(binary Binary, progress io.Writer) (*Instance, error) {
	cfg, err := newLaunchConfig(nil)
	if err != nil {
		return nil, err
	}
	cfg.Binary, cfg.progress = binary, progress
	return startFirst(cfg)
}

// startFirst starts an Instance that replaces none.
func startFirst(cfg launchConfig) (*Instance, error) {
	var removing sync.WaitGroup
	removing.Go(removeAbandoned)
	defer removing.Wait()
	return start(context.Background(), cfg, ticket{Family: rand.Text()})
}

// findOrFetch finds a browser. If there is none, no window is wanted and downloads are allowed, it fetches the headless shell.
// A browser that is too old is the last resort, since much may work on it.
func findOrFetch(execPath string, headed bool, progress io.Writer) (Binary, error) {
	forbidden, err := env.Bool("BILOBA_NO_DOWNLOAD")
	if err != nil {
		return Binary{}, err
	}
	binary, err := Find(execPath, headed)
	var missing *NotFoundError
	switch {
	case !errors.As(err, &missing):
		return binary, err
	case headed:
	case forbidden:
		err = fmt.Errorf("%w\nBILOBA_NO_DOWNLOAD forbids fetching one", missing)
	default:
		if binary, err = Fetch(context.Background(), progress); err != nil {
			err = fmt.Errorf("%w\nFetching one failed: %w", missing, err)
		}
	}
	if err != nil {
		if binary = missing.tooOld; binary.Path == "" {
			return Binary{}, err
		}
	}
	binary.Tried = missing.Tried
	return binary, nil
}

// start makes an Instance and launches its Chrome. ctx limits only the wait for Chrome to be ready.
func start(ctx context.Context, cfg launchConfig, t ticket) (_ *Instance, err error) {
	i := &Instance{config: cfg, ticket: t}
	i.ctx, i.cancel = context.WithCancelCause(context.Background())
	if i.dir, i.lock, err = newRunDir(); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			i.Stop()
		}
	}()
	if i.watchdog, err = newWatchdog(i.dir); err != nil {
		return nil, err
	}
	if i.listener, err = net.Listen("tcp", "127.0.0.1:0"); err != nil {
		return nil, fmt.Errorf("could not listen on the loopback interface: %w", err)
	}
	i.ticket.Dir, i.ticket.Owner, i.ticket.Secret = i.dir, i.listener.Addr().String(), rand.Text()
	if err = i.launch(ctx); err != nil {
		return nil, err
	}
	i.config.mayFetch = false // A restart has no time for a download.
	go i.serve()
	return i, nil
}

// launch replaces the current process, if there is one. The caller holds mu, or has not yet shared i.
func (i *Instance) launch(ctx context.Context) (err error) {
	if i.process != nil {
		i.process.stop()
	}
	if i.process, err = launchFirstThatStarts(ctx, &i.config, i.dir, i.watchdog); err != nil {
		return err
	}
	t := i.ticket
	t.Config = i.config
	encoded, err := json.Marshal(t)
	if err != nil {
		return err
	}
	cfg := i.config
	e := Endpoint{URL: i.process.url, Width: cfg.Width, Height: cfg.Height, Dir: i.dir.scratch(), Headed: cfg.Headed, Network: i.process.network, Ticket: string(encoded)}
	i.endpoint.Store(&e)
	i.urls = append(i.urls, e.URL)
	return i.dir.write(recordFile, endpointRecord{Endpoint: e, URLs: i.urls})
}

// Endpoint describes the Chrome that was started last.
func (i *Instance) Endpoint() Endpoint { return *i.endpoint.Load() }

// Binary is the browser that was started last.
func (i *Instance) Binary() Binary {
	i.mu.Lock()
	defer i.mu.Unlock()
	return i.config.Binary
}

// Stop kills Chrome with all its children and removes its files, except for a profile that the user supplied.
// It may be called more than once, from any goroutine.
func (i *Instance) Stop() {
	i.stop.Do(func() {
		i.cancel(errStopped)
		stopped.Store(i.dir, true)
		if i.listener != nil {
			_ = i.listener.Close()
		}
		i.mu.Lock()
		defer i.mu.Unlock()
		if i.process != nil {
			i.process.stop()
		}
		_ = i.lock.Close()
		i.dir.remove()
		if i.watchdog != nil {
			i.watchdog.stop()
		}
	})
}
