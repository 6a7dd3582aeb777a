package biloba_fixture_test

import (
	"fmt"
	"math"
	"net/http"

	"github.com/chromedp/chromedp/device"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Emulation", Label("emulation"), func() {
	type facts = map[string]any
	// probe defines seen: what the first script saw, and the headers of the request that brought it.
	probe := func(r *http.Request) string {
		return fmt.Sprintf(`var look = () => ({
			zone: Intl.DateTimeFormat().resolvedOptions().timeZone, number: (1234.5).toLocaleString(), language: navigator.language,
			agent: navigator.userAgent, brands: navigator.userAgentData?.brands.length, online: navigator.onLine, init: globalThis.init ?? null,
			dark: globalThis.matchMedia?.("(prefers-color-scheme: dark)").matches, calm: globalThis.matchMedia?.("(prefers-reduced-motion)").matches,
			touch: navigator.maxTouchPoints, mouse: globalThis.matchMedia?.("(hover: hover)").matches, scale: globalThis.devicePixelRatio, screen: globalThis.screen?.width,
			sentAgent: %q, sentLanguage: %q, sentExtra: %q,
		}), seen = look();`, r.UserAgent(), r.Header.Get("Accept-Language"), r.Header.Get("X-Extra"))
	}
	var page, worker string
	BeforeEach(func() {
		page = serve(func(w http.ResponseWriter, r *http.Request) {
			respond(http.StatusOK, "<!doctype html><script>"+probe(r)+"</script>")(w, r)
		})
		worker = serve(func(w http.ResponseWriter, r *http.Request) {
			respond(http.StatusOK, probe(r)+`onmessage = async e => (e.source ?? self).postMessage({...seen, fetched: await (await fetch(location)).text().then(text => text.match(/sentAgent.*/)[0])});
				onconnect = e => e.ports[0].postMessage(seen)`, "Content-Type", "text/javascript")(w, r)
		})
	})
	emulate := func(tab *biloba.Biloba) {
		tab.SetTimezone("Asia/Tokyo")
		tab.SetUserAgent("probe/1")
		tab.SetLocale("de-DE")
		tab.SetColorScheme("dark")
		tab.SetReducedMotion(true)
		tab.SetExtraHeaders(map[string]string{"X-Extra": "yes"})
		tab.SetGeolocation(52.25, 21)
		tab.GrantPermissions("camera", "clipboard-read")
		tab.AddInitScript(`globalThis.init = "a"`)
		tab.AddInitScript(`init += "b" // in order`)
	}
	everywhere := facts{"zone": "Asia/Tokyo", "number": "1.234,5", "language": "de-DE", "agent": "probe/1",
		"sentAgent": "probe/1", "sentLanguage": HavePrefix("de-DE"), "sentExtra": "yes"}
	inDocuments := And(biloba.Resemble(everywhere), biloba.Resemble(facts{"dark": true, "calm": true, "init": "ab"}))
	const position = `return new Promise(r => navigator.geolocation.getCurrentPosition(p => r([p.coords.latitude, p.coords.longitude]), e => r(e.code)))`
	const permissions = `return Promise.all(["geolocation", "camera", "clipboard-read"].map(async name => (await navigator.permissions.query({name})).state))`
	frame := func(url string) *biloba.Biloba {
		GinkgoHelper()
		b.RunAsync(fmt.Sprintf(`await new Promise(onload => document.body.append(Object.assign(document.createElement("iframe"), {src: %q, allow: "geolocation", onload})))`, url))
		return b.Frame("iframe")
	}

	DescribeTable("holds from the first request and script of", func(open func() *biloba.Biloba) {
		emulate(b)
		b.Navigate(page)
		view := open()
		Expect(view.Run("seen")).To(inDocuments)
		Expect(view.RunAsync(position)).To(Equal([]any{52.25, 21.0}))
	},
		Entry("a page", func() *biloba.Biloba { return b }),
		Entry("a page on another site", func() *biloba.Biloba { b.Navigate(crossSite(page)); return b }),
		Entry("a cross-site frame", func() *biloba.Biloba { return frame(crossSite(page)) }),
		Entry("a popup", func() *biloba.Biloba { return spawn(b, page) }),
		Entry("a cross-site popup", func() *biloba.Biloba { return spawn(b, crossSite(page)) }),
		Entry("a popup with no opener", func() *biloba.Biloba {
			b.Run(fmt.Sprintf(`void open(%q, "", "noopener")`, page))
			return spawned(b, page)
		}),
	)

	DescribeTable("holds from the first request and script of", func(start string, expected facts) {
		emulate(b)
		b.Navigate(page)
		Expect(b.RunAsync(fmt.Sprintf(`const url = %q; return (await new Promise(async heard => { %s })).data`, worker, start))).To(biloba.Resemble(expected))
	},
		Entry("a worker", `const w = new Worker(url); w.onmessage = heard; w.postMessage(0)`, everywhere),
		Entry("a shared worker", `new SharedWorker(url).port.onmessage = heard`, everywhere),
		Entry("a service worker", `const s = navigator.serviceWorker; s.onmessage = heard; await s.register(url); (await s.ready).active.postMessage(0)`,
			// Chrome fetches the worker's own script past every override.
			facts{"zone": "Asia/Tokyo", "number": "1.234,5", "language": "de-DE", "agent": "probe/1", "fetched": mention("probe/1", "de-DE", "yes")}),
	)

	It("changes what is already open, from any of its tabs", func() {
		b.Navigate(page)
		inner, popup := frame(crossSite(page)), spawn(b, page)
		emulate(b)
		popup.SetTimezone("Europe/Warsaw")
		popup.SetLocale("en-GB")
		for _, view := range []*biloba.Biloba{b, inner, popup} {
			Eventually("look()").Should(view.EvaluateTo(biloba.Resemble(facts{"zone": "Europe/Warsaw", "number": "1,234.5", "language": "en-GB", "agent": "probe/1", "dark": true, "init": nil})))
		}
		b.SetTimezone("Asia/Tokyo")
		Expect(popup.Close()).To(Succeed())
		Expect("look().zone").To(b.EvaluateTo("Asia/Tokyo"))
		Expect(b.RunAsync(permissions)).To(HaveEach("granted"))
	})

	It("sets the locale and keeps the browser's identity", func() {
		b.Navigate(page)
		before := b.Run("seen").(facts)
		b.SetLocale("pl")
		b.Navigate(page)
		Expect(b.Run("seen")).To(biloba.Resemble(facts{"language": "pl", "sentLanguage": "pl", "agent": before["agent"], "sentAgent": before["sentAgent"], "brands": before["brands"]}))
	})

	It("goes offline and back in pages, frames, popups and workers", func() {
		b.Navigate(page)
		views := []*biloba.Biloba{b, frame(crossSite(page)), spawn(b, page)}
		const reach = `fetch(location.origin + "/favicon.ico", {cache: "no-store"}).then(() => true, () => false)`
		b.RunAsync(fmt.Sprintf(`window.w = new Worker(%q); await new Promise(r => w.onmessage = r)`,
			serve(respond(http.StatusOK, "onmessage = async () => postMessage(await "+reach+"); postMessage(0)", "Content-Type", "text/javascript"))))
		for _, online := range []bool{false, true} {
			b.SetOffline(!online)
			for _, view := range views {
				Expect(view.RunAsync("return [navigator.onLine, await " + reach + "]")).To(HaveEach(online))
			}
			Expect(b.RunAsync(`w.postMessage(0); return new Promise(r => w.onmessage = e => r(e.data))`)).To(Equal(online))
		}
	})

	It("stays offline when a popup closes, and tells the page of each change once", func() {
		popup := spawn(b.Navigate(page), page)
		b.Run(`heard = []; ononline = onoffline = e => heard.push(e.type + " " + navigator.onLine); 0`)
		b.SetOffline(true)
		Expect(popup.Close()).To(Succeed())
		Consistently("[navigator.onLine, heard]", "300ms").Should(b.EvaluateTo([]any{false, []string{"offline false"}}))
		b.SetOffline(false)
		Consistently("heard").Should(b.EvaluateTo([]string{"offline false", "online true"}))
		b.SetOffline(true)
		b.Prepare()
		Expect(b.Navigate(page).Run("navigator.onLine")).To(BeTrue())
	})

	It("changes the network before it tells the page, even if a popup closes at that moment", func() {
		b.Navigate(page).Run(fmt.Sprintf(`popup = open(%q); 0`, page))
		spawned(b, page)
		b.Run(`heard = []; ononline = onoffline = e => {
			popup.close();
			heard.push(fetch(location, {cache: "no-store"}).then(() => e.type + " reached", () => e.type + " cut off"));
		}; 0`)
		b.SetOffline(true)
		Eventually(b.AllSpawnedTabs).Should(BeEmpty())
		Expect(b.RunAsync(`return Promise.all(heard)`)).To(HaveExactElements("offline cut off"))
		b.SetOffline(false)
		Expect(b.RunAsync(`return Promise.all(heard)`)).To(HaveExactElements("offline cut off", "online reached"))
	})

	It("takes on a device, in frames and popups too", func() {
		b.EmulateDevice(device.IPhoneX)
		b.Navigate(page)
		for _, view := range []*biloba.Biloba{b, frame(crossSite(page)), spawn(b, page)} {
			Expect(view.Run("seen")).To(biloba.Resemble(facts{"touch": BeNumerically(">", 0), "agent": mention("iPhone"), "sentAgent": mention("iPhone")}))
		}
		for _, view := range []*biloba.Biloba{b, b.AllSpawnedTabs()[0]} {
			Expect(view.Run("seen")).To(biloba.Resemble(facts{"screen": 375, "scale": 3}))
		}
		b.EmulateDevice(device.IPhoneXlandscape)
		Eventually("[screen.width, screen.orientation.type]").Should(b.EvaluateTo([]any{812, "landscape-primary"}))
	})

	refuseAll := func(tab *biloba.Biloba) {
		GinkgoHelper()
		Expect(failureOf(func() { tab.SetTimezone("Mars/Olympus") })).To(mention("SetTimezone", `"Mars/Olympus" is not a time zone`))
		Expect(failureOf(func() { tab.SetLocale("not a locale") })).To(mention("SetLocale", "is not a locale"))
		Expect(failureOf(func() { tab.SetColorScheme("blue") })).To(mention("SetColorScheme", `"blue"`))
		Expect(failureOf(func() { tab.SetGeolocation(math.NaN(), 0) })).To(mention("SetGeolocation", "NaN"))
		Expect(failureOf(func() { tab.GrantPermissions("camera", "flight") })).To(mention(`"flight" is not a permission`))
		Expect(failureOf(func() { tab.SetUserAgent("a\nb") })).To(mentionCause(`(?i)invalid`, "SetUserAgent"))
		Expect(failureOf(func() { tab.SetExtraHeaders(map[string]string{"a b": "c"}) })).To(mention("SetExtraHeaders", `"a b"`))
		Expect(failureOf(func() { tab.EmulateDevice(nil) })).To(mention("EmulateDevice", "nil"))
	}

	It("keeps its settings when it refuses a value", func() {
		emulate(b)
		refuseAll(b)
		b.SetLocale("de-DE")
		b.Navigate(page)
		Expect(b.Run("seen")).To(inDocuments)
		Expect(spawn(b, crossSite(page)).Run("seen")).To(inDocuments)
	})

	DescribeTable("is undone by Prepare", func(options ...biloba.BilobaConfigOption) {
		tab := connect(options...)
		observe := func(tab *biloba.Biloba) facts {
			blank := tab.Run("globalThis.init ?? null")
			tab.Navigate(page)
			return facts{"blank": blank, "seen": tab.Run("seen"), "permissions": tab.RunAsync(permissions), "width": tab.Run("innerWidth")}
		}
		fresh := biloba.Resemble(observe(tab.NewTab()))
		context := tab.BrowserContextID()
		for i, spoil := range []func(){
			func() { refuseAll(tab) },
			func() { emulate(tab); tab.Navigate(page); refuseAll(tab); tab.SetOffline(true) },
			func() { emulate(tab); tab.Navigate(page); spawn(tab, page).SetTimezone("Europe/Warsaw") },
			func() { tab.EmulateDevice(device.IPhoneX); tab.Navigate(page) },
		} {
			spoil()
			tab.Prepare()
			Expect(observe(tab)).To(fresh, "round %d", i)
			if i < 2 {
				Expect(tab.BrowserContextID()).To(Equal(context))
			}
		}
	},
		Entry("by default"),
		Entry("with BilobaConfigKeepState", biloba.BilobaConfigKeepState()),
	)
})
