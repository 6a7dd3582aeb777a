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
)

const (
	page       = "docs/hunting.md"
	beginBlock = "<!-- races:begin -->\n"
	endBlock   = "<!-- races:end -->"
)

func table(rows map[string]*row, took time.Duration) string {
	var out strings.Builder
	fmt.Fprintf(&out, "| Race | Plain passes of %d | Cause named | Hunt | Replay failures of %d | Twin reported | Report |\n", *plainRuns, *replays)
	out.WriteString("|---|---:|---|---:|---:|---|---|\n")
	var totals string
	for _, group := range []struct {
		title  string
		causes map[string]string
	}{{"Small apps", smallApps}, {"Apps with npm packages", packageApps}} {
		var times []time.Duration
		found, named, replayed, twins := 0, 0, 0, 0
		for _, name := range slices.Sorted(maps.Keys(group.causes)) {
			r := rows[name]
			if r == nil {
				continue
			}
			times = append(times, r.took)
			cause, failures, twin, report := "no", "", "no", "not found"
			if r.racy != nil {
				failures, report = fmt.Sprint(r.replayFailures), r.racy.Summary
				found++
			}
			if namesCause(name, r.racy) {
				cause = "yes"
				named++
			}
			if 10*r.replayFailures >= 9**replays {
				replayed++
			}
			if r.twin != nil {
				twin = "yes: " + r.twin.Summary
				twins++
			}
			fmt.Fprintf(&out, "| %s | %d | %s | %.0f s | %s | %s | %s |\n", name, r.plainPasses, cause, r.took.Seconds(), failures, twin, report)
		}
		if n := len(times); n > 0 {
			slices.Sort(times)
			totals += fmt.Sprintf("- %s: %d of %d found, and the cause named for %d, in a median of %.0f s. Replays that fail 9 times in 10: %d. Twins reported: %d.\n",
				group.title, found, n, named, (times[(n-1)/2]+times[n/2]).Seconds()/2, replayed, twins)
		}
	}
	fmt.Fprintf(&out, "\n%s\nMeasured with %d seeds, in %s on %s.\n", totals, *seeds, took.Round(time.Second), hardware())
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
