package main_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("settings as people type them", func() {
	var dir string
	BeforeEach(func() { dir = GinkgoT().TempDir() })

	It("accepts each documented default, in quotes and with a CR", func() {
		var env []string
		for _, row := range regexp.MustCompile("(?m)^\\| `(BILOBA_\\w+)` \\| environment \\| `?([^|`]+)`? \\|").FindAllStringSubmatch(contentOf("../../docs/configuration.md"), -1) {
			env = append(env, row[1]+`= "`+row[2]+"\" \r")
		}
		Expect(len(env)).To(BeNumerically(">=", 15))
		result := execute(dir, env, binary, "doctor")
		Expect(result).To(exits(0, "BILOBA_SHAKE=off\n", ""))
		Expect(result.Stdout).NotTo(ContainSubstring("\r"))
	})

	It("takes the quotes off the browser's path", func() {
		Expect(execute(dir, []string{"BILOBA_CHROME='./no such'\r"}, binary, "doctor")).To(exits(1, `BILOBA_CHROME names "./no such"`, ""))
	})

	Describe("biloba init in a workspace", func() {
		BeforeEach(func() {
			put(dir, "shop/go.mod", "module shop\ngo 1.25\n")
			put(dir, "fork/go.mod", "module github.com/onsi/biloba\n")
			put(dir, "other/go.mod", "module other\nreplace github.com/onsi/biloba => ../fork\n")
		})

		DescribeTable("prints only the steps that are needed", func(goWork, variable string, steps ...string) {
			put(dir, "go.work", goWork)
			result := execute(dir, []string{"GOWORK=" + variable}, binary, "init", "shop/e2e")
			Expect(result.Code).To(BeZero())
			Expect(regexp.MustCompile(`go work use|git clone|go mod edit -require|go mod tidy`).FindAllString(result.Stdout, -1)).To(HaveExactElements(steps))
		},
			Entry("Biloba is used", "use (\r\n./shop\r\n./fork\r\n)\r\n", ""),
			Entry("Biloba is replaced", "use ./shop\nreplace github.com/onsi/biloba => ./fork\n", "", "go mod edit -require"),
			Entry("another module replaces it", "use ./shop\nuse ./other\n", "", "go mod edit -require"),
			Entry("the module is not listed", "use ./fork\n", "", "go work use"),
			Entry("Biloba is missing", "use ./shop\n", "", "git clone", "go mod edit -require", "go mod tidy"),
			Entry("GOWORK is off", "use ./fork\n", "off", "git clone", "go mod edit -require", "go mod tidy"),
		)

		DescribeTable("prints steps after which the suite's imports resolve", func(directive string) {
			repo, err := filepath.Abs("../..")
			Expect(err).NotTo(HaveOccurred())
			put(dir, "go.work", regexp.MustCompile(`(?m)^go .*`).FindString(contentOf(repo, "go.mod"))+fmt.Sprintf("\n%s %q\n", directive, repo))
			put(dir, "go.work.sum", contentOf(repo, "go.sum"))
			shop, env := filepath.Join(dir, "shop"), []string{"GOWORK=", "GOFLAGS="}
			for _, step := range regexp.MustCompile(`(?m)^  go ((?:work|mod) .*)`).FindAllStringSubmatch(execute(shop, env, binary, "init").Stdout, -1) {
				Expect(execute(shop, env, "go", strings.Fields(step[1])...).Code).To(BeZero())
			}
			Expect(execute(shop, env, "go", "list", "-deps", "-test", ".")).To(exits(0, "github.com/onsi/biloba\n", ""))
		},
			Entry(nil, "use"), Entry(nil, "replace github.com/onsi/biloba =>"),
		)

		It("lists the modules when the folder is in none", func() {
			put(dir, "go.work", "use ./shop\n")
			Expect(execute(dir, []string{"GOWORK="}, binary, "init", "e2e")).To(exits(1, "", string(filepath.Separator)+"shop\n"))
			Expect(filepath.Join(dir, "e2e")).NotTo(BeAnExistingFile())
		})
	})

	Describe("biloba report with patterns", func() {
		BeforeEach(func() {
			for _, name := range []string{"shard-1/report.json", "shard-2/report.json", "deep/er/report.json", "[x].json"} {
				put(dir, name, fmt.Sprintf(`[{"SuitePath":"/s","SuiteDescription":"S","SuiteSucceeded":true,"SpecReports":[{"LeafNodeType":"It","LeafNodeText":%q,"State":"passed"}]}]`, name))
			}
		})

		DescribeTable("expands them", func(code int, stdout, stderr string, args ...string) {
			Expect(cli(dir, append([]string{"report"}, args...)...)).To(exits(code, stdout, stderr))
		},
			Entry("a star", 0, "2 passed", "", "shard-*/report.json", "--artifacts", "shard-?"),
			Entry("two stars, and each file once", 0, "3 passed", "", "./shard-1/report.json", "**/report.json", "shard-*/*"),
			Entry("a file that is named like one", 0, "1 passed", "", "[x].json"),
			Entry("no match", 1, "", "no file matches out-*/report.json", "[x].json", "out-*/report.json"),
			Entry("a malformed one", 1, "", "shard-[: syntax error in pattern", "shard-["),
		)
	})
})
