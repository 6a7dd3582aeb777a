package biloba_fixture_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/chromedp/cdproto/debugger"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// silence is a URL whose server does not answer before the spec ends.
func silence() string {
	held := newGate()
	return serve(func(_ http.ResponseWriter, r *http.Request) { held.wait(r) })
}

func crash(tab *biloba.Biloba) {
	_, _ = chromedp.Call(tab.Context, page.Crash, struct{}{}) // It has no reply.
}

var _ = Describe("A command that cannot finish", func() {
	const limit = 4 * time.Second // It also bounds the healthy commands around the one that hangs.
	var tab *biloba.Biloba
	BeforeEach(func() { tab = connect(biloba.BilobaConfigCommandTimeout(limit)) })

	expectRecovery := func() {
		GinkgoHelper()
		view, ctx := tab.WithTimeout(waitTimeout), tab.Context
		tab.Prepare()
		view.Navigate(servePage(`<title>Well</title><button onclick="this.textContent='done'">go</button>`)).Click("button")
		Expect("button").To(tab.HaveInnerText("done"))
		Expect(chromedp.Run(ctx, chromedp.Title())).To(Equal("Well"))
	}

	It("says that the script is stuck, and then fails at once", func() {
		tab.Navigate(servePage(`<button onclick="for(;;);">go</button>`))
		Expect(failureOf(func() { tab.Click("button") })).To(HavePrefix("Click: on `button`: the page's script is stuck: the page did not answer within 4s\n"))
		Expect(promptFailureOf(func() { Eventually("p", never).ShouldNot(tab.Exist()) })).To(ContainSubstring("script is stuck"))
		expectRecovery()
	})

	It("names the URL whose server did not answer", func() {
		url := silence()
		Expect(failureOf(func() { tab.Navigate(url) })).To(mention("the server did not answer within 4s: "+url, "Requests still pending:\n  GET "+url))
		expectRecovery()
	})

	It("names the server that keeps a clicked link from loading", onOtherBrowsers, func() {
		url := silence()
		tab.Navigate(servePage(`<a href="` + url + `">go</a>`)).Click("a")
		Expect(promptFailureOf(func() { Eventually("p", never).Should(tab.Exist()) })).To(mention("the server did not answer", url))
		expectRecovery()
	})

	It("lists the requests that keep a page from loading", func() {
		image := silence()
		Expect(failureOf(func() { tab.Navigate(servePage(`<img src="` + image + `">`)) })).
			To(mention("the page did not finish loading within 4s", "Requests still pending:\n  GET "+image))
		expectRecovery()
	})

	It("says that a promise did not settle, and the page still works", func() {
		Expect(failureOf(func() { tab.RunAsync("new Promise(() => {})") })).To(HavePrefix("RunAsync: the script's promise did not settle within 4s\n"))
		Expect("1 + 1").To(tab.EvaluateTo(2))
	})

	It("says that the tab crashed", func() {
		tab.Navigate(servePage("<p>"))
		crash(tab)
		Expect(promptFailureOf(func() { Eventually("p", never).ShouldNot(tab.Exist()) })).To(ContainSubstring("the tab crashed"))
		Expect(failureOf(func() { tab.Reload() })).To(HavePrefix("Reload: the tab crashed\n"))
		expectRecovery()
	})

	It("says that the tab was closed", func() {
		other := tab.NewTab()
		Expect(other.Close()).To(Succeed())
		Expect(failureOf(func() { other.Title() })).To(HavePrefix("Title: the tab was closed\n"))
		_, err := chromedp.Run(other.Context, chromedp.Title())
		Expect(err).To(MatchError("the tab was closed"))
	})

	It("recovers from a page that keeps reloading", func() {
		var loads atomic.Int64
		url := serve(func(w http.ResponseWriter, r *http.Request) {
			loads.Add(1)
			respond(200, "<script>localStorage.a = 1; location.reload()</script>")(w, r)
		})
		tab.Run(`location = "` + url + `"`)
		Eventually(loads.Load).Should(BeNumerically(">", 2))
		expectRecovery()
		Expect("localStorage.length").To(tab.EvaluateTo(0))
	})

	It("takes its limit from BILOBA_COMMAND_TIMEOUT", func() {
		GinkgoT().Setenv("BILOBA_COMMAND_TIMEOUT", "1500ms")
		tab = connect()
		Expect(failureOf(func() { tab.RunAsync("new Promise(() => {})") })).To(ContainSubstring("within 1.5s"))
	})

	It("says that a frame crashed, and works in it again once it is reloaded", func() {
		url := crossSite(servePage("<p>inside"))
		frame := b.Navigate(servePage(`<iframe src="` + url + `"></iframe>`)).Frame("iframe")
		Expect("p").To(frame.Exist())
		targets, err := chromedp.Targets(b.Context)
		Expect(err).NotTo(HaveOccurred())
		var inside *target.Info
		Expect(targets).To(ContainElement(HaveField("URL", url), &inside))
		attached, cancel := chromedp.NewContext(b.Context, chromedp.WithTargetID(inside.TargetID))
		DeferCleanup(cancel)
		go func() { _, _ = chromedp.Call(attached, page.Crash, struct{}{}) }()
		Eventually(func() error { _, err := frame.RunErr("1"); return err }).Should(MatchError(ContainSubstring("the frame crashed")))
		b.SetProperty("iframe", "src", url+"?again")
		Eventually("p").Should(frame.HaveText("inside"))
	})

	DescribeTable("costs the next spec nothing, although no command noticed", func(script string) {
		tab = b
		tab.Navigate(servePage(""))
		tab.Run(tab.JSFunc(`url => { setTimeout(() => {` + script + `}) }`).Invoke(silence()))
		expectRecovery()
	},
		Entry("a loop", "for (;;);"),
		Entry("a loop of promises", "(function again() { Promise.resolve().then(again) })()"),
		Entry("a loop of dialogs", "for (;;) alert(1)"),
		Entry("a loop of console messages", "for (;;) console.log('again')"),
		Entry("a synchronous request", `const x = new XMLHttpRequest(); x.open("GET", url, false); x.send()`),
		Entry("a navigation", "location = url"),
		Entry("a loop in beforeunload", "onbeforeunload = () => { for (;;); }"),
		Entry("a loop in pagehide", `addEventListener("pagehide", () => { for (;;); }, true)`),
		Entry("a loop in a popup", `open("").setTimeout("for (;;);")`),
	)
})

