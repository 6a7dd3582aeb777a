//go:build childsuite

// Package quarry_test is the suite that the specs of hunt run.
package quarry_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestQuarry(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Quarry")
}

var _ = BeforeSuite(func() {
	Expect(os.Getenv("QUARRY_BROKEN")).To(BeEmpty(), "the database is down")
})

// The second request waits for the first, so only a long delay, and no mere load, can reorder them.
var _ = It("asks in order (it's racy)", Label("browser"), FlakeAttempts(3), func() {
	first := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/first":
			close(first)
		case "/second":
			select {
			case <-first:
			case <-time.After(600 * time.Millisecond):
				_, _ = io.WriteString(w, "overtook")
			}
		}
	}))
	DeferCleanup(server.Config.Close)
	biloba.SpinUpChrome(GinkgoT())
	b := biloba.ConnectToChrome(GinkgoT())
	b.Prepare()
	b.Navigate(server.URL)
	Expect(b.RunAsync(`fetch("/first", {method: "POST"}); return (await fetch("/second")).text()`)).To(BeEmpty(), "out of order")
})

var _ = It("is sound", Label("browser", "sound"), func() {
	Expect(os.Getwd()).To(HaveSuffix("quarry"))
})

var _ = Describe("Steps", Ordered, Label("plain"), func() {
	begun := false
	It("begin", func() { begun = true })
	It("end badly", func() { Expect(begun).To(BeFalse(), "it has begun") })
})

var _ = It("fails the first time", Label("plain"), FlakeAttempts(3), func() {
	Expect(os.Mkdir(os.Getenv("QUARRY_MARK"), 0o755)).NotTo(Succeed())
})

var _ = It("crashes when shaken", Label("crash"), func() {
	if os.Getenv("BILOBA_SHAKE") != "" {
		os.Exit(3)
	}
})

var _ = It("hangs when shaken", Label("hang"), func(ctx SpecContext) {
	if os.Getenv("BILOBA_SHAKE") != "" {
		DeferCleanup(os.Remove, os.Getenv("QUARRY_MARK"))
		Expect(os.Mkdir(os.Getenv("QUARRY_MARK"), 0o755)).To(Succeed())
		<-ctx.Done()
	}
})
