package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

var sets = []struct{ name, label string }{{"apps", "Real apps"}, {"short", "Short specs"}, {"flows", "App flows"}}

// report gives the results as Markdown that also reads well in a terminal.
func (r results) report(machine string) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s\n", machine)
	var summary [][]string
	for _, t := range targets() {
		if value, unit := t.measured(r); !math.IsNaN(value) {
			summary = append(summary, []string{t.measure, fmt.Sprintf("%.2f%s", value, unit)})
		}
	}
	table(&out, "Summary", []string{"Measure", "Result"}, summary)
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

// verdicts says which targets were met. It is for the terminal only, and stays out of the docs.
func (r results) verdicts() string {
	var rows [][]string
	for _, t := range targets() {
		rows = append(rows, t.judge(r))
	}
	var out strings.Builder
	table(&out, "Targets", []string{"Measure", "Target", "Measured", "Verdict"}, rows)
	return out.String()
}

func (r results) scenarioRows(set string) [][]string {
	var rows [][]string
	for _, workers := range []string{"1", "2", "4"} {
		for _, t := range tools {
			row, samples := []string{workers, t.labelIn(set), fmt.Sprint(len(r[key{set, workers, t.name, "wall"}]))}, 0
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
