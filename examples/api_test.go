package examples_test

import (
	"net/http"

	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// Every spec's calls and answers are checked against shoppinglist/openapi.yaml: see the suite's BeforeEach.
var _ = Describe("The list, with a stubbed API", func() {
	It("works from the description alone", func() {
		stub := b.Route(MatchRegexp("/(items|events)"), api.Stub())
		signIn(b, "alice", "apples")
		Expect("#items .details").To(b.HaveInnerText("2 from Dairy, added by bob"))

		b.Type(itemField, "Eggs", biloba.Keys.Enter)
		Eventually(itemField).Should(b.HaveValue(""))
		Expect(stub.Count()).To(BeNumerically(">=", 2))
	})

	It("shows an error that the description does not foresee", func() {
		signIn(b, "alice", "apples")
		api.Excuse(b, "addItem") // without this, the 503 fails the spec
		b.StubRequest("/items", biloba.StubResponse{Status: http.StatusServiceUnavailable, Body: "Back soon."})

		b.Type(itemField, "Eggs", biloba.Keys.Enter)
		Eventually(alert).Should(b.HaveText("Back soon."))
	})
})
