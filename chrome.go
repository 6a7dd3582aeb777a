package biloba

import (
	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/launch"
	"github.com/onsi/biloba/internal/session"
	"github.com/onsi/biloba/internal/text"
)

// ChromeConnection says how to reach a running Chrome.
type ChromeConnection struct {
	// WebSocketURL is the browser's DevTools address. That of a remote browser is as it was given,
	// token included.
	WebSocketURL string
}

// String gives the address without its credentials, path and query, any of which may be a token.
func (cc ChromeConnection) String() string { return endpoint.Redact(cc.WebSocketURL) }

// GomegaString is String, for Gomega's failure messages.
func (cc ChromeConnection) GomegaString() string { return cc.String() }

// GoString is String, for %#v.
func (cc ChromeConnection) GoString() string { return cc.String() }

// SpinUpChrome finds or fetches a Chrome and starts it with Biloba's flags, then opts. It stops
// when the Ginkgo node that started it is cleaned up: for a BeforeSuite, after the suite.
// With BILOBA_CHROME_URL it starts nothing, and of opts only the window size applies.
func SpinUpChrome(t GinkgoTInterface, opts ...chromedp.ExecAllocatorOption) ChromeConnection {
	t.Helper()
	url, err := launch.Start(opts, t.ParallelTotal() > 1 && t.ParallelProcess() == 1, func(stop func()) { t.DeferCleanup(stop) })
	if err != nil {
		t.Fatalf("SpinUpChrome: %s", text.Safe(err.Error()))
		return ChromeConnection{}
	}
	return ChromeConnection{WebSocketURL: url}
}

// StartingWindowSize sets the viewport with which every tab starts. The default is 1024x768.
func StartingWindowSize(width, height int) chromedp.ExecAllocatorOption {
	return chromedp.WindowSize(width, height)
}

// ConnectToChrome opens this process's root tab, in the Chrome that SpinUpChrome started in this
// process or else in the first one, or in one of the browsers of BILOBA_CHROME_URL.
func ConnectToChrome(t GinkgoTInterface, opts ...BilobaConfigOption) *Biloba {
	t.Helper()
	var s *session.Session
	settings, err := newConfig(opts)
	if err == nil {
		s, err = session.Connect(t, settings, t.ParallelProcess()-1)
	}
	if err != nil {
		t.Fatalf("ConnectToChrome: %s", text.Safe(err.Error()))
		return nil
	}
	t.DeferCleanup(s.Close)
	return newRootTab(s)
}
