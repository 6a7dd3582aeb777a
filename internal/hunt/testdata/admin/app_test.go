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

// The record overwrites what is entered before it arrives.
const recordPage = `<input id="title"><script>
onload = async () => {
	const [record] = await Promise.all([fetch("/api/records/7").then(r => r.text()).then(text => title.value = text), fetch("/api/tags")])
	title.className = "ready"
}
</script>`

// The draft is restored, over what has been entered, by a timer.
const draftPage = `<input id="note" hidden><script>
onload = () => {
	setTimeout(() => { note.value = ""; note.className = "ready" }, 600)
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
			time.Sleep(150 * time.Millisecond)
		case <-r.Context().Done():
		}
	})
	mux.HandleFunc("/api/tags", func(http.ResponseWriter, *http.Request) {})
	mux.HandleFunc("/api/records/7", func(w http.ResponseWriter, _ *http.Request) {
		time.Sleep(500 * time.Millisecond)
		_, _ = io.WriteString(w, "Old")
	})
	return httptest.NewServer(mux)
}
