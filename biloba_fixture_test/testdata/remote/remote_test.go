//go:build childsuite

package remote_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

func TestRemote(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Remote Suite")
}

var b *biloba.Biloba

var _ = SynchronizedBeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT(), biloba.StartingWindowSize(640, 480))
}, func() {
	b = biloba.ConnectToChrome(GinkgoT(), biloba.BilobaConfigEnableDebugLogging())
	Expect(b.Run("[innerWidth, innerHeight].join()")).To(Equal("640,480"))
})

var _ = BeforeEach(func() {
	b.Prepare()
	app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<title>App</title>") }))
	DeferCleanup(app.Close)
	b.Navigate(app.URL)
})

var _ = It("passes", func() { Expect(b).To(b.HaveTitle("App")) })

var _ = It("fails", func() {
	GinkgoWriter.Println(b.ChromeConnection)
	Expect(b.ChromeConnection).To(BeZero())
})
