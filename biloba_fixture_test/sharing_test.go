package biloba_fixture_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/remote"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// stallingT holds up its connection when that prints a certain text, as a busy machine might at any time.
type stallingT struct {
	*recordingT
	at string
}

func (t stallingT) Printf(format string, args ...any) {
	if strings.Contains(fmt.Sprintf(format, args...), t.at) {
		time.Sleep(300 * time.Millisecond)
	}
}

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

	It("a shared worker still waits for its own", func() {
		biloba.ConnectToChrome(stallingT{gt, "Target.detachFromTarget"}, biloba.BilobaConfigEnableDebugLogging())
		tab := biloba.ConnectToChrome(stallingT{gt, "hold on"})
		tab.InstallClock(time.UnixMilli(1234))
		script := serve(respond(200, `const born = Date.now(); onconnect = e => e.ports[0].postMessage(born)`, "Content-Type", "text/javascript"))
		tab.Navigate(servePage(""))
		Expect(tab.RunAsync(`console.log("hold on"); return new Promise(r => new SharedWorker("` + script + `").port.onmessage = e => r(e.data))`)).To(BeEquivalentTo(1234))
	})

	It("a service worker still waits for its own", func() {
		slow := biloba.ConnectToChrome(stallingT{gt, "Target.detachFromTarget"}, biloba.BilobaConfigEnableDebugLogging())
		tab := connect()
		tab.InstallClock(time.UnixMilli(1234))
		tab.Navigate(servePage(""))
		for scope := range 5 {
			slow.Run("0") // It has caught up.
			script := serve(respond(200, `const born = Date.now(); onmessage = e => e.source.postMessage(born)`, "Content-Type", "text/javascript"))
			Expect(tab.RunAsync(fmt.Sprintf(`const {installing} = await navigator.serviceWorker.register(%q, {scope: "%[1]s/%d"})
				return new Promise(r => { navigator.serviceWorker.onmessage = e => r(e.data); installing.postMessage(0) })`, script, scope))).To(BeEquivalentTo(1234))
			Eventually(tab).Should(tab.BeNetworkIdle())
			Expect(tab.AllRequests()).To(ContainElement(And(HaveField("URL", script), HaveField("Status", 200))))
		}
	})

	It("a popup or worker that is nobody's runs", func() {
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
		worker := serve(respond(200, `fetch("`+report+`")`, "Content-Type", "text/javascript"))
		for _, start := range []string{"new SharedWorker", "navigator.serviceWorker.register"} {
			Expect(chromedp.Run(ctx, chromedp.Evaluate[int](fmt.Sprintf("worker = %s(%q), 1", start, worker)))).To(Equal(1))
			Eventually(ran).Should(Receive())
		}
	})
})
