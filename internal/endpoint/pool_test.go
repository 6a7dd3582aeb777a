package endpoint_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/endpoint"
)

var _ = Describe("A pool", func() {
	DescribeTable("that has no seat is named as the cause", func(scheme string, handler http.HandlerFunc, cause string) {
		server := httptest.NewServer(handler)
		DeferCleanup(server.Close)
		ctx, cancel := context.WithTimeoutCause(context.Background(), 500*time.Millisecond, errors.New("too late"))
		defer cancel()
		Expect(endpoint.Dial(ctx, scheme+server.Listener.Addr().String()+"?token=s3cret", nil, nil)).Error().To(And(
			MatchError(endpoint.ErrNoSeat), MatchError(And(MatchRegexp(cause), ContainSubstring("run fewer at once"), Not(ContainSubstring("s3cret"))))))
	},
		Entry("when it refuses", "ws://", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTooManyRequests) }, "status 429"),
		Entry("when it queues", "ws://", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }, "too late: .* in a queue"),
		Entry("when it queues discovery", "http://", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }, "too late: .* in a queue"),
	)

	It("has a session limit that is a duration or off", func() {
		GinkgoT().Setenv(endpoint.URLVariable, "ws://a.test")
		for value, limit := range map[string]time.Duration{"": 0, " 5m\r": 5 * time.Minute, "OFF": -1} {
			GinkgoT().Setenv(endpoint.SessionLimitVariable, value)
			Expect(endpoint.FromEnvironment()).To(HaveField("SessionLimit", limit))
		}
		for _, value := range []string{"30000", "-1s", "0", "soon"} {
			GinkgoT().Setenv(endpoint.SessionLimitVariable, value)
			Expect(endpoint.FromEnvironment()).Error().To(MatchError(ContainSubstring(`BILOBA_CHROME_SESSION_LIMIT="` + value + `" is neither a positive duration`)))
		}
	})
})
