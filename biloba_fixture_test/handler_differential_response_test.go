package biloba_fixture_test

import (
	"compress/zlib"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// asX is a case's only handler.
func asX(handler http.HandlerFunc) byPath { return byPath{"x": handler} }

// withHeaders answers 200 with these headers (name, value, …), which may repeat. It sets no type of its own.
func withHeaders(body string, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i < len(headers); i += 2 {
			w.Header().Add(headers[i], headers[i+1])
		}
		_, _ = io.WriteString(w, body)
	}
}

// asAsked answers with the status, and any Location, that the query gives.
func asAsked(w http.ResponseWriter, r *http.Request) {
	status, _ := strconv.Atoi(r.URL.Query().Get("status"))
	if to := r.URL.Query().Get("to"); to != "" {
		w.Header().Set("Location", to)
	}
	w.Header().Set("Access-Control-Allow-Origin", "*")
	respond(status, "as asked")(w, r)
}

// overTheWire takes over the connection, sends these bytes and closes it.
func overTheWire(response string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		conn, _, err := http.NewResponseController(w).Hijack()
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		_, _ = io.WriteString(conn, response)
		_ = conn.Close()
	}
}

func digits(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("ETag", `"v1"`)
	http.ServeContent(w, r, "digits.txt", time.Unix(1e9, 0), strings.NewReader("0123456789"))
}

// heldOpen writes a text, perhaps flushes it, and waits for the page to give the request up.
func heldOpen(text string, flush bool) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if withHeaders(text, "Content-Type", "application/octet-stream")(w, r); flush {
			w.(http.Flusher).Flush()
		}
		<-r.Context().Done()
	}
}

