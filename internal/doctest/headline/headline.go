// Package headline derives the benchmark figures in README.md from the generated tables in
// docs/performance.md. The benchmark's runner uses it to write the README, and a spec to check that
// the two pages agree.
package headline

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Begin and End enclose the generated text of each page.
const (
	Begin = "<!-- bench:begin -->\n"
	End   = "<!-- bench:end -->"
)

// These are the labels of the table rows that the README quotes.
const (
	AppsSpeed      = "Real apps with trusted input, serial: speed against Playwright"
	ShortSpeed     = "Short specs, serial: speed against Playwright"
	RealisticSpeed = "The same with `Realistic()`"
	AppsMemory     = "Real apps, 4 workers: peak memory against Playwright"
)

// Split returns the generated text of a page, and what is before and after it, markers included.
func Split(page string) (before, generated, after string, err error) {
	before, rest, _ := strings.Cut(page, Begin)
	generated, after, found := strings.Cut(rest, End)
	if !found {
		return "", "", "", fmt.Errorf("there is no block from %s to %s", strings.TrimSpace(Begin), End)
	}
	return before + Begin, generated, End + after, nil
}

// From returns the README's generated text for the generated text of docs/performance.md. It fails
// if a figure that the README quotes is missing.
func From(results string) (string, error) {
	var errs []error
	find := func(what, pattern string) float64 {
		var number string
		if match := regexp.MustCompile(pattern).FindStringSubmatch(results); match != nil {
			number = match[1]
		}
		value, err := strconv.ParseFloat(number, 64)
		if err != nil {
			errs = append(errs, fmt.Errorf("the results lack %q, which the README quotes", what))
		}
		return value
	}
	ratio := func(row string) float64 { return find(row, `(?m)^\| `+regexp.QuoteMeta(row)+` +\| ([\d.]+)×`) }

	text := fmt.Sprintf("On %.0f cores and with trusted input, the flows on Swagger UI and Monaco run %.1f times as fast as in Playwright, and\n"+
		"four workers need %.0f%% of its memory. Short specs on small pages run %.1f times as fast, or %.1f times with synthetic input.\n",
		find("the number of cores", `(\d+) cores`), ratio(AppsSpeed), 100*ratio(AppsMemory), ratio(RealisticSpeed), ratio(ShortSpeed))
	if len(errs) > 0 {
		return "", errors.Join(errs...)
	}
	return text, nil
}
