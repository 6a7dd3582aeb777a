package hunt_test

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/onsi/biloba/internal/hunt"
	"github.com/onsi/biloba/internal/shake"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestHunt(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Hunt")
}

// quickSeed finds a seed that delays the first request of the racy spec in testdata, and neither of the
// other two, since delaying those would only cost time.
func quickSeed() uint64 {
	for seed := uint64(1); ; seed++ {
		plan := shake.Settings{Seed: seed}.For("asks in order (it's racy)")
		late := func(request string) bool {
			_, late := plan.Decide(shake.Response, request)
			return late
		}
		if late("POST /first") && !late("GET /second") && !late("GET /") {
			return seed
		}
	}
}

var _ = Describe("Run", func() {
	var options hunt.Options
	var mark string
	BeforeEach(func() {
		mark = filepath.Join(GinkgoT().TempDir(), "mark")
		GinkgoT().Setenv("QUARRY_MARK", mark)
		options = hunt.Options{
			Packages: []string{"./testdata/quarry"}, Tags: "childsuite", FirstSeed: 1, Seeds: 2,
			Artifacts: GinkgoT().TempDir(), Progress: func(step string) { GinkgoWriter.Println(step) },
		}
	})

	It("shrinks a flake to its cause, and keeps one trace and a replay that fails", func(ctx SpecContext) {
		options.LabelFilter, options.FirstSeed, options.Seeds, options.Budget = "browser", quickSeed(), 1, 3*time.Second
		result := hunt.Run(ctx, options)
		Expect(result.Errors).To(BeEmpty())
		Expect(result.ExitCode()).To(Equal(1))
		Expect(result.Findings).To(HaveLen(1))
		f := result.Findings[0]
		Expect(f.Summary).To(MatchRegexp(`^fails when POST /first answers after GET /second \(\d+ ms late\)$`))
		Expect(result.String()).To(ContainSubstring("Failure: out of order\n"))
		Expect(f.Trace).To(BeARegularFile())
		Expect(os.ReadDir(options.Artifacts)).To(HaveLen(1))
		Expect("testdata/quarry/biloba-artifacts").NotTo(BeADirectory())

		GinkgoT().Setenv("BILOBA_ARTIFACTS_DIR", options.Artifacts)
		output, err := exec.CommandContext(ctx, "sh", "-c", f.Replay).CombinedOutput()
		Expect(err).To(HaveOccurred())
		Expect(string(output)).To(And(ContainSubstring("out of order"), ContainSubstring("Ran 1 of")))
	})

	It("tells a spec that always fails from one that does at times, and runs Ordered specs together", func(ctx SpecContext) {
		options.Focus = []string{"end badly", "first time"}
		result := hunt.Run(ctx, options)
		Expect(result.Findings).To(ConsistOf(
			And(HaveField("Summary", "always fails: 5 of 5 unshaken runs"), HaveField("Replay", HaveSuffix("focus='^Quarry Steps'"))),
			HaveField("Summary", "fails at times without shaking: 1 of 5 runs"),
		))
		Expect(result.String()).To(ContainSubstring("Found 1 flaky and 1 failing in 2 specs"))
	})

	It("lets the suite clean up when it is stopped", func(ctx SpecContext) {
		if runtime.GOOS == "windows" {
			Skip("Windows cannot send a child ^C")
		}
		options.LabelFilter = "hang"
		stoppable, stop := context.WithCancelCause(ctx)
		defer stop(nil)
		done := make(chan hunt.Result, 1)
		go func() { done <- hunt.Run(stoppable, options) }()
		Eventually(mark).WithTimeout(5 * time.Minute).Should(BeADirectory())
		stop(errors.New("time is up"))
		result := <-done
		Expect(mark).NotTo(BeADirectory())
		Expect(result.Findings).To(BeEmpty())
		Expect(result.String()).To(Equal("Stopped early: time is up.\n"))
		Expect(result.Errors).To(ConsistOf("the hunt stopped before it had finished one seed"))
	})

	DescribeTable("gives an error, and no all-clear", func(ctx SpecContext, arrange func(), message string) {
		arrange()
		result := hunt.Run(ctx, options)
		Expect(result.Errors).To(ConsistOf(ContainSubstring(message)))
		Expect(result.ExitCode()).To(Equal(2))
		Expect(result.String()).To(BeEmpty())
	},
		Entry("for a crash", func() { options.LabelFilter = "crash" }, "with BILOBA_SHAKE=1, the suite crashed: exit status 3"),
		Entry("for a suite that cannot start", func() { GinkgoT().Setenv("QUARRY_BROKEN", "yes") }, "the database is down"),
		Entry("for no specs", func() { options.Packages = []string{"../env"} }, "found no specs"),
		Entry("for no package", func() { options.Packages = []string{"./absent"} }, "absent"),
	)
})
