package biloba_fixture_test

import (
	"crypto/sha1"
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
)

func settingCookies(lines ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header()["Set-Cookie"] = lines
		if origin := r.Header.Get("Origin"); origin != "" {
			w.Header().Set("Access-Control-Allow-Origin", origin)
			w.Header().Set("Access-Control-Allow-Credentials", "true")
		}
		respond(http.StatusOK, "set")(w, r)
	}
}

func asScript(source string, headers ...string) http.HandlerFunc {
	return respond(http.StatusOK, source, append(headers, "Content-Type", "text/javascript")...)
}

func asImage(headers ...string) http.HandlerFunc {
	return respond(http.StatusOK, `<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>`, append(headers, "Content-Type", "image/svg+xml")...)
}

// greetSocket accepts a WebSocket, sends one message and hangs up.
func greetSocket(w http.ResponseWriter, r *http.Request) {
	tell(r, handlerFacts{"handshake": fmt.Sprint(r.Host, r.Header["Origin"], r.Header["Cookie"], r.Header["Sec-Websocket-Protocol"], r.Header["Sec-Websocket-Extensions"])})
	accept := sha1.Sum([]byte(r.Header.Get("Sec-WebSocket-Key") + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"))
	overTheWire("HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Protocol: chat\r\n"+
		"Sec-WebSocket-Accept: "+base64.StdEncoding.EncodeToString(accept[:])+"\r\n\r\n\x81\x02hi")(w, r)
}

// cookiesSent notes the cookies that Chrome now sends to the case's directory.
const cookiesSent = `; await send("echo"); await heard(/Cookie/)`

// browserRuleCases are about the rules that Chrome applies to a response.
var browserRuleCases = []handlerCase{
	{name: "cookie attributes", script: `await get("x"); see("visible", document.cookie)` + cookiesSent, shows: "Cookie: here=1; hidden=1",
		handlers: asX(settingCookies("here=1", "hidden=1; HttpOnly", "root=1; Path=/", "away=1; Path=/away", "past=1; Expires=Thu, 01 Jan 1970 00:00:00 GMT", "long=1; Max-Age=99999999999"))},
	{name: "cookies that are replaced and deleted", script: `await get("x"); await get("y")` + cookiesSent, shows: "Cookie: a=2\n",
		handlers: byPath{"x": settingCookies("a=1", "b=1"), "y": settingCookies("a=2", "b=; Max-Age=0")}},
	{name: "odd cookies", script: `await get("x")` + cookiesSent, shows: `json={\"a\": 1}`,
		handlers: asX(settingCookies(`json={"a": 1}`, `quoted="a b"`, "nameless", "utf=zoë", "empty=", " padded = 1 ", "huge="+strings.Repeat("a", 5000)))},
	{name: "cookies that Chrome refuses", script: `await get("x")` + cookiesSent, shows: "Cookie: fine=1",
		handlers: asX(settingCookies("fine=1", "foreign=1; Domain=example.test", "suffix=1; Domain=test", "none=1; SameSite=None", "__Host-a=1; Secure", "__Secure-a=1"))},
	{name: "secure and partitioned cookies", script: `await get("x")` + cookiesSent, shows: "fine=1",
		handlers: asX(settingCookies("fine=1", "secure=1; Secure", "__Host-a=1; Secure; Path=/", "part=1; Secure; SameSite=None; Partitioned"))},
	{name: "a cookie for the whole site", script: `await get(sibling + "x", {credentials: "include"})` + cookiesSent, shows: "body: set",
		handlers: asX(settingCookies("site=1; Domain=shop.test", "host=1"))},
	{name: "cookies when credentials are omitted", shows: "Cookie: mine=1\n", handlers: asX(settingCookies("unwanted=1")), script: `
		setCookie("mine=1"); await get("x", {credentials: "omit"})` + cookiesSent + `; await send("echo", {credentials: "omit"}); await heard(/Cookie/)`},
	{name: "cookies from another site", shows: "body: set", handlers: asX(settingCookies("lax=1; SameSite=Lax", "unsaid=1", "none=1; SameSite=None; Secure")), script: `
		await get(other + "x", {credentials: "include"}); await send(other + "echo", {credentials: "include"}); await heard(/Cookie/)`},
	{name: "SameSite after a redirect by another site", shows: "lax=1", handlers: byPath{"x": settingCookies("lax=1; SameSite=Lax", "strict=1; SameSite=Strict"), "y": asAsked},
		script: `await get("x"); await get(other + "y?status=302&to=" + url("echo"), {credentials: "include", mode: "no-cors"}); await heard(/Cookie/)`},
	{name: "a cookie on an open stream", shows: "Cookie: early=1", script: `const open = await send("x")` + cookiesSent + `; await open.body.cancel()`,
		handlers: asX(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Set-Cookie", "early=1")
			heldOpen("first", true)(w, r)
		})},
	{name: "Clear-Site-Data for cookies", script: `setCookie("a=1"); await get("x"); see("left", document.cookie)` + cookiesSent, shows: "left: \n", secureOnly: true,
		handlers: asX(respond(200, "bye", "Clear-Site-Data", `"cookies"`))},
	{name: "Clear-Site-Data for storage", shows: "left: null", secureOnly: true, handlers: asX(respond(200, "bye", "Clear-Site-Data", `"storage"`)), script: `
		const db = (await event(indexedDB.open(url("")), "success")).target.result; db.close()
		await get("x"); see("left", (await indexedDB.databases()).find(d => d.name === url("")) ?? null)`},

	{name: "CORS that the handler decides", shows: "fetch: TypeError", script: `await inspect(other + "open"); await get(other + "closed"); await get(other + "open", {credentials: "include"})`,
		handlers: byPath{
			"open":   respond(200, "open", "Access-Control-Allow-Origin", "*", "Access-Control-Expose-Headers", "X-Shown", "X-Shown", "1", "X-Hidden", "1"),
			"closed": respond(200, "closed", "Access-Control-Allow-Origin", "https://friend.test"),
		}},
	{name: "Cross-Origin-Resource-Policy", shows: "img: load\nimg #2: error\nimg #3: load\nimg #4: error",
		script:   `for (const src of [url("origin"), sibling + "origin", other + "any", other + "site"]) await load("img", {src})`,
		handlers: byPath{"origin": asImage("Cross-Origin-Resource-Policy", "same-origin"), "site": asImage("Cross-Origin-Resource-Policy", "same-site"), "any": asImage("Cross-Origin-Resource-Policy", "cross-origin")}},
	{name: "Cross-Origin-Embedder-Policy", shows: "widths: [1,0]", secureOnly: true, handlers: byPath{"x": respond(200, "<body>", "Cross-Origin-Embedder-Policy", "require-corp"), "image": asImage()}, script: `
		const inner = await frame("x"), images = [url("image"), other + "image"].map(src => Object.assign(new inner.Image(), {src}))
		await Promise.all(images.map(i => event(i, "load", "error"))); see("widths", images.map(i => i.naturalWidth))`},
	{name: "Content-Security-Policy", shows: "ran: [1,null]", script: `const inner = await frame("x"); see("ran", [inner.own, inner.inline])`, handlers: byPath{
		"x":   respond(200, `<script src=own></script><script>inline = 1</script>`, "Content-Security-Policy", "default-src 'self'; frame-ancestors 'self'"),
		"own": asScript("own = 1"),
	}},
	{name: "a policy that the page can read", shows: "policy: img-src 'self'", handlers: asX(respond(200, "<body>", "Content-Security-Policy", "img-src 'self'")), script: `
		const inner = await frame("x"); new inner.Image().src = other + "echo"; see("policy", (await event(inner.document, "securitypolicyviolation")).originalPolicy)`},
	{name: "X-Frame-Options", script: `await frame("same"); await frame("deny")`, shows: "frame #2: out of reach",
		handlers: byPath{"same": respond(200, "framed", "X-Frame-Options", "SAMEORIGIN"), "deny": respond(200, "framed", "X-Frame-Options", "DENY")}},
	{name: "nosniff", script: `await load("script", {src: url("x")}); await load("script", {src: url("y")})`, shows: "script: error\nscript #2: load",
		handlers: byPath{"x": respond(200, "1", "Content-Type", "text/plain", "X-Content-Type-Options", "nosniff"), "y": asScript("1", "X-Content-Type-Options", "nosniff")}},
	{name: "JSON that another site may not read", script: `await load("script", {src: other + "x"})`, shows: "script: ",
		handlers: asX(respond(200, `{"a": 1}`, "Content-Type", "application/json", "X-Content-Type-Options", "nosniff"))},
	{name: "URLs relative to a module and a style sheet", shows: "/CASE/y", script: `
		see("module", (await import(url("x"))).default); await load("link", {rel: "stylesheet", href: url("css")}); await heard(/line|Referer/)`,
		handlers: byPath{"x": asScript(`export {default} from "./y"`), "y": asScript(`export default import.meta.url`), "css": respond(200, `@import "echo";`, "Content-Type", "text/css")}},
	{name: "a readable image and style sheet", shows: "rules: 1", handlers: byPath{"image": asImage(), "css": respond(200, "q {}", "Content-Type", "text/css")}, script: `
		const image = add("img", {src: url("image")}), link = add("link", {rel: "stylesheet", href: url("css")}); await Promise.all([event(image, "load"), event(link, "load")])
		const canvas = new OffscreenCanvas(1, 1).getContext("2d"); canvas.drawImage(image, 0, 0)
		see("pixel", canvas.getImageData(0, 0, 1, 1).width); see("rules", link.sheet.cssRules.length)`},
	{name: "a worker's address and policy", shows: "/CASE/x TypeError", script: `
		const worker = new Worker(url("x")); see("worker", (await event(worker, "message", "error")).data); worker.terminate()`,
		handlers: asX(asScript(`fetch("echo").catch(e => e).then(e => postMessage(location.href + " " + e.name))`, "Content-Security-Policy", "connect-src 'none'"))},
	{name: "a service worker", shows: "from the worker", secureOnly: true, script: `
		see("registered", typeof await register("x")); await heard(/Service|Dest/); await frame("page")`,
		handlers: byPath{
			"x": func(w http.ResponseWriter, r *http.Request) {
				tell(r, handlerFacts{"request header Service-Worker": r.Header.Get("Service-Worker")})
				asScript(`importScripts("lib"); onfetch = e => e.request.mode === "navigate" && e.respondWith(fetch("text"))`)(w, r)
			},
			"lib": asScript("1"), "text": respond(200, "from the worker"),
		}},
	{name: "Service-Worker-Allowed", shows: "refused: SecurityError", secureOnly: true, plainOnly: true, script: `
		await register("wide/sw.js", {scope: url("")}); see("refused", await register("narrow/sw.js", {scope: url("else")}))`,
		handlers: byPath{"wide": asScript("1", "Service-Worker-Allowed", "/"), "narrow": asScript("1")}},
	{name: "a preloaded script", shows: "script: load", handlers: asX(asScript("1")), script: `
		await load("link", {rel: "preload", as: "script", href: url("x")}); await load("script", {src: url("x")})`},
	{name: "a Link header that preloads", script: `await frame("x"); await heard(/line/)`, shows: "/CASE/echo?early", handlers: asX(respond(200, "page", "Link", "<echo?early>; rel=preload; as=style"))},
	{name: "a prefetch link", script: `await load("link", {rel: "prefetch", href: url("echo")}); await heard()`, shows: "Purpose: prefetch"},
	{name: "a prefetch by speculation rules", shows: "Sec-Purpose: prefetch", neverReplayed: true, secureOnly: true, plainOnly: true, script: `
		add("script", {type: "speculationrules", text: JSON.stringify({prefetch: [{urls: [url("echo")]}]})}); await heard(/line|Purpose/)`},
	{name: "a WebSocket", shows: "message: hi", plainOnly: true, handlers: asX(greetSocket), script: `
		setCookie("s=1"); const socket = new WebSocket(url("x").replace("http", "ws"), "chat"), first = await event(socket, "message", "close")
		see("message", first.data); if (first.data) await heard()`},
}
