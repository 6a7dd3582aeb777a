// Package launch decides which Chrome a test process uses: one that it starts itself, the one that
// the first process of a parallel run started, or a remote browser.
package launch

import (
	"errors"
	"fmt"
	"os"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/lists"
)

// started holds the Chromes that this process runs.
var started lists.Synced[*chrome.Instance]

// Start starts a Chrome, unless BILOBA_CHROME_URL names a remote one, and gives its address. It hands
// onEnd the functions that undo what it did. With share, the other processes of the run can Find it.
func Start(opts []chromedp.ExecAllocatorOption, share bool, onEnd func(stop func())) (url string, err error) {
	remote, err := endpoint.FromEnvironment()
	if err != nil {
		return "", err
	}
	if len(remote.URLs) > 0 {
		return remote.URLs[0], keepWindowSize(opts, share, onEnd)
	}
	instance, err := chrome.Start(opts, os.Stderr)
	if err != nil {
		return "", err
	}
	started.Add(instance)
	onEnd(func() {
		started.Remove(instance)
		instance.Stop()
	})
	if share && len(started.All()) == 1 { // A later Chrome is one that a spec starts for itself.
		err = instance.Publish(ginkgohook.RunKey())
	}
	return instance.Endpoint().URL, err
}

// Find gives the Chrome to connect to: the one at url if that is not empty, or else the suite's.
// parallel says that the run has several processes. endpointIndex spreads connections over the
// browsers of BILOBA_CHROME_URL.
func Find(url string, parallel bool, endpointIndex int) (chrome.Endpoint, error) {
	if url != "" {
		if found, ours := chrome.LookupURL(url); ours {
			return found, nil
		}
		return remoteEndpoint(url, parallel), nil
	}
	if remote, err := endpoint.FromEnvironment(); err != nil {
		return chrome.Endpoint{}, err
	} else if len(remote.URLs) > 0 {
		return remoteEndpoint(remote.URLs[endpointIndex%len(remote.URLs)], parallel), nil
	}
	if own := started.All(); len(own) > 0 {
		return own[len(own)-1].Endpoint(), nil
	}
	const advice = "no Chrome is running for this suite: call biloba.SpinUpChrome first, in the first function of SynchronizedBeforeSuite"
	if !parallel {
		return chrome.Endpoint{}, errors.New(advice)
	}
	found, err := chrome.Lookup(ginkgohook.RunKey())
	if err != nil {
		err = fmt.Errorf("%s (%w)", advice, err)
	}
	return found, err
}
