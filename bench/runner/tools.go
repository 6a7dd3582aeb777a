package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"

	"github.com/onsi/ginkgo/v2/types"
)

// A tool runs the scenarios.
type tool struct {
	name, label string
	env         []string
	// suite is the directory under suites/.
	suite string
}

var tools = []tool{
	{name: "biloba", label: "Biloba", suite: "biloba"},
	{name: "untraced", label: "Biloba, trace off", suite: "biloba", env: []string{"BILOBA_TRACE=off"}},
	{name: "realistic", label: "Biloba, Realistic()", suite: "biloba", env: []string{"BENCH_REALISTIC=true"}},
	{name: "playwright", label: "Playwright", suite: "playwright"},
	{name: "rod", label: "go-rod", suite: "rod"},
	{name: "chromedp", label: "chromedp", suite: "chromedp"},
}

// labelIn names the tool in a set's results. On the real apps, Biloba has the settings of biloba init.
func (t tool) labelIn(set string) string {
	if set == "apps" && t.name == "biloba" {
		return "Biloba, trusted input"
	}
	return t.label
}

func (s *session) command(t tool, workers, report string) []string {
	binary := s.built(t.suite + ".test")
	switch {
	case t.suite == "playwright":
		cli := filepath.Join(s.root, "node_modules/@playwright/test/cli.js")
		return []string{"node", cli, "test", "--config", filepath.Join(s.root, "suites/playwright"), "--workers", workers}
	case t.suite != "biloba":
		return []string{binary, "-test.v", "-test.parallel", workers}
	case workers == "1":
		return []string{binary, "-ginkgo.no-color", "-ginkgo.json-report", report}
	default:
		return []string{s.built("ginkgo"), "--no-color", "--procs", workers, "--output-dir", filepath.Dir(report), "--json-report", filepath.Base(report), binary}
	}
}

var passLine = regexp.MustCompile(`(?m)^\s*--- PASS: TestScenarios/(\S+)`)

// passed lists the scenarios that passed, according to the tool's own report or output.
func (t tool) passed(report, output string) ([]string, error) {
	var names []string
	switch t.suite {
	case "biloba":
		var suites []types.Report
		err := readJSON(report, &suites)
		for _, suite := range suites {
			for _, spec := range suite.SpecReports.WithLeafNodeType(types.NodeTypeIt).WithState(types.SpecStatePassed) {
				names = append(names, spec.LeafNodeText)
			}
		}
		return names, err
	case "playwright":
		var run struct {
			Suites []struct {
				Specs []struct {
					Title string
					Tests []struct{ Status string }
				}
			}
		}
		err := readJSON(report, &run)
		for _, suite := range run.Suites {
			for _, spec := range suite.Specs {
				if len(spec.Tests) == 1 && spec.Tests[0].Status == "expected" {
					names = append(names, spec.Title)
				}
			}
		}
		return names, err
	default:
		for _, match := range passLine.FindAllStringSubmatch(output, -1) {
			names = append(names, match[1])
		}
		return names, nil
	}
}

func readJSON(path string, into any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}
