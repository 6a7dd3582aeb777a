// Package site serves the pages and the apps that the scenarios visit. It keeps no state.
package site

import (
	"bytes"
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"
)

//go:embed pages apps app/index.html
var files embed.FS

type object = map[string]any

// Handler serves the site. The modules are the path of node_modules, which has the third-party apps and
// the React app's bundle.
func Handler(modules string) http.Handler {
	bundle := filepath.Join(modules, ".cache/bundle.js")
	mux := http.NewServeMux()
	mux.Handle("/pages/", http.FileServerFS(files))
	mux.Handle("/apps/", http.FileServerFS(files))
	mux.Handle("/vendor/", http.StripPrefix("/vendor/", asEmbedded(modules)))
	mux.HandleFunc("/app/", func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, "app/index.html") })
	mux.HandleFunc("/bundle.js", func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, bundle) })
	mux.HandleFunc("/export.csv", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Disposition", `attachment; filename="ferns.csv"`)
		_, _ = io.WriteString(w, "Bracken,200")
	})
	api := func(path string, answer func(w http.ResponseWriter, r *http.Request, body object) any) {
		mux.HandleFunc("/api/"+path, func(w http.ResponseWriter, r *http.Request) {
			var body object
			if err := json.NewDecoder(r.Body).Decode(&body); err != nil && r.Method == http.MethodPost {
				http.Error(w, err.Error(), http.StatusBadRequest)
				return
			}
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(answer(w, r, body))
		})
	}
	api("people", func(http.ResponseWriter, *http.Request, object) any { return []string{"Ada", "Grace", "Ken"} })
	api("issues", func(http.ResponseWriter, *http.Request, object) any { return issues() })
	api("issues/{id}", func(_ http.ResponseWriter, r *http.Request, _ object) any {
		for _, issue := range issues() {
			if fmt.Sprint(issue["id"]) == r.PathValue("id") {
				return issue
			}
		}
		return nil
	})
	api("key", func(_ http.ResponseWriter, r *http.Request, _ object) any {
		return object{"valid": r.Header.Get("X-Key") == "fern"}
	})
	api("echo", func(_ http.ResponseWriter, _ *http.Request, body object) any { return body })
	api("login", login)
	api("me", me)
	return mux
}

// asEmbedded serves a directory as http.FileServerFS serves an embed.FS: from memory, and with no
// validator or other cache header.
func asEmbedded(dir string) http.Handler {
	var loaded sync.Map
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		data, ok := loaded.Load(r.URL.Path)
		if !ok {
			var err error
			if data, err = fs.ReadFile(os.DirFS(dir), r.URL.Path); err != nil {
				http.NotFound(w, r)
				return
			}
			loaded.Store(r.URL.Path, data)
		}
		http.ServeContent(w, r, r.URL.Path, time.Time{}, bytes.NewReader(data.([]byte)))
	})
}

func issues() []object {
	topics := []string{"Slow search", "Broken link", "Wrong total", "Lost draft", "Blurry icon"}
	var all []object
	for id := 1; id <= 200; id++ {
		state := "open"
		if id%4 == 1 {
			state = "closed"
		}
		all = append(all, object{"id": id, "title": fmt.Sprintf("%s %d", topics[id%len(topics)], id), "state": state})
	}
	return all
}

func login(w http.ResponseWriter, _ *http.Request, body object) any {
	if body["password"] != "fern" {
		return object{"error": "Wrong password"}
	}
	http.SetCookie(w, &http.Cookie{Name: "user", Value: fmt.Sprint(body["name"]), Path: "/", HttpOnly: true})
	return object{"name": body["name"]}
}

func me(_ http.ResponseWriter, r *http.Request, _ object) any {
	if cookie, err := r.Cookie("user"); err == nil {
		return object{"name": cookie.Value}
	}
	return object{"name": ""}
}
