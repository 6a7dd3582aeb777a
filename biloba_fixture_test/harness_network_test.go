package biloba_fixture_test

import (
	"fmt"
	"io"
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// routedApp is an origin that no server listens on, so only a route can answer for it.
const routedApp = "https://app.test"

// visitRoutedApp routes all of routedApp to a mux, and shows a page of it.
func visitRoutedApp(html string) *http.ServeMux {
	GinkgoHelper()
	mux := http.NewServeMux()
	mux.Handle("/{$}", respond(http.StatusOK, "<!doctype html>"+html))
	b.Route(HavePrefix(routedApp+"/"), mux)
	b.Navigate(routedApp + "/")
	return mux
}

// fetched gives "status body" of a fetch, or the name of its error. The options are JavaScript.
func fetched(tab *biloba.Biloba, url string, options ...string) any {
	GinkgoHelper()
	return tab.RunAsync(fetchScript(url, options...))
}

func fetchScript(url string, options ...string) string {
	return fmt.Sprintf(`fetch(%q, %s).then(async r => r.status + " " + await r.text()).catch(e => e.name)`, url, append(options, "{}")[0])
}

// startFetch is fetched without the wait: the result goes to window.result.
func startFetch(url string) {
	GinkgoHelper()
	b.Run("window.result = null; void " + fetchScript(url) + ".then(r => window.result = r)")
}

func stubBody(url any, body string) *biloba.Route {
	GinkgoHelper()
	return b.StubRequest(url, biloba.StubResponse{Body: body})
}

// echoRequest answers with the method, the X-Note header and the body.
func echoRequest(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	_, _ = fmt.Fprintf(w, "%s|%s|%s", r.Method, r.Header.Get("X-Note"), body)
}

func flushText(w http.ResponseWriter, text string) {
	_, _ = io.WriteString(w, text)
	w.(http.Flusher).Flush()
}

// openStream sends one event, and closes ended once its request is over.
func openStream(ended chan struct{}) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/event-stream")
		flushText(w, "data: one\n\n")
		<-r.Context().Done()
		close(ended)
	}
}

func redirectTo(url string, status int) http.HandlerFunc {
	return http.RedirectHandler(url, status).ServeHTTP
}
