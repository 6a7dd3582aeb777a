package frameworks_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = describeApp("A chi app", chiApp)
var _ = describeApp("A Gin app", ginApp)
var _ = describeApp("An Echo app", echoApp)
var _ = describeApp("A ReverseProxy", proxiedApp)

func describeApp(name string, newApp func(newsFeed) http.Handler) bool {
	return Describe(name+" behind a route", func() {
		Describe("on a made-up https host", func() { journeys(newApp, func() string { return "https://app.test" }) })
		Describe("on a made-up http host", func() { journeys(newApp, func() string { return "http://app.test:8080" }) })
		Describe("on loopback", func() {
			journeys(newApp, func() string {
				bypassed := httptest.NewServer(http.NotFoundHandler())
				DeferCleanup(bypassed.Close)
				return bypassed.URL
			})
		})
	})
}

// journeys declares what a user does with every app.
func journeys(newApp func(newsFeed) http.Handler, newOrigin func() string) {
	var origin string
	var feed newsFeed

	BeforeEach(func() {
		origin, feed = newOrigin(), newsFeed{make(chan string), make(chan struct{}, 8)}
		b.Route(HavePrefix(origin+"/"), newApp(feed))
		b.Navigate(origin + "/home")
		Expect("h1").To(b.HaveText("Sign in"))
		b.SetValue("[name=user]", "Zoë")
		b.Click("button")
		Eventually("h1").Should(b.HaveText("Hello, Zoë"))
	})

	It("keeps a session through redirects and compression, until the user signs out", func() {
		Expect("location.href").To(b.EvaluateTo(origin + "/home#top"))
		Expect(b.Run("document.cookie")).To(BeEmpty(), "the session's cookie is HttpOnly")
		Expect(b.RunAsync(`(await fetch("/home")).headers.get("Content-Encoding")`)).To(Equal("gzip"))

		b.Navigate(origin + "/home/#kept")
		Expect("location.href").To(b.EvaluateTo(origin + "/home#kept"))
		Expect("h1").To(b.HaveText("Hello, Zoë"))

		b.Click("#logout")
		Eventually("h1").Should(b.HaveText("Sign in"))
	})

	It("takes an upload from its own form, and refuses another site's form", func() {
		content := bytes.Repeat([]byte{0, 0xff, '\r', '\n', 0x80}, 100_000)
		path := filepath.Join(GinkgoT().TempDir(), "résumé.bin")
		Expect(os.WriteFile(path, content, 0o600)).To(Succeed())
		b.SetUpload("[name=file]", path)
		b.Click("#upload")
		Eventually("h1").Should(b.HaveText(fmt.Sprintf("résumé.bin %x", sha256.Sum256(content))))

		b.Route("https://elsewhere.test/", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, `<!doctype html><form method=post action="`+origin+`/login">
				<input name=user value=Eve><input name=token value=guessed><button>Win</button></form>`)
		}))
		b.Navigate("https://elsewhere.test/")
		b.Click("button")
		Eventually(b).Should(b.HaveMadeRequest(origin + "/login").WithMethod("POST").WithStatus(http.StatusForbidden))
		b.Navigate(origin + "/home")
		Expect("h1").To(b.HaveText("Hello, Zoë"))
	})

	It("streams events one by one, and notices when the page stops listening", func() {
		b.Run("follow()")
		for _, item := range []string{"first", "sécond"} {
			Eventually(feed.items).Should(BeSent(item))
			Eventually("li:last-child").Should(b.HaveText(item))
		}
		Expect(feed.left).NotTo(Receive())
		b.Run("news.close()")
		Eventually(feed.left).Should(Receive())
	})

	It("talks over WebSockets, with gorilla/websocket and with coder/websocket", func() {
		for library := range chats {
			By(library)
			b.Run(`document.querySelector("ul").replaceChildren(); chat("/chat/` + library + `")`)
			Eventually("li").Should(b.HaveText("welcome, Zoë"))
			b.Run(`socket.send("✓")`)
			Eventually("li").Should(b.HaveCount(3))
			Expect(b.GetPropertyForEach("li", "textContent")).To(HaveExactElements("welcome, Zoë", "you said ✓", "closed 4000"))
		}
	})
}
