package biloba_fixture_test

import (
	"fmt"
	"io"
	"math/rand"
	"net/http"
	"slices"
	"sync/atomic"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/net/websocket"

	"github.com/onsi/biloba"
)

// The writes of fixtures/memory.js that Prepare undoes in place, and those for which it may replace the context.
var (
	cheapWrites = []string{
		"cookie", "pathCookie", "httpOnlyCookie", "otherHostCookie", "localStorage", "sessionStorage", "indexedDB", "cacheStorage",
		"bucket", "lock", "name", "history", "httpCache", "memoryCache", "redirectCache", "preflightCache",
		"pagehide", "capturingPagehide", "visibilitychange", "busyWriter", "cookieStore", "beforeunload", "frame",
		"popup", "busyPopup", "popupWithoutOpener", "popupAsOpener", "blankFrames", "clearedLocalStorage", "busyClearer",
		"worker", "moduleWorker", "blobWorker", "nestedWorker", "lockingWorker", "fetchingWorker", "loopingWorker", "reloopingWorker",
		"terminatedWorker", "startingWorker", "missingWorker", "popupWorker", "brokenWorker", "dataWorker",
		"busyImages", "busyFetches", "cancelledFetches", "webSocket", "busyWebSockets",
		"eventSource", "streamingFetch", "workerStream", "reconnectingEventSource",
	}
	dirtyWrites = []string{
		"serviceWorker", "workerFileSystem", "terminatedStoringWorker", "partitioned", "fileSystem", "busyDatabases", "unfinishedDatabase",
		"closedPopup", "reopenedPopup", "authentication", "clientHints",
	}
)

// whyReplaced calls Prepare, and gives the reason that it reports for replacing the browser context, or "".
func whyReplaced(tab *biloba.Biloba) string {
	GinkgoHelper()
	before := len(CurrentSpecReport().ReportEntries)
	tab.Prepare()
	for _, entry := range CurrentSpecReport().ReportEntries[before:] {
		if entry.Name == "Biloba replaced the browser context" {
			Expect(entry.Visibility).To(Equal(ReportEntryVisibilityFailureOrVerbose))
			return entry.StringRepresentation()
		}
	}
	return ""
}

// serveMemory answers what fixtures/memory.js asks for. Cacheable answers carry the era in which they were given.
func serveMemory(era *atomic.Int64) {
	const script, forever = "text/javascript", "max-age=1000"
	inEra := func(path string, handler func(era int64) http.HandlerFunc) {
		serveAt("/memory/"+path, func(w http.ResponseWriter, r *http.Request) { handler(era.Load())(w, r) })
	}
	allowOrigin := func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", r.Header.Get("Origin"))
		w.Header().Set("Access-Control-Allow-Credentials", "true")
	}
	inEra("cached", func(era int64) http.HandlerFunc { return respond(200, fmt.Sprint(era), "Cache-Control", forever) })
	inEra("cached.js", func(era int64) http.HandlerFunc {
		return respond(200, fmt.Sprint("cachedScript=", era), "Cache-Control", forever, "Content-Type", script)
	})
	inEra("moved", func(era int64) http.HandlerFunc {
		return respond(301, "", "Location", fmt.Sprint("/memory/echo?", era))
	})
	serveAt("/memory/set-cookie", respond(200, "", "Set-Cookie", "server=1; HttpOnly; Path=/; SameSite=None; Secure; Partitioned"))
	serveAt("/memory/echo", func(w http.ResponseWriter, r *http.Request) {
		allowOrigin(w, r)
		_, _ = fmt.Fprint(w, r.URL.RawQuery, r.Header["Cookie"], r.Header["Authorization"], r.Header["Sec-Ch-Ua-Arch"])
	})
	var preflightEra atomic.Int64
	serveAt("/memory/cors", func(w http.ResponseWriter, r *http.Request) {
		allowOrigin(w, r)
		if r.Method == http.MethodOptions {
			preflightEra.Store(era.Load())
		}
		respond(200, fmt.Sprint(preflightEra.Load()), "Access-Control-Allow-Methods", "PUT", "Access-Control-Max-Age", "1000")(w, r)
	})
	serveAt("/memory/worker.js", respond(200, "", "Content-Type", script, "Service-Worker-Allowed", "/"))
	serveAt("/memory/socket", websocket.Server{
		Config:  websocket.Config{Header: http.Header{"Set-Cookie": {"socket=1; Path=/"}}},
		Handler: func(c *websocket.Conn) { _, _ = io.Copy(io.Discard, c) },
	}.ServeHTTP)
	serveAt("/memory/stream", func(w http.ResponseWriter, r *http.Request) {
		respond(200, "retry: 5\ndata: 1\n\n", "Content-Type", "text/event-stream", "Set-Cookie", "stream=1; Path=/")(w, r)
		_ = http.NewResponseController(w).Flush()
		if !r.URL.Query().Has("end") {
			<-r.Context().Done()
		}
	})
	serveAt("/memory/partitioned", respond(200, `<script>if (location.search) localStorage.p = 1; parent.postMessage({...localStorage}, "*")</script>`))
	serveAt("/memory/hints", respond(200, "", "Accept-CH", "Sec-CH-UA-Arch"))
	serveAt("/memory/private", func(w http.ResponseWriter, r *http.Request) {
		if _, _, ok := r.BasicAuth(); !ok {
			respond(401, "", "WWW-Authenticate", `Basic realm="r"`)(w, r)
		}
	})
}

