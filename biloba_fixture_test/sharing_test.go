package biloba_fixture_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/remote"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// stallingT holds up its connection when that prints a certain text, as a busy machine might at any time.
// That holds up the new tabs of every process, so a spec that uses it is Serial.
type stallingT struct {
	*recordingT
	at    string
	stall func()
}

func briefly() { time.Sleep(300 * time.Millisecond) }

func (t stallingT) Printf(format string, args ...any) {
	if strings.Contains(fmt.Sprintf(format, args...), t.at) {
		t.stall()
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

	It("a shared worker still waits for its own", Serial, func() {
		biloba.ConnectToChrome(stallingT{gt, "Target.detachFromTarget", briefly}, biloba.BilobaConfigEnableDebugLogging())
		tab := biloba.ConnectToChrome(stallingT{gt, "hold on", briefly})
		tab.InstallClock(time.UnixMilli(1234))
		script := serve(respond(200, `const born = Date.now(); onconnect = e => e.ports[0].postMessage(born)`, "Content-Type", "text/javascript"))
		tab.Navigate(servePage(""))
		Expect(tab.RunAsync(`console.log("hold on"); return new Promise(r => new SharedWorker("` + script + `").port.onmessage = e => r(e.data))`)).To(BeEquivalentTo(1234))
	})

	It("a service worker still waits for its own", Serial, func() {
		slow := biloba.ConnectToChrome(stallingT{gt, "Target.detachFromTarget", briefly}, biloba.BilobaConfigEnableDebugLogging())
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

	It("a new tab says that it waits for one that is stopped, and loads once that goes on", Serial, func() {
		stopped, resume := make(chan struct{}), newGate()
		defer resume.open() // Before the clean-up, which closes the stalled connection.
		other := biloba.ConnectToChrome(stallingT{gt, "hold on", sync.OnceFunc(func() { close(stopped); <-resume.opened })})
		loaded := newGate()
		cue := serve(func(_ http.ResponseWriter, r *http.Request) { loaded.wait(r) })
		other.Navigate(servePage(`<script>fetch("` + cue + `").then(() => console.log("hold on"))</script>`))
		loaded.open()
		Eventually(stopped).Should(BeClosed())
		tab, url := connect(biloba.BilobaConfigCommandTimeout(4*time.Second)), servePage("<title>Free</title>")
		Expect(failureOf(func() { tab.Navigate(url) })).
			To(mention(url+": Chrome did not send the request within 4s", "another process that shares this Chrome is stopped or too busy"))
		resume.open()
		Eventually(func() (any, error) { return tab.RunErr("document.title") }).Should(Equal("Free"))
	})

	It("a popup or worker that is nobody's runs", func() {
		ran := make(chan struct{}, 2)
		report := serve(func(http.ResponseWriter, *http.Request) { ran <- struct{}{} })
		popup := servePage(`<script>fetch("` + report + `")</script>`)
		ctx, cancel := context.WithTimeout(context.Background(), 2*waitTimeout)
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
