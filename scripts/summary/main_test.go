package main

import (
	"testing"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"
)

func TestSummary(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "CI summary")
}

func spec(node types.NodeType, state types.SpecState, message string) types.SpecReport {
	return types.SpecReport{LeafNodeType: node, State: state, Failure: types.Failure{Message: message}}
}

var _ = DescribeTable("the closing line",
	func(want string, succeeded bool, specs ...types.SpecReport) {
		Expect(count([]types.Report{{SuiteSucceeded: succeeded, SpecReports: specs}}).String()).To(Equal(want))
	},
	Entry("counts specs, not set-up", "1 passed, 0 failed", true,
		spec(types.NodeTypeBeforeSuite, types.SpecStatePassed, ""), spec(types.NodeTypeIt, types.SpecStatePassed, "")),
	Entry("counts every kind of failure once", "0 passed, 2 failed", false,
		spec(types.NodeTypeAfterSuite, types.SpecStateFailed, ""), spec(types.NodeTypeIt, types.SpecStatePanicked, "")),
	Entry("fails a suite that did not compile", "0 passed, 1 failed", false),
	Entry("fails a skip for lack of Node", "0 passed, 1 failed", true,
		spec(types.NodeTypeIt, types.SpecStateSkipped, "Node is not installed")),
	Entry("allows other skips", "0 passed, 0 failed, 1 skipped", true,
		spec(types.NodeTypeIt, types.SpecStateSkipped, "needs Windows")),
)
