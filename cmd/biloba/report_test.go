package main_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf16"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"
)

func jsonFiles(pattern string) (all []map[string]any) {
	GinkgoHelper()
	paths, err := filepath.Glob(pattern)
	Expect(err).NotTo(HaveOccurred())
	for _, path := range paths {
		var object map[string]any
		Expect(json.Unmarshal([]byte(contentOf(path)), &object)).To(Succeed())
		all = append(all, object)
	}
	return all
}

// linkedFiles gives the content of each file that the index in dir links to.
func linkedFiles(dir string) (contents []string) {
	GinkgoHelper()
	for _, link := range regexp.MustCompile(`href="(files/[^"]+)"`).FindAllStringSubmatch(contentOf(dir, "index.html"), -1) {
		contents = append(contents, contentOf(dir, link[1]))
	}
	return contents
}

var _ = Describe("biloba report on the shards of a real suite", Ordered, func() {
	var dir string
	var result outcome
	BeforeAll(func() {
		dir = GinkgoT().TempDir()
		suite := filepath.Join(dir, "shop.exe")
		Expect(execute("", nil, "go", "test", "-c", "-vet=off", "-ldflags=-s -w", "-o", suite, "./testdata/shop").Code).To(BeZero())
		for _, n := range []string{"1", "2"} {
			machine := GinkgoT().TempDir()
			execute(machine, []string{"BILOBA_SHARD=" + n + "/2"}, suite, "-ginkgo.json-report=report.json")
			Expect(os.Rename(machine, filepath.Join(dir, n))).To(Succeed())
		}
		result = cli(dir, "report", "1/report.json", "--allure", "results", "2/report.json")
	})

	It("counts each spec once, and brings the moved artifacts along", func() {
		Expect(result).To(And(exits(0, "1 failed, 1 flaky, 1 passed, 1 skipped\n", ""), HaveField("Stderr", "")))
		moved := filepath.Join(GinkgoT().TempDir(), "moved")
		Expect(os.Rename(filepath.Join(dir, "biloba-report"), moved)).To(Succeed())
		Expect(contentOf(moved, "index.html")).To(And(ContainSubstring("#sumbit"), ContainSubstring("no coupons yet"), ContainSubstring("Trace (attempt 1)")))
		Expect(linkedFiles(moved)).To(And(HaveLen(6), ContainElements(HavePrefix("\x89PNG"), ContainSubstring("<html"), ContainSubstring("Your cart"))))
	})

	It("writes results that the Allure command line renders", func() {
		allure, err := filepath.Abs("../../node_modules/.bin/allure")
		Expect(err).NotTo(HaveOccurred())
		for _, program := range []string{allure, "java"} {
			if _, err := exec.LookPath(program); err != nil {
				Skip("Allure needs Java and the packages of npm ci: " + err.Error())
			}
		}
		env := []string{"ALLURE_NO_ANALYTICS=true", "NO_UPDATE_NOTIFIER=1", "JAVA_OPTS=-XX:TieredStopAtLevel=1"}
		Expect(execute(dir, env, allure, "generate", "results", "-o", "site").Code).To(BeZero())
		cases := jsonFiles(filepath.Join(dir, "site/data/test-cases/*.json"))
		Expect(cases).To(HaveLen(4))
		Expect(cases).To(ContainElement(And(HaveKeyWithValue("status", "passed"), HaveKeyWithValue("flaky", true))))
		var failures []map[string]any
		Expect(cases).To(ContainElement(HaveKeyWithValue("status", "failed"), &failures))
		failed := failures[0]
		Expect(failed["statusMessage"]).To(ContainSubstring("#sumbit"))
		Expect(failed["extra"]).To(HaveKeyWithValue("tags", ConsistOf("browser", "feature:Cart", "smoke")))
		Expect(contentOf(dir, "site/data/behaviors.json")).To(ContainSubstring(`"Cart"`))
		attached := map[any]string{}
		for _, a := range failed["testStage"].(map[string]any)["attachments"].([]any) {
			attached[a.(map[string]any)["type"]] = contentOf(dir, "site/data/attachments", a.(map[string]any)["source"].(string))
		}
		Expect(attached).To(And(HaveKeyWithValue("image/png", HavePrefix("\x89PNG")), HaveKeyWithValue("text/html", ContainSubstring("sumbit"))))
	})
})

