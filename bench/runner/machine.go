package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
)

// describeMachine names the hardware and the version of everything that is measured.
func describeMachine(browser string) string {
	model := "unknown CPU"
	cpus, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`model name\s*:\s*(.*\S)`).FindSubmatch(cpus); match != nil {
		model = string(match[1])
	}
	memory, _ := os.ReadFile("/proc/meminfo")
	module := func(path string) string { return firstLine("go", "list", "-m", "-f", "{{.Version}}", path) }
	var manifest struct{ DevDependencies map[string]string }
	_ = readJSON("package.json", &manifest) // If this fails, those versions are left blank.
	return fmt.Sprintf("%s, %d cores, %d GiB, %s/%s. %s, %s, Node %s, Playwright %s, go-rod %s, chromedp %s, React %s, Swagger UI %s, Monaco %s.",
		model, runtime.NumCPU(), (kibibytes(string(memory), "MemTotal:")+1<<19)>>20, runtime.GOOS, runtime.GOARCH,
		firstLine(browser, "--version"), runtime.Version(), firstLine("node", "--version"),
		manifest.DevDependencies["@playwright/test"], module("github.com/go-rod/rod"), module("github.com/chromedp/chromedp"),
		manifest.DevDependencies["react"], manifest.DevDependencies["swagger-ui-dist"], manifest.DevDependencies["monaco-editor"])
}

func firstLine(name string, args ...string) string {
	output, err := exec.Command(name, args...).Output()
	if err != nil {
		return "(version unknown)"
	}
	line, _, _ := strings.Cut(string(output), "\n")
	return strings.TrimSpace(line)
}

// kibibytes reads a field of a file under /proc. It is 0 if the field is missing.
func kibibytes(text, field string) (n int64) {
	_, rest, _ := strings.Cut(text, field)
	_, _ = fmt.Sscan(rest, &n)
	return n
}
