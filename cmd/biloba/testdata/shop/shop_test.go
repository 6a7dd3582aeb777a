// This suite fails on purpose. The specs of "biloba report" read its reports.
package shop_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

func TestShop(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Shop", Label("browser"))
}

var b *biloba.Biloba

var _ = BeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
	b = biloba.ConnectToChrome(GinkgoT())
})

var _ = BeforeEach(func() { b.Prepare() })

var _ = Describe("checkout", Label("feature:Cart"), func() {
	BeforeEach(func() {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = fmt.Fprint(w, `<!doctype html><h1>Your cart</h1><p>2 teapots</p><button id="submit">Order</button>`)
		}))
		DeferCleanup(server.Close)
		b.Navigate(server.URL)
	})

	It("lists the items", func() { Expect("h1").To(b.Exist()) })
	It("places an order", Label("smoke"), func() { b.Click("#sumbit") })
	It("shows the total", FlakeAttempts(2), func() { Expect(CurrentSpecReport().NumAttempts).To(Equal(2)) })
	It("takes coupons", func() { Skip("no coupons yet") })
})
