package chromedphook

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/remote"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestChromedpHook(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "chromedp hooks")
}

var _ = Describe("ContextKey", func() {
	It("is the key under which chromedp finds its state", func() {
		Expect(ContextKey()).NotTo(BeNil(), "chromedp.FromContext has stopped asking the context for a value")
		state := &chromedp.Context{}
		Expect(chromedp.FromContext(context.WithValue(context.Background(), ContextKey(), state))).
			To(BeIdenticalTo(state), "chromedp.FromContext has stopped reading a *chromedp.Context from one key")
	})
})

var _ = Describe("HandshakeStatus", func() {
	DescribeTable("finds the status of a refused WebSocket", func(ctx SpecContext, status int) {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { http.Error(w, "status 999", status) }))
		DeferCleanup(server.Close)
		_, err := remote.DialContext(ctx, strings.Replace(server.URL, "http", "ws", 1))
		Expect(HandshakeStatus(err)).To(Equal(strconv.Itoa(status)), "remote.DialContext has changed the wording of its error to: %v", err)
	},
		Entry(nil, http.StatusUnauthorized),
		Entry(nil, http.StatusNotFound),
		Entry(nil, http.StatusInternalServerError),
	)

	It("is empty for any other outcome", func() {
		Expect(HandshakeStatus(nil)).To(BeEmpty())
		Expect(HandshakeStatus(errors.New("dial tcp 127.0.0.1:404: connection refused"))).To(BeEmpty())
	})
})
