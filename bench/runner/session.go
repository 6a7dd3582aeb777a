package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/onsi/biloba/bench/scenario"
)

const runTimeout = 5 * time.Minute

// A session is one run of the whole benchmark.
type session struct {
	options
	root, browser, url string
	results            results
}

// usage is the time and memory that a process tree used. Memory is in bytes, and zero unless it was sampled.
type usage struct {
	wall, cpu time.Duration
	memory    int64
}

func (s *session) built(name string) string { return filepath.Join(s.root, ".build", name) }

// build installs and compiles what the chosen sets need, outside of any measurement.
func (s *session) build(ctx context.Context) (err error) {
	if s.root, err = os.Getwd(); err != nil {
		return err
	}
	if _, err := os.Stat("suites"); err != nil {
		return errors.New("run this in the bench directory, or with make bench")
	}
	var commands [][]string
	if slices.Contains(s.sets, "steps") {
		commands = append(commands, []string{"go", "test", "-c", "-o", ".build/", "./steps"})
	}
	if len(s.scenarioSets()) > 0 {
		if exec.CommandContext(ctx, "npm", "ls").Run() != nil {
			commands = append(commands, []string{"npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund"})
		}
		commands = append(commands,
			[]string{"npm", "run", "--silent", "bundle"},
			[]string{"go", "test", "-c", "-o", ".build/", "./suites/..."},
			[]string{"go", "build", "-o", ".build/ginkgo", "github.com/onsi/ginkgo/v2/ginkgo"})
	}
	for _, args := range commands {
		log.Println("+", strings.Join(args, " "))
		if output, err := exec.CommandContext(ctx, args[0], args[1:]...).CombinedOutput(); err != nil {
			return fmt.Errorf("%s: %w\n%s", args[0], err, output)
		}
	}
	return nil
}

// A job is one run of one tool.
type job struct {
	tool         tool
	set, workers string
	memory       bool
}

// repeats is how many times round n runs the job. The cost of tracing is small, so the two jobs that
// show it run three times. To keep the benchmark short, 2 workers are only timed, in every other
// round, and 4 workers run only to compare Biloba's memory with Playwright's. Only those two tools
// run the real apps.
func (j job) repeats(n int) int {
	name := j.tool.name
	rivals := name == "biloba" || name == "playwright"
	tracePair := !j.memory && j.set == "short" && j.workers == "1" && (name == "biloba" || name == "untraced")
	switch {
	case tracePair:
		return 3
	case name == "untraced",
		j.set == "apps" && (!rivals || j.workers == "2"),
		j.workers == "4" && (!j.memory || !rivals),
		j.workers == "2" && (j.memory || n%2 == 1):
		return 0
	}
	return 1
}

// round lists a round's jobs. Tools take turns, and each round begins with a different tool.
func (s *session) round(n int, memory bool) []job {
	var jobs []job
	for _, set := range s.scenarioSets() {
		for _, workers := range s.workers {
			for repeat := range 3 {
				for i := range tools {
					j := job{tools[(i+n+repeat)%len(tools)], set, workers, memory}
					if slices.Contains(s.tools, j.tool.name) && repeat < j.repeats(n) {
						jobs = append(jobs, j)
					}
				}
			}
		}
	}
	return jobs
}

// measureAll begins with the memory rounds, which also warm the file and script caches for the timed ones.
func (s *session) measureAll(ctx context.Context) error {
	for n := range s.memoryRounds + s.rounds {
		memory, nth := n < s.memoryRounds, n
		if !memory {
			nth -= s.memoryRounds
		}
		log.Printf("Round %d of %d", n+1, s.memoryRounds+s.rounds)
		for _, j := range s.round(nth, memory) {
			if err := s.runScenarios(ctx, j); err != nil {
				return fmt.Errorf("%s, %s, workers: %s: %w", j.tool.label, j.set, j.workers, err)
			}
		}
		if !memory && slices.Contains(s.sets, "steps") {
			if err := s.runSteps(ctx); err != nil {
				return fmt.Errorf("steps: %w", err)
			}
		}
	}
	return nil
}

