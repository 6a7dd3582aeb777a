//go:build childsuite

package child_test

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var chromeOptions = map[string]chromedp.ExecAllocatorOption{
	"small-window": biloba.StartingWindowSize(640, 480),
	"user-agent":   chromedp.UserAgent("child-agent"),
	"headful":      chromedp.Flag("headless", false),
	"no-such-exec": chromedp.ExecPath("/no/such/chrome"),
}

var connectOptions = map[string]biloba.BilobaConfigOption{
	"no-failure-screenshots":  biloba.BilobaConfigDisableFailureScreenshots(),
	"no-progress-screenshots": biloba.BilobaConfigDisableProgressReportScreenshots(),
	"failure-size":            biloba.BilobaConfigFailureScreenshotsSize(500, 400),
	"progress-size":           biloba.BilobaConfigProgressReportScreenshotSize(300, 200),
}

func chosen[T any](options map[string]T) (out []T) {
	for _, name := range strings.Fields(os.Getenv("CHILD_OPTIONS")) {
		if option, ok := options[name]; ok {
			out = append(out, option)
		}
	}
	return out
}

var (
	root, b *biloba.Biloba
	started biloba.ChromeConnection // only in a process that started Chrome
)

func spinUp() {
	started = biloba.SpinUpChrome(GinkgoT(), chosen(chromeOptions)...)
	meet(os.Getenv("CHILD_AFTER_SPIN_UP"))
}

func connect() { root = biloba.ConnectToChrome(GinkgoT(), chosen(connectOptions)...) }

// meet waits until the parent answers url, if there is one.
func meet(url string) {
	if url != "" {
		response, err := http.Get(url)
		Expect(err).NotTo(HaveOccurred())
		Expect(response.Body.Close()).To(Succeed())
	}
}

func TestChild(t *testing.T) {
	bootstrap := os.Getenv("CHILD_BOOTSTRAP")
	switch bootstrap {
	case "chrome-per-process":
		BeforeSuite(func() { spinUp(); connect() })
	case "connect-only":
		BeforeSuite(connect)
	default:
		SynchronizedBeforeSuite(spinUp, connect)
	}
	BeforeEach(func() {
		root.Prepare()
		b = root
		if bootstrap == "tab-per-spec" {
			b = root.NewTab()
		}
	}, OncePerOrdered)

	RegisterFailHandler(Fail)
	RunSpecs(t, "Child Suite")
}
