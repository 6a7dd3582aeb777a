package biloba_fixture_test

import (
	"os"
	"path/filepath"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// outlinesOf reads the outline files that a spec's report names.
func outlinesOf(spec types.SpecReport) (outlines []string) {
	GinkgoHelper()
	for _, entry := range spec.ReportEntries {
		if strings.HasPrefix(entry.Name, "Biloba outline") {
			content, err := os.ReadFile(entry.StringRepresentation())
			Expect(err).NotTo(HaveOccurred())
			outlines = append(outlines, string(content))
		}
	}
	return outlines
}

var _ = Describe("A failed spec's artifacts", func() {
	It("have a folder for each attempt of each process, show the moment of failure, and are in the reports", func() {
		dir, junit := GinkgoT().TempDir(), "junit.xml"
		run := childSuite{Package: "evidence", Labels: "folders", Procs: 2, Flags: []string{"junit-report=" + junit},
			Env: []string{"BILOBA_ARTIFACTS_DIR=" + dir, "CI=true", "TERM_PROGRAM=iTerm.app"}}.run(1)
		pictures, _ := filepath.Glob(filepath.Join(dir, "twins-fail-alike-*", "tab-1.png"))
		Expect(pictures).To(HaveLen(4))
		xml, err := os.ReadFile(filepath.Join(filepath.Dir(run.reportPath), junit))
		Expect(err).NotTo(HaveOccurred())
		Expect(string(xml)).To(mention(pictures...))
		Expect(run.output()).To(And(mention(pictures...), ContainSubstring("Page: data:text/html"), Not(ContainSubstring("1337;File"))))
		for _, spec := range run.specs() {
			Expect(outlinesOf(spec)).To(And(HaveLen(2), HaveEach(ContainSubstring(`heading "At the failure"`))))
		}
	})

	It("describe the page although an earlier poll missed, and keep out a closed tab's long cookie", func() {
		run := childSuite{Package: "evidence", Labels: "afterwards"}.run(1)
		Expect(run.entries("Biloba note")).To(ContainElement(And(HavePrefix("Page: about:blank"), mention("Click at evidence_test.go:", "changed nothing"))))
		Expect(os.ReadFile(traceFiles(run)[0])).To(And(mention("GetCookies", "session=[redacted]"), Not(mention("k7Qp"))))
	})

	It("are left by each spec of an Ordered container", func() {
		run := childSuite{Package: "evidence", Labels: "ordered"}.run(1)
		Expect(outlinesOf(run.spec("First"))).To(ConsistOf(ContainSubstring(`"First"`)))
		Expect(outlinesOf(run.spec("Second"))).To(ConsistOf(ContainSubstring(`"Second"`)))
		Expect(run.spec("Third").ReportEntries).To(BeEmpty())
	})
})

var _ = Describe("Page errors", func() {
	const page = `<button onclick="throw new RangeError('boom')">go</button>`

	It("and console messages are listed, and fail nothing by default", func() {
		url := visit(page + `<script>console.warn("careful", 1); Promise.reject("no"); handled = Promise.reject("for now")</script>`)
		Eventually(b.AllPageErrors).Should(HaveLen(2))
		b.Run("void handled.catch(() => {})")
		b.Click("button")
		Eventually(b.AllPageErrors).Should(biloba.Resemble([]map[string]any{
			{"Message": "no", "Rejection": true},
			{"Message": "RangeError: boom", "Rejection": false, "Stack": HavePrefix("at HTMLButtonElement.onclick (" + url)},
		}))
		Expect(b.AllConsoleMessages()).To(biloba.Resemble([]biloba.ConsoleMessage{{Type: "warn", Text: "careful 1", Source: url + ":1"}}))
		b.Prepare()
		Expect(b.AllPageErrors()).To(BeEmpty())
		Expect(b.AllConsoleMessages()).To(BeEmpty())
	})

	It("fail the call that causes them when that is configured, unless the spec allows them", func() {
		tab := connect(biloba.BilobaConfigFailOnPageErrors())
		url := servePage(page)
		for _, allowed := range []any{"boom", "RangeError: boom", ContainSubstring("oo")} {
			tab.AllowPageError(allowed)
			tab.Navigate(url).Click("button")
			tab.Prepare()
		}
		tab.AllowPageError("another")
		tab.Navigate(url)
		failures := failuresOf(func() { tab.Click("button") })
		Expect(failures).To(HaveLen(1))
		Expect(failures[0].Message).To(HavePrefix("Click: the page had an uncaught error, and BilobaConfigFailOnPageErrors is set:\nRangeError: boom\n    at "))
		Expect(sourceAt(failures[0].Location)).To(ContainSubstring(`tab.Click("button")`))
	})

	It("stop a poll, count until the spec's end, and never reach the next spec", func() {
		run := childSuite{Package: "evidence", Labels: "errors"}.run(1)
		Expect(run.spec("polls").Failure.Message).To(ContainSubstring("Error: meanwhile"))
		last := run.spec("ends with a rejection")
		Expect(last.Failure.Message).To(ContainSubstring("Unhandled rejection: Error: last words"))
		Expect(outlinesOf(last)).To(HaveLen(1))
		Expect(run.spec("leaves one for later").State).To(Equal(types.SpecStatePassed))
		Expect(run.spec("is innocent").State).To(Equal(types.SpecStatePassed))
	})
})

var _ = It("A matcher that is used again shows only the values of the assertion that failed", func() {
	visit("<p>first</p>")
	matcher := b.HaveInnerText("first")
	Eventually("p").Should(matcher)
	b.SetProperty("p", "innerText", "second")
	Expect(failureOf(func() { Eventually("p", "30ms").Should(matcher) })).To(And(ContainSubstring("second"), Not(ContainSubstring("Seen while polling"))))
})
