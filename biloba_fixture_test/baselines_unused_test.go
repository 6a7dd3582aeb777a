package biloba_fixture_test

import (
	"os"
	"path/filepath"
	"runtime"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("listing unused baselines", func() {
	const listed = "No spec used these baselines"
	var stale string
	suite := func(env ...string) childSuite {
		dir := GinkgoT().TempDir()
		stale = filepath.Join("biloba-baselines", runtime.GOOS, "old", "stale.png")
		for _, file := range []string{stale, "biloba-baselines/plan9/foreign.png"} {
			Expect(os.MkdirAll(filepath.Dir(filepath.Join(dir, file)), 0o755)).To(Succeed())
			Expect(os.WriteFile(filepath.Join(dir, file), nil, 0o600)).To(Succeed())
		}
		return childSuite{Package: "baselines", Dir: dir, Env: append(env, "BILOBA_LIST_UNUSED_SCREENSHOTS=true", "BILOBA_UPDATE_SCREENSHOTS=true")}
	}
	onlyStale := func() OmegaMatcher { return MatchRegexp(listed + `:\s+\S+stale.png\s+They may belong`) }

	It("counts the uses of every process, names skipped specs and deletes nothing", func() {
		child := suite()
		child.Procs = 2
		// The ginkgo command runs a suite in its binary's folder.
		binary := buildOnce("baselines.test", "./testdata/baselines", "test", "-c", "-vet=off", "-ldflags=-w", "-tags=childsuite")
		Expect(os.CopyFS(filepath.Dir(binary), os.DirFS(child.Dir))).To(Succeed())
		Expect(child.run(0).output()).To(And(onlyStale(), mention(stale, "is put off")))
		Expect(filepath.Join(filepath.Dir(binary), stale)).To(BeAnExistingFile())
		Expect(filepath.Join(filepath.Dir(binary), "biloba-baselines", runtime.GOOS, "process", "2.png")).To(BeAnExistingFile())
	})

	It("counts a Ginkgo suite and ordinary tests together", func() {
		Expect(suite("WITH_OPEN=1").run(0).output()).To(And(onlyStale(), mention("is put off", "TestOpen", "before it called Open")))
	})

	DescribeTable("lists nothing after a partial run", func(change func(*childSuite), exitCode int, reason string) {
		child := suite()
		change(&child)
		Expect(child.run(exitCode).output()).To(And(mention("not listed, because", reason), Not(ContainSubstring(listed))))
	},
		Entry("filtered", func(c *childSuite) { c.Labels = "none" }, 0, "filtered"),
		Entry("sharded", func(c *childSuite) { c.Env = append(c.Env, "BILOBA_SHARD=1/9") }, 0, "one shard"),
		Entry("failed", func(c *childSuite) { c.Env = append(c.Env, "FAIL=1") }, 1, "failed"),
		Entry("of some Go tests", func(c *childSuite) { c.Env, c.Args = append(c.Env, "WITH_OPEN=1"), []string{"-test.run=None"} }, 0, "filtered by -run"),
	)
})
