//go:build childsuite

package child_test

import (
	"net/http"
	"net/http/httptest"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = DescribeTable("A route", Label("routes"), func(handler func(*http.Request)) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte("page")) }))
	DeferCleanup(server.Close)
	b.Navigate(server.URL)
	b.Route("/api", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { handler(r) }))
	b.RunAsync(`(await fetch("/api")).status`)
},
	Entry("has a handler that panics", func(*http.Request) { panic("no stock") }),
	Entry("has a handler that asserts", func(r *http.Request) { Expect(r.Method).To(Equal("DELETE")) }),
	Entry("has a handler that passes", func(r *http.Request) { Expect(r.Method).To(Equal("GET")) }),
)
