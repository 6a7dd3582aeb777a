//go:build childsuite

// Package patient_test has polls that a hurried run must end early, or must not.
package patient_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestPatient(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(30 * time.Second)
	RunSpecs(t, "Patient")
}

var b *biloba.Biloba

var _ = BeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
	b = biloba.ConnectToChrome(GinkgoT())
})

func visit(script string) {
	app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><p id="out">Waiting</p><script>`+script+`</script>`)
	}))
	DeferCleanup(app.Config.Close)
	b.Prepare()
	b.Navigate(app.URL)
}

var _ = It("polls in vain", func() {
	visit("")
	Eventually("#out").Should(b.HaveText("Done"))
})

var _ = It("polls for a long timer, and then consistently", func() {
	visit(`setTimeout(() => out.textContent = "Done", 1600)`)
	Eventually("#out").Should(b.HaveText("Done"))
	Consistently("#out", 1300*time.Millisecond).ShouldNot(b.HaveText("Waiting"))
})
