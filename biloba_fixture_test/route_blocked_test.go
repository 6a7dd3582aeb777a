package biloba_fixture_test

import (
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("A routed response that Chrome blocks", func() {
	// Chrome both reports the failure and hangs up, in either order.
	It("always fails in the page, and is never left pending", func() {
		visit("<p>page")
		b.Route(ContainSubstring("/guarded"), respond(http.StatusOK, "private", "Cross-Origin-Resource-Policy", "same-origin"))
		Expect(b.RunAsync(`
			const load = (n) => fetch("http://localhost:" + location.port + "/guarded?" + n, { mode: "no-cors" }).then(() => "loaded", () => "blocked");
			return Promise.all(Array.from({ length: 100 }, (_, n) => load(n)));
		`)).To(And(HaveLen(100), HaveEach("blocked")))
	})
})
