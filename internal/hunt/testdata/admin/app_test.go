//go:build childsuite

// Package admin_test has the specs and tests at which the specs of hunt aim.
package admin_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"
)

// The editor discards what is entered before its second style sheet arrives. The field shows once the
// session has come, which the server sends after both sheets.
const editorPage = `<input id="body" hidden><script>
onload = async () => {
	for (const name of ["skin", "content"]) {
		const link = Object.assign(document.createElement("link"), {rel: "stylesheet", href: "/" + name + ".css?v=" + Math.random().toString(36).slice(2)})
		if (name == "content") link.onload = () => { body.value = ""; body.className = "ready" }
		document.head.append(link)
	}
	await fetch("/api/session")
	body.hidden = false
}
</script>`

// The record overwrites what is entered before it arrives. The server sends it after the first edit, or a second.
const recordPage = `<input id="title" oninput="fetch('/api/edited')"><script>
onload = async () => {
	await Promise.all([fetch("/api/records/7").then(r => r.text()).then(text => title.value = text), fetch("/api/tags")])
	title.className = "ready"
}
</script>`

// A timer restores the draft, over whatever has been entered. The field shows well after that.
const draftPage = `<input id="note" hidden><script>
onload = async () => {
	setTimeout(() => { note.value = ""; note.className = "ready" }, 20)
	await fetch("/api/slow")
	note.hidden = false
}
</script>`

func newApp() *httptest.Server {
	mux := http.NewServeMux()
	for path, page := range map[string]string{"/editor": editorPage, "/record": recordPage, "/draft": draftPage} {
		mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "<!doctype html>"+page) })
	}
	styled := make(chan struct{})
	served := sync.OnceFunc(func() { close(styled) })
	mux.HandleFunc("/skin.css", func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Type", "text/css") })
	mux.HandleFunc("/content.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css")
		served()
	})
	mux.HandleFunc("/api/session", func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-styled:
			time.Sleep(100 * time.Millisecond)
		case <-r.Context().Done():
		}
	})
	mux.HandleFunc("/api/slow", func(http.ResponseWriter, *http.Request) { time.Sleep(80 * time.Millisecond) })
	mux.HandleFunc("/api/tags", func(http.ResponseWriter, *http.Request) {})
	edited := make(chan struct{})
	edit := sync.OnceFunc(func() { close(edited) })
	mux.HandleFunc("/api/edited", func(http.ResponseWriter, *http.Request) { edit() })
	mux.HandleFunc("/api/records/7", func(w http.ResponseWriter, _ *http.Request) {
		select {
		case <-edited:
		case <-time.After(time.Second):
		}
		_, _ = io.WriteString(w, "Old")
	})
	return httptest.NewServer(mux)
}
