// Command summary prints the totals of a Ginkgo JSON report as "N passed, N failed". It exits
// with 1 if anything failed or nothing passed. A spec that skipped for lack of Node counts as failed.
package main

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"

	"github.com/onsi/ginkgo/v2/types"
)

var needsNode = regexp.MustCompile(`(?i)\b(node|nodejs|node_modules|npm|esbuild)\b`)

type totals struct {
	passed, skipped int
	failures        []string
}

func (t totals) String() string {
	line := fmt.Sprintf("%d passed, %d failed", t.passed, len(t.failures))
	if t.skipped > 0 {
		line += fmt.Sprintf(", %d skipped", t.skipped)
	}
	return line
}

func count(reports []types.Report) totals {
	var t totals
	for _, suite := range reports {
		before := len(t.failures)
		for _, spec := range suite.SpecReports {
			where := fmt.Sprintf("%s: %s", spec.LeafNodeLocation, spec.FullText())
			switch {
			case spec.Failed():
				t.failures = append(t.failures, where)
			case spec.State.Is(types.SpecStateSkipped) && needsNode.MatchString(spec.Failure.Message):
				t.failures = append(t.failures, where+" skipped: "+spec.Failure.Message)
			case !spec.LeafNodeType.Is(types.NodeTypeIt):
			case spec.State.Is(types.SpecStatePassed):
				t.passed++
			default:
				t.skipped++
			}
		}
		if !suite.SuiteSucceeded && len(t.failures) == before {
			t.failures = append(t.failures, fmt.Sprintf("%s: %v", suite.SuitePath, suite.SpecialSuiteFailureReasons))
		}
	}
	return t
}

func read(path string) ([]types.Report, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var reports []types.Report
	err = json.Unmarshal(data, &reports)
	return reports, err
}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: summary REPORT.json")
		os.Exit(2)
	}
	reports, err := read(os.Args[1])
	t := count(reports)
	if err != nil {
		t.failures = append(t.failures, "reading the report: "+err.Error())
	}
	for _, failure := range t.failures {
		fmt.Println("FAILED", failure)
	}
	fmt.Println(t)
	if len(t.failures) > 0 || t.passed == 0 {
		os.Exit(1)
	}
}
