package hunt_test

import (
	"os"
	"os/exec"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/hunt"
)

var _ = Describe("Aiming", func() {
	var steps []string
	huntFor := func(ctx SpecContext, focus string, change ...func(*hunt.Options)) hunt.Result {
		GinkgoHelper()
		GinkgoT().Setenv("ADMIN_DIR", GinkgoT().TempDir())
		steps = nil
		options := hunt.Options{
			Packages: []string{"./testdata/admin"}, Tags: "childsuite", Focus: []string{focus}, FirstSeed: 1, Seeds: 1, Aims: 6, Parallel: 2,
			LabelFilter: "specs", Budget: 250 * time.Millisecond, Artifacts: GinkgoT().TempDir(),
			Progress: func(step string) { steps = append(steps, step); GinkgoWriter.Println(step) },
		}
		for _, apply := range change {
			apply(&options)
		}
		result := hunt.Run(ctx, options)
		GinkgoWriter.Println(result)
		Expect(result.Errors).To(BeEmpty())
		return result
	}
	run := func(ctx SpecContext, command string) (string, error) {
		GinkgoT().Setenv("BILOBA_ARTIFACTS_DIR", GinkgoT().TempDir())
		output, err := exec.CommandContext(ctx, "sh", "-c", command).CombinedOutput()
		return string(output), err
	}
	const sheet, setValue = `GET /content\.css\?v=\w+`, `SetValue at admin_test\.go:\d+`

	It("names the style sheet that a step does not wait for, and spares the spec that needs it", func(ctx SpecContext) {
		result := huntFor(ctx, "edits")
		Expect(result.Specs).To(Equal(2))
		Expect(result.Findings).To(HaveLen(1))
		f := result.Findings[0]
		Expect(f.Spec).To(Equal("edits too soon"))
		Expect(f.Summary).To(MatchRegexp(`^fails when ` + sheet + ` answers after ` + setValue + `$`))
		Expect(result.String()).To(MatchRegexp(`\n  Fix:     wait for ` + sheet + ` before ` + setValue + `\n\n`))

		By("keeping a trace with snapshots and the disturbance")
		Expect(os.ReadFile(f.Trace)).To(And(ContainSubstring(`"snapshot":{"url"`), MatchRegexp(`"type":"disturbance","text":"`+sheet+` answers after`)))

		By("replaying it, on another port and with another query")
		output, err := run(ctx, f.Replay)
		Expect(err).To(HaveOccurred())
		Expect(output).To(MatchRegexp(`\[` + f.Disturbances[0].ID + `\] ` + sheet + ` answers after`))
	})

	It("finds the order in which a failing spec passes", func(ctx SpecContext) {
		result := huntFor(ctx, "renames")
		Expect(result.Findings).To(HaveLen(1))
		f := result.Findings[0]
		Expect(f.Summary).To(MatchRegexp(`; passes when GET /api/records/7 answers before ` + setValue + `$`))
		Expect(f.Fix).To(MatchRegexp(`^wait for GET /api/records/7 before ` + setValue + `$`))
		Expect(run(ctx, f.Passes.Replay)).To(HavePrefix("ok"))
	})

	It("accepts a timer that fails a spec most of the time, and gives the count", func(ctx SpecContext) {
		result := huntFor(ctx, "mostly", func(o *hunt.Options) { o.Aims, o.Parallel = 2, 1 })
		Expect(result.Findings).To(ConsistOf(And(
			HaveField("Summary", MatchRegexp(`^fails when .*timer.* fires after `+setValue+`, in [34] of 5 runs$`)),
			HaveField("Fix", MatchRegexp(`^wait for .*timer.* before `+setValue+`$`)), HaveField("CauseRuns", 5), HaveField("Confirmed", true),
		)))
	})

	It("names the earlier spec that one needs, and the one that spoils another", func(ctx SpecContext) {
		result := huntFor(ctx, "Accounts")
		Expect(result.Findings).To(HaveExactElements(
			And(HaveField("Summary", `fails alone, and passes after "Accounts are created"`), HaveField("Fix", HavePrefix("have the spec at admin_test.go:"))),
			And(HaveField("Summary", `passes alone, and fails after "Accounts are locked"`), HaveField("DependsOn", []string{"Accounts are locked"})),
		))
		output, err := run(ctx, result.Findings[1].Replay)
		Expect(err).To(HaveOccurred())
		Expect(output).To(And(ContainSubstring("1 Passed"), ContainSubstring("1 Failed")))
	})

	It("reports nothing of runs that disturb each other, and has them take turns", func(ctx SpecContext) {
		result := huntFor(ctx, "database", func(o *hunt.Options) { o.Seeds, o.Parallel = 9, 4 })
		Expect(result.String()).To(Equal("Found no flakes in 2 specs under 9 seeds.\n"))
		Expect(strings.Join(steps, "\n")).To(ContainSubstring("may disturb each other, so they now take turns"))
	})

	It("hunts a subtest that calls Open", func(ctx SpecContext) {
		result := huntFor(ctx, "^Test(Opened|Without)", func(o *hunt.Options) { o.LabelFilter = "" })
		Expect(result.Specs).To(Equal(1))
		Expect(result.Findings).To(HaveLen(1))
		f := result.Findings[0]
		Expect(f.Spec).To(Equal("TestOpened/the_editor"))
		Expect(f.Fix).To(MatchRegexp(`^wait for ` + sheet + ` before ` + setValue + `$`))
		Expect(f.Failure).To(MatchRegexp(`(?s)^Expected.*New$`))
		Expect(f.Trace).To(BeARegularFile())
		Expect(f.Replay).To(HaveSuffix(`-run='^TestOpened$/^the_editor$'`))
	})
})