func (s *session) runScenarios(ctx context.Context, j job) error {
	scenarios, err := scenario.Load(j.set)
	if err != nil {
		return err
	}
	report := s.built("report.json")
	if err := os.RemoveAll(report); err != nil {
		return err
	}
	env := append([]string{"BENCH_URL=" + s.url, "BENCH_SET=" + j.set, "BENCH_REPORT=" + report}, j.tool.env...)
	used, output, err := s.execute(ctx, s.command(j.tool, j.workers, report), env, j.memory)
	if err != nil {
		return err
	}
	passed, err := j.tool.passed(report, output)
	if err != nil {
		return err
	}
	if err := sameNames(scenarios, passed); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	at := func(metric string) key { return key{j.set, j.workers, j.tool.name, metric} }
	progress := fmt.Sprintf("  %-5s x%s  %-20s", j.set, j.workers, j.tool.label)
	if j.memory {
		s.results.add(at("memory"), float64(used.memory)/(1<<20))
		log.Printf("%s %6.0f MiB", progress, float64(used.memory)/(1<<20))
	} else {
		s.results.add(at("wall"), used.wall.Seconds())
		s.results.add(at("cpu"), used.cpu.Seconds())
		log.Printf("%s %6.2f s, CPU %.2f s", progress, used.wall.Seconds(), used.cpu.Seconds())
	}
	return nil
}

// sameNames requires that each scenario passed once, and that nothing else ran.
func sameNames(scenarios []scenario.Scenario, passed []string) error {
	for _, s := range scenarios {
		if !slices.Contains(passed, s.Name) {
			return fmt.Errorf("the scenario %s failed or was skipped", s.Name)
		}
	}
	if len(passed) != len(scenarios) {
		return fmt.Errorf("%d tests passed, but the set has %d scenarios", len(passed), len(scenarios))
	}
	return nil
}

var benchmarkLine = regexp.MustCompile(`(?m)^Benchmark(\S+?)(?:-\d+)?\s+\d+\s+([\d.]+) ns/op`)

func (s *session) runSteps(ctx context.Context) error {
	used, output, err := s.execute(ctx, []string{s.built("steps.test"), "-test.bench", s.steps, "-test.benchtime", "500ms"}, nil, false)
	if err != nil {
		return err
	}
	lines := benchmarkLine.FindAllStringSubmatch(output, -1)
	if len(lines) == 0 {
		return fmt.Errorf("no benchmark matches %q", s.steps)
	}
	for _, line := range lines {
		nanoseconds, err := strconv.ParseFloat(line[2], 64)
		if err != nil {
			return err
		}
		s.results.add(step(line[1]), nanoseconds/1e6)
	}
	log.Printf("  %d benchmarks in %.0f s", len(lines), used.wall.Seconds())
	return nil
}

// execute runs and measures a command, without the caller's BILOBA_* and BENCH_* variables.
func (s *session) execute(ctx context.Context, args, env []string, memory bool) (usage, string, error) {
	ctx, cancel := context.WithTimeout(ctx, runTimeout)
	defer cancel()
	file, err := os.Create(s.built("output.log"))
	if err != nil {
		return usage{}, "", err
	}
	defer func() { _ = file.Close() }()

	inherited := slices.DeleteFunc(os.Environ(), func(pair string) bool {
		return strings.HasPrefix(pair, "BILOBA_") || strings.HasPrefix(pair, "BENCH_")
	})
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.built(""), file, file
	cmd.Env = slices.Concat(inherited, []string{"BILOBA_CHROME=" + s.browser, "BILOBA_NO_DOWNLOAD=true"}, env)
	used, err := measure(ctx, cmd, memory)
	output, readErr := os.ReadFile(file.Name())
	if err != nil {
		return used, "", fmt.Errorf("%w\n%s", err, output)
	}
	return used, string(output), readErr
}
