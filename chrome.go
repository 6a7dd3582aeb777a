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
	"github.com/onsi/biloba/internal/text"
)

// ChromeConnection says how to reach a running Chrome.
type ChromeConnection struct {
	// WebSocketURL is the browser's DevTools address.
	WebSocketURL string
}

// SpinUpChrome finds or fetches a Chrome and starts it with Biloba's flags, then opts. It stops
// when the Ginkgo node that started it is cleaned up: for a BeforeSuite, after the suite.
func SpinUpChrome(t GinkgoTInterface, opts ...chromedp.ExecAllocatorOption) ChromeConnection {
	t.Helper()
	instance, err := startChrome(opts, func(stop func()) { t.DeferCleanup(stop) })
	// A Chrome that a spec starts for itself is not the suite's.
	if err == nil && t.ParallelTotal() > 1 && t.ParallelProcess() == 1 && len(started.all()) == 1 {
		err = instance.Publish(runKey())
	}
	if err != nil {
		t.Fatalf("SpinUpChrome: %s", text.Safe(err.Error()))
		return ChromeConnection{}
	}
	return ChromeConnection{WebSocketURL: instance.Endpoint().URL}
}

// startChrome hands onEnd the function that stops the Chrome.
func startChrome(opts []chromedp.ExecAllocatorOption, onEnd func(stop func())) (*chrome.Instance, error) {
	instance, err := chrome.Start(opts, os.Stderr)
	if err != nil {
		return nil, err
	}
	started.add(instance)
	onEnd(func() {
		started.remove(instance)
		instance.Stop()
	})
	return instance, nil
}

// StartingWindowSize sets the viewport with which every tab starts. The default is 1024x768.
func StartingWindowSize(width, height int) chromedp.ExecAllocatorOption {
	return chromedp.WindowSize(width, height)
}

// ConnectToChrome opens this process's root tab, in the Chrome that SpinUpChrome started in this
// process or else in the first one.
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

func findEndpoint(t GinkgoTInterface, given *ChromeConnection, _ int) (chrome.Endpoint, error) {
	if given != nil {
		if endpoint, ours := chrome.Describe(given.WebSocketURL); ours {
			return endpoint, nil
		}
		return chrome.Endpoint{URL: given.WebSocketURL, Width: 1024, Height: 768}, nil
	}
	if own := started.all(); len(own) > 0 {
		return own[len(own)-1].Endpoint(), nil
	}
	const advice = "no Chrome is running for this suite: call biloba.SpinUpChrome first, in the first function of SynchronizedBeforeSuite"
	if t.ParallelTotal() == 1 {
		return chrome.Endpoint{}, errors.New(advice)
	}
	endpoint, err := chrome.Lookup(runKey())
	if err != nil {
		err = fmt.Errorf("%s (%w)", advice, err)
	}
	return endpoint, err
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
