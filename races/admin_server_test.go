//go:build races

package races_test

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// menuIcons is how many images the layout of each page in admin loads.
const menuIcons = 100

// customers is a table that outlives each spec's server, as a database does.
var customers struct {
	sync.Mutex
	names []string
}

// layout is what the pages in admin share. It is one line, so that their scripts keep their line numbers.
var layout = sync.OnceValues(func() (string, error) {
	icons, _ := filepath.Glob("../node_modules/@shoelace-style/shoelace/cdn/assets/icons/*.svg")
	if len(icons) < menuIcons {
		return "", fmt.Errorf("found %d of Shoelace's icons: run npm ci", len(icons))
	}
	var out strings.Builder
	out.WriteString(`<link rel="stylesheet" href="/node_modules/bootstrap/dist/css/bootstrap.min.css">`)
	out.WriteString(`<script src="/node_modules/bootstrap/dist/js/bootstrap.bundle.js"></script><nav>`)
	for _, icon := range icons[:menuIcons] {
		fmt.Fprintf(&out, `<img src="%s" alt="" width="16" height="16">`, filepath.ToSlash(icon[len(".."):]))
	}
	return out.String() + "</nav>", nil
})

// work takes from least to most ms, as a real backend does. That makes some specs fail only at times.
func work(least, most int) {
	time.Sleep(time.Duration(least+rand.IntN(most-least)) * time.Millisecond)
}

// serveAdmin adds the pages in admin, their packages and their API.
func serveAdmin(mux *http.ServeMux) {
	mux.Handle("/node_modules/", http.FileServer(http.Dir("..")))
	mux.HandleFunc("/admin/{page}", func(w http.ResponseWriter, r *http.Request) {
		shared, err := layout()
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		page, err := os.ReadFile(filepath.Join("admin", filepath.Base(r.PathValue("page"))))
		if err != nil {
			http.NotFound(w, r)
			return
		}
		work(5, 60)
		_, _ = io.WriteString(w, strings.Replace(string(page), "<!-- layout -->", shared, 1))
	})
	answer := func(pattern string, least, most int, body string) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) {
			work(least, most)
			_, _ = io.WriteString(w, body)
		})
	}
	answer("GET /api/records/7", 100, 200, `{"name": "Ada", "role": "viewer"}`)
	answer("GET /api/roles", 5, 30, `["viewer", "admin"]`)
	answer("GET /fragments/order", 5, 60, `<p>Two lamps</p><button id="ship" hx-post="/fragments/ship" hx-target="#order">Ship</button>`)
	answer("POST /fragments/ship", 5, 60, `<p>Shipped</p>`)
	answer("POST /api/uploads", 1, 30, `stored`)
	mux.HandleFunc("POST /api/echo", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		_, _ = w.Write(body)
	})
	mux.HandleFunc("/api/customers", func(w http.ResponseWriter, r *http.Request) {
		name, _ := io.ReadAll(r.Body)
		customers.Lock()
		defer customers.Unlock()
		if r.Method == http.MethodPost {
			customers.names = append([]string{string(name)}, customers.names...)
		}
		_ = json.NewEncoder(w).Encode(append([]string{}, customers.names...))
	})
}
