package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
)

// counting answers with the number of requests that the URL has had on its site, and these headers.
// It honours If-None-Match.
func counting(headers ...string) http.HandlerFunc {
	var mu sync.Mutex
	counts := map[any]int{}
	return func(w http.ResponseWriter, r *http.Request) {
		run := [2]any{r.Context().Value(toldKey{}), r.RequestURI}
		mu.Lock()
		counts[run]++
		count := counts[run]
		mu.Unlock()
		status := http.StatusOK
		if r.Header.Get("If-None-Match") != "" {
			status = http.StatusNotModified
		}
		respond(status, fmt.Sprint("answer ", count), append([]string{"X-Count", fmt.Sprint(count)}, headers...)...)(w, r)
	}
}

// tellBody tells the script the request's body.
func tellBody(_ http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	tell(r, handlerFacts{"told": string(body)})
}

// trafficCases are about which requests Chrome sends at all, and from where.
var trafficCases = []handlerCase{
	{name: "how often a handler runs", shows: "body #3: answer 5", handlers: asX(counting()), script: `
		await get("x"); await get("x", {method: "POST", body: "a"}); await frame("x"); await submit("x", {method: "post"}, {}); await get("x")`},
	{name: "many requests at once", shows: "distinct: 20", handlers: asX(counting("Cache-Control", "no-store")), plainOnly: true, script: `
		see("distinct", new Set(await Promise.all(Array.from({length: 20}, () => send("x", {method: "POST"}).then(r => r.text())))).size)`},
	{name: "a fresh response in the cache", shows: "body #2: answer 1", handlers: asX(counting("Cache-Control", "max-age=600")), script: `
		await get("x"); await get("x"); await get("x", {cache: "reload"}); await get("x")`},
	{name: "revalidation", shows: "body #2: answer 1", handlers: asX(counting("Cache-Control", "no-cache", "ETag", `"v1"`)), script: `
		await get("x"); see("count", (await get("x")).headers.get("X-Count"))`},
	{name: "Vary", shows: "body #3: answer 2", plainOnly: true, handlers: asX(counting("Cache-Control", "max-age=600", "Vary", "X-Language")), script: `
		for (const language of ["en", "en", "fr"]) await get("x", {headers: {"X-Language": language}})`},
	{name: "a response that may not be stored", shows: "body #2: answer 2", handlers: asX(counting("Cache-Control", "no-store")), script: `await get("x"); await get("x")`},
	{name: "Resource Timing", shows: `"http/1.1"`, handlers: asX(respond(200, strings.Repeat("a", 1000))), script: `
		await get("x"); const entry = await timing("x")
		see("timing", [entry.nextHopProtocol, entry.responseStatus, entry.decodedBodySize, entry.encodedBodySize, entry.redirectStart])`},
	{name: "the progress of an upload", shows: "sent: 300000", plainOnly: true, script: `
		const r = new XMLHttpRequest(), sent = event(r.upload, "loadend"); r.open("POST", url("echo")); r.send("a".repeat(3e5))
		await event(r, "loadend"); see("sent", (await Promise.race([sent, {}])).loaded)`},
	{name: "a synchronous request", shows: "answer: 200 echoed", script: `
		const r = new XMLHttpRequest(); r.open("POST", url("echo"), false); r.send("a"); see("answer", r.status + " " + r.responseText); await heard(/body|line/)`},
	{name: "a frame of another site", shows: "://OTHER", plainOnly: true, script: `
		add("iframe", {src: other + "x"}); await heard()`,
		handlers: asX(respond(200, `<script>fetch("echo", {method: "POST"})</script>`))},
	{name: "a sandboxed document", shows: "Origin: null", script: `add("iframe", {src: url("x")}); await heard(/Origin|Sec-Fetch|Referer/)`,
		handlers: asX(respond(200, `<script>fetch("echo", {method: "POST"})</script>`, "Content-Security-Policy", "sandbox allow-scripts"))},
	{name: "SameSite when another site's window navigates", shows: "Cookie: lax=1\n", plainOnly: true, script: `
		await get("cookies"); popup(other + "x?" + url("echo")); await heard(/Cookie|Sec-Fetch|Referer/)`,
		handlers: byPath{"cookies": settingCookies("lax=1; SameSite=Lax", "strict=1; SameSite=Strict"), "x": respond(200, `<script>location = location.search.slice(1)</script>`)}},
	{name: "a window that is isolated from other origins", shows: "told: true true", secureOnly: true, script: `popup("x"); await heard()`, handlers: byPath{
		"x": respond(200, `<script>fetch("tell", {method: "POST", body: isSecureContext + " " + crossOriginIsolated}).then(close)</script>`,
			"Cross-Origin-Opener-Policy", "same-origin", "Cross-Origin-Embedder-Policy", "require-corp"),
		"tell": tellBody,
	}},
	{name: "a shared worker's request", shows: "told: /CASE/x", plainOnly: true, script: `new SharedWorker(url("x")); await heard()`,
		handlers: byPath{"x": asScript(`fetch("tell", {method: "POST", body: location.pathname}).then(() => close())`), "tell": tellBody}},
	{name: "a media element's request", shows: "Range: bytes=0-", plainOnly: true, script: `add("audio", {src: url("echo"), preload: "auto"}); await heard()`},
	{name: "a report of a policy's violation", shows: "application/csp-report", script: `await frame("x"); await heard(/line|Content-Type/)`,
		handlers: asX(respond(200, `<script>1</script>`, "Content-Security-Policy", "script-src 'none'; report-uri echo"))},
	{name: "a beacon from a frame that is leaving", shows: "told: bye", plainOnly: true, script: `(await frame("x")).location = "about:blank"; await heard()`,
		handlers: byPath{"x": respond(200, `<script>onpagehide = () => navigator.sendBeacon("tell", "bye")</script>`), "tell": tellBody}},
	{name: "Digest authentication", shows: `Digest username="ada"`, plainOnly: true, script: `
		const r = new XMLHttpRequest(); r.open("GET", url("x"), true, "ada", "secret"); r.send(); await event(r, "loadend"); see("answer", r.status + " " + r.responseText)`,
		handlers: asX(func(w http.ResponseWriter, r *http.Request) {
			if answer, _, ok := strings.Cut(r.Header.Get("Authorization"), ", uri"); ok {
				respond(200, answer)(w, r)
				return
			}
			respond(http.StatusUnauthorized, "who?", "WWW-Authenticate", `Digest realm="r", nonce="n", qop="auth"`)(w, r)
		})},
}
