// Package biloba_fixture_test drives a real Chrome through Biloba's public API. The harness_*_test.go
// files hold what the specs share; every other file covers one topic.
package biloba_fixture_test

import (
	"testing"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var (
	b  *biloba.Biloba // this process's root tab
	gt *recordingT    // what b reports to
)

func TestBrowser(t *testing.T) {
	gt = &recordingT{FullGinkgoTInterface: GinkgoT()}
	RegisterFailHandler(gt.fail)
	// Deadlines are generous, because only a failing spec waits for them.
	SetDefaultEventuallyTimeout(waitTimeout)
	RunSpecs(t, "Biloba Browser Suite")
}

var _ = SynchronizedBeforeSuite(func() []byte {
	// Only routes answer names such as app.test: Chrome must not even look them up.
	biloba.SpinUpChrome(gt, chromedp.Flag("host-resolver-rules", "MAP *.test ~NOTFOUND"))
	return []byte(GinkgoT().TempDir())
}, func(dir []byte) {
	buildDir = string(dir)
	server = startServer()
	b = biloba.ConnectToChrome(gt)
})

var _ = BeforeEach(func() {
	gt.clearOutput()
	b.Prepare()
}, OncePerOrdered)

// inFullBrowser reports whether the specs run in a full browser, and not in the headless shell.
func inFullBrowser() bool { return b.Run(`"chrome" in window`) == true }

// connect opens a second connection to the suite's Chrome, with its own options, until the spec ends.
func connect(opts ...biloba.BilobaConfigOption) *biloba.Biloba {
	GinkgoHelper()
	tab := biloba.ConnectToChrome(gt, opts...)
	tab.Prepare()
	return tab
}
