package main

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/onsi/biloba/internal/report"
	"github.com/onsi/biloba/internal/text"
)

func init() {
	register(command{name: "report", summary: "turn Ginkgo's JSON reports into HTML or Allure results", run: runReport, usage: `Usage: biloba report [flags] report.json... [lcov.info...]

Merges the reports of "ginkgo --json-report" into one HTML index that opens
offline, with each failure's message, screenshot and trace. It exits with 0
once the report is written, even if specs failed. It expands patterns itself,
and ** stands for any number of folders.

Files that end in .info or .lcov are coverage, as BILOBA_COVERAGE writes it.
They are summed, and the index shows each source file's uncovered lines.

Examples:
  biloba report report.json
  biloba report shard-*/report.json --out site --artifacts downloads
  biloba report "downloads/**/report.json"
  biloba report shard-*/report.json shard-*/coverage/lcov.info
  biloba report report.json --allure allure-results`})
}

func runReport(args []string, stdout, stderr io.Writer) int {
	fs := newFlagSet("report")
	out := fs.String("out", "biloba-report", "write index.html and its files into `DIR`")
	fs.StringVar(out, "o", *out, "short for --out `DIR`")
	allure := fs.String("allure", "", "also write Allure results into `DIR`")
	var artifacts []string
	fs.Func("artifacts", "look for screenshots and traces under `DIR`; may be repeated", func(pattern string) error {
		dirs, err := expand(pattern, true)
		if err != nil {
			return err
		}
		if len(dirs) == 0 {
			return errors.New("no such folder")
		}
		artifacts = append(artifacts, dirs...)
		return nil
	})
	patterns, code, ok := parseFlags(fs, args, stdout, stderr)
	switch {
	case !ok:
		return code
	case len(patterns) == 0:
		return usageError(stderr, "report", "name at least one report; ginkgo --json-report=report.json writes one")
	case *out == "":
		return usageError(stderr, "report", "--out needs a folder")
	}
	paths, err := reportFiles(patterns)
	if err != nil {
		return commandFailed(stderr, "report", err)
	}
	r, err := report.Load(slices.DeleteFunc(slices.Clone(paths), report.IsTracefile), artifacts)
	if err == nil {
		err = r.AddCoverage(slices.DeleteFunc(paths, func(path string) bool { return !report.IsTracefile(path) }))
	}
	if err != nil {
		return commandFailed(stderr, "report", err)
	}
	for _, warning := range text.Few(r.Warnings, 20) {
		_, _ = fmt.Fprintf(stderr, "warning: %s\n", warning)
	}
	index, err := r.WriteHTML(*out)
	if err != nil {
		return commandFailed(stderr, "report", err)
	}
	_, _ = fmt.Fprintf(stdout, "%s\nWrote %s\n", r.Summary(), index)
	if *allure != "" {
		if err := r.WriteAllure(*allure); err != nil {
			return commandFailed(stderr, "report", err)
		}
		_, _ = fmt.Fprintf(stdout, "Wrote Allure results to %s\n", *allure)
	}
	return exitOK
}
