package endpoint_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/endpoint"
)

func TestEndpoint(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Endpoint Suite")
}

var _ = Describe("FromEnvironment", func() {
	BeforeEach(func() {
		GinkgoT().Setenv(endpoint.URLVariable, "ws://a.test?size=1,2, https://b.test/x")
		GinkgoT().Setenv(endpoint.HeadersVariable, "x-token: a: b\r\n\nOther:c")
		GinkgoT().Setenv(endpoint.LocalhostVariable, "")
	})

	It("reads addresses and headers, which apply to no other address", func() {
		settings, err := endpoint.FromEnvironment()
		Expect(err).NotTo(HaveOccurred())
		Expect(settings.For("https://b.test/x")).To(Equal(endpoint.Settings{
			URLs: []string{"ws://a.test?size=1,2", "https://b.test/x"}, Header: http.Header{"X-Token": {"a: b"}, "Other": {"c"}}, Isolated: true,
		}))
		Expect(settings.For("ws://c.test")).To(BeZero())
	})

	DescribeTable("names what is malformed, and shows no token", func(name, value, problem string) {
		GinkgoT().Setenv(name, value)
		Expect(endpoint.FromEnvironment()).Error().To(MatchError(And(ContainSubstring(name), ContainSubstring(problem), Not(ContainSubstring("s3cret")))))
	},
		Entry(nil, endpoint.URLVariable, "a.test:9222/s3cret", "address 1 of 1"),
		Entry(nil, endpoint.URLVariable, "ftp://a.test/s3cret", "ws://"),
		Entry(nil, endpoint.URLVariable, "ws://a.test,,ws://b.test", "address 2 of 3"),
		Entry(nil, endpoint.URLVariable, "ws://a.test/%s3cret", "address 1"),
		Entry(nil, endpoint.URLVariable, "ws://s3cret:1/2@a.test", "address 1"),
		Entry(nil, endpoint.HeadersVariable, "A: b\nBearer s3cret", "line 2"),
		Entry(nil, endpoint.LocalhostVariable, "both", "neither tests nor browser"),
	)
})

var _ = DescribeTable("Redact", func(address, shown string) { Expect(endpoint.Redact(address)).To(Equal(shown)) },
	Entry(nil, "http://a.test:9222/", "http://a.test:9222"),
	Entry(nil, "wss://user:s3cret@a.test/s3cret?s3cret#s3cret", "wss://a.test/…"),
	Entry(nil, "s3cret", "(a malformed address)"),
)

var _ = Describe("Dial", func() {
	serve := func(handler http.HandlerFunc) string {
		server := httptest.NewServer(handler)
		DeferCleanup(server.Close)
		return server.URL
	}

	It("keeps the host, prefix and token, and calls a Chrome localhost if it insists", func(ctx SpecContext) {
		asked := make(chan string, 3)
		address := serve(func(w http.ResponseWriter, r *http.Request) {
			if r.Host != "localhost" {
				w.WriteHeader(http.StatusInternalServerError)
				return
			}
			asked <- r.RequestURI
			_, _ = fmt.Fprint(w, `{"webSocketDebuggerUrl": "ws://127.0.0.1:0/devtools/browser/1?id=2&token=other"}`)
		})
		Expect(endpoint.Dial(ctx, strings.Replace(address, "127.0.0.1", "localhost", 1)+"/pool/?token=t", nil, nil)).Error().To(HaveOccurred())
		Expect(asked).To(Receive(Equal("/pool/json/version?token=t")))
		Expect(asked).To(Receive(Equal("/pool/devtools/browser/1?token=t&id=2")))
	})

	It("says that a server is not a browser", func(ctx SpecContext) {
		address := serve(func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, "<html>") })
		Expect(endpoint.Dial(ctx, address, nil, nil)).Error().To(MatchError(ContainSubstring("not a DevTools endpoint")))
	})

	It("does not repeat a token that the server echoes", func(ctx SpecContext) {
		address := serve(func(w http.ResponseWriter, r *http.Request) {
			if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
				_, _ = fmt.Fprint(conn, r.RequestURI+r.Header.Get("X-Token")+"\r\n\r\n")
				_ = conn.Close()
			}
		})
		Expect(endpoint.Dial(ctx, address+"/s3cret1?token=s3cret2", http.Header{"X-Token": {"s3cret3"}}, nil)).Error().
			To(MatchError(And(ContainSubstring("malformed"), Not(ContainSubstring("s3cret")))))
	})
})
