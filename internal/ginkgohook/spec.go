package ginkgohook

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/onsi/biloba/internal/shard"
)

// RunKey is the same in all processes of one parallel run, and in no other run.
func RunKey() string {
	suite, _ := ginkgo.GinkgoConfiguration()
	return fmt.Sprintf("%d %s", os.Getppid(), suite.ParallelHost)
}

// IsRetry reports whether the running spec has failed before and is run again by FlakeAttempts.
func IsRetry() bool {
	report := ginkgo.CurrentSpecReport()
	return report.NumAttempts > 1 && report.MaxFlakeAttempts > 1
}

// Failure is how the running spec has failed. Outside Ginkgo it is empty.
func Failure() types.Failure { return ginkgo.CurrentSpecReport().Failure }

// IsReportedFailure reports whether a recovered panic came from Ginkgo's Fail, which records the
// failure before it panics.
func IsReportedFailure(panicked any) bool {
	_, reported := panicked.(types.GinkgoError)
	return reported
}

// OrderedContainer names the outermost Ordered container around the running spec, if there is one.
func OrderedContainer() (name string, found bool) {
	report := ginkgo.CurrentSpecReport()
	return independentUnit(report), report.IsInOrderedContainer
}

// orderedContainers holds the texts of the suite's Ordered containers. A report says only that a
// spec is in one, not in which.
var orderedContainers sync.Map

// independentUnit names the smallest part of the suite that can run by itself: the spec, or its
// outermost Ordered container.
func independentUnit(report ginkgo.SpecReport) string {
	if !report.IsInOrderedContainer {
		return report.FullText()
	}
	outermost := slices.IndexFunc(report.ContainerHierarchyTexts, func(text string) bool {
		_, ordered := orderedContainers.Load(text)
		return ordered
	})
	texts := slices.Clone(report.ContainerHierarchyTexts[:max(outermost, 0)+1])
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), " ")
}

var suiteShard = sync.OnceValues(shard.FromEnvironment)

// skipOtherShards skips the running spec if it belongs to another shard. It comes before every node,
// so that an AfterEach does not tear down what no BeforeEach set up.
func skipOtherShards() {
	part, err := suiteShard()
	if err != nil {
		ginkgo.AbortSuite(err.Error())
	}
	if part.IsWhole() {
		return
	}
	if report := ginkgo.CurrentSpecReport(); report.LeafNodeType == types.NodeTypeIt && !part.Has(independentUnit(report)) {
		ginkgo.Skip(part.SkipReason())
	}
}
