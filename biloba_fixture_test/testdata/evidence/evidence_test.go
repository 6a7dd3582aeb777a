//go:build childsuite

package evidence_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var b *biloba.Biloba

func TestEvidence(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Evidence")
}

var _ = SynchronizedBeforeSuite(func() { biloba.SpinUpChrome(GinkgoT()) }, func() {
	b = biloba.ConnectToChrome(GinkgoT(), biloba.BilobaConfigFailOnPageErrors())
})

var _ = BeforeEach(func() { b.Prepare() }, OncePerOrdered)

func show(heading string) { b.Navigate("data:text/html,<h1>" + heading + "</h1>") }

var _ = Describe("twins", Label("folders"), func() {
	for range 2 {
		It("../fail: alike?", FlakeAttempts(2), func() {
			show("At the failure")
			DeferCleanup(show, "Cleaned up")
			Expect(b.Title()).To(Equal("never"))
		})
	}
})

var _ = Describe("in order", Label("ordered"), Ordered, ContinueOnFailure, func() {
	for _, name := range []string{"First", "Second"} {
		It(name, func() {
			show(name)
			b.Click("#missing")
		})
	}
	It("Third", func() { Expect("h1").To(b.HaveInnerText("Second")) })
})

var _ = Describe("page errors", Label("errors"), func() {
	It("ends with a rejection", func() { b.Run(`void Promise.reject(new Error("last words"))`) })
	It("polls", func() {
		b.Run(`setTimeout(() => { throw new Error("meanwhile") }, 30)`)
		Eventually("#never", time.Hour, 200*time.Millisecond).Should(b.Exist())
	})
	It("leaves one for later", func() { b.Run(`addEventListener("pagehide", () => { throw new Error("late") })`) })
	It("is innocent", func() { show("Fine") })
})

var _ = It("fails after a poll that missed at first", Label("afterwards"), func() {
	signedIn := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Set-Cookie", "session="+strings.Repeat("k7Qp", 50))
	}))
	DeferCleanup(signedIn.Close)
	other := b.NewTab().Navigate(signedIn.URL)
	other.GetCookies()
	other.Run("document.cookie")
	Expect(other.Close()).To(Succeed())

	b.Run("window.attempts = 0")
	Eventually(func(g Gomega) { g.Expect("++attempts").To(b.EvaluateTo(2)) }, "1m").Should(Succeed())
	b.Run(`document.body.innerHTML = "<button>Buy</button>"`)
	b.Click("button")
	Expect(b.Title()).To(Equal("never"))
})
