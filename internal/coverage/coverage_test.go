package coverage

import (
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestCoverage(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Coverage")
}

var _ = DescribeTable("the lines with code", func(source string, want ...int) {
	var rows []int
	for t := range tokens(source) {
		if !t.closes {
			rows = append(rows, t.row+1)
		}
	}
	Expect(slices.Compact(rows)).To(Equal(want))
},
	Entry("comments and brackets", "#!node\n/* a\nb */\nf({\n// c\n});\ng()", 4, 7),
	Entry("nested templates", "`a\n${`b\nc`}\n${{x}.x}\nd`\ne", 1, 2, 4, 6),
	Entry("a regular expression after a condition", "if (a) /`/.test(b)\nc", 1, 2),
	Entry("divisions", "a.in / b /* x\ny */\ni++ / 2 /*\nz */", 1, 3),
	Entry("a continued string", "'a\\\r\nb'\r\nc", 1, 3),
	Entry("an unfinished comment", "a /*", 1),
)

var _ = Describe("the folder of a run", func() {
	var dir string
	BeforeEach(func() { dir = GinkgoT().TempDir() })
	count := func(s store) {
		GinkgoHelper()
		Expect(s.removeEarlierRun()).To(Succeed())
		Expect(s.save(part{Profile: Profile{"a.js": {1: 1}}})).To(Succeed())
	}
	written := func() (Profile, error) {
		data, _ := os.ReadFile(filepath.Join(dir, FileName))
		return ParseLCOV(data)
	}

	It("sums packages and processes that write at once, but no earlier run", func() {
		var all sync.WaitGroup
		for _, pkg := range []string{"a", "a", "a", "b", "b", "c", "d", "e"} {
			all.Go(func() {
				defer GinkgoRecover()
				count(newStore(dir, pkg, "parallel"))
			})
		}
		all.Wait()
		Expect(written()).To(Equal(Profile{"a.js": {1: 8}}))

		By("starting the packages again from the same parent")
		count(newStore(dir, "a", ""))
		count(newStore(dir, "b", ""))
		Expect(written()).To(Equal(Profile{"a.js": {1: 2}}))

		By("starting another package from another parent")
		other := newStore(dir, "z", "")
		other.run = "other"
		count(other)
		Expect(written()).To(Equal(Profile{"a.js": {1: 1}}))
	})

	It("keeps the copy of a source inside it, whatever the name", func() {
		r := &Run{store: store{dir: dir}}
		for _, source := range []string{"../../x.js", `..\..\x.js`, "http://h/%2e%2e/%2e%2e/x.js", "http://h/..%5c..%5cx.js", "a\nSF:b", ".."} {
			file := r.copyPath(nameOf(source))
			Expect(file).To(And(HavePrefix(filepath.Join(dir, CopiesDir)+string(filepath.Separator)), Not(ContainSubstring("\n"))), source)
		}
	})

	It("finds a template's script on its own line, a renamed script, and a map that is not served", func() {
		const mapped = "b()\n//# sourceMappingURL=b.js.map"
		for name, content := range map[string]string{
			"page.tmpl": "{{head}}\n<script>\nt()\n</script>", "a.js": "a()", "b.js": mapped,
			"b.js.map": `{"version":3,"sources":["b.ts"],"mappings":"AAEA"}`, "b.ts": "\n\nb()",
		} {
			Expect(os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644)).To(Succeed())
		}
		r := &Run{project: newProject(dir), part: newPart()}
		for info, source := range map[Info]string{
			{URL: "http://h/orders/7", Inline: true, Line: 40}: "\nt()\n", {URL: "http://h/a.3f9c.js"}: "a()", {URL: "http://h/b.js", MapURL: "b.js.map"}: mapped,
		} {
			s, err := r.newScript(info, source, func(string) (*http.Response, error) { return nil, errors.New("refused") })
			Expect(err).NotTo(HaveOccurred())
			s.Add([]Function{{Ranges: []Range{{0, len(source), 1}}, HasBlocks: true}})
		}
		Expect(r.part.Profile).To(Equal(Profile{filepath.Join(dir, "page.tmpl"): {3: 1}, filepath.Join(dir, "a.js"): {1: 1}, filepath.Join(dir, "b.ts"): {3: 1}}))
	})

	It("does not count a function that was never called, or lines that Chrome did not count", func() {
		r := &Run{project: newProject(dir), part: newPart()}
		s, err := r.newScript(Info{URL: "http://h/a.js"}, strings.Repeat("abc\n", 6), nil)
		Expect(err).NotTo(HaveOccurred())
		s.Add([]Function{{Ranges: []Range{{0, 16, 1}, {4, 16, 0}}, HasBlocks: true}, {Ranges: []Range{{8, 11, 0}}}})
		s.Add([]Function{{Ranges: []Range{{0, 16, 0}, {4, 16, 1}}, HasBlocks: true}, {Ranges: []Range{{16, 24, 2}}}})
		Expect(r.part.Profile).To(ConsistOf(Lines{1: 1, 2: 1, 3: 0, 4: 1, 5: 2, 6: 0}))
		Expect(r.NewWarnings()).To(ConsistOf(ContainSubstring("only the calls of some functions in a.js")))
	})
})
