// Command runner builds the suites, runs them in turn, and reports how Biloba compares with its
// peers. Run it with make bench; docs/contributing/measurements.md gives the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"net/http/httptest"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/onsi/biloba/bench/shell"
	"github.com/onsi/biloba/bench/site"
)

type options struct {
	rounds, memoryRounds int
	sets, tools, workers []string
	steps                string
	write                bool
}

func (o options) scenarioSets() []string {
	return slices.DeleteFunc(slices.Clone(o.sets), func(set string) bool { return set == "steps" })
}

func main() {
	log.SetFlags(0)
	o, err := parse()
	if err == nil {
		err = run(o)
	}
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func parse() (options, error) {
	var o options
	var toolNames []string
	for _, t := range tools {
		toolNames = append(toolNames, t.name)
	}
	list := func(into *[]string, name, usage string, allowed ...string) {
		*into = allowed
		flag.Func(name, usage+": some of "+strings.Join(allowed, ","), func(value string) error {
			*into = strings.Split(value, ",")
			for _, item := range *into {
				if !slices.Contains(allowed, item) {
					return fmt.Errorf("%q is not one of %s", item, strings.Join(allowed, ", "))
				}
			}
			return nil
		})
	}
	list(&o.sets, "sets", "what to run", "apps", "short", "flows", "steps")
	list(&o.tools, "tools", "who runs the scenarios", toolNames...)
	list(&o.workers, "workers", "parallel workers (4 measures memory only)", "1", "2", "4")
	flag.IntVar(&o.rounds, "rounds", 3, "timed rounds")
	flag.IntVar(&o.memoryRounds, "memory-rounds", 1, "rounds that sample memory")
	flag.StringVar(&o.steps, "steps", ".", "a pattern that picks the single steps, as for go test -bench")
	flag.BoolVar(&o.write, "write", false, "rewrite the figures of README.md and docs/performance.md, and the chart")
	flag.Parse()
	switch {
	case flag.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", flag.Arg(0))
	case o.rounds < 0 || o.memoryRounds < 0:
		return o, errors.New("-rounds and -memory-rounds cannot be negative")
	}
	return o, nil
}

func run(o options) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	browser, err := shell.Path()
	if err != nil {
		return err
	}
	s := &session{options: o, browser: browser, results: results{}}
	if err := s.build(ctx); err != nil {
		return err
	}
	server := httptest.NewServer(site.Handler("node_modules"))
	defer server.Close()
	s.url = server.URL

	machine, began := describeMachine(browser), time.Now()
	if err := s.measureAll(ctx); err != nil {
		return err
	}
	log.Printf("Measured in %s.\n\n", time.Since(began).Round(time.Second))
	report := s.results.report(machine)
	fmt.Print(report, s.results.verdicts())
	if o.write {
		return writeDocs("..", report, s.results.chart())
	}
	return nil
}
