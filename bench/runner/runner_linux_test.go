package main

import (
	"context"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/onsi/biloba/bench/scenario"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestRunner(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Runner")
}

var _ = Describe("Measuring", func() {
	It("counts the CPU time and memory of an orphan", func(ctx context.Context) {
		// The limit ends the loop after about a second of CPU time: the kernel checks it against sampled ticks.
		used, err := measure(ctx, exec.Command("sh", "-c", "(ulimit -c 0; ulimit -t 1; while :; do :; done) &"), true)
		Expect(err).NotTo(HaveOccurred())
		Expect(used.cpu).To(BeNumerically(">", 500*time.Millisecond))
		Expect(used.memory).To(BeNumerically(">", 0))
	})

	It("fails when the command does", func(ctx context.Context) {
		_, err := measure(ctx, exec.Command("sh", "-c", "exit 3"), false)
		Expect(err).To(MatchError("exit status 3"))
	})

	It("ends the tree when it is cancelled", func() {
		ctx, cancel := context.WithCancel(context.Background())
		cancel()
		_, err := measure(ctx, exec.Command("sh", "-c", "sleep 60 & sleep 60"), false)
		Expect(err).To(MatchError(context.Canceled))
		Expect(descendants()).To(BeEmpty())
	})
})

var _ = It("requires exactly the set's scenarios to pass", func() {
	set := []scenario.Scenario{{Name: "a"}, {Name: "b"}}
	Expect(sameNames(set, []string{"b", "a"})).To(Succeed())
	Expect(sameNames(set, []string{"a", "a"})).To(MatchError("the scenario b failed or was skipped"))
	Expect(sameNames(set, []string{"a", "b", "c"})).To(MatchError("3 tests passed, but the set has 2 scenarios"))
})

var _ = It("runs the real apps in Biloba and Playwright only", func() {
	s := session{options: options{sets: []string{"apps"}, tools: []string{"biloba", "realistic", "playwright", "rod"}, workers: []string{"1", "2", "4"}}}
	Expect(s.round(0, false)).To(ConsistOf(job{tools[0], "apps", "1", false}, job{tools[3], "apps", "1", false}))
})

var _ = Describe("The report", func() {
	r := results{serial("short", "biloba"): {1, 9, 1.5}, serial("short", "playwright"): {11, 13}, serial("short", "realistic"): {4}}

	It("judges by medians, and does not judge what did not run", func() {
		Expect(targets()[1].judge(r)[2:]).To(Equal([]string{"8.00×", "met"}))
		Expect(targets()[2].judge(r)[2:]).To(Equal([]string{"3.00×", "**missed**"}))
		Expect(targets()[0].judge(r)[2:]).To(Equal([]string{"-", "not run"}))
	})

	It("leaves the targets and their verdicts to the terminal", func() {
		Expect(r.report("")).To(And(ContainSubstring("8.00×"), Not(MatchRegexp(`Target|at least|missed|not run`))))
		Expect(r.verdicts()).To(And(ContainSubstring("at least 6×"), ContainSubstring("missed")))
	})

	Describe("in the docs", func() {
		const beginMark, endMark = "<!-- bench:begin -->", "<!-- bench:end -->"
		const stale = "above\n" + beginMark + "\nstale\n" + endMark + "\nbelow"
		var root, page, readme string

		BeforeEach(func() {
			root = GinkgoT().TempDir()
			page, readme = filepath.Join(root, "docs/performance.md"), filepath.Join(root, "README.md")
			Expect(os.MkdirAll(filepath.Join(root, "docs/images"), 0o700)).To(Succeed())
			Expect(os.WriteFile(page, []byte(stale), 0o600)).To(Succeed())
			Expect(os.WriteFile(readme, []byte(stale), 0o600)).To(Succeed())
		})

		It("replaces only the marked block of each page, from the same results", func() {
			full := results{
				serial("apps", "biloba"): {2}, serial("apps", "playwright"): {9},
				{"apps", "4", "biloba", "memory"}: {100}, {"apps", "4", "playwright", "memory"}: {400},
			}
			maps.Copy(full, r)
			report := full.report("A CPU, 8 cores.")
			Expect(writeDocs(root, report, full.chart())).To(Succeed())
			Expect(os.ReadFile(page)).To(MatchRegexp(`^above\n` + beginMark + `\n!\[.*svg\)\n\n` + regexp.QuoteMeta(report) + endMark + `\nbelow$`))
			Expect(os.ReadFile(readme)).To(MatchRegexp(`(?s)^above\n` + beginMark + `\nOn 8 cores.* 4\.5 times.* 25%.* 3\.0 times.* 8\.0 times.*\n` + endMark + `\nbelow$`))
			Expect(os.ReadFile(filepath.Join(root, "docs/images/performance.svg"))).To(ContainSubstring("12.0 s (8.0×)"))
		})

		It("writes neither page if the run lacks a figure that the README quotes", func() {
			Expect(writeDocs(root, r.report("A CPU, 8 cores."), r.chart())).To(MatchError(ContainSubstring("Real apps")))
			Expect(os.ReadFile(page)).To(BeEquivalentTo(stale))
			Expect(os.ReadFile(readme)).To(BeEquivalentTo(stale))
		})
	})
})
