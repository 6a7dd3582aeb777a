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
			const load = (query) => new Promise((resolve) => Object.assign(new Image(), {
				onload: () => resolve("loaded"), onerror: () => resolve("blocked"), src: "http://localhost:" + location.port + "/guarded?" + query,
			}));
			const outcomes = [];
			await Promise.all([0, 1, 2, 3].map(async (lane) => {
				for (let n = 0; n < 100; n++) outcomes.push(await load(lane + "-" + n));
			}));
			return outcomes;
		`)).To(And(HaveLen(400), HaveEach("blocked")))
	})
})
