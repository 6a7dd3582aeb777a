package biloba_fixture_test

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/net/websocket"

	"github.com/onsi/biloba"
)

var _ = It("HaveMadeRequest compares a body with a map or a struct as JSON", func() {
	url := serve(respond(200, ""))
	visit("")
	b.RunAsync(`void await fetch("` + url + `", {method: "POST", body: '{ "sku": 7, "gift": true }'})`)
	made := b.HaveMadeRequest(url)
	Expect(b).To(made.WithBody(map[string]any{"gift": true, "sku": 7}))
	Expect(failureOf(func() { Expect(b).To(made.WithBody(struct{ SKU int }{8})) })).To(mention("with the body", "SKU", "The nearest requests"))
	Expect(failureOf(func() { made.WithBody(func() {}) })).To(mention("WithBody", "unsupported type"))
})

var _ = Describe("Network: the record", func() {
	BeforeEach(func() { visit(`<script>document.cookie = "a=1; path=/"</script>`) })
	requestTo := func(url string) *biloba.Request {
		return b.AllRequests().Find(func(r *biloba.Request) bool { return r.URL == url })
	}

	It("has the cookies that a response sets although the page is busy meanwhile", func() {
		visit("")
		url := serve(respond(200, "", "Set-Cookie", "a=1"))
		b.Run(`fetch("` + url + `"); for (const t = Date.now(); Date.now() - t < 300;); 0`)
		Eventually(b.AllRequests).Should(ContainElement(HaveField("ResponseHeaders", HaveKeyWithValue("Set-Cookie", []string{"a=1"}))))
	})

	It("has each part of a request", func() {
		url := serve(respond(201, "made", "X-Id", "7"))
		fetched(b, url, `{method: "POST", headers: {"X-Note": "n"}, body: "é"}`)
		Eventually(requestTo).WithArguments(url).Should(And(
			HaveField("Method", "POST"), HaveField("Body", "é"), HaveField("Status", 201), HaveField("Failure", ""),
			HaveField("Headers", And(HaveKeyWithValue("X-Note", []string{"n"}), HaveKeyWithValue("Cookie", []string{"a=1"}))),
			HaveField("ResponseHeaders", HaveKeyWithValue("X-Id", []string{"7"})),
			HaveField("Started", BeTemporally("~", time.Now(), time.Minute)), HaveField("Duration", BeNumerically(">", 0))))
	})

	It("has failures, redirects and large bodies", func() {
		b.AbortRequest("/broken")
		fetched(b, "/broken")
		Eventually(requestTo).WithArguments(fixture("broken")).Should(HaveField("Failure", HavePrefix("net::ERR_FAILED")))
		end := serve(respond(200, ""))
		start := serve(redirectTo(end, 302))
		fetched(b, start)
		Expect(b).To(And(b.HaveMadeRequest(start).WithStatus(302), b.HaveMadeRequest(end).WithStatus(200)))
		fetched(b, end, `{method: "PUT", body: "x".repeat(1 << 20)}`)
		fetched(b, end, `{method: "POST", body: new Blob([new Uint8Array([0, 255])])}`)
		Expect(b).To(b.HaveMadeRequest(end).WithMethod("put").WithBody(HaveLen(1 << 20)))
		Expect(b).To(b.HaveMadeRequest(end).WithBody("\x00\xff"))
	})

	It("has no failure for an empty response", func() {
		for _, status := range []int{200, 204} {
			url := serve(respond(status, "", "Cache-Control", "no-store"))
			b.RunAsync(`(await fetch("` + url + `")).status`)
			Eventually(requestTo).WithArguments(url).Should(And(HaveField("Duration", BeNumerically(">", 0)), HaveField("Failure", "")))
		}
	})

	It("lists the nearest requests when none matches", func() {
		fetched(b, "/styles")
		fetched(b, "/api/orders", `{method: "PUT", body: "two"}`)
		message := failureOf(func() { Expect(b).To(b.HaveMadeRequest("/api/orders").WithMethod("POST")) })
		Expect(message).To(mention(`"/api/orders"`, `"POST"`, "nearest requests are:\n  PUT "+fixture("api/orders")+` (404) with the body "two"`))
	})

	It("has WebSocket messages", func() {
		url := "ws" + strings.TrimPrefix(serve(websocket.Handler(func(c *websocket.Conn) {
			var text string
			_ = websocket.Message.Receive(c, &text)
			_ = websocket.Message.Send(c, []byte{0, 255})
		}).ServeHTTP), "http")
		b.RunAsync(`const s = new WebSocket("` + url + `"); s.onopen = () => s.send("hé"); await new Promise(r => s.onclose = r); return 0`)
		Expect(b.AllWebSocketMessages()).To(HaveExactElements(
			And(HaveField("URL", url), HaveField("Sent", true), HaveField("Data", "hé"), HaveField("Binary", false)),
			And(HaveField("Sent", false), HaveField("Data", "\x00\xff"), HaveField("Binary", true))))
		b.Prepare()
		Expect(b.AllWebSocketMessages()).To(BeEmpty())
	})

	It("is saved as HAR 1.2", func() {
		b.Route("/api", respond(http.StatusCreated, "\x00\xff", "Content-Type", "application/octet-stream", "Set-Cookie", "b=2"))
		b.AbortRequest("/broken")
		fetched(b, "/api?q=a%20b", `{method: "POST", body: "sent"}`)
		fetched(b, "/broken")
		Eventually(b).Should(b.BeNetworkIdle())
		path := filepath.Join(GinkgoT().TempDir(), "new", "spec.har")
		b.SaveHAR(path)
		data, err := os.ReadFile(path)
		Expect(err).NotTo(HaveOccurred())
		var archive struct {
			Log struct {
				Version string
				Entries []map[string]any
			}
		}
		Expect(json.Unmarshal(data, &archive)).To(Succeed())
		Expect(archive.Log.Version).To(Equal("1.2"))
		keys := func(names string) OmegaMatcher {
			var all []OmegaMatcher
			for name := range strings.FieldsSeq(names) {
				all = append(all, HaveKeyWithValue(name, Not(BeNil())))
			}
			return And(all...)
		}
		Expect(archive.Log.Entries).To(HaveEach(And(keys("startedDateTime time cache"), HaveKeyWithValue("timings", keys("send wait receive")),
			HaveKeyWithValue("request", keys("method url httpVersion cookies headers queryString headersSize bodySize")),
			HaveKeyWithValue("response", keys("status statusText httpVersion cookies headers content redirectURL headersSize bodySize")))))
		entries, _ := json.Marshal(archive.Log.Entries)
		Expect(string(entries)).To(mention(`{"name":"q","value":"a b"}`, `"text":"sent"`, `"text":"AP8="`, `"encoding":"base64"`,
			`{"name":"a","value":"1"}`, `{"name":"b","value":"2"}`, "net::ERR_FAILED", "document.cookie"))
	})
})
