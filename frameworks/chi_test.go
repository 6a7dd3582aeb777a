package frameworks_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/gorilla/sessions"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// chiApp has gorilla/sessions, and net/http's protection against forged requests.
func chiApp(feed newsFeed) http.Handler {
	store := sessions.NewCookieStore([]byte("a key for these specs only"))
	store.Options = &sessions.Options{Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode}
	userOf := func(r *http.Request) string {
		session, _ := store.Get(r, "session")
		user, _ := session.Values["user"].(string)
		return user
	}
	become := func(w http.ResponseWriter, r *http.Request, user, then string) {
		session, _ := store.Get(r, "session")
		session.Values["user"] = user
		_ = session.Save(r, w)
		http.Redirect(w, r, then, http.StatusSeeOther)
	}
	render := func(w http.ResponseWriter, page string, v view) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = pages.ExecuteTemplate(w, page, v)
	}

	app := chi.NewRouter()
	app.Use(middleware.RequestID, middleware.Recoverer, middleware.RedirectSlashes, middleware.NoCache, middleware.Timeout(time.Minute),
		middleware.Compress(5, "text/html", "text/event-stream"), http.NewCrossOriginProtection().Handler)
	app.Get("/login", func(w http.ResponseWriter, _ *http.Request) { render(w, "login", view{}) })
	app.Post("/login", func(w http.ResponseWriter, r *http.Request) { become(w, r, r.FormValue("user"), "/home#top") })

	private := app.With(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if userOf(r) == "" {
				http.Redirect(w, r, "/login", http.StatusFound)
				return
			}
			next.ServeHTTP(w, r)
		})
	})
	private.Get("/home", func(w http.ResponseWriter, r *http.Request) { render(w, "home", view{User: userOf(r)}) })
	private.Post("/logout", func(w http.ResponseWriter, r *http.Request) { become(w, r, "", "/home") })
	private.Post("/upload", func(w http.ResponseWriter, r *http.Request) {
		_, header, err := r.FormFile("file")
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		render(w, "result", receipt(header))
	})
	private.Get("/news", func(w http.ResponseWriter, r *http.Request) {
		defer func() { feed.left <- struct{}{} }()
		control := http.NewResponseController(w)
		if err := control.SetWriteDeadline(time.Time{}); err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "text/event-stream")
		for item, ok := feed.next(r); ok; item, ok = feed.next(r) {
			_, _ = fmt.Fprintf(w, "event: item\ndata: %s\n\n", item)
			_ = control.Flush()
		}
	})
	private.Get("/chat/{library}", func(w http.ResponseWriter, r *http.Request) { chats[chi.URLParam(r, "library")](w, r, userOf(r)) })
	return app
}

// proxiedApp is a ReverseProxy in front of a real server that runs chiApp.
func proxiedApp(feed newsFeed) http.Handler {
	backend := httptest.NewServer(chiApp(feed))
	DeferCleanup(func() {
		backend.CloseClientConnections()
		backend.Close()
	})
	address, err := url.Parse(backend.URL)
	Expect(err).NotTo(HaveOccurred())
	return &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(address)
		r.SetXForwarded()
		r.Out.Host = r.In.Host
	}}
}
