package biloba

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/chromedp/chromedp"
	"github.com/onsi/ginkgo/v2"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/text"
)

// ChromeConnection says how to reach a running Chrome.
type ChromeConnection struct {
	// WebSocketURL is the browser's DevTools address. That of a remote browser is as it was given,
	// token included.
	WebSocketURL string
}

// SpinUpChrome finds or fetches a Chrome and starts it with Biloba's flags, then opts. It stops
// when the Ginkgo node that started it is cleaned up: for a BeforeSuite, after the suite.
// With BILOBA_CHROME_URL it starts nothing, and of opts only the window size applies.
func SpinUpChrome(t GinkgoTInterface, opts ...chromedp.ExecAllocatorOption) ChromeConnection {
	t.Helper()
	url, err := startChrome(opts, t.ParallelTotal() > 1 && t.ParallelProcess() == 1, func(stop func()) { t.DeferCleanup(stop) })
	if err != nil {
		t.Fatalf("SpinUpChrome: %s", text.Safe(err.Error()))
		return ChromeConnection{}
	}
	return ChromeConnection{WebSocketURL: url}
}

// startChrome gives the Chrome's address, and hands onEnd the function that stops it. share
// tells the other processes of the run.
func startChrome(opts []chromedp.ExecAllocatorOption, share bool, onEnd func(stop func())) (url string, err error) {
	remote, err := endpoint.FromEnvironment()
	if err != nil {
		return "", err
	}
	if len(remote.URLs) > 0 {
		return remote.URLs[0], adoptRemote(opts, share, onEnd)
	}
	go pageScript() // Ready by the time that Chrome is.
	instance, err := chrome.Start(opts, os.Stderr)
	if err != nil {
		return "", err
	}
	started.add(instance)
	onEnd(func() {
		started.remove(instance)
		instance.Stop()
	})
	if share && len(started.all()) == 1 { // A Chrome that a spec starts for itself is not the suite's.
		err = instance.Publish(runKey())
	}
	return instance.Endpoint().URL, err
}

// StartingWindowSize sets the viewport with which every tab starts. The default is 1024x768.
func StartingWindowSize(width, height int) chromedp.ExecAllocatorOption {
	return chromedp.WindowSize(width, height)
}

// ConnectToChrome opens this process's root tab, in the Chrome that SpinUpChrome started in this
// process or else in the first one, or in one of the browsers of BILOBA_CHROME_URL.
func ConnectToChrome(t GinkgoTInterface, opts ...BilobaConfigOption) *Biloba {
	t.Helper()
	c, err := newClient(t, opts)
	if err == nil {
		err = c.connect(t.ParallelProcess() - 1)
	}
	if err != nil {
		t.Fatalf("ConnectToChrome: %s", text.Safe(err.Error()))
		return nil
	}
	clients.add(c)
	t.DeferCleanup(c.close)
	return c.root.home
}

// started holds the Chromes that this process runs.
var started registry[*chrome.Instance]

// runKey is the same in all processes of one parallel run, and in no other run.
func runKey() string {
	suite, _ := ginkgo.GinkgoConfiguration()
	return fmt.Sprintf("%d %s", os.Getppid(), suite.ParallelHost)
}

func findEndpoint(t GinkgoTInterface, given *ChromeConnection, seat int) (chrome.Endpoint, error) {
	if given != nil {
		if found, ours := chrome.Describe(given.WebSocketURL); ours {
			return found, nil
		}
		return remoteEndpoint(t, given.WebSocketURL), nil
	}
	if remote, err := endpoint.FromEnvironment(); err != nil {
		return chrome.Endpoint{}, err
	} else if len(remote.URLs) > 0 {
		return remoteEndpoint(t, remote.URLs[seat%len(remote.URLs)]), nil
	}
	if own := started.all(); len(own) > 0 {
		return own[len(own)-1].Endpoint(), nil
	}
	const advice = "no Chrome is running for this suite: call biloba.SpinUpChrome first, in the first function of SynchronizedBeforeSuite"
	if t.ParallelTotal() == 1 {
		return chrome.Endpoint{}, errors.New(advice)
	}
	found, err := chrome.Lookup(runKey())
	if err != nil {
		err = fmt.Errorf("%s (%w)", advice, err)
	}
	return found, err
}

// registry is a list that goroutines share.
type registry[T comparable] struct {
	mu    sync.Mutex
	items []T
}

func (r *registry[T]) add(item T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.items = append(r.items, item)
}

func (r *registry[T]) remove(item T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.items = slices.DeleteFunc(r.items, func(other T) bool { return other == item })
}

func (r *registry[T]) clear() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.items = nil
}

func (r *registry[T]) all() []T {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.items)
}
