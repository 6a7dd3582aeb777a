package shoppinglist

import (
	"crypto/rand"
	"log/slog"
	"net/http"
	"sync"
)

const cookieName = "session"

// A real app would store password hashes.
var passwords = map[string]string{"alice": "apples", "bob": "bagels"}

type sessions struct {
	users sync.Map // cookie value to user name
}

func (s *sessions) signIn(w http.ResponseWriter, r *http.Request) {
	user := r.FormValue("user")
	if password, ok := passwords[user]; !ok || password != r.FormValue("password") {
		slog.WarnContext(r.Context(), "refused a sign-in", "user", user)
		w.WriteHeader(http.StatusUnauthorized)
		render(w, r, "login.html", "Wrong user name or password.")
		return
	}
	slog.InfoContext(r.Context(), "signed in", "user", user)
	token := rand.Text()
	s.users.Store(token, user)
	http.SetCookie(w, &http.Cookie{Name: cookieName, Value: token, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode})
	http.Redirect(w, r, "/", http.StatusSeeOther)
}

func (s *sessions) signOut(w http.ResponseWriter, r *http.Request) {
	if cookie, err := r.Cookie(cookieName); err == nil {
		s.users.Delete(cookie.Value)
	}
	http.Redirect(w, r, "/login", http.StatusSeeOther)
}

// require passes the signed-in user to next, and sends everyone else to the login page.
func (s *sessions) require(next func(w http.ResponseWriter, r *http.Request, user string)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if cookie, err := r.Cookie(cookieName); err == nil {
			if user, ok := s.users.Load(cookie.Value); ok {
				next(w, r, user.(string))
				return
			}
		}
		http.Redirect(w, r, "/login", http.StatusSeeOther)
	}
}
