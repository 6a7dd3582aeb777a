package biloba_fixture_test

import (
	"crypto/sha256"
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var formBoundary = regexp.MustCompile(`WebKitFormBoundary\w{16}`)

// asciiOf shows every byte of a text, or the length and hash of a long one.
func asciiOf(text string) string {
	text = formBoundary.ReplaceAllString(text, "BOUNDARY")
	if len(text) > 600 {
		return fmt.Sprintf("%d bytes, hash %x", len(text), sha256.Sum256([]byte(text)))
	}
	return strings.Trim(strconv.QuoteToASCII(text), `"`)
}

// tellRequest tells the script all that the handler was given.
func tellRequest(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	facts := handlerFacts{
		"request line":   asciiOf(r.Method + " " + r.RequestURI + " " + r.Proto),
		"request URL":    asciiOf(fmt.Sprintf("%s, path %s, host %s", r.URL, r.URL.Path, r.Host)),
		"request length": fmt.Sprint(r.ContentLength, r.TransferEncoding, r.Close),
		"request body":   fmt.Sprint(asciiOf(string(body)), " ", err),
	}
	for name, values := range r.Header {
		facts["request header "+name] = asciiOf(strings.Join(values, " | "))
	}
	tell(r, facts)
	if origin := r.Header.Get("Origin"); origin != "" {
		w.Header().Set("Access-Control-Allow-Origin", origin)
		w.Header().Set("Access-Control-Allow-Credentials", "true")
	}
	respond(http.StatusOK, "echoed")(w, r)
}

// basicAuth lets in ada, with a password that is not ASCII.
func basicAuth(w http.ResponseWriter, r *http.Request) {
	if user, password, _ := r.BasicAuth(); user != "ada" || password != "sésame" {
		respond(http.StatusUnauthorized, "who?", "WWW-Authenticate", `Basic realm="`+r.URL.Path+`"`)(w, r)
		return
	}
	respond(http.StatusOK, "welcome")(w, r)
}

func implements[T any](w http.ResponseWriter) string {
	_, ok := w.(T)
	return strconv.FormatBool(ok)
}

// requestCases are about what a handler sees.
var requestCases = []handlerCase{
	{name: "a fetch's request", script: `await get("echo?a=1&a=2#part"); await heard()`, shows: "GET /CASE/echo?a=1&a=2 HTTP"},
	{name: "a frame's request", script: `await frame("echo"); await heard()`, shows: "Upgrade-Insecure-Requests: 1"},
	{name: "a top-level navigation's request", script: `popup("echo"); await heard()`, shows: "Accept: text/html", plainOnly: true},
	{name: "the requests of an image, a style sheet and a script", shows: "Accept #2: text/css", plainOnly: true, script: `
		add("img", {src: url("echo?1")}); await heard()
		add("link", {rel: "stylesheet", href: url("echo?2")}); await heard()
		add("script", {type: "module", src: url("echo?3")}); await heard()`},
	{name: "a worker's request", shows: "Referer: http", script: `const w = new Worker(url("worker")); await heard(); w.terminate()`,
		handlers: byPath{"worker": respond(200, `fetch("echo")`, "Content-Type", "text/javascript")}},
	{name: "requests to a sibling origin and to another site", shows: "Origin #2: http", script: `
		await get(sibling + "echo"); await heard()
		await get(other + "echo"); await heard()`},
	{name: "a no-cors request", script: `await get(other + "echo", {mode: "no-cors", method: "POST", body: "x"}); await heard()`, shows: "opaque"},
	{name: "methods", shows: "request line #5: purge", plainOnly: true, script: `
		for (const method of ["PUT", "PATCH", "DELETE", "OPTIONS", "purge"]) { await get("echo", {method}); await heard(/line|length|Content/) }`},
	{name: "the page's own headers", shows: `X-Latin: caf\xe9 \xff`, script: `
		await get("echo", {headers: [["X-Twice", "1"], ["X-Twice", "2"], ["X-Empty", ""], ["x_under", "1"], ["X-Latin", "café ÿ"], ["Authorization", "Bearer t"]]})
		await heard(/X|Authorization/)`},
	{name: "the cache modes of fetch", shows: "Pragma: no-cache", plainOnly: true, script: `
		for (const cache of ["default", "no-store", "reload", "no-cache"]) { await get("echo?" + cache, {cache}); await heard(/Cache|Pragma/) }`},
	{name: "referrer policies", shows: "Origin: http", plainOnly: true, script: `
		for (const referrerPolicy of ["no-referrer", "origin", "unsafe-url"]) { await get("echo", {referrerPolicy, method: "POST"}); await heard(/Referer|Origin/) }`},
	{name: "odd URLs", shows: "/echo/a%2Fb//%C3%A9;p=1?q=%zz&r=%E2%9C%93|[]", plainOnly: true, script: `
		for (const path of ["echo/a%2Fb//é;p=1?q=%zz&r=✓|[]", "echo?", "echo/%ff%00"]) { await get(path); await heard(/line|URL/) }`},
	{name: "a URL that net/http refuses", script: `await get("echo/100%")`, shows: "status: 400", plainOnly: true},
	{name: "a cookie that is not ASCII", shows: `Cookie: name=zo\u00eb \u2713; json={\"a\":1}`, script: `
		setCookie("name=zoë ✓"); setCookie('json={"a":1}'); await get("echo"); await heard(/Cookie/)`},
	{name: "a text body", script: `await get("echo", {method: "POST", body: "zoë ✓"}); await heard()`, shows: `zo\u00eb \u2713`},
	{name: "an empty body", script: `await get("echo", {method: "POST"}); await heard(/length|body|Content/)`, shows: "Content-Length: 0"},
	{name: "a binary body", shows: `\x00\xff\x80\r\n`, script: `
		await get("echo", {method: "POST", body: new Uint8Array([0, 255, 128, 13, 10])}); await heard(/length|body|Content/)`},
	{name: "a large body", shows: "2000000 bytes", plainOnly: true, script: `
		await get("echo", {method: "PUT", body: "ab".repeat(1e6)}); await heard(/length|body|Content/)`},
	{name: "a Blob body", shows: "Content-Type: image/png", script: `
		await get("echo", {method: "POST", body: new Blob(["a", new Uint8Array([200])], {type: "image/png"})}); await heard(/length|body|Content/)`},
	{name: "a FormData body", shows: `filename=\"r\u00e9sum\u00e9.txt\"`, script: `
		const body = new FormData(); body.append("a", "1"); body.append("f", new File(["content"], "résumé.txt"))
		await get("echo", {method: "POST", body}); await heard(/length|body|Content/)`},
	{name: "a posted form", script: `await submit("echo", {method: "post"}, {q: "a b&ë"}); await heard()`, shows: "q=a+b%26%C3%AB"},
	{name: "a form that uploads a file", shows: `file content`, script: `
		setCookie("s=1")
		await submit("echo", {method: "post", enctype: "multipart/form-data"}, {f: new File(["file content"], "a.txt")}); await heard()`},
	{name: "a beacon and a keepalive fetch", shows: "request body #2: kept", plainOnly: true, script: `
		navigator.sendBeacon(url("echo"), "bye"); await heard()
		await get("echo", {method: "POST", body: "kept", keepalive: true}); await heard(/body/)`},
	{name: "a body that the handler limits", script: `await get("x", {method: "POST", body: "a".repeat(100)})`, shows: "too large",
		handlers: byPath{"x": func(w http.ResponseWriter, r *http.Request) {
			_, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 10))
			respond(http.StatusRequestEntityTooLarge, fmt.Sprint(err))(w, r)
		}}},
	{name: "CrossOriginProtection", shows: "status: 200", script: `
		await get("x", {method: "POST"}); await submit("x", {method: "post"}, {})
		await get(other + "x", {method: "POST", mode: "no-cors"}); await heard()`,
		handlers: byPath{"x": func(w http.ResponseWriter, r *http.Request) {
			err := http.NewCrossOriginProtection().Check(r)
			if !strings.Contains(r.Referer(), r.Host) {
				tell(r, handlerFacts{"refused": strconv.FormatBool(err != nil)})
			}
			respond(200, fmt.Sprint(err))(w, r)
		}}},
	{name: "CrossOriginProtection with no referrer", shows: "verdict", secureOnly: true, script: `await frame("form"); await heard()`,
		handlers: byPath{
			"form": respond(200, `<form method=post action=x target=f></form><iframe name=f></iframe><script>document.forms[0].submit()</script>`, "Referrer-Policy", "no-referrer"),
			"x": func(_ http.ResponseWriter, r *http.Request) {
				tell(r, handlerFacts{"verdict": fmt.Sprint(http.NewCrossOriginProtection().Check(r))})
			}}},
	{name: "credentials in a URL", shows: "welcome", handlers: byPath{"x": basicAuth}, script: `
		const r = new XMLHttpRequest(); r.open("GET", url("x").replace("//", "//ada:s%C3%A9same@")); r.send(); await event(r, "loadend")
		see("answer", r.status + " " + r.responseText)`},
	{name: "credentials that Chrome remembers", shows: "body: welcome", handlers: byPath{"x": basicAuth}, script: `
		const r = new XMLHttpRequest(); r.open("GET", url("x"), true, "ada", "sésame"); r.send(); await event(r, "loadend")
		see("answer", r.status + " " + r.responseText); await get("x")`},
	{name: "credentials that are omitted after a login", shows: "status: 401", handlers: byPath{"x": basicAuth}, plainOnly: true, script: `
		const r = new XMLHttpRequest(); r.open("GET", url("x"), true, "ada", "sésame"); r.send(); await event(r, "loadend")
		await get("x", {credentials: "omit"})`},
	{name: "a challenge to a fetch without credentials", script: `await get("x", {credentials: "omit"})`, shows: "status: 401", handlers: byPath{"x": basicAuth}},
	{name: "the connection and the context", script: `await get("x"); await heard()`, shows: "server in context: true",
		handlers: byPath{"x": func(_ http.ResponseWriter, r *http.Request) {
			_, hasServer := r.Context().Value(http.ServerContextKey).(*http.Server)
			local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
			_, hasDeadline := r.Context().Deadline()
			host, port, err := net.SplitHostPort(r.RemoteAddr)
			facts := handlerFacts{
				"server in context": fmt.Sprint(hasServer), "local address": fmt.Sprint(local != nil && local.IP.IsLoopback()), "deadline": fmt.Sprint(hasDeadline),
				"remote address": fmt.Sprint(host, port != "0", err), "pattern": r.Pattern, "no body": fmt.Sprint(r.Body == http.NoBody, r.GetBody == nil),
			}
			if r.TLS != nil {
				facts["TLS"] = fmt.Sprint(r.TLS.Version, r.TLS.HandshakeComplete, r.TLS.ServerName, r.TLS.CipherSuite != 0)
			}
			tell(r, facts)
		}}},
	{name: "the writer's interfaces", script: `await get("x"); await heard()`, shows: "CloseNotifier: true", plainOnly: true,
		handlers: byPath{"x": func(w http.ResponseWriter, r *http.Request) {
			tell(r, handlerFacts{
				"Flusher": implements[http.Flusher](w), "Hijacker": implements[http.Hijacker](w), "Pusher": implements[http.Pusher](w),
				"ReaderFrom": implements[io.ReaderFrom](w), "StringWriter": implements[io.StringWriter](w),
				"CloseNotifier": implements[interface{ CloseNotify() <-chan bool }](w),
			})
		}}},
	{name: "ResponseController", script: `await get("x"); await heard()`, shows: "errors: <nil> <nil> <nil>",
		handlers: byPath{"x": func(w http.ResponseWriter, r *http.Request) {
			control := http.NewResponseController(w)
			tell(r, handlerFacts{"errors": fmt.Sprint(control.SetReadDeadline(time.Now().Add(time.Hour)), control.SetWriteDeadline(time.Time{}), control.EnableFullDuplex())})
		}}},
	{name: "the context's end after the handler returns", script: `await get("x"); await heard()`, shows: "context canceled",
		handlers: byPath{"x": func(_ http.ResponseWriter, r *http.Request) {
			go func() {
				<-r.Context().Done()
				tell(r, handlerFacts{"context": r.Context().Err().Error()})
			}()
		}}},
	{name: "a request that the page gives up", shows: "context canceled", script: `
		const stop = new AbortController(), done = get("x", {signal: stop.signal}); await heard(); stop.abort(); await done; await heard()`,
		handlers: byPath{"x": func(_ http.ResponseWriter, r *http.Request) {
			tell(r, handlerFacts{})
			<-r.Context().Done()
			tell(r, handlerFacts{"context": r.Context().Err().Error()})
		}}},
	{name: "CloseNotify on a stream that the page gives up", shows: "notified: true", plainOnly: true, script: `
		await (await send("x")).body.cancel(); await heard()`,
		handlers: byPath{"x": func(w http.ResponseWriter, r *http.Request) {
			notifier, ok := w.(interface{ CloseNotify() <-chan bool })
			flushText(w, "first")
			tell(r, handlerFacts{"notified": fmt.Sprint(ok && <-notifier.CloseNotify())})
		}}},
}
