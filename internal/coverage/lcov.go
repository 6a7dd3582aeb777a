package coverage

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Lines gives how often each line of code ran, by its number from 1.
type Lines map[int]int64

// Covered counts the lines that ran.
func (l Lines) Covered() (n int) {
	for _, count := range l {
		if count > 0 {
			n++
		}
	}
	return n
}

// Profile has the lines of files, by path.
type Profile map[string]Lines

// Add sums lines into those of a file.
func (p Profile) Add(path string, lines Lines) {
	for line, count := range lines {
		if p[path] == nil {
			p[path] = Lines{}
		}
		p[path][line] += count
	}
}

// LCOV writes the profile as a tracefile of lcov.
func (p Profile) LCOV() []byte {
	var out []byte
	for _, path := range slices.Sorted(maps.Keys(p)) {
		lines := p[path]
		out = fmt.Appendf(out, "TN:\nSF:%s\n", path)
		for _, line := range slices.Sorted(maps.Keys(lines)) {
			out = fmt.Appendf(out, "DA:%d,%d\n", line, lines[line])
		}
		out = fmt.Appendf(out, "LF:%d\nLH:%d\nend_of_record\n", len(lines), lines.Covered())
	}
	return out
}

// ParseLCOV reads the line counts of a tracefile, and passes over its other records.
func ParseLCOV(data []byte) (Profile, error) {
	p, path, number := Profile{}, "", 0
	for row := range bytes.Lines(bytes.TrimPrefix(data, []byte("\uFEFF"))) {
		number++
		switch kind, value, isRecord := strings.Cut(strings.TrimSpace(string(row)), ":"); {
		case kind == "SF":
			path = value
		case kind == "end_of_record":
			path = ""
		case kind == "DA":
			fields := append(strings.Split(value, ","), "")
			line, lineErr := strconv.Atoi(fields[0])
			count, countErr := strconv.ParseInt(fields[1], 10, 64)
			if path == "" || lineErr != nil || countErr != nil || line < 1 || count < 0 {
				return nil, fmt.Errorf("line %d is not a line number and a count within a file's record", number)
			}
			p.Add(path, Lines{line: count})
		case kind == "" || kind[0] == '#':
		case !isRecord || strings.Trim(kind, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "":
			return nil, fmt.Errorf("line %d is not an lcov record", number)
		}
	}
	if path != "" {
		return nil, fmt.Errorf("it ends within the record of %s", path)
	}
	return p, nil
}
