//go:build childsuite

package shaken_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var b *biloba.Biloba

func TestShaken(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Shaken")
}

var _ = SynchronizedBeforeSuite(func() { biloba.SpinUpChrome(GinkgoT()) }, func() { b = biloba.ConnectToChrome(GinkgoT()) })

var _ = BeforeEach(func() { b.Prepare() })

const page = `<p></p><script>
	const get = (q) => fetch("/api?q=" + q + "&t=" + Date.now()).then((r) => r.text())
	const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
	Promise.all([...["a", "b", "c", "d"].map(get), ...[1, 2, 3, 4].map(wait)]).then(() => document.querySelector("p").textContent = "done")
</script>`

var _ = Describe("a spec", func() {
	for i := range 2 {
		It(fmt.Sprint("that's number ", i), func() {
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<!doctype html>"+page) }))
			DeferCleanup(server.Close)
			b.Navigate(server.URL)
			Eventually("p", time.Minute).Should(b.HaveInnerText("done"))
			Fail("to show what was disturbed")
		})
	}
})
