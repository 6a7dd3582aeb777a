package biloba_fixture_test

import (
	"context"
	"fmt"
	"net/http"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/remote"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("With other clients of the same Chrome", func() {
	It("a popup still waits for its own", func() {
		for range 3 {
			connect()
		}
		visit("")
		b.StubRequest(ContainSubstring("/popup"), biloba.StubResponse{Body: "<!doctype html><title>Stubbed</title>"})
		for i := range 8 {
			popup := spawn(b, fmt.Sprint(server.URL, "/popup/", i))
			Expect(popup).To(b.HaveTitle("Stubbed"))
			Expect(popup.Close()).To(Succeed())
		}
	})

	It("a popup that is nobody's runs", func() {
		ran := make(chan struct{}, 2)
		report := serve(func(http.ResponseWriter, *http.Request) { ran <- struct{}{} })
		popup := servePage(`<script>fetch("` + report + `")</script>`)
		ctx, cancel := context.WithTimeout(context.Background(), 2*patience)
		DeferCleanup(cancel)
		ctx, _ = remote.NewAllocator(ctx, b.ChromeConnection.WebSocketURL)
		ctx, _ = chromedp.NewContext(ctx, chromedp.WithErrorf(func(string, ...any) {}))
		Expect(chromedp.Do(ctx, chromedp.Navigate(servePage("")))).To(Succeed())
		for _, features := range []string{"", "noopener"} {
			Expect(chromedp.Run(ctx, chromedp.Evaluate[int](fmt.Sprintf("open(%q, '', %q), 1", popup, features)))).To(Equal(1))
			Eventually(ran).Should(Receive())
		}
	})
})
