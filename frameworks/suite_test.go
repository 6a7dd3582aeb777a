// Package frameworks_test runs one small app, written with each of several web frameworks, behind a route.
// It is a module of its own, so that Biloba's users do not depend on those frameworks.
package frameworks_test

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var b *biloba.Biloba

func TestFrameworks(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(15 * time.Second)
	RunSpecs(t, "Frameworks Suite")
}

var _ = SynchronizedBeforeSuite(func() {
	// Only routes answer names such as app.test: Chrome must not even look them up.
	biloba.SpinUpChrome(GinkgoT(), chromedp.Flag("host-resolver-rules", "MAP *.test ~NOTFOUND"))
}, func() {
	b = biloba.ConnectToChrome(GinkgoT())
})

var _ = BeforeEach(func() { b.Prepare() }, OncePerOrdered)
