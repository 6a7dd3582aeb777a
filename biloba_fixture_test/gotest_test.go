package biloba_fixture_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// distinct gives the different texts that a pattern's group captures.
func distinct(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return slices.Compact(slices.Sorted(slices.Values(found)))
}

var _ = Describe("Ordinary Go tests", func() {
	It("share one Chrome and a pool of isolated tabs, and print nothing of Ginkgo's", func() {
		output := childSuite{Package: "plain", Args: []string{"-test.run=Good", "-test.v", "-test.parallel=2"}}.run(0).output()
		Expect(distinct(`chrome (\S+)`, output)).To(HaveLen(1))
		Expect(len(distinct(`context (\S+)`, output))).To(BeNumerically("<", 8), "tabs are reused")
		Expect(output).NotTo(MatchRegexp(`(?i)ginkgo|Running Suite|Random Seed`))
	})

	It("fail at the user's line, with the usual message and artifacts", func() {
		run := childSuite{Package: "plain", Args: []string{"-test.run=Bad"}}.run(1)
		Expect(run.output()).To(MatchRegexp("plain_test.go:\\d+: Click: could not find an element matching `#svae`\n +Did you mean `#save`?"))
		Expect(run.output()).To(mention("console.log: said before", "console.assert failed: from afar", "go test -count=1 -tags=childsuite github.com/onsi/biloba/biloba_fixture_test/testdata/plain -run '^TestBadClick$'"))
		files, _ := filepath.Glob(filepath.Join(run.Dir, "biloba-artifacts", "testbadclick-*", "*"))
		Expect(files).To(ConsistOf(HaveSuffix("tab-1.png"), HaveSuffix("tab-1.outline.txt"), HaveSuffix("trace.html")))
		Expect(run.output()).To(mention(files...))
	})

	It("are told of a missing Main", func() {
		Expect(childSuite{Package: "nomain"}.run(1).output()).To(mention("this package has no biloba.Main", "os.Exit(biloba.Main(m))"))
	})

	It("are sharded with their subtests", func() {
		var passed []string
		for shard := 1; shard <= 2; shard++ {
			run := childSuite{Package: "plain", Args: []string{"-test.run=GoodInParallel/[01]", "-test.v"}, Env: []string{fmt.Sprintf("BILOBA_SHARD=%d/2", shard)}}.run(0)
			passed = append(passed, strings.Join(distinct(`--- PASS: \w+/(\d)`, run.output()), " "))
		}
		Expect(passed).To(ConsistOf("", "0 1"))
	})
})

var _ = Describe("Shards", func() {
	It("run each spec exactly once whatever the seed, and keep Ordered containers whole", func() {
		var all []string
		for shard := 1; shard <= 3; shard++ {
			run := childSuite{Package: "sharded", Procs: 1 + shard/3, Flags: []string{"randomize-all", fmt.Sprint("seed=", GinkgoRandomSeed()+int64(shard))},
				Env: []string{fmt.Sprintf("BILOBA_SHARD=%d/3", shard)}}.run(0)
			Expect(len(run.specs())).To(BeNumerically("~", 8, 7))
			for _, spec := range run.specs() {
				all = append(all, spec.LeafNodeText)
			}
		}
		Expect(all).To(HaveLen(24))
		Expect(slices.Compact(slices.Sorted(slices.Values(all)))).To(HaveLen(24))
	})

	DescribeTable("refuse a malformed value", func(value string) {
		Expect(childSuite{Package: "sharded", Env: []string{"BILOBA_SHARD=" + value}}.run(1).output()).
			To(ContainSubstring(`BILOBA_SHARD="` + value + `" is not a shard such as 2/5`))
	}, Entry(nil, "0/3"), Entry(nil, "4/3"), Entry(nil, "2"), Entry(nil, "1/0"), Entry(nil, "-1/3"), Entry(nil, "a/b"))
})
