// Package shoppinglist is a small web app for Biloba's example suite: a household signs in and
// keeps one shopping list, which updates live in every open page. All data is in memory.
package shoppinglist

import (
	"embed"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"html/template"
	"log/slog"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

//go:embed pages static
var files embed.FS

var (
	pages  = template.Must(template.ParseFS(files, "pages/*.html"))
	aisles = []string{"Produce", "Bakery", "Dairy", "Household"}
)

type app struct {
	sessions sessions
	list     list
}

// New returns the app with an empty list. Its accounts are alice (password "apples") and bob ("bagels").
// It logs to slog's default logger.
func New() http.Handler {
	a := &app{}
	mux := http.NewServeMux()
	mux.Handle("GET /static/", http.FileServerFS(files))
	mux.HandleFunc("GET /login", func(w http.ResponseWriter, r *http.Request) { render(w, r, "login.html", nil) })
	mux.HandleFunc("POST /login", a.sessions.signIn)
	mux.HandleFunc("POST /logout", a.sessions.signOut)
	mux.Handle("GET /{$}", a.sessions.require(showList))
	mux.Handle("GET /events", a.sessions.require(a.stream))
	mux.Handle("GET /export", a.sessions.require(a.export))
	mux.Handle("POST /items", a.sessions.require(a.add))
	mux.Handle("PUT /items/{id}", a.sessions.require(a.mark))
	mux.Handle("DELETE /items/{id}", a.sessions.require(a.remove))
	return http.NewCrossOriginProtection().Handler(mux)
}

func render(w http.ResponseWriter, r *http.Request, page string, data any) {
	w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:")
	if err := pages.ExecuteTemplate(w, page, data); err != nil {
		slog.ErrorContext(r.Context(), "rendering a page", "page", page, "err", err)
	}
}

func showList(w http.ResponseWriter, r *http.Request, user string) {
	render(w, r, "list.html", map[string]any{"User": user, "Aisles": aisles})
}

// stream sends the whole list as a server-sent event, now and after each change.
func (a *app) stream(w http.ResponseWriter, r *http.Request, _ string) {
	w.Header().Set("Content-Type", "text/event-stream")
	for {
		items, changed := a.list.snapshot()
		data, err := json.Marshal(items)
		if err == nil {
			_, err = fmt.Fprintf(w, "data: %s\n\n", data)
		}
		if err != nil || http.NewResponseController(w).Flush() != nil {
			return
		}
		select {
		case <-changed:
		case <-r.Context().Done():
			return
		}
	}
}

func (a *app) export(w http.ResponseWriter, r *http.Request, _ string) {
	rows := [][]string{{"item", "quantity", "aisle", "added by"}}
	items, _ := a.list.snapshot()
	for _, it := range items {
		rows = append(rows, []string{it.Name, strconv.Itoa(it.Quantity), it.Aisle, it.AddedBy})
	}
	w.Header().Set("Content-Type", "text/csv")
	w.Header().Set("Content-Disposition", `attachment; filename="shopping-list.csv"`)
	if err := csv.NewWriter(w).WriteAll(rows); err != nil {
		slog.ErrorContext(r.Context(), "exporting", "err", err)
	}
}

func (a *app) add(w http.ResponseWriter, r *http.Request, user string) {
	quantity, err := strconv.Atoi(r.FormValue("quantity"))
	it := item{
		Name:     strings.TrimSpace(r.FormValue("name")),
		Quantity: quantity,
		Aisle:    r.FormValue("aisle"),
		Urgent:   r.FormValue("urgent") != "",
		AddedBy:  user,
	}
	switch {
	case it.Name == "":
		http.Error(w, "Give the item a name.", http.StatusUnprocessableEntity)
	case err != nil || quantity < 1:
		http.Error(w, "The quantity must be 1 or more.", http.StatusUnprocessableEntity)
	case !slices.Contains(aisles, it.Aisle):
		http.Error(w, "Choose an aisle.", http.StatusUnprocessableEntity)
	case !a.list.add(it):
		http.Error(w, it.Name+" is already on the list.", http.StatusConflict)
	default:
		slog.InfoContext(r.Context(), "added an item", "name", it.Name, "user", user)
	}
}

func (a *app) mark(_ http.ResponseWriter, r *http.Request, _ string) {
	a.list.mark(r.PathValue("id"), r.FormValue("bought") == "true")
}

func (a *app) remove(_ http.ResponseWriter, r *http.Request, _ string) {
	a.list.remove(r.PathValue("id"))
}
