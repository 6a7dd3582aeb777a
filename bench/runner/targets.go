package main

import (
	"fmt"
	"math"

	"github.com/onsi/biloba/internal/doctest/headline"
)

type bound string

const (
	atLeast bound = "at least"
	over    bound = "over"
	atMost  bound = "at most"
	under   bound = "under"
)

// A target is a row of the report's summary, with the limit that it should meet. It is the ratio of
// two medians or, without a divisor, one median in milliseconds.
type target struct {
	measure         string
	figure, divisor key
	bound           bound
	limit           float64
}

func targets() []target {
	all := []target{
		{headline.AppsSpeed, serial("apps", "playwright"), serial("apps", "biloba"), atLeast, 5},
		{headline.ShortSpeed, serial("short", "playwright"), serial("short", "biloba"), atLeast, 7},
		{headline.RealisticSpeed, serial("short", "playwright"), serial("short", "realistic"), atLeast, 6},
		{"App flows, serial: speed against Playwright", serial("flows", "playwright"), serial("flows", "biloba"), atLeast, 3},
	}
	for _, set := range sets {
		if set.name != "apps" {
			all = append(all,
				target{set.label + ", serial: speed against go-rod", serial(set.name, "rod"), serial(set.name, "biloba"), over, 1},
				target{set.label + ", serial: speed against chromedp", serial(set.name, "chromedp"), serial(set.name, "biloba"), over, 1})
		}
		memory := func(tool string) key { return key{set.name, "4", tool, "memory"} }
		all = append(all, target{set.label + ", 4 workers: peak memory against Playwright", memory("biloba"), memory("playwright"), atMost, 0.4})
	}
	all = append(all,
		target{"Short specs, serial: time against `BILOBA_TRACE=off`", serial("short", "biloba"), serial("short", "untraced"), under, 1.05},
		target{"`Prepare`, `Navigate` and two reads: time against chromedp clearing nothing", step("Cycle"), step("BareCycle"), atMost, 0.6},
		target{"A trusted click on a still page: time against a synthetic one", step("RealisticClick"), step("Click"), atMost, 6},
		target{"Start to first spec: time against a bare Chrome with one tab", step("Start"), step("BareStart"), under, 1.3},
		target{"A role and name among 10,000 elements", step("LargeLocator"), key{}, atMost, 25})
	for _, kind := range [][2]string{{"Specs", "specs"}, {"Elements", "elements"}, {"Tabs", "tabs"}, {"Requests", "requests"}} {
		all = append(all, target{"Ten times the " + kind[1] + ": time", step("Scale" + kind[0] + "/x10"), step("Scale" + kind[0] + "/x1"), atMost, 11})
	}
	return all
}

// measured gives the figure that the target limits. It is NaN if that was not measured.
func (t target) measured(r results) (value float64, unit string) {
	if t.divisor == (key{}) {
		return r.median(t.figure), " ms"
	}
	return r.ratio(t.figure, t.divisor), "×"
}

// judge gives the target's row in the table of verdicts.
func (t target) judge(r results) []string {
	value, unit := t.measured(r)
	goal := fmt.Sprintf("%s %g%s", t.bound, t.limit, unit)
	if math.IsNaN(value) {
		return []string{t.measure, goal, "-", "not run"}
	}
	verdict := "**missed**"
	if map[bound]bool{atLeast: value >= t.limit, over: value > t.limit, atMost: value <= t.limit, under: value < t.limit}[t.bound] {
		verdict = "met"
	}
	return []string{t.measure, goal, fmt.Sprintf("%.2f%s", value, unit), verdict}
}
