package biloba_fixture_test

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/trace"
)

// runStack runs testdata/stack. Its own files are named as -trimpath names them, without the cost of
// compiling every dependency again, and it starts in its folder, as under go test.
func runStack(label, test string, env ...string) *childRun {
	GinkgoHelper()
	dir, err := filepath.Abs("testdata/stack")
	Expect(err).NotTo(HaveOccurred())
	buildOnce("stack.test", "./testdata/stack", "test", "-c", "-vet=off", "-ldflags=-w", "-tags=childsuite",
		"-gcflags=-e '-trimpath="+dir+"=>github.com/onsi/biloba/biloba_fixture_test/testdata/stack'") // A quoted flag cannot come first.
	out := GinkgoT().TempDir()
	env = append(env, "LICENCE=leak-5Xq81-licence", "BILOBA_ARTIFACTS_DIR="+filepath.Join(out, "biloba-artifacts"))
	run := childSuite{Package: "stack", Labels: label, Args: []string{"-test.run=" + test}, Dir: dir, Env: env}.run(1)
	run.Dir = out
	return run
}

var _ = Describe("LogHandler", func() {
	var log *slog.Logger
	BeforeEach(func() { log = slog.New(b.LogHandler()) })
	message := func() string { return failureOf(func() { b.Immediate().Click("#missing") }) }
	failing := func(w http.ResponseWriter, r *http.Request) {
		log.InfoContext(r.Context(), "routine")
		log.ErrorContext(r.Context(), "saving", "err", errors.New("disk full"))
		_, _ = fmt.Fprint(w, "sorry")
	}

	It("has a failure quote errors, with the routed request that was being served", func() {
		mux := visitRoutedApp("")
		Expect(message()).NotTo(mention("server's log"))
		gate := newGate()
		mux.HandleFunc("/other", func(_ http.ResponseWriter, r *http.Request) { gate.wait(r) })
		mux.HandleFunc("/orders", failing)
		startFetch("/other")
		fetched(b, "/orders")
		response, err := b.HTTPClient().Post(routedApp+"/orders", "", nil)
		Expect(err).NotTo(HaveOccurred())
		Expect(response.Body.Close()).To(Succeed())
		Expect(message()).To(And(Not(mention("routine")), HaveSuffix(`
Errors in the server's log:
  saving err="disk full"
      serving GET https://app.test/orders
  saving err="disk full"
      serving POST https://app.test/orders`)))
	})

	It("says of an ordinary server's error only what was in flight, if that is one request", func() {
		visit("")
		orders := serve(failing)
		fetched(b, orders)
		Expect(message()).To(HaveSuffix("saving err=\"disk full\"\n      while GET " + orders + " was in flight"))

		gate, waiting := newGate(), make(chan bool, 1)
		startFetch(serve(func(_ http.ResponseWriter, r *http.Request) { waiting <- true; gate.wait(r) }))
		Eventually(waiting).Should(Receive())
		fetched(b, serve(func(http.ResponseWriter, *http.Request) { log.Error("whose?") }))
		Expect(message()).To(HaveSuffix("\n  whose?"))
	})

	It("serves the whole spec from any tab, also one that has closed", func() {
		tab := b.NewTab()
		log = slog.New(tab.LogHandler())
		Expect(tab.Close()).To(Succeed())
		log.Error("still here")
		Expect(message()).To(mention("still here"))
		b.Prepare()
		log.Error("and here")
		Expect(message()).To(HaveSuffix("server's log:\n  and here"))
	})

	It("leaves out secrets, by name and by value, and keeps text as text", func() {
		log.Info("issued", "token", "leak7Hq2k9x")
		log.With("api_key", "leak one").WithGroup("user").Error("refused leak7Hq2k9x\n\x1b[2J{{red}}", "password", "leak two", "auth", false,
			"form", struct{ Name, Password string }{"ada", "leak three"}, "header", http.Header{"Authorization": {"leakfour"}})
		Expect(message()).To(And(Not(mention("leak")), Not(mention("\x1b")), Not(mention("{{red}}")),
			mention(`refused [redacted]\n`, "api_key=[redacted]", "user.password=[redacted]", "user.auth=false", "ada")))
	})

	It("quotes a few errors of many, however much else is logged", func() {
		for i := range 4 {
			log.Error("retrying", "attempt", i)
			log.Error("same")
		}
		for i := range 20 {
			log.Error(fmt.Sprint("problem ", i, strings.Repeat(".", 50_000)))
		}
		for range 3000 {
			log.Debug("chatter")
		}
		Expect(message()).To(And(mention("retrying attempt=0\n  retrying attempt=3 (the last of 4)", "same (4 times)", "problem 2", "17 more"),
			WithTransform(func(s string) int { return len(s) }, BeNumerically("<", 3000))))
	})

	It("charges no spec with the records of another, or with those between specs", func() {
		run := runStack("late", "TestSpecs")
		Expect(run.spec("the second fails").Failure.Message).To(HaveSuffix("server's log:\n  in the second"))
		t := readTrace(traceFiles(run)[0])
		Expect(t.Log).To(ContainElement(HaveField("Message", "in the second")))
		Expect(t.Log).To(HaveEach(HaveField("Message", BeElementOf("request", "in the second"))))
		Expect(t.Notes).To(ContainElement(HaveSuffix("other specs were left out: 2.")))
	})

	It("leaves out what a handler logs after Prepare has ended its request", func() {
		gate, arrived, logged := make(chan bool), make(chan bool, 2), make(chan bool, 2)
		defer close(gate)
		slow := func(_ http.ResponseWriter, r *http.Request) {
			arrived <- true
			<-r.Context().Done()
			<-gate
			log.ErrorContext(r.Context(), "too late")
			logged <- true
		}
		visit("")
		b.Route(routedApp+"/slow", http.HandlerFunc(slow))
		startFetch(routedApp + "/slow")
		startFetch(serve(slow))
		Eventually(arrived).Should(HaveLen(2))
		b.Prepare()
		visit("")
		for range 2 {
			gate <- true
		}
		Eventually(logged).Should(HaveLen(2))
		Expect(message()).NotTo(mention("too late"))
	})

	It("works in an ordinary test, and with no trace", func() {
		run := runStack("", "TestPlain", "BILOBA_TRACE=off")
		Expect(run.output()).To(And(mention("Errors in the server's log:", `saving the order err="disk full" order.id=7`, "serving GET https://shop.test/orders"),
			Not(mention("the first")), Not(mention("another test"))))
		Expect(traceFiles(run)).To(BeEmpty())
	})
})

