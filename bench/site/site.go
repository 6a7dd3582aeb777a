// Package site serves the pages and the React app that the scenarios visit. It keeps no state.
package site

import (
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
)

//go:embed pages app/index.html
var files embed.FS

type object = map[string]any

// Handler serves the site. The bundle is the path of the app's built script.
func Handler(bundle string) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/pages/", http.FileServerFS(files))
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
	api("echo", func(_ http.ResponseWriter, _ *http.Request, body object) any { return body })
	api("login", login)
	api("me", me)
	return mux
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
