package shake_test

import (
	"strings"
	"testing"

	"github.com/onsi/biloba/internal/shake"
)

func TestCaller(t *testing.T) {
	const own, library = "Object.apply (biloba.js:1:900)", "t (http://localhost:81/node_modules/a/a.js:2:34567)"
	for want, frames := range map[string][]string{
		"":                             {own, "<anonymous>:1:1"},
		"/app.js:12":                   {own, library, "save (http://localhost:81/app.js?token=a:1:12:5)", "http://localhost:81/main.js:3:1"},
		"/node_modules/a/a.js:2:34567": {own, library, "http://localhost:81/b.min.js:1:1", own},
		"/(shop)/cart:7":               {own, "async http://localhost:81/(shop)/cart#top:7:3"},
		"src/cart.js:4":                {own, "eval (webpack-internal:///./src/cart.js:4:9)"},
	} {
		if got := shake.Caller("Error\n    at " + strings.Join(frames, "\n    at ")); got != want {
			t.Errorf("got %q for %q, want %q", got, frames, want)
		}
	}
}
