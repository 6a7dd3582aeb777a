package proxy_test

import (
	"bufio"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"sync/atomic"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/engine/proxy"
)

func TestProxy(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Proxy Suite")
}

type noRoutes struct{}

func (noRoutes) Any() bool                              { return false }
func (noRoutes) Unpaused(string) (http.Handler, func()) { return nil, nil }

var _ = Describe("The proxy's port", func() {
	It("serves only a client that knows a live browser context's name", func() {
		var hits atomic.Int32
		origin := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { hits.Add(1) }))
		DeferCleanup(origin.Close)
		key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		der, _ := x509.MarshalPKCS8PrivateKey(key)
		server, err := proxy.Listen(proxy.NewNetwork(proxy.Settings{Key: base64.StdEncoding.EncodeToString(der)}))
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(server.Close)
		p := server.NewProxy()
		p.SetRoutes(noRoutes{})
		parts := regexp.MustCompile(`https://(.+?):(\d+)`).FindStringSubmatch(p.Flag())
		name, address := parts[1], "127.0.0.1:"+parts[2]

		ask := func(conn net.Conn, err error) error {
			if err != nil {
				return err
			}
			defer func() { _ = conn.Close() }()
			_, _ = fmt.Fprintf(conn, "GET %s/ HTTP/1.1\r\nHost: a.test\r\n\r\n", origin.URL)
			response, err := http.ReadResponse(bufio.NewReader(conn), nil)
			if err == nil {
				_, _ = io.Copy(io.Discard, response.Body)
				_ = response.Body.Close()
			}
			return err
		}
		as := func(name string) error {
			return ask(tls.Dial("tcp", address, &tls.Config{ServerName: name, InsecureSkipVerify: true}))
		}
		Expect(ask(net.Dial("tcp", address))).NotTo(Succeed())
		Expect(as("")).NotTo(Succeed())
		Expect(as("other.biloba-proxy.localhost")).NotTo(Succeed())
		Expect(hits.Load()).To(BeZero())
		Expect(as(name)).To(Succeed())
		p.Close()
		Expect(as(name)).NotTo(Succeed())
		Expect(hits.Load()).To(BeEquivalentTo(1))
	})

	DescribeTable("is not opened for a setting that only Chrome can follow", func(s proxy.Settings, why string) {
		Expect(proxy.Listen(proxy.NewNetwork(s))).Error().To(MatchError(ContainSubstring(why)))
	},
		Entry(nil, proxy.Settings{}, "did not start"),
		Entry(nil, proxy.Settings{Unknown: "the flag --proxy-pac-url"}, "--proxy-pac-url"),
		Entry(nil, proxy.Settings{ProxyServer: "socks5://proxy.test"}, "not a single HTTP proxy"),
		Entry(nil, proxy.Settings{ProxyServer: "proxy.test:1", Bypass: "<-loopback>"}, "<-loopback>"),
		Entry(nil, proxy.Settings{ResolverRules: "MAP a.test"}, "MAP a.test"),
	)
})
