package main_test

import (
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("biloba report on coverage", func() {
	var dir string
	BeforeEach(func() {
		dir = GinkgoT().TempDir()
		put(dir, "go.mod", "module shop\n")
		put(dir, "web/cart.js", "a()\r\nb('<img src=x>')\r\n\r\nc()\r\nd()\r\ne()\r\n")
	})

	It("sums shards from different checkouts, and shows the uncovered lines as text", func() {
		put(dir, "1/lcov.info", "SF:/ci/1/web/cart.js\nDA:1,1\nDA:2,0\nDA:4,0\nDA:5,0\nDA:6,0\nend_of_record\nSF:/ci/1/out/biloba-sources/page.html\nDA:1,0\nend_of_record\n")
		put(dir, "1/biloba-sources/page.html", "inline()")
		put(dir, "2/lcov.info", "TN:\r\nSF:C:\\ci\\web\\cart.js\r\nFN:1,a\r\nDA:1,2\r\nDA:5,1\r\nend_of_record\r\nSF:/ci/gone.js\r\nDA:9,0\r\nend_of_record\r\n")
		put(dir, "2/biloba-warnings.txt", "vendor.js is left out\n")
		for range 2 { // The first report is no input of the second.
			Expect(cli(dir, "report", "**/lcov.info", "1/lcov.info")).To(exits(0, "28.5% of 7 lines covered", "coverage: vendor.js is left out"))
		}
		Expect(contentOf(dir, "biloba-report/index.html")).To(And(
			ContainSubstring("<b>40.0%</b></small><strong>web/cart.js"), ContainSubstring("Uncovered lines: 2–4, 6<"),
			ContainSubstring(`<tr class="missed"><td>2<td>0×<td>b(&#39;&lt;img src=x&gt;&#39;)</tr>`),
			ContainSubstring("<td>inline()"), ContainSubstring("The source cannot be shown")))
		Expect(contentOf(dir, "biloba-report/files/merged.info")).To(ContainSubstring("cart.js\nDA:1,3\nDA:2,0\nDA:4,0\nDA:5,1\nDA:6,0\nLF:5\nLH:2\n"))
	})

	DescribeTable("refuses what is not a whole lcov file", func(content, message string) {
		put(dir, "bad.info", content)
		Expect(cli(dir, "report", "bad.info")).To(exits(1, "", "bad.info is not an lcov file: "+message))
		Expect(filepath.Join(dir, "biloba-report")).NotTo(BeADirectory())
	},
		Entry("other text", `{"a": 1}`, "line 1 is not an lcov record"),
		Entry("a bad count", "SF:a.js\nDA:1,x\n", "line 2 is not a line number and a count"),
		Entry("a file cut short", "SF:a.js\nDA:1,1\n", "it ends within the record of a.js"),
	)

	It("has doctor check the variable", func() {
		for value, line := range map[string]string{
			"out": `ok +BILOBA_COVERAGE=out`, "true": `BILOBA_COVERAGE="true" is not a folder`, "go.mod/x": "BILOBA_COVERAGE must name a folder that you can write to",
		} {
			Expect(execute(dir, []string{"BILOBA_CHROME=/no/such/chrome", "BILOBA_COVERAGE=" + value}, binary, "doctor").Stdout).To(MatchRegexp(line))
		}
	})
})