var _ = Describe("A trace of the whole stack", func() {
	It("shows the log beside the requests, their bodies, and the source of a trimmed build", func() {
		files := traceFiles(runStack("order", "TestSpecs"))
		openTrace(files...)
		t := readTrace(files[0])
		Expect(t.ErrorSource).To(And(HaveField("File", HavePrefix("github.com/")), HaveField("Text", `Expect("h1").To(b.HaveText("Thank you"))`)))
		Expect(t.Steps[0].Source.Text).To(Equal("b.Navigate(server.URL)"))
		Expect(os.ReadFile(files[0])).NotTo(MatchRegexp(`leak(meta|word|form|pin|file| |-)|xlea`))
		request := func(path string) { b.Click(b.ByCSS(".row.network").Containing(b.ByText(path))) }

		By("folding the assets that loaded, with their routine records")
		Expect(".row.fold").To(b.HaveText(mention("30 assets", "30 scripts")))
		Expect(b.ByCSS(".row").ContainingText("/static/").Visible()).NotTo(b.Exist())
		Expect(b.ByCSS(".row.network").ContainingText("/gone.png")).To(b.BeVisible())

		By("listing records under their request")
		request("/orders")
		Expect("#detail").To(b.HaveText(mention("Logged while it was in flight", "saving the order", `"item": "tea"`, `"error": "could not save"`, "is too short")))
		b.Press("j", "j")
		Expect("#detail").To(b.HaveText(mention("WARN", "about to expire", "[redacted]", `</script><img src=x`, "In flight at the time", "stack/stack_test.go:")))
		b.Click("#detail .links button")
		Expect(selectedRow).To(b.HaveText(mention("POST", "/orders")))

		By("showing text bodies, and naming the others")
		for path, parts := range map[string][]string{
			"/login":   {"password=[redacted]", `"id": 12345678901234567890`, `"token": "[redacted]"`},
			"/upload":  {"</script><img src=x"},
			"/archive": {"Binary: application/octet-stream, 6 bytes."},
			"/long/0":  {"The first 32 KiB of 232 KiB."},
			"/":        {"<h1>Checkout</h1>"},
		} {
			request(path)
			Expect("#detail").To(b.HaveText(mention(parts...)))
		}
		Expect(b.Run("window.ran")).To(BeNil())
	})

	It("caps the bodies in all, and keeps those of failed requests", func() {
		run := runStack("much", "TestSpecs")
		Expect(run.entries("Biloba note")).To(ContainElement(mention("saving the order", "serving GET https://shop.test/orders")))
		t := readTrace(traceFiles(run)[0])
		size := 0
		for _, r := range t.Requests {
			size += len(r.ResponseBody.Text)
		}
		Expect(size).To(BeNumerically("~", 2<<20-16<<10, 16<<10))
		Expect(t.Requests).To(ContainElement(HaveField("ResponseBody.Note", HavePrefix("Left out"))))
		Expect(t.Requests[1].ResponseBody.Text).To(mention("could not save"))
		for _, record := range t.Log { // Though 70 were in flight at once.
			if !strings.HasSuffix(record.Serving, "/favicon.ico") {
				Expect(record.Requests).To(HaveExactElements(WithTransform(func(i int) string { return "GET " + t.Requests[i].URL }, Equal(record.Serving))))
			}
		}
	})

	It("moves past a fold with the keyboard, or into it", func() {
		t := &trace.Trace{Duration: 50, Steps: []trace.Step{{Name: "First", Outcome: "ok"}, {Name: "Second", Start: 30, Outcome: "ok"}}}
		for i, status := range []int{200, 404, 304, 0, 200, 200} {
			t.Requests = append(t.Requests, trace.Request{Method: "GET", URL: fmt.Sprint("/asset", i), Start: float64(i + 1), Status: status, Asset: "image"})
		}
		t.Log = []trace.LogRecord{{Time: 9, Level: "ERROR", Message: "trouble", Serving: "GET /asset5", Requests: []int{5}}}
		openTrace(writeTrace(t))
		press := func(key any, text string) {
			GinkgoHelper()
			b.Press(key)
			Expect(selectedRow).To(And(b.HaveText(mention(text)), b.BeVisible()))
		}
		for _, text := range []string{"3 assets", "/asset1", "/asset3", "/asset5", "trouble", "Second"} {
			press("j", text)
		}
		press(biloba.Keys.Home, "First")
		press("j", "3 assets")
		press(biloba.Keys.Enter, "3 assets")
		press("j", "/asset0")
		press("j", "/asset2")
		press(biloba.Keys.Enter, "3 assets")
		press("j", "/asset1")

		By("keeping a fold shut when a filter is undone, and opening it for a request that is chosen elsewhere")
		for range 2 {
			b.Click(b.ByRole("button").WithName("Network 6"))
		}
		Expect(".row.folded").To(b.Each(b.BeHidden()))
		b.Click(`.span[title="GET /asset2"]`)
		Expect(selectedRow).To(And(b.HaveText(mention("/asset2")), b.BeVisible()))
		b.Click(".row.fold")
		Expect(".row.folded").To(b.Each(b.BeHidden()))
	})
})
