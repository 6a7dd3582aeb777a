package report

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/onsi/biloba/internal/coverage"
	"github.com/onsi/biloba/internal/text"
)

// Coverage is the sum of several tracefiles.
type Coverage struct {
	Share
	// Files has those with the most missed lines first.
	Files   []CoveredFile
	profile coverage.Profile
}

// Share is how many lines ran, of all that could.
type Share struct{ Covered, Total int }

// Percent rounds down, so that 100% means every line.
func (s Share) Percent() string {
	tenths := s.Covered * 1000 / max(s.Total, 1)
	return fmt.Sprintf("%d.%d%%", tenths/10, tenths%10)
}

// Missed counts the lines that did not run.
func (s Share) Missed() int { return s.Total - s.Covered }

// CoveredFile is one file's coverage. Its text is safe to print.
type CoveredFile struct {
	Share
	Name string
	// Uncovered lists lines, as in "3, 7–9".
	Uncovered string
	// Rows are the uncovered lines and those around them, or nil if the file is not here.
	Rows []Row
}

// Row is a line of a file, or a gap between lines if Number is 0.
type Row struct {
	Number int
	Text   string
	Count  int64
	IsCode bool
}

const (
	contextLines  = 2
	maxRows       = 2000
	maxSourceSize = 8 << 20
)

// IsTracefile tells an lcov file from a Ginkgo report, by its name.
func IsTracefile(path string) bool {
	return filepath.Ext(path) == ".info" || filepath.Ext(path) == ".lcov"
}

// AddCoverage merges the tracefiles at paths into the report. It looks for their sources in the project around
// the working directory too, since each shard may have had its checkout in another place.
func (r *Report) AddCoverage(paths []string) error {
	here, err := os.Getwd()
	if err != nil || len(paths) == 0 {
		return err
	}
	root, c := coverage.ProjectRoot(here), &Coverage{profile: coverage.Profile{}}
	// files has the path for each name, so that the shards' copies of a file count as one.
	files, read := map[string]string{}, map[string]bool{}
	for _, path := range paths {
		absolute, _ := filepath.Abs(path) // Getwd has worked.
		if read[absolute] {
			continue
		}
		read[absolute] = true
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		profile, err := coverage.ParseLCOV(data)
		if err != nil {
			return fmt.Errorf("%s is not an lcov file: %s", path, printable(err.Error()))
		}
		r.Sources = append(r.Sources, printable(path))
		for recorded, lines := range profile {
			name, file := locateSource(recorded, filepath.Dir(absolute), root)
			files[name] = cmp.Or(files[name], file)
			c.profile.Add(files[name], lines)
		}
		warnings, _ := os.ReadFile(filepath.Join(filepath.Dir(path), coverage.WarningsName))
		for line := range strings.Lines(string(warnings)) {
			if warning := "coverage: " + printable(strings.TrimSpace(line)); !slices.Contains(r.Warnings, warning) {
				r.Warnings = append(r.Warnings, warning)
			}
		}
	}
	for name, file := range files {
		f := describeFile(name, file, c.profile[file])
		c.Files, c.Covered, c.Total = append(c.Files, f), c.Covered+f.Covered, c.Total+f.Total
	}
	slices.SortFunc(c.Files, func(a, b CoveredFile) int { return cmp.Or(b.Missed()-a.Missed(), strings.Compare(a.Name, b.Name)) })
	r.Coverage = c
	return nil
}

// locateSource gives the name to show for a path in the tracefile in dir, and where that file is now.
func locateSource(recorded, dir, root string) (name, file string) {
	if _, rest, isCopy := strings.Cut(slashed(recorded), "/"+coverage.CopiesDir+"/"); isCopy && filepath.IsLocal(rest) {
		return coverage.CopiesDir + "/" + rest, filepath.Join(dir, coverage.CopiesDir, rest)
	}
	if inside, err := filepath.Rel(root, recorded); err == nil && filepath.IsLocal(inside) {
		return slashed(inside), recorded
	}
	for rest, more := slashed(recorded), true; more; _, rest, more = strings.Cut(rest, "/") {
		if info, err := os.Stat(filepath.Join(root, rest)); filepath.IsLocal(rest) && err == nil && !info.IsDir() {
			return rest, filepath.Join(root, rest)
		}
	}
	return slashed(recorded), recorded
}

func describeFile(name, file string, lines coverage.Lines) CoveredFile {
	f := CoveredFile{Share: Share{lines.Covered(), len(lines)}, Name: printable(name)}
	var missed []int
	var spans []string
	first := 0 // of the span so far, which goes on over lines with no code
	for _, number := range slices.Sorted(maps.Keys(lines)) {
		switch {
		case lines[number] > 0:
			first = 0
			continue
		case first == 0:
			first, spans = number, append(spans, fmt.Sprint(number))
		default:
			spans[len(spans)-1] = fmt.Sprintf("%d–%d", first, number)
		}
		missed = append(missed, number)
	}
	f.Uncovered = strings.Join(spans, ", ")
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() || info.Size() > maxSourceSize {
		return f
	}
	data, _ := os.ReadFile(file)
	source, shown := strings.Split(strings.TrimSuffix(string(data), "\n"), "\n"), 0
	for _, number := range missed {
		if number > len(source) || len(f.Rows) >= maxRows {
			break
		}
		from := max(number-contextLines, shown+1)
		if shown > 0 && from > shown+1 {
			f.Rows = append(f.Rows, Row{})
		}
		for shown = from - 1; shown < min(number+contextLines, len(source)); shown++ {
			count, isCode := lines[shown+1]
			f.Rows = append(f.Rows, Row{shown + 1, printable(text.Clip(strings.TrimSuffix(source[shown], "\r"), 300)), count, isCode})
		}
	}
	return f
}

// Summary gives the total, as in "75.0% of 8 lines covered".
func (c *Coverage) Summary() string {
	return fmt.Sprintf("%s of %d lines covered", c.Percent(), c.Total)
}
