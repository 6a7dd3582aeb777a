package main

import (
	"fmt"
	"math"
	"slices"
)

// A key names a measured figure.
type key struct{ set, workers, tool, metric string }

func step(name string) key { return key{set: "steps", metric: name} }

func serial(set, tool string) key { return key{set, "1", tool, "wall"} }

// results holds the samples of each figure: seconds, MiB, or for a step milliseconds.
type results map[key][]float64

func (r results) add(k key, value float64) { r[k] = append(r[k], value) }

// median is NaN for a figure that was not measured.
func (r results) median(k key) float64 {
	sorted := slices.Sorted(slices.Values(r[k]))
	if len(sorted) == 0 {
		return math.NaN()
	}
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// summary is the median and, of several samples, the range.
func (r results) summary(k key) string {
	switch len(r[k]) {
	case 0:
		return "-"
	case 1:
		return number(r[k][0])
	}
	return fmt.Sprintf("%s (%s–%s)", number(r.median(k)), number(slices.Min(r[k])), number(slices.Max(r[k])))
}

func (r results) ratio(a, b key) float64 { return r.median(a) / r.median(b) }

func number(value float64) string {
	switch {
	case value >= 100:
		return fmt.Sprintf("%.0f", value)
	case value >= 10:
		return fmt.Sprintf("%.1f", value)
	}
	return fmt.Sprintf("%.2f", value)
}

func times(ratio float64) string {
	if math.IsNaN(ratio) {
		return "-"
	}
	return fmt.Sprintf("%.2f×", ratio)
}
