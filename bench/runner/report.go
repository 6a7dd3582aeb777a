package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"
)

var sets = []struct{ name, label string }{{"short", "Short specs"}, {"flows", "App flows"}}

// report is Markdown that also reads well in a terminal.
func (r results) report(machine string) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s\n", machine)
	var verdicts [][]string
	for _, t := range targets() {
		verdicts = append(verdicts, t.judge(r))
	}
	table(&out, "Targets", []string{"Measure", "Target", "Measured", "Verdict"}, verdicts)
	for _, set := range sets {
		header := []string{"Workers", "Tool", "Timed runs", "Wall, s", "Ratio", "CPU, s", "Ratio", "Peak memory, MiB", "Ratio"}
		table(&out, set.label, header, r.scenarioRows(set.name))
	}
	var steps [][]string
	for k := range r {
		if k.set == "steps" {
			steps = append(steps, []string{"`" + k.metric + "`", r.summary(k)})
		}
	}
	slices.SortFunc(steps, slices.Compare)
	table(&out, "Single steps", []string{"Benchmark", "Time, ms"}, steps)
	return out.String()
}

func (r results) scenarioRows(set string) [][]string {
	var rows [][]string
	for _, workers := range []string{"1", "2", "4"} {
		for _, t := range tools {
			row, samples := []string{workers, t.label, fmt.Sprint(len(r[key{set, workers, t.name, "wall"}]))}, 0
			for _, metric := range []string{"wall", "cpu", "memory"} {
				k := key{set, workers, t.name, metric}
				row = append(row, r.summary(k), times(r.ratio(k, key{set, workers, "biloba", metric})))
				samples += len(r[k])
			}
			if samples > 0 {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

func table(out *strings.Builder, title string, header []string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	rule := make([]string, len(header))
	for _, row := range append(rows, header) {
		for n, cell := range row {
			rule[n] = max(rule[n], strings.Repeat("-", utf8.RuneCountInString(cell)))
		}
	}
	fmt.Fprintf(out, "\n### %s\n\n", title)
	for _, row := range append([][]string{header, rule}, rows...) {
		for n, cell := range row {
			fmt.Fprintf(out, "| %-*s ", len(rule[n]), cell)
		}
		out.WriteString("|\n")
	}
}

const (
	beginMark = "<!-- bench:begin -->"
	endMark   = "<!-- bench:end -->"
)

// writeDocs replaces the marked block of performance.md, and the chart if there is one.
func writeDocs(dir, report, chart string) error {
	path := filepath.Join(dir, "performance.md")
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(page), beginMark)
	_, after, found := strings.Cut(rest, endMark)
	if !found {
		return fmt.Errorf("%s has no block from %s to %s", path, beginMark, endMark)
	}
	if chart != "" {
		if err := os.MkdirAll(filepath.Join(dir, "images"), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, "images", "performance.svg"), []byte(chart), 0o644); err != nil {
			return err
		}
		report = "![The wall time of each tool in a serial run, as in the tables below](images/performance.svg)\n\n" + report
	}
	return os.WriteFile(path, []byte(before+beginMark+"\n"+report+endMark+after), 0o644)
}
