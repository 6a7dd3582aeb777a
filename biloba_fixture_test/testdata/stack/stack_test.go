//go:build childsuite

package stack_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

func TestMain(m *testing.M) { os.Exit(biloba.Main(m)) }

func TestSpecs(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(15 * time.Second)
	RunSpecs(t, "Stack")
}

const markup = `</script><img src=x onerror="top.ran=1">`

var (
	b      *biloba.Biloba
	log    *slog.Logger
	server *httptest.Server
	// A request for /slow announces itself on arrived, logs once it gets a value from release, and then says so on logged.
	arrived, release, logged = make(chan bool, 3), make(chan bool), make(chan bool)
)

func shop(log *slog.Logger) http.Handler {
	mux := http.NewServeMux()
	answer := func(pattern, kind, body string) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", kind)
			_, _ = fmt.Fprint(w, body)
		})
	}
	page := `<!doctype html><meta name="csrf-token" content="leakmeta"><h1>Checkout</h1><input type="hidden" name="state" value="leak hidden"><img src="/gone.png" alt="">`
	for i := range 30 {
		page += fmt.Sprintf(`<script src="/static/%d.js"></script>`, i)
	}
	answer("/{$}", "text/html", page)
	answer("/static/", "text/javascript", "// A script.")
	answer("/favicon.ico", "image/x-icon", "")
	answer("/login", "application/json", `{"user":"ada","id":12345678901234567890,"token":"leakword"}`)
	answer("/archive", "application/octet-stream", "PK\x03\x04\x00\xff")
	answer("/upload", "text/plain", markup)
	answer("/long/", "text/plain", strings.Repeat("x", 32<<10-3)+os.Getenv("LICENCE")+strings.Repeat("y", 200<<10))
	mux.HandleFunc("/orders", func(w http.ResponseWriter, r *http.Request) {
		log.WarnContext(r.Context(), "the card is about to expire", "password", os.Getenv("LICENCE")[:4]+" phrase", "note", markup)
		log.ErrorContext(r.Context(), "saving the order", "err", "disk full", slog.Group("order", "id", 7))
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(http.StatusInternalServerError)
		_, _ = fmt.Fprint(w, `{"error":"could not save","fields":{"password":"is too short"}}`)
	})
	mux.HandleFunc("/slow", func(_ http.ResponseWriter, r *http.Request) {
		arrived <- true
		<-r.Context().Done()
		<-release
		log.ErrorContext(r.Context(), "too late")
		logged <- true
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		log.InfoContext(r.Context(), "request", "path", r.URL.Path)
		mux.ServeHTTP(w, r)
	})
}

var _ = BeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
	b = biloba.ConnectToChrome(GinkgoT())
	b.Redact(os.Getenv("LICENCE"))
	log = slog.New(b.LogHandler())
	log.Error("before the specs")
	server = httptest.NewServer(shop(log))
	DeferCleanup(server.Close)
})

var _ = BeforeEach(func() { b.Prepare() }, OncePerOrdered)

var _ = ReportAfterEach(func(SpecReport) { log.Error("between specs") })

var _ = AfterSuite(func() { log.Error("after the specs") })

var _ = It("places an order", Label("order"), func() {
	b.Navigate(server.URL)
	b.RunAsync(`(async () => {
		const get = async (...args) => (await fetch(...args)).text(), form = new FormData()
		form.append("title", "Receipt")
		form.append("pin", "leak" + "pin")
		form.append("scan", new File(["leak" + "file"], "scan.txt", {type: "text/plain"}))
		await get("/login", {method: "POST", body: new URLSearchParams({user: "ada", password: "leak" + "form"})})
		await get("/upload", {method: "POST", body: form})
		await get("/archive")
		await get("/long/0")
		await get("/orders", {method: "POST", body: JSON.stringify({item: "tea", count: 2})})
	})()`)
	Expect("h1").To(b.HaveText("Thank you"))
})

var _ = It("loads too much", Label("much"), func() {
	b.Route(HavePrefix("https://shop.test/"), shop(log))
	b.Navigate("https://shop.test/login")
	b.RunAsync(`(async () => {
		await (await fetch("/orders")).text()
		await Promise.all(Array.from({length: 70}, async (_, i) => (await fetch("/long/" + i)).text()))
	})()`)
	Expect(b.Title()).To(Equal("Thank you"))
})

var _ = Describe("Of two specs", Label("late"), Ordered, func() {
	It("the first leaves its handlers at work", func() {
		log.Error("in the first")
		b.Route(HavePrefix("https://shop.test/"), shop(log))
		b.Navigate(server.URL + "/login")
		b.Run(`fetch("/slow"); fetch("https://shop.test/slow"); null`)
		Eventually(arrived).Should(HaveLen(2))
	})

	It("the second fails", func() {
		b.Navigate(server.URL + "/upload")
		for range 2 {
			Eventually(release).Should(BeSent(true))
			Eventually(logged).Should(Receive())
		}
		log.Error("in the second")
		Expect("h1").To(b.Exist())
	})
})

// renamed stands for a test that runs in parallel.
type renamed struct{ testing.TB }

func (renamed) Name() string { return "TestOther" }

func TestPlain(t *testing.T) {
	var first *slog.Logger
	t.Run("first", func(t *testing.T) {
		first = slog.New(biloba.Open(t).LogHandler())
		first.Error("in the first")
	})
	t.Run("second", func(t *testing.T) {
		b := biloba.Open(t)
		first.Error("after the first")
		log := slog.New(b.LogHandler())
		b.Route(HavePrefix("https://shop.test/"), shop(log))
		other := biloba.Open(renamed{t})
		other.Route("https://other.test/", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			log.ErrorContext(r.Context(), "for another test")
		}))
		other.Navigate("https://other.test/")
		b.NavigateWithStatus("https://shop.test/orders", http.StatusInternalServerError)
		t.Error("on purpose")
	})
}