// responseCases are about the response that a page sees.
var responseCases = []handlerCase{
	{name: "a response's headers", script: `await inspect("x")`, shows: "x-twice: 1, 2", handlers: asX(withHeaders("hello", "X-Twice", "1", "X-Twice", "2", "X-Empty", ""))},
	{name: "a handler that writes nothing", script: `await inspect("x")`, shows: "status: 200", handlers: asX(func(http.ResponseWriter, *http.Request) {})},
	{name: "header bytes that are not ASCII", script: `await inspect("x")`, shows: "x-latin: café",
		handlers: asX(withHeaders("a", "X-Latin", "caf\xe9", "X-Utf8", "zoë ✓", "Content-Disposition", `inline; filename="é.txt"`))},
	{name: "headers that net/http cleans", script: `await inspect("x")`, shows: "x-lines: a  b", handlers: asX(withHeaders("a", "X-Lines", "a\r\nb", "Bad Name", "1", "X-Padded", "  1 "))},
	{name: "headers that are suppressed or set too late", script: `await inspect("x")`, shows: "status: 201", handlers: asX(func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["Date"], w.Header()["Content-Type"] = nil, nil
		w.WriteHeader(http.StatusCreated)
		w.Header().Set("X-Late", "1")
		w.WriteHeader(http.StatusTeapot)
		_, _ = io.WriteString(w, "<p>late")
	})},
	{name: "hop-by-hop headers", script: `await inspect("x")`, shows: "connection: close", handlers: asX(withHeaders("a", "Connection", "close", "Keep-Alive", "timeout=5"))},
	{name: "statuses", shows: "status #8: 599", handlers: asX(asAsked), script: `
		for (const status of [201, 204, 205, 299, 304, 404, 418, 599]) see("status text", (await get("x?status=" + status))?.statusText)`},
	{name: "a body after 204", script: `await inspect("x"); await heard()`, shows: "does not allow body", handlers: asX(func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusNoContent)
		_, err := io.WriteString(w, "a")
		tell(r, handlerFacts{"write": fmt.Sprint(err)})
	})},
	{name: "HEAD", script: `await inspect("x", {method: "HEAD"})`, shows: "body: \n", handlers: asX(withHeaders("<p>unsent"))},
	{name: "early hints", script: `await inspect("x")`, shows: "status: 202", handlers: asX(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Link", "</none.css>; rel=preload; as=style")
		w.WriteHeader(http.StatusEarlyHints)
		respond(http.StatusAccepted, "final")(w, r)
	})},
	{name: "sniffed types", script: `await frame("html"); await frame("text")`, shows: "text/html",
		handlers: byPath{"html": withHeaders("<!doctype html><p>zoë"), "text": withHeaders("just text")}},
	{name: "character sets", script: `await frame("x")`, shows: "Shift_JIS: あ", handlers: asX(respond(200, "\x82\xa0", "Content-Type", "text/html; charset=shift_jis"))},
	{name: "a binary response", script: `see("bytes", [...await (await send("x")).bytes()])`, shows: "[0,255,128,13,10]", handlers: asX(withHeaders("\x00\xff\x80\r\n"))},
	{name: "a response longer than net/http's buffer", script: `await inspect("x")`, shows: "100000 characters", handlers: asX(withHeaders(strings.Repeat("0123456789", 10_000)))},
	{name: "deflate", script: `await inspect("x")`, shows: "body: deflated", plainOnly: true, handlers: asX(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "deflate")
		zip := zlib.NewWriter(w)
		_, _ = io.WriteString(zip, "deflated")
		_ = zip.Close()
	})},
	{name: "Brotli and Zstandard", script: `await get("br"); await get("zstd")`, shows: "body #2: hi", plainOnly: true, secureOnly: true, handlers: byPath{
		// Each is one block that holds its text as it is.
		"br":   withHeaders("\x8b\x00\x80hi\x03", "Content-Encoding", "br"),
		"zstd": withHeaders("\x28\xb5\x2f\xfd\x20\x02\x11\x00\x00hi", "Content-Encoding", "zstd"),
	}},
	{name: "false and unknown encodings", shows: "read: TypeError", plainOnly: true,
		script:   `see("read", await outcome(send("false").then(r => r.text()))); await get("unknown")`,
		handlers: byPath{"false": withHeaders("this is not gzip", "Content-Encoding", "gzip"), "unknown": withHeaders("as it is", "Content-Encoding", "rot13")}},
	{name: "trailers", script: `await inspect("x")`, shows: "trailer: X-Sum", handlers: asX(func(w http.ResponseWriter, r *http.Request) {
		withHeaders("summed", "Trailer", "X-Sum")(w, r)
		w.Header().Set("X-Sum", "7")
		w.Header().Set(http.TrailerPrefix+"X-Unannounced", "8")
	})},
	{name: "a length that is too long", script: `await get("x")`, shows: "body: TypeError", plainOnly: true, handlers: asX(withHeaders("short", "Content-Length", "50"))},
	{name: "a length that is too short", script: `await get("x"); await heard()`, shows: "more than the declared", plainOnly: true,
		handlers: asX(func(w http.ResponseWriter, r *http.Request) {
			withHeaders("abc", "Content-Length", "3")(w, r)
			_, err := io.WriteString(w, "def")
			tell(r, handlerFacts{"write": fmt.Sprint(err)})
		})},
	{name: "a length that is no number", script: `await inspect("x")`, shows: "body: abc", plainOnly: true, handlers: asX(withHeaders("abc", "Content-Length", "many"))},
	{name: "a handler that aborts at once", script: `await get("x")`, shows: "fetch: TypeError", handlers: asX(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })},
	{name: "a stream that breaks", script: `await get("x")`, shows: "body: TypeError", handlers: asX(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		flushText(w, "[1,")
		panic(http.ErrAbortHandler)
	})},
	{name: "a write deadline that has passed", script: `await get("x")`, shows: "fetch: TypeError", handlers: asX(func(w http.ResponseWriter, _ *http.Request) {
		_ = http.NewResponseController(w).SetWriteDeadline(time.Unix(1, 0))
		_, _ = io.WriteString(w, "too late")
	})},
	{name: "a hijacked connection", script: `await inspect("x")`, shows: "status text: Fine Thanks", plainOnly: true,
		handlers: asX(overTheWire("HTTP/1.1 200 Fine Thanks\r\nContent-Type: text/plain\r\nConnection: close\r\n\r\nuntil it closes"))},
	{name: "a malformed chunk", script: `see("read", await outcome(send("x").then(r => r.text())))`, shows: "read: TypeError", plainOnly: true,
		handlers: asX(overTheWire("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\nnonsense\r\n"))},
	{name: "a flushed part of an open response", shows: "part: first", handlers: asX(heldOpen("first", true)), script: `
		const reader = (await send("x")).body.getReader(); see("part", await readUntil(reader, "first")); await reader.cancel()`},
	{name: "a large unflushed part of an open response", shows: "status: 200", plainOnly: true, handlers: asX(heldOpen(strings.Repeat("a", 100_000), false)), script: `
		const response = await send("x"); see("status", response.status); await response.body.cancel()`},
	{name: "an event stream that reconnects", shows: "second: after 7", script: `
		const source = new EventSource(url("x"))
		see("first", (await event(source, "message")).data); see("second", (await event(source, "message")).data); source.close()`,
		handlers: asX(func(w http.ResponseWriter, r *http.Request) {
			respond(200, "retry: 1\nid: 7\ndata: after "+r.Header.Get("Last-Event-ID")+"\n\n", "Content-Type", "text/event-stream")(w, r)
		})},
	{name: "ranges", shows: "content-range: bytes 2-4/10", handlers: asX(digits), plainOnly: true, script: `
		await inspect("x", {headers: {Range: "bytes=2-4"}}); await get("x?2", {headers: {Range: "bytes=50-"}})`},
	{name: "conditional requests", shows: "status: 304", handlers: asX(digits), script: `
		await get("x", {headers: {"If-None-Match": '"v1"'}}); await get("x", {headers: {"If-Match": '"v0"'}})`},
	{name: "Server-Timing", shows: `["db",53]`, secureOnly: true, handlers: asX(withHeaders("a", "Server-Timing", "db;dur=53")), script: `
		await get("x"); see("timing", (await timing("x")).serverTiming.flatMap(t => [t.name, t.duration]))`},

	{name: "redirects of a POST", shows: "request line #5: POST", handlers: asX(asAsked), script: `
		for (const status of [301, 302, 303, 307, 308]) { await get("x?to=echo&status=" + status, {method: "POST", body: "a"}); await heard(/line|body|Content-Type/) }`},
	{name: "the request after a redirect", shows: "Cookie: s=1", handlers: asX(asAsked), script: `
		setCookie("s=1"); await get("x?status=302&to=echo", {headers: {Authorization: "Bearer t"}}); await heard()`},
	{name: "a redirect to another site", shows: "cors", handlers: asX(asAsked), script: `
		await get("x?status=307&to=" + other + "echo", {method: "POST", body: "a"}); await heard(/Origin|Referer|body|Site/)`},
	{name: "relative locations", shows: "/CASE/echo/%C3%A9 redirected", handlers: asX(asAsked), script: `
		for (const to of ["echo/é", "./echo/../echo?q", "//" + location.host + new URL(url("echo")).pathname]) await get("x?status=302&to=" + encodeURIComponent(to))`},
	{name: "fragments in redirects", shows: "/CASE/echo#kept", handlers: asX(asAsked), script: `
		await frame("x?status=302&to=echo#kept"); await frame("x?status=302&to=echo%23new#old")`},
	{name: "redirects that are not followed", shows: "opaqueredirect", handlers: asX(asAsked), script: `
		await get("x?status=302&to=echo", {redirect: "manual"}); await get("x?status=302&to=echo", {redirect: "error"})
		await get("x?status=302"); await get("x?status=201&to=echo"); await get("x?status=302&to=data:,a")`},
	{name: "a redirect in same-origin mode", shows: "status: 200", handlers: asX(asAsked), script: `await get("x?status=302&to=echo", {mode: "same-origin"})`},
	{name: "a redirect loop", script: `await get("x")`, shows: "fetch: TypeError", plainOnly: true, handlers: asX(redirectTo("x", http.StatusFound))},
	{name: "a form that redirects with a cookie", script: `await submit("x", {method: "post"}, {a: "1"}); await heard(/Cookie|line/)`, shows: "Cookie: session=1",
		handlers: asX(respond(http.StatusSeeOther, "", "Location", "echo", "Set-Cookie", "session=1; HttpOnly; SameSite=Strict"))},
	{name: "a Refresh header", script: `add("iframe", {src: url("x")}); await heard(/line|Referer/)`, shows: "/CASE/echo?again", handlers: asX(respond(200, "wait", "Refresh", "0; url=echo?again"))},
}
