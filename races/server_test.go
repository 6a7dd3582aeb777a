//go:build races

package races_test

import (
	"io"
	"net/http"
	"sync/atomic"
	"time"
)

// slow is how long the heavier endpoints take. That delay makes each racy spec pass when it is not shaken.
const slow = 50 * time.Millisecond

// newBackend serves the pages in apps and all that they ask for.
func newBackend() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/", http.FileServer(http.Dir("apps")))
	answer := func(pattern string, after time.Duration, contentType, body string) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) {
			time.Sleep(after)
			w.Header().Set("Content-Type", contentType)
			_, _ = io.WriteString(w, body)
		})
	}
	answer("/hero.svg", slow, "image/svg+xml", `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>`)
	answer("/charts.js", 0, "text/javascript", `var charts = { draw: (kind) => ($("#chart").textContent = kind) };`)
	answer("/plugin.js", slow, "text/javascript", `charts.draw("Pie chart");`)
	answer("/api/session", 0, "text/plain", "guest")
	answer("/api/settings", 0, "text/plain", "ok")
	answer("/api/quote", 0, "text/plain", "4.90")
	answer("/api/user", slow, "text/plain", "reader")
	answer("/api/widgets/news", 0, "text/plain", "ok")
	answer("/api/widgets/weather", slow, "text/plain", "ok")
	mux.HandleFunc("/api/search", func(w http.ResponseWriter, r *http.Request) {
		query := r.FormValue("q")
		if len(query) > 1 {
			time.Sleep(slow)
		}
		_, _ = io.WriteString(w, map[string]string{"a": "abbey, acorn", "ab": "abbey"}[query])
	})
	var todos atomic.Value
	todos.Store([]byte{})
	mux.HandleFunc("POST /api/todos", func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		todos.Store(body)
	})
	mux.HandleFunc("GET /api/todos", func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(todos.Load().([]byte)) })
	serveAdmin(mux)
	return mux
}
