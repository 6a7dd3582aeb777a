//go:build pool

// Package poolcheck_test needs BILOBA_CHROME_URL to name a pool with two seats.
package poolcheck_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

func TestMain(m *testing.M) { os.Exit(biloba.Main(m)) }

// serve starts an app whose /slow takes a second, and counts the requests that reach its /popup.
func serve(t *testing.T) (url string, popups *atomic.Int32) {
	popups = new(atomic.Int32)
	app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/slow":
			time.Sleep(time.Second)
		case "/popup":
			popups.Add(1)
		}
		_, _ = io.WriteString(w, `<!doctype html><title>Real</title><button onclick="window.open('/popup')">Open</button>`)
	}))
	t.Cleanup(app.Close)
	return app.URL, popups
}

func TestSessionLimit(t *testing.T) {
	app, _ := serve(t)
	for i := range 60 {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			NewWithT(t).Expect(biloba.Open(t).Navigate(app + "/slow").Title()).To(Equal("Real"))
		})
	}
}

func TestPopups(t *testing.T) {
	for i := range 60 {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			app, popups := serve(t)
			b, g := biloba.Open(t), NewWithT(t)
			b.StubRequest(app+"/popup", biloba.StubResponse{Body: "<title>Stub</title>", Headers: map[string]string{"Content-Type": "text/html"}})
			b.Navigate(app).Click("button")
			g.Eventually(b, 10*time.Second).Should(b.HaveSpawnedTab(b.TabWithTitle(BeElementOf("Stub", "Real"))))
			g.Expect(popups.Load()).To(BeZero(), "the request escaped its stub")
			g.Expect(b.AllSpawnedTabs()[0].Title()).To(Equal("Stub"))
		})
	}
}

func TestSeats(t *testing.T) {
	app, _ := serve(t)
	for i := range 6 {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			NewWithT(t).Expect(biloba.Open(t).Navigate(app + "/slow").Title()).To(Equal("Real"))
		})
	}
}
