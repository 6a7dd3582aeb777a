package biloba_fixture_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"sync/atomic"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Cookies, storage and saved state", Label("state"), func() {
	echoCookies := func(w http.ResponseWriter, r *http.Request) {
		respond(http.StatusOK, r.Header.Get("Cookie"))(w, r)
	}
	login := respond(http.StatusOK, `<script>localStorage.token = "t0ken"</script>`, "Set-Cookie", "session=s3cret; Path=/; HttpOnly")
	throughJSON := func(state biloba.State) (again biloba.State) {
		GinkgoHelper()
		data, err := json.Marshal(state)
		Expect(err).NotTo(HaveOccurred())
		Expect(json.Unmarshal(data, &again)).To(Succeed())
		return again
	}

	It("sets cookies before the first navigation, until Prepare", func() {
		full := biloba.Cookie{Name: "a", Value: "1", Domain: "127.0.0.1", Path: "/inline", HTTPOnly: true, SameSite: "Strict", Expires: time.Now().Add(time.Hour).Truncate(time.Second)}
		b.SetCookie(full, biloba.Cookie{Name: "b", Value: "2", Domain: server.URL}, biloba.Cookie{Name: "c", Domain: ".app.test", Secure: true})
		Expect(b.GetCookies()).To(biloba.Resemble([]biloba.Cookie{{Domain: ".app.test", Secure: true}, full, {Name: "b", Path: "/"}}))
		b.Navigate(serve(echoCookies))
		Expect("body").To(b.HaveInnerText("a=1; b=2"))
		b.SetCookie(biloba.Cookie{Name: "b", Expires: time.Unix(0, 0)})
		Expect(b).NotTo(b.HaveCookie("b"))
		b.ClearCookies()
		Expect(b.GetCookies()).To(BeEmpty())

		b.Prepare()
		b.SetCookie(full)
		b.Prepare()
		Expect(b.GetCookies()).To(BeEmpty())
	})

	It("takes a cookie's host from the base URL", func() {
		tab := connect(biloba.BilobaConfigBaseURL(server.URL))
		tab.SetCookie(biloba.Cookie{Name: "a", Value: "1"})
		tab.Navigate(serve(echoCookies))
		Expect("body").To(tab.HaveInnerText("a=1"))
	})

	It("explains bad and missing cookies, and shows no other cookie's value", func() {
		Expect(failureOf(func() { b.SetCookie(biloba.Cookie{Name: "a"}) })).To(mention(`"a" needs a Domain`))
		visit("")
		Expect(failureOf(func() { b.SetCookie(biloba.Cookie{Name: "a", SameSite: "loose"}) })).To(mention("SameSite", `"loose"`))
		for _, bad := range []biloba.Cookie{{Name: "a", Value: "x;y"}, {Name: "a", SameSite: "None"}, {Name: "__Host-a"}} {
			Expect(failureOf(func() { b.SetCookie(bad) })).To(mention("refused the cookie", bad.Name))
		}
		b.SetCookie(biloba.Cookie{Name: "theme", Value: "dark"}, biloba.Cookie{Name: "session", Value: "s3cret"})
		Expect(b).To(b.HaveCookie(HavePrefix("the")).WithValue("dark"))
		Expect(failureOf(func() { Expect(b).To(b.HaveCookie("theme").WithValue("light")) })).To(And(mention("light", `theme="dark"`, "session for"), Not(mention("s3cret"))))
	})

	It("reads and writes both storages", func() {
		Expect(failureOf(func() { b.LocalStorage().Set("a", "1") })).To(mention("localStorage", "about:blank"))
		visit("")
		for area, storage := range map[string]*biloba.Storage{"localStorage": b.LocalStorage(), "sessionStorage": b.SessionStorage()} {
			storage.Set("text", `say "hi"`)
			storage.Set("user", map[string]int{"id": 7})
			storage.Set("empty", "")
			Expect("({..." + area + "})").To(b.EvaluateTo(map[string]string{"text": `say "hi"`, "user": `{"id":7}`, "empty": ""}))
			var user struct{ ID int }
			storage.Get("user", &user)
			Expect(user.ID).To(Equal(7))
			Expect(storage.Get("empty")).To(Equal(""))
			Expect(failureOf(func() { storage.Get("text", &user) })).To(mention(`"text" is not JSON`))
			Expect(failureOf(func() { storage.Set("f", func() {}) })).To(mention(area+".Set", "func()"))
			storage.Remove("text")
			Expect(storage.Get("text")).To(BeNil())
			storage.Clear()
			Expect(area + ".length").To(b.EvaluateTo(0))
		}
	})

	It("restores one origin in place, unheard by the server", func() {
		var hits atomic.Int64
		app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			hits.Add(1)
			if r.URL.Path == "/login" {
				login(w, r)
			} else {
				echoCookies(w, r)
			}
		}))
		DeferCleanup(app.Close)
		b.Navigate(app.URL + "/login")
		state := throughJSON(b.SaveState())
		b.Prepare()
		context := b.BrowserContextID()
		for range 3 {
			hits.Store(0)
			b.RestoreState(state)
			Expect(hits.Load()).To(BeZero())
			Expect(b.AllRequests()).To(BeEmpty())
			Expect("[location.href, history.length]").To(b.EvaluateTo([]any{"about:blank", 1}))
			b.Navigate(app.URL)
			Expect("body").To(b.HaveInnerText("session=s3cret"))
			Expect(b.LocalStorage().Get("token")).To(Equal("t0ken"))
			b.Prepare()
			Expect(b.BrowserContextID()).To(Equal(context))
		}
		b.RestoreState(state)
		b.Prepare()
		b.Navigate(app.URL)
		Expect("[document.body.innerText, localStorage.length]").To(b.EvaluateTo([]any{"", 0}))
	})

	It("carries any key and value of several origins, and leaves the tab where it is", func() {
		here := servePage("")
		there := crossSite(here)
		for _, url := range []string{there, here} {
			b.Navigate(url)
			b.Run(`for (const key of ["__proto__", "length", "", "\udc00"]) localStorage.setItem(key, location.hostname + "\ud83d\0<")`)
		}
		state := throughJSON(b.SaveState())
		b.Prepare()
		b.Navigate(here)
		b.Run(`localStorage.stale = window.stayed = 1`)
		b.RestoreState(state)
		Expect("window.stayed").To(b.EvaluateTo(1))
		Expect(b.AllSpawnedTabs()).To(BeEmpty())
		Expect(b.AllTabs()).To(HaveLen(1))
		for _, url := range []string{here, there} {
			b.Navigate(url)
			Expect(`["__proto__", "length", "", "\udc00", "stale"].map(key => localStorage.getItem(key) === location.hostname + "\ud83d\0<")`).
				To(b.EvaluateTo([]bool{true, true, true, true, false}))
			Expect(b.LocalStorage().Get("stale")).To(BeNil())
		}
	})

	It("saves an origin that has a service worker, past routes and init scripts", func() {
		worker := serve(respond(http.StatusOK, `onfetch = e => e.respondWith(new Response("<script>localStorage.clear()</script>", {headers: {"content-type": "text/html"}}))`,
			"Content-Type", "text/javascript", "Service-Worker-Allowed", "/"))
		page := visit(`<script>localStorage.token = "t0ken"</script>`)
		b.RunAsync(fmt.Sprintf(`await navigator.serviceWorker.register(%q, {scope: "/"}); await navigator.serviceWorker.ready`, worker))
		b.Navigate(crossSite(page))
		b.AddInitScript(`localStorage.token = "spoiled"`)
		route := b.AbortRequest(ContainSubstring("/"))
		b.SetOffline(true)
		Expect(json.Marshal(b.SaveState())).To(biloba.Resemble(map[string]any{"localStorage": map[string]any{server.URL: [][]string{{"token", "t0ken"}}}}))
		Expect(route.Count()).To(BeZero())
	})

	It("reads a version 1 file, with a byte order mark too", func() {
		sample, err := os.ReadFile("testdata/state-v1.json")
		Expect(err).NotTo(HaveOccurred())
		var state biloba.State
		Expect(state.UnmarshalJSON(append([]byte("\ufeff"), sample...))).To(Succeed())
		b.RestoreState(state)
		Expect(json.Marshal(b.SaveState())).To(biloba.Resemble(map[string]any{"cookies": ConsistOf(
			biloba.Resemble(map[string]any{"name": "session", "httpOnly": true, "secure": true, "sameSite": "Lax"}),
			biloba.Resemble(map[string]any{"name": "theme", "domain": ".app.test", "expires": BeNumerically(">", time.Now().Unix())}),
			biloba.Resemble(map[string]any{"name": "chat", "partitionKey": map[string]any{"topLevelSite": "https://app.test", "hasCrossSiteAncestor": true}}),
		)}))
		b.Route(HavePrefix("https://app.test/"), respond(http.StatusOK, ""))
		b.Navigate("https://app.test/")
		Expect(`[document.cookie, localStorage.token, localStorage.packed === "a\ud83d"]`).To(b.EvaluateTo([]any{"theme=dark", "t0ken", true}))
	})

	It("refuses what is not a state", func() {
		for data, cause := range map[string]string{
			`{"version":99,"cookies":7}`: "unknown version 99",
			`{"version":"next"}`:         `unknown version "next"`,
			`{"cookies":[]}`:             "no version",
			`[]`:                         "not a saved state",
			`{"version":1,"cookies":7}`:  "damaged",
			`{"version":1,"localStorage":{"file:///x":[]}}`:          "not an origin",
			`{"version":1,"localStorage":{"http://a.test":[["k"]]}}`: "damaged",
		} {
			Expect(json.Unmarshal([]byte(data), new(biloba.State))).To(MatchError(ContainSubstring(cause)))
		}
		Expect(failureOf(func() { b.RestoreState(biloba.State{}) })).To(mention("RestoreState", "empty"))
	})

	It("shares one login among parallel processes", func() {
		var logins atomic.Int64
		url := serve(func(w http.ResponseWriter, r *http.Request) { logins.Add(1); login(w, r) })
		run := childSuite{Package: "login", Procs: 2, Env: []string{"LOGIN_URL=" + url, "ACCOUNT_URL=" + serve(echoCookies)}}.run(0)
		Expect(run.specs()).To(HaveLen(4))
		Expect(logins.Load()).To(BeEquivalentTo(1))
	})
})
