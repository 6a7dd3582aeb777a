package main

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/hunt"
)

const (
	page       = "docs/hunting.md"
	beginBlock = "<!-- races:begin -->\n"
	endBlock   = "<!-- races:end -->"
)

func table(rows map[string]*row, took time.Duration) string {
	var out strings.Builder
	fmt.Fprintf(&out, "| Race | Plain passes of %d | First failing seed | Replay failures of %d | Twin reported | Report |\n", *plainRuns, *replays)
	out.WriteString("|---|---:|---:|---:|---|---|\n")
	found, twins := 0, 0
	for _, name := range slices.Sorted(maps.Keys(rows)) {
		r := rows[name]
		seed, replayed, twin, report := "none", "", "no", "not found"
		if r.racy != nil {
			report = r.racy.Summary
		}
		if r.racy != nil && r.racy.Kind == hunt.Flaky {
			seed, replayed = fmt.Sprint(r.racy.FirstSeed), fmt.Sprint(r.replayFailures)
			found++
		}
		if r.twin != nil {
			twin = "yes: " + r.twin.Summary
			twins++
		}
		fmt.Fprintf(&out, "| %s | %d | %s | %s | %s | %s |\n", name, r.plainPasses, seed, replayed, twin, report)
	}
	fmt.Fprintf(&out, "\nFound within %d seeds: %d of %d. Twins reported: %d. Measured in %s on %s.\n",
		*seeds, found, len(rows), twins, took.Round(time.Second), hardware())
	return out.String()
}

func hardware() string {
	about := fmt.Sprintf("%d cores, %s/%s, %s", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	info, _ := os.ReadFile("/proc/cpuinfo")
	if model := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); model != nil {
		return string(model[1]) + ", " + about
	}
	return about
}

func writeTable(table string) error {
	content, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(content), beginBlock)
	_, after, marked := strings.Cut(rest, endBlock)
	if !marked {
		return fmt.Errorf("%s has no block from %s to %s", page, strings.TrimSpace(beginBlock), endBlock)
	}
	return os.WriteFile(page, []byte(before+beginBlock+table+endBlock+after), 0o644)
}