var _ = Describe("A navigation that leaves the page in place", onOtherBrowsers, func() {
	It("passes for the status 204", func() {
		here := visit("here")
		b.NavigateWithStatus(serve(respond(204, "")), 204)
		Expect(b.Location()).To(Equal(here))
		Expect(failureOf(func() { b.Navigate(serve(respond(204, ""))) })).To(ContainSubstring("has status 204, expected 200"))
	})

	It("passes for an attachment, and records the download", func() {
		b.Navigate(serve(respond(200, "a,b", "Content-Disposition", `attachment; filename="t.csv"`)))
		Expect(b.AllDownloads()).To(HaveLen(1))
		Eventually(b).Should(b.HaveCompleteDownload(b.DownloadWithContent("a,b")))
	})
})

var _ = Describe("A page that navigates under a command", onOtherBrowsers, func() {
	It("has its reads answered by the new document", func() {
		var hops atomic.Int64
		var url string
		url = serve(func(w http.ResponseWriter, r *http.Request) {
			next := url
			if strings.HasPrefix(r.Host, "127.") {
				next = crossSite(url)
			}
			if hops.Add(1) < 8 {
				respond(200, `<title>Hop</title><script>onload = () => setTimeout(() => location = "`+next+`")</script>`)(w, r)
			} else {
				respond(200, `<title>End</title>`)(w, r)
			}
		})
		b.Run(b.JSFunc("url => { setTimeout(() => location = url) }").Invoke(url))
		Eventually(b.Title).WithPolling(0).Should(Equal("End"))
	})

	It("keeps the status of a navigation that is answered before an earlier one commits", func() {
		leaving := make(chan struct{}, 1)
		beacon := serve(func(http.ResponseWriter, *http.Request) { leaving <- struct{}{} })
		visit(`<a href="` + servePage("first") + `">go</a>
			<script>onpagehide = () => { navigator.sendBeacon("` + beacon + `"); for (const t = Date.now(); Date.now() - t < 700;); }</script>`)
		b.Click("a")
		Eventually(leaving).Should(Receive())
		b.NavigateWithStatus(serve(respond(404, "missing")), 404)
		Expect("body").To(b.HaveText("missing"))
	})

	It("never gets an action twice", func() {
		var posts atomic.Int64
		counter := serve(func(http.ResponseWriter, *http.Request) { posts.Add(1) })
		// The handler outlasts its document's replacement by one that has the same button.
		button := `<button onclick='navigator.sendBeacon("` + counter + `"); location = next; for (const t = Date.now(); Date.now() - t < 700;);'>go</button>`
		second := crossSite(servePage("<title>Second</title>" + button))
		visit(button + `<script>next = "` + second + `"</script>`)
		Eventually("button").Should(b.Click())
		Eventually(b).Should(b.HaveTitle("Second"))
		Eventually(posts.Load).Should(BeEquivalentTo(1))
		Consistently(posts.Load).Should(BeEquivalentTo(1))
	})
})

