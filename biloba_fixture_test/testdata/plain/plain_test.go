//go:build childsuite

package plain_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var app *httptest.Server

func TestMain(m *testing.M) {
	app = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><input><button id="save" onclick="setTimeout(() => document.body.append(Object.assign(
			document.createElement('p'), {textContent: document.cookie + ' ' + localStorage.length})), 20)">Save</button>`)
	}))
	os.Exit(biloba.Main(m, biloba.StartingWindowSize(640, 480)))
}

func TestGoodInParallel(t *testing.T) {
	for i := range 8 {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			b := biloba.Open(t, biloba.BilobaConfigBaseURL(app.URL), biloba.BilobaConfigKeepState())
			g := NewWithT(t)
			t.Log("chrome", b.ChromeConnection, "context", b.BrowserContextID())
			b.Navigate("/")
			b.SetCookie(biloba.Cookie{Name: fmt.Sprint("c", i), Value: "1"})
			b.LocalStorage().Set(t.Name(), "1")
			g.Expect("#save").To(b.Click())
			g.Eventually("p", time.Minute).Should(b.HaveInnerText(fmt.Sprintf("c%d=1 1", i)))
			g.Expect("innerWidth").To(b.EvaluateTo(640))
			g.Expect(b.AllTabs()).To(HaveLen(1))
		})
	}
}

func TestGoodWithoutGomega(t *testing.T) {
	var earlier *biloba.Biloba
	t.Run("first", func(t *testing.T) {
		earlier = biloba.Open(t).WithTimeout(time.Minute)
		earlier.Navigate(app.URL).Click("#save")
		if got := earlier.InnerText("p"); got != "0" {
			t.Errorf("got %q", got)
		}
	})
	b := biloba.Open(t).Navigate(app.URL)
	if _, err := earlier.RunErr("document.title = 'intruder'"); err == nil || b.Title() != "" {
		t.Errorf("a finished test's view reached this test's tab: %v", err)
	}
}

func TestBadClick(t *testing.T) {
	b := biloba.Open(t)
	b.Navigate(app.URL).Run(`console.log("said before")`)
	b.Click("#svae") // The line that is blamed.
}

func TestBadAssertion(t *testing.T) {
	biloba.Open(t).Run(`setTimeout(() => console.assert(false, "from afar"), 10)`)
	NewWithT(t).Eventually(t.Failed, time.Minute).Should(BeTrue())
}
