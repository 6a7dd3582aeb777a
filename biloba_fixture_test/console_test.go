package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("The console", func() {
	DescribeTable("is forwarded", func(script string, parts ...string) {
		b.Run(script)
		Eventually(gt.output).Should(mention(parts...))
	},
		Entry("at every level", `for (const m of ["log", "info", "warn", "error", "debug"]) console[m]("from-" + m)`,
			"from-log", "from-info", "from-warn", "from-error", "from-debug"),
		Entry("with every argument", `console.log("count", 12, true, null, undefined, NaN)`, "count", "12", "true", "null", "undefined", "NaN"),
		Entry("with the content of objects", `console.log({shelf: "top"}, [41, 42])`, "shelf", "top", "41", "42"),
		Entry("with errors", `console.error(new TypeError("torn page"))`, "TypeError", "torn page"),
		Entry("with a circular object", `const o = {name: "loop"}; o.o = o; console.log(o)`, "loop"),
		Entry("with text that looks like a format", `console.log("100% sure, 5%!")`, "100% sure, 5%!"),
	)

	It("is forwarded from a page's first script, in new and spawned tabs too", func() {
		says := func(text string) string { return servePage(`<script>console.log("` + text + `")</script>`) }
		b.Navigate(says("in the root")).NewTab().Navigate(says("in a tab"))
		spawn(b, says("in a popup"))
		Eventually(gt.output).Should(mention("in the root", "in a tab", "in a popup"))
	})

	It("keeps a page's escape codes and colour tags from the terminal", func() {
		b.Run(`console.log("before\x1b[2J{{red}}after")`)
		Eventually(gt.output).Should(mention("before", "after"))
		Expect(gt.output()).NotTo(Or(ContainSubstring("\x1b[2J"), ContainSubstring("{{red}}")))
	})

	It("fails the spec on a false console.assert only", func() {
		Expect(failureOf(func() {
			b.Run(`console.assert(true, "fine"); console.assert(false, "too few:", {found: 16})`)
			Eventually(gt.recorded).ShouldNot(BeEmpty())
		})).To(mention("too few", "16"))
	})
})