var _ = Describe("Limits", func() {
	var b *biloba.Biloba // Reaching a limit is a lot of work for one command.
	BeforeEach(func() { b = connect(biloba.BilobaConfigCommandTimeout(5 * time.Minute)) })

	It("fail a value that is too large, and the connection survives", Serial, func() { // It keeps Chrome itself busy.
		b.Navigate(servePage("<p>"))
		Expect(failureOf(func() { b.SetProperty("p", "x", strings.Repeat("x", 101<<20)) })).To(mention("too large", "96 MiB"))
		Expect(failureOf(func() { b.Run(`["x".repeat(129 << 20)]`) })).To(mention("too large", "128 MiB"))
		Expect(failureOf(func() { b.Run(`"é".repeat(45 << 20)`) })).To(mention("too large", "256 MiB"))
		Expect("p").To(b.Exist())
	})

	// A slow window.open pauses a script in the same way.
	It("do not take a paused script for one whose result was too large", func() {
		b.Navigate(servePage(""))
		_, err := chromedp.Call(b.Context, debugger.Enable, debugger.EnableParams{})
		Expect(err).NotTo(HaveOccurred())
		results := make(chan []any, 1)
		go func() {
			value, err := b.RunErr("window.paused = true; debugger; 7")
			results <- []any{value, err}
		}()
		Eventually("window.paused").Should(b.EvaluateTo(true))
		Consistently(results, "1500ms").ShouldNot(Receive())
		_, err = chromedp.Call(b.Context, debugger.Resume, debugger.ResumeParams{})
		Expect(err).NotTo(HaveOccurred())
		Eventually(results).Should(Receive(Equal([]any{7.0, nil})))
	})

	It("cap the console's output and the dialogs", func() {
		output := outputOf(func() { b.Run(`for (let i = 1; i <= 5100; i++) console.log("line", i)`) })
		Expect(output).To(HaveSuffix("line 5000\nThe tab has logged 5000 console messages; later ones are dropped from this output.\n"))
		b.Run(`for (let i = 1; i <= 1005; i++) alert(i)`)
		Expect(b.Dialogs()).To(HaveLen(1000))
		Expect(b.Dialogs()[0].Message).To(Equal("6"))
		Expect(failureOf(func() { b.Click("#none") })).To(mention("(5 earlier dialogs were dropped)"))
	})

	It("cap the page errors and the requests, and a failure says by how many", func() {
		b.Navigate(servePage(`<link rel="icon" href="data:,">`))
		b.Run(`for (let i = 1; i <= 1003; i++) reportError(new Error("number " + i))`)
		Expect(b.AllPageErrors()).To(HaveLen(1000))
		Expect(failureOf(func() { b.Click("#none") })).To(mention("(3 earlier ones were dropped)"))

		cached := serve(respond(200, "", "Cache-Control", "max-age=1000"))
		b.RunAsync(`for (let i = 0; i < 1006; i++) await (await fetch("` + cached + `")).text()`)
		Expect(b.AllRequests()).To(HaveLen(1000))
		Expect(failureOf(func() { Expect(b).To(b.HaveMadeRequest("/none")) })).To(mention("The 7 oldest requests were dropped from the log."))
	})
})
