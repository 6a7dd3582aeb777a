package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/onsi/biloba/internal/doctest/headline"
)

const chartLink = "![The wall time of each tool in a serial run, as in the tables below](images/performance.svg)\n\n"

// writeDocs puts the report and its chart into docs/performance.md under root, and the headline
// figures from that report into README.md. So that the two pages always agree, it writes nothing if
// the report lacks one of those figures or a page lacks its markers.
func writeDocs(root, report, chart string) error {
	figures, err := headline.From(report)
	if err != nil {
		return fmt.Errorf("the docs were not written: %w", err)
	}
	files := map[string]string{"docs/images/performance.svg": chart}
	for name, generated := range map[string]string{"docs/performance.md": chartLink + report, "README.md": figures} {
		page, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			return err
		}
		before, _, after, err := headline.Split(string(page))
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		files[name] = before + generated + after
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(root, name), []byte(content), 0o644); err != nil {
			return err
		}
	}
	return nil
}
