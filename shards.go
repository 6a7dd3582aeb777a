package biloba

import (
	"slices"
	"strings"
	"sync"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/onsi/biloba/internal/shard"
)

// orderedContainers holds the texts of the suite's Ordered containers. A report says only that a
// spec is in one, not in which.
var orderedContainers sync.Map

// independentUnit names what can run by itself: the spec, or its outermost Ordered container.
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

// skipOtherShards keeps a node from running for another shard's spec. It comes before every node,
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
