package ginkgohook

import (
	"cmp"
	"fmt"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
)

// Run is how a run of the suite went, over all its processes.
type Run struct {
	// Partial says why the run may have left specs out or cut them short. It is empty for a whole run.
	Partial string
	// Skipped names the specs that are pending or have skipped themselves.
	Skipped []string
	// Notes are the values that Note was given under the topic.
	Notes    []string
	Parallel bool
}

// Note keeps a value for AfterRun, in whichever process it is called. Outside a Ginkgo node it does nothing.
func Note(topic, value string) {
	if ginkgo.CurrentSpecReport().LeafNodeType != types.NodeTypeInvalid {
		ginkgo.AddReportEntry(topic, value, ginkgo.ReportEntryVisibilityNever)
	}
}

// AfterRun calls report in the first process once all have finished, and shows what it gives under the
// topic, unless that is empty. Call it before the suite runs.
func AfterRun(topic string, report func(Run) string) {
	ginkgo.ReportAfterSuite(topic, func(suite ginkgo.Report) {
		run := Run{Partial: whyPartial(suite), Parallel: suite.SuiteConfig.ParallelTotal > 1}
		for _, spec := range suite.SpecReports {
			if spec.State.Is(types.SpecStateSkipped | types.SpecStatePending) {
				run.Skipped = append(run.Skipped, cmp.Or(spec.FullText(), spec.LeafNodeType.String()))
			}
			for _, entry := range spec.ReportEntries {
				if entry.Name == topic {
					run.Notes = append(run.Notes, entry.StringRepresentation())
				}
			}
		}
		if message := report(run); message != "" {
			ginkgo.AddReportEntry(topic, message)
		}
	})
}

func whyPartial(suite ginkgo.Report) string {
	config := suite.SuiteConfig
	switch {
	case config.DryRun:
		return "it was a dry run"
	case suite.SuiteHasProgrammaticFocus:
		return "some specs are focused"
	case len(config.FocusStrings)+len(config.SkipStrings)+len(config.FocusFiles)+len(config.SkipFiles) > 0 || config.LabelFilter != "" || config.SemVerFilter != "":
		return "the run was filtered"
	case Sharded():
		return "the run was one shard"
	case len(suite.SpecialSuiteFailureReasons) > 0:
		return fmt.Sprintf("the run did not end as usual (%s)", suite.SpecialSuiteFailureReasons[0])
	case !suite.SuiteSucceeded:
		return "the run failed"
	}
	return ""
}

// Sharded reports whether BILOBA_SHARD leaves specs and tests out.
func Sharded() bool {
	part, err := suiteShard()
	return err != nil || !part.IsWhole()
}

// IsFirstProcess is false only in the further processes of a parallel run.
func IsFirstProcess() bool { return ginkgo.GinkgoParallelProcess() == 1 }