var _ = Describe("biloba report", func() {
	var dir string
	BeforeEach(func() { dir = GinkgoT().TempDir() })

	spec := func(text string, state types.SpecState, message string, entries ...string) types.SpecReport {
		s := types.SpecReport{LeafNodeType: types.NodeTypeIt, LeafNodeText: text, State: state, StartTime: time.Now().Add(-time.Hour), Failure: types.Failure{Message: message}}
		for i := 0; i < len(entries); i += 2 {
			s.ReportEntries = append(s.ReportEntries, types.ReportEntry{Name: entries[i], Value: types.WrapEntryValue(entries[i+1])})
		}
		return s
	}
	suite := func(path string, specs ...types.SpecReport) types.Report {
		return types.Report{SuitePath: path, SuiteDescription: "Shop", SuiteSucceeded: true, SpecReports: specs}
	}
	save := func(name string, suites ...types.Report) string {
		content, err := json.Marshal(suites)
		Expect(err).NotTo(HaveOccurred())
		put(dir, name, string(content))
		return string(content)
	}
	index := func() string { return contentOf(dir, "biloba-report/index.html") }
	const passed, failed, skipped = types.SpecStatePassed, types.SpecStateFailed, types.SpecStateSkipped

	It("keeps namesakes apart, lets no pass hide a failure, and notices a missing shard", func() {
		away := func(text string) types.SpecReport { return spec(text, skipped, "not in shard 1/3") }
		save("a.json", suite("/a", spec("twin", passed, ""), away("twin"), away("lost"), spec("both", passed, "")))
		save("b.json", suite(`C:\b`, away("twin"), spec("twin", passed, ""), away("lost"), spec("both", failed, "no")))
		Expect(cli(dir, "report", "a.json", "b.json", "./a.json")).To(exits(0, "1 failed, 3 passed, 1 skipped", "1 of the specs ran in none"))
	})

	It("gives ids that outlast the machine, the outcome and the line", func() {
		ids := func(root string, state types.SpecState, line int) (ids []any) {
			first, second := spec("x", state, "no"), spec("x", state, "no")
			first.LeafNodeLocation = types.CodeLocation{FileName: root + "/a/e2e/x.go", LineNumber: line}
			second.LeafNodeLocation = types.CodeLocation{FileName: root + "/a/e2e/x.go", LineNumber: line + 1}
			save("r.json", suite(root+"/a/e2e", first, second), suite(root+"/b/e2e", spec("x", state, "no")))
			out := GinkgoT().TempDir()
			for range 2 {
				Expect(cli(dir, "report", "r.json", "--allure", out).Code).To(BeZero())
			}
			for _, result := range jsonFiles(filepath.Join(out, "*-result.json")) {
				Expect(ids).NotTo(ContainElement(result["historyId"]))
				ids = append(ids, result["historyId"])
			}
			return ids
		}
		Expect(ids("/ci", passed, 9)).To(And(HaveLen(3), ConsistOf(ids("/home/dev", failed, 40))))
	})

	It("shows failures of the suite itself", func() {
		setup := spec("", types.SpecStatePanicked, "Test Panicked")
		setup.LeafNodeType, setup.Failure.ForwardedPanic = types.NodeTypeBeforeSuite, "no database"
		save("r.json", suite("/a", setup), types.Report{SuitePath: "/b/cart", SpecialSuiteFailureReasons: []string{"Failed to compile cart"}})
		Expect(cli(dir, "report", "r.json")).To(exits(0, "2 failed\n", ""))
		Expect(index()).To(And(ContainSubstring("[BeforeSuite]"), ContainSubstring("no database"), ContainSubstring("Failed to compile cart")))
	})

	It("finds artifacts of another system, says which are missing, and reads no other file", func() {
		put(dir, "downloads/one/order-1a/trace.html", "the trace")
		put(dir, "downloads/one/other-2b/tab-1.png", "another spec's")
		private := put(dir, "notes/private.html", "private")
		save("reports/r.json", suite("/a", spec("order", failed, "see "+private,
			"Biloba trace", `D:\ci\biloba-artifacts\order-1a\trace.html`,
			"Biloba screenshot of tab 1 at /", `D:\ci\biloba-artifacts\order-1a\tab-1.png`,
			"Biloba screenshot of tab 2 at /", "none: the page did not answer",
			"Biloba screenshot of tab 3 at /", private, "My trace", private)))
		Expect(cli(dir, "report", "reports/r.json", "--artifacts", "downloads")).To(exits(0, "1 failed", "missing: D:"))
		Expect(linkedFiles(filepath.Join(dir, "biloba-report"))).To(ConsistOf("the trace"))
		Expect(index()).To(And(ContainSubstring("missing: D:"), ContainSubstring("the page did not answer"), ContainSubstring("is not a .png file")))

		put(dir, "downloads/two/order-1a/trace.html", "a second trace")
		Expect(cli(dir, "report", "reports/r.json", "--artifacts", "downloads")).To(exits(0, "", "ambiguous"))
		Expect(os.ReadDir(filepath.Join(dir, "biloba-report/files"))).To(BeEmpty())
	})

	It("keeps text as text", func() {
		const odd = "\"><script>x()</script>\x1b[2J"
		s := spec(odd, failed, odd, odd, odd, "Biloba screenshot of "+odd, odd+".png")
		s.LeafNodeLabels, s.CapturedGinkgoWriterOutput = []string{odd}, odd
		save("r.json", suite(odd, s))
		Expect(cli(dir, "report", "r.json").Stderr).To(And(ContainSubstring("missing"), Not(ContainSubstring("\x1b"))))
		Expect(index()).To(And(ContainSubstring("&lt;script&gt;"), Not(ContainSubstring("<script")), Not(ContainSubstring("\x1b"))))
	})

	It("reads UTF-8 with a mark and UTF-16", func() {
		content := "\ufeff" + save("r.json", suite("/a", spec("thé 🍵", passed, "")))
		var little, big []byte
		for _, unit := range utf16.Encode([]rune(content)) {
			little, big = append(little, byte(unit), byte(unit>>8)), append(big, byte(unit>>8), byte(unit))
		}
		for _, encoded := range []string{content, string(little), string(big), string(little[2:])} {
			put(dir, "r.json", encoded)
			Expect(cli(dir, "report", "r.json")).To(exits(0, "1 passed", ""))
			Expect(index()).To(ContainSubstring("thé 🍵"))
		}
	})

	It("reads UTF-16 with no mark, half a surrogate pair or an odd last byte", func() {
		units := utf16.Encode([]rune(save("r.json", suite("/a", spec("thé 🍵 §", passed, "")))))
		units[slices.Index(units, '§')] = 0xd83c
		var big []byte
		for _, unit := range units {
			big = append(big, byte(unit>>8), byte(unit))
		}
		put(dir, "r.json", string(big)+"\n")
		Expect(cli(dir, "report", "r.json")).To(exits(0, "1 passed", ""))
		Expect(index()).To(ContainSubstring("thé 🍵 \ufffd"))
	})

	DescribeTable("counts attempts by the events that Ginkgo writes", func(event types.SpecEventType) {
		s := spec("retries", failed, "")
		s.NumAttempts = 2
		s.SpecEvents = types.SpecEvents{{SpecEventType: event, TimelineLocation: types.TimelineLocation{Order: 1}}}
		s.ReportEntries = types.ReportEntries{{Name: "note", Value: types.WrapEntryValue("text"), TimelineLocation: types.TimelineLocation{Order: 2}}}
		save("r.json", suite("/a", s))
		Expect(cli(dir, "report", "r.json")).To(exits(0, "1 failed", ""))
		Expect(index()).To(ContainSubstring("note (attempt 2)"), "Ginkgo has changed how its JSON report records the event %q", event)
	},
		Entry("for FlakeAttempts", types.SpecEventSpecRetry),
		Entry("for MustPassRepeatedly", types.SpecEventSpecRepeat),
	)

	It("names a broken file and writes nothing", func() {
		good := save("good.json", suite("/a"))
		for content, cause := range map[string]string{"": "it is empty", "<xml>": "it begins with", "[{}]": "an item", "[\n3]": "line 2", strings.TrimSuffix(good, "]"): "line 1"} {
			put(dir, "bad.json", content)
			Expect(cli(dir, "report", "good.json", "bad.json")).To(exits(1, "", "bad.json is not a report from ginkgo --json-report: "+cause))
		}
		Expect(filepath.Join(dir, "biloba-report")).NotTo(BeAnExistingFile())
	})

	It("leaves someone else's index.html alone", func() {
		save("r.json", suite("/a"))
		put(dir, "index.html", "my app")
		Expect(cli(dir, "report", "r.json", "-o", ".")).To(exits(1, "", "is not a Biloba report"))
		Expect(contentOf(dir, "index.html")).To(Equal("my app"))
	})
})
