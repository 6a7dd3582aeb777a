//go:build soak && linux

package soak_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

const sampleEvery = 25 // specs of one process

// limits is how much each resource may grow from the run's second quarter to its last: a factor, plus a constant for noise.
var limits = []struct {
	name          string
	factor, slack float64
}{
	{"goroutines", 1, 4},
	{"Go file descriptors", 1, 4},
	{"Go heap without Ginkgo's, KiB", 1.1, 256},
	{"Chrome file descriptors", 1.15, 0},
	{"Chrome PSS, MiB", 1.15, 0},
}

var specsRun, chromeGroup int

func findChrome() {
	info, err := chromedp.CallBrowser(b.Context, systeminfo.GetProcessInfo, struct{}{})
	Expect(err).NotTo(HaveOccurred())
	chromeGroup, err = syscall.Getpgid(int(info.ProcessInfo[0].ID))
	Expect(err).NotTo(HaveOccurred())
}

func descriptors(process string) float64 {
	entries, _ := os.ReadDir(process + "/fd")
	return float64(len(entries))
}

var pss = regexp.MustCompile(`(?m)^Pss: +(\d+)`)

func init() { runtime.MemProfileRate = 2048 }

// heapWithoutGinkgo estimates the live heap from its profile. It leaves out what Ginkgo allocated,
// because Ginkgo keeps the report of every spec.
func heapWithoutGinkgo() (bytes float64) {
	runtime.GC()
	n, _ := runtime.MemProfile(nil, false)
	records := make([]runtime.MemProfileRecord, 2*n)
	n, whole := runtime.MemProfile(records, false)
	Expect(whole).To(BeTrue())
	for _, r := range records[:n] {
		if !strings.HasPrefix(allocatingFunction(r.Stack()), "github.com/onsi/ginkgo/") {
			size := float64(r.InUseBytes()) / float64(r.InUseObjects())
			bytes += float64(r.InUseBytes()) / -math.Expm1(-size/float64(runtime.MemProfileRate)) // Divided by the chance of being sampled.
		}
	}
	return bytes
}

// allocatingFunction is the innermost function of a stack that is not the standard library's.
func allocatingFunction(stack []uintptr) string {
	for frames := runtime.CallersFrames(stack); ; {
		if frame, more := frames.Next(); strings.HasPrefix(frame.Function, "github.com/") || !more {
			return frame.Function
		}
	}
}

func sampleIfDue() {
	if specsRun++; specsRun%sampleEvery != 0 {
		return
	}
	sample := []float64{float64(runtime.NumGoroutine()), descriptors("/proc/self"), heapWithoutGinkgo() / 1024, 0, 0}
	processes, _ := filepath.Glob("/proc/[0-9]*")
	for _, process := range processes {
		pid, _ := strconv.Atoi(filepath.Base(process))
		if group, _ := syscall.Getpgid(pid); group != chromeGroup {
			continue
		}
		sample[3] += descriptors(process)
		rollup, _ := os.ReadFile(process + "/smaps_rollup")
		if match := pss.FindSubmatch(rollup); match != nil {
			kib, _ := strconv.ParseFloat(string(match[1]), 64)
			sample[4] += kib / 1024
		}
	}
	encoded, _ := json.Marshal(sample)
	AddReportEntry("sample", string(encoded), ReportEntryVisibilityNever)
}

var _ = ReportAfterSuite("resources level off", func(report Report) {
	specs := slices.Clone(report.SpecReports)
	slices.SortFunc(specs, func(a, b SpecReport) int { return a.StartTime.Compare(b.StartTime) })
	var samples [][]float64
	for _, spec := range specs {
		for _, entry := range spec.ReportEntries {
			var sample []float64
			if entry.Name == "sample" && json.Unmarshal([]byte(entry.StringRepresentation()), &sample) == nil {
				samples = append(samples, sample)
			}
		}
	}
	Expect(len(samples)).To(BeNumerically(">=", 8), "too few specs ran to judge")
	median := func(resource, quarter int) float64 {
		var values []float64
		for _, sample := range samples[len(samples)*quarter/4 : len(samples)*(quarter+1)/4] {
			values = append(values, sample[resource])
		}
		slices.Sort(values)
		return values[len(values)/2]
	}
	fmt.Println("\n| Median | First quarter | Second | Third | Last |\n|---|---:|---:|---:|---:|")
	for i, limit := range limits {
		fmt.Printf("| %s | %.0f | %.0f | %.0f | %.0f |\n", limit.name, median(i, 0), median(i, 1), median(i, 2), median(i, 3))
	}
	for i, limit := range limits {
		Expect(median(i, 3)).To(BeNumerically("<=", median(i, 1)*limit.factor+limit.slack), limit.name)
	}
})