var _ = Describe("After Prepare", func() {
	var era atomic.Int64
	BeforeEach(func() { serveMemory(&era) })

	write := func(tab *biloba.Biloba, names ...string) {
		GinkgoHelper()
		tab.Navigate(fixture("memory.html"))
		for _, name := range names {
			tab.RunAsync(fmt.Sprintf("void await writes[%q]()", name))
		}
	}
	read := func(tab *biloba.Biloba) any {
		GinkgoHelper()
		era.Add(1)
		seen := tab.Navigate(fixture("memory.html")).RunAsync("read()").(map[string]any)
		for _, key := range []string{"httpCache", "memoryCache", "redirectCache", "preflightCache"} {
			seen[key] = fmt.Sprint(seen[key]) == fmt.Sprint(era.Load()) || seen[key] == fmt.Sprint(era.Load(), "[] [] []")
		}
		return seen
	}
	expectLikeNew := func(tab *biloba.Biloba, description ...any) {
		GinkgoHelper()
		Expect(tab.Location()).To(Equal("about:blank"))
		Expect(tab.AllTabs()).To(HaveLen(1))
		fresh := read(tab.NewTab())
		Expect(fresh).To(And(HaveKeyWithValue("httpCache", true), HaveKeyWithValue("redirectCache", true)))
		Expect(read(tab)).To(Equal(fresh), description...)
	}

	for _, name := range slices.Concat(cheapWrites, dirtyWrites) {
		It("a page sees nothing of "+name, func() {
			tab := connect()
			write(tab, name)
			if why := whyReplaced(tab); slices.Contains(cheapWrites, name) {
				Expect(why).To(BeEmpty())
			}
			expectLikeNew(tab)
		})
	}

	It("a page is like one in a new context, whatever was written", func() {
		random := rand.New(rand.NewSource(GinkgoRandomSeed()))
		for round := range 6 {
			names := slices.Clone(cheapWrites)
			if round%2 == 1 {
				names = append(names, dirtyWrites...)
			}
			random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
			names = names[:1+random.Intn(10)]
			b.Prepare()
			write(b, names...)
			if why := whyReplaced(b); round%2 == 0 {
				Expect(why).To(BeEmpty(), "after %v", names)
			}
			expectLikeNew(b, "after %v", names)
		}
	})

	DescribeTable("a page sees nothing of writes to local storage that Chrome had yet to take in", func(then string, reload bool) {
		page := servePage("")
		for range 3 {
			b.Navigate(page).Run(`for (let i = 0; i < 20000; i++) localStorage.late = i;` + then)
			if reload {
				b.Navigate(page)
			}
			Expect(whyReplaced(b)).To(BeEmpty())
			Expect(b.Navigate(page).Run("localStorage.length")).To(BeZero())
		}
	}, Entry("that it left", "", false), Entry("that it cleared", "localStorage.clear()", false),
		Entry("that an earlier document cleared", "localStorage.clear()", true))

	It("a spec on one origin has kept its browser context", func() {
		tab := connect()
		write(tab, "cookie", "httpOnlyCookie", "localStorage", "sessionStorage", "indexedDB", "httpCache", "pagehide")
		tab.Navigate(servePage("another page"))
		Expect(whyReplaced(tab)).To(BeEmpty())
	})

	DescribeTable("the context has been replaced for what may yet write", func(name, reason string) {
		tab := connect()
		write(tab, name)
		if name == "closedPopup" {
			Eventually(tab.AllSpawnedTabs).Should(BeEmpty())
		}
		Expect(whyReplaced(tab)).To(MatchRegexp("^It could not be cleaned in place: " + reason))
	},
		Entry(nil, "closedPopup", `a popup was closed: http://.*/memory\.html$`),
		Entry(nil, "serviceWorker", `there was a service worker: http://.*/memory/worker\.js`),
		Entry(nil, "authentication", `a request had credentials in its URL: http://[\d.:]+/memory/private`),
		Entry(nil, "clientHints", "Chrome remembers the header accept-ch of "),
		Entry(nil, "fileSystem", "the page used the origin's file system"),
		Entry(nil, "terminatedBusyWorker", `a worker is still busy after a call of terminate: .*/memory_worker\.js$`),
		Entry(nil, "workerFileSystem", "a worker used the origin's file system"),
		Entry(nil, "terminatedStoringWorker", `a worker that used a database or a cache was ended by its page.*/memory_worker\.js$`),
		Entry(nil, "popupFileSystem", "the page used the origin's file system"),
		Entry(nil, "unfinishedDatabase", "the page was still opening a database"),
	)

	It("an origin that the tab had left is clean too", func() {
		write(b, "sessionStorage", "localStorage", "indexedDB")
		b.Navigate(crossSite(servePage("elsewhere")))
		b.Prepare()
		expectLikeNew(b)

		b.Prepare()
		write(b, "sessionStorage")
		b.Navigate("about:blank").Prepare()
		expectLikeNew(b)
	})

	It("what chromedp and the window size changed is undone", func() {
		write(b)
		b.SetWindowSize(300, 200, chromedp.EmulateTouch, chromedp.EmulateScale(2))
		b.Prepare()
		expectLikeNew(b)

		const permission = `(await navigator.permissions.query({name: "geolocation"})).state`
		before := b.RunAsync(permission)
		_, err := chromedp.CallBrowser(b.Context, browser.SetPermission, browser.SetPermissionParams{
			Permission: &browser.PermissionDescriptor{Name: "geolocation"}, Setting: browser.PermissionSettingGranted, BrowserContextID: b.BrowserContextID(),
		})
		Expect(err).NotTo(HaveOccurred())
		Expect(b.RunAsync(permission)).To(Equal("granted"))
		b.Prepare()
		write(b)
		Expect(b.RunAsync(permission)).To(Equal(before))
	})

	DescribeTable("a response that comes after the spec sets no cookie", func(send string, replaced bool) {
		asked, answered, late := make(chan struct{}), make(chan struct{}), newGate()
		url := serve(func(w http.ResponseWriter, r *http.Request) {
			close(asked)
			defer close(answered)
			late.wait(r)
			w.Header().Set("Set-Cookie", "late=1; Path=/")
			_ = http.NewResponseController(w).Flush()
		})
		write(b)
		b.Run(b.JSFunc(send).Invoke(url))
		Eventually(asked).Should(BeClosed())
		if why := whyReplaced(b); replaced {
			Expect(why).NotTo(BeEmpty())
		} else {
			Expect(why).To(BeEmpty())
			Eventually(answered).Should(BeClosed(), "Chrome did not cancel the request")
		}
		late.open()
		Eventually(answered).Should(BeClosed())
		expectLikeNew(b)
	},
		Entry("to a keepalive fetch", `url => { fetch(url, {keepalive: true}) }`, true),
		Entry("to a keepalive Request", `url => { fetch(new Request(url, {keepalive: true})) }`, true),
		Entry("to a new frame's keepalive fetch", `url => { document.body.appendChild(document.createElement("iframe")).contentWindow.fetch(url, {keepalive: true}) }`, true),
		Entry("to a beacon", `url => navigator.sendBeacon(url)`, true),
		Entry("to a navigation", `url => { location = url }`, true),
		Entry("to a download", `url => Object.assign(document.createElement("a"), {href: url, download: "late"}).click()`, true),
		Entry("to an image", `url => { new Image().src = url }`, false),
		Entry("to a fetch", `url => { fetch(url) }`, false),
		Entry("to an EventSource", `url => { new EventSource(url) }`, false),
		Entry("to a WebSocket", `url => { new WebSocket(url) }`, false),
		Entry("to a worker's keepalive fetch", `url => { new Worker(URL.createObjectURL(new Blob(["fetch('" + url + "', {keepalive: true})"]))) }`, false),
	)

	It("the old page's dialogs, console and downloads are charged to no one", func() {
		visit(`<script>
			addEventListener("beforeunload", e => { console.assert(false, "old"); e.preventDefault() })
			addEventListener("pagehide", () => { console.log("old"); alert("old") }, true)
			onclick = () => Object.assign(document.createElement("a"), {href: "data:,old", download: "old"}).click()
		</script><p>text`)
		b.Click("p")
		Expect(outputOf(b.Prepare)).To(BeEmpty())
		visit("new")
		Expect(b.Dialogs()).To(BeEmpty())
		Expect(b.AllDownloads()).To(BeEmpty())
	})

	It("BilobaConfigKeepState has left cookies, storage and caches, even behind a stuck page", func() {
		tab := connect(biloba.BilobaConfigKeepState())
		write(tab, "cookie", "localStorage", "indexedDB", "httpCache", "popup", "serviceWorker")
		for _, stuck := range []bool{false, true} {
			if stuck {
				tab.Run("setTimeout(() => { for (;;); })")
			}
			tab.Prepare()
			Expect(tab.Location()).To(Equal("about:blank"))
			Expect(tab.AllTabs()).To(HaveLen(1))
			Expect(read(tab)).To(And(
				HaveKeyWithValue("cookie", "script=1"), HaveKeyWithValue("localStorage", HaveKey("a")),
				HaveKeyWithValue("databases", HaveLen(1)), HaveKeyWithValue("httpCache", false),
			))
		}
	})

	It("another connection has seen none of this one's tabs, cookies or downloads", func() {
		other := connect()
		write(b, "cookie", "popup")
		b.Run(`Object.assign(document.createElement("a"), {href: "data:,x", download: "mine"}).click()`)
		Eventually(b.AllCompleteDownloads).Should(HaveLen(1))
		write(other)
		Expect("document.cookie").To(other.EvaluateTo(""))
		Expect(other.AllTabs()).To(HaveLen(1))
		Expect(other.AllDownloads()).To(BeEmpty())
		other.Prepare()
		Expect("document.cookie").To(b.EvaluateTo("script=1"))
	})
})

var _ = Describe("An Ordered container", Ordered, func() {
	It("writes in one spec", func() {
		visit(`<script>localStorage.a = document.cookie = "a=1"</script>`)
		b.NewTab()
		Expect(b.AllTabs()).To(HaveLen(2))
	})

	It("reads in the next", func() {
		Expect("[localStorage.a, document.cookie]").To(b.EvaluateTo([]string{"a=1", "a=1"}))
		Expect(b.AllTabs()).To(HaveLen(2))
	})
})
