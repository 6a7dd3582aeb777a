package coverage

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Info describes a script that a page has compiled.
type Info struct {
	URL, MapURL string
	// Hash stands for the script's text.
	Hash string
	// Inline marks a script element with its text in a document. Line is where that begins, from 0.
	Inline bool
	Line   int
}

// Wanted reports whether the script may hold code of the app. One with no URL came from eval or from a spec.
func (i Info) Wanted() bool {
	scheme, _, _ := strings.Cut(i.URL, ":")
	if scheme == "http" || scheme == "https" || scheme == "file" {
		return !isThirdParty(nameOf(i.URL))
	}
	return i.URL != "" && strings.HasPrefix(i.MapURL, "data:") && !isThirdParty(i.URL)
}

func isThirdParty(name string) bool {
	name = "/" + strings.ReplaceAll(name, `\`, "/")
	return strings.Contains(name, "/node_modules/") || strings.Contains(name, "/webpack/runtime/") || strings.HasSuffix(name, "/webpack/bootstrap")
}

// nameOf gives the path of a URL or of a map's source, with no host, no query and no way up.
func nameOf(address string) string {
	address, _, _ = strings.Cut(strings.ReplaceAll(address, `\`, "/"), "#")
	address, _, _ = strings.Cut(address, "?")
	if _, rest, isURL := strings.Cut(address, "://"); isURL {
		_, address, _ = strings.Cut(rest, "/")
	}
	if unescaped, err := url.PathUnescape(address); err == nil {
		address = unescaped
	}
	if address == "" || strings.HasSuffix(address, "/") {
		address += "index.html"
	}
	return path.Clean("/" + address)[1:]
}

// Function is V8's count of a function since the last one. Its first range is the whole function, and
// the others are the blocks that ran a different number of times.
type Function struct {
	Name      string  `json:"functionName"`
	Ranges    []Range `json:"ranges"`
	HasBlocks bool    `json:"isBlockCoverage"`
}

// Range is a part of a script, in UTF-16 units.
type Range struct {
	Start int   `json:"startOffset"`
	End   int   `json:"endOffset"`
	Count int64 `json:"count"`
}

// point is the place in a script whose count is that of a line.
type point struct {
	offset int
	file   string
	line   int
}

// Script is what is kept of a script: where to read the counts of its lines.
type Script struct {
	run  *Run
	name string
	// points are in order of their offsets.
	points []point
	// copies has the text of the files that are not on disk, by line.
	copies map[string]map[int]string
	// mayBeHandler marks an inline script that could be the text of an attribute such as onclick.
	mayBeHandler bool
	// functions has the ranges, with no counts, of all functions so far. The run's mutex guards it and seen.
	functions map[Range]bool
	seen      bool
}

// Fetch requests a URL as the script's page would.
type Fetch func(url string) (*http.Response, error)

// fetchError is a failure to get a map that may not happen again.
type fetchError struct{ error }

func (r *Run) newScript(info Info, source string, fetch Fetch) (*Script, error) {
	s := &Script{run: r, name: nameOf(info.URL), copies: map[string]map[int]string{}, functions: map[Range]bool{}}
	s.mayBeHandler = info.Inline && !strings.HasPrefix(source, "function") && !strings.HasPrefix(source, "async")
	if info.MapURL == "" {
		s.addOwnLines(info, source)
		return s, nil
	}
	sourceMap, base, err := r.loadMap(info, source, fetch)
	if err != nil {
		return nil, err
	}
	return s, s.addMappedLines(source, sourceMap, base)
}

// addOwnLines gives each line of code the count of its first token.
func (s *Script) addOwnLines(info Info, source string) {
	file, first := "", info.Line
	if info.Inline {
		file, first = s.run.project.findInline(s.name, source, info.Line)
	} else {
		file = s.run.project.find(s.name, source)
	}
	if file == "" {
		file = s.keepCopy(s.name, source, first)
	}
	last := -1
	for t := range tokens(source) {
		if !t.closes && t.row != last {
			s.points, last = append(s.points, point{t.offset, file, first + t.row + 1}), t.row
		}
	}
}

// addMappedLines gives each original line the count of the leftmost thing on it that the script still has.
func (s *Script) addMappedLines(source string, sourceMap []byte, base *url.URL) error {
	type line struct {
		file   string
		number int
	}
	type choice struct{ column, offset int }
	files, chosen := map[origin]string{}, map[line]choice{}
	err := eachOrigin(source, sourceMap, func(offset int, from origin) {
		id := origin{consumer: from.consumer, source: from.source}
		file, known := files[id]
		if !known {
			file = s.locate(from, base)
			files[id] = file
		}
		at := line{file, from.line}
		if old, has := chosen[at]; file != "" && (!has || from.column < old.column) {
			chosen[at] = choice{from.column, offset}
		}
	})
	for at, c := range chosen {
		s.points = append(s.points, point{c.offset, at.file, at.number})
	}
	slices.SortFunc(s.points, func(a, b point) int { return a.offset - b.offset })
	return err
}

// locate gives the path for one of a map's sources, or "" if it is to be left out.
func (s *Script) locate(from origin, base *url.URL) string {
	name := nameOf(from.source)
	if relative, err := url.Parse(from.source); err == nil && relative.Scheme == "" && base.Opaque == "" {
		name = nameOf(base.ResolveReference(relative).String())
	}
	if isThirdParty(name) || isThirdParty(from.source) {
		return ""
	}
	content := from.consumer.SourceContent(from.source)
	if file := s.run.project.find(name, content); file != "" {
		return file
	}
	if content == "" {
		s.run.warn("%s, a source of %s, is neither in the project nor in the source map, so no report can show its text", name, s.name)
		return s.run.copyPath(name)
	}
	return s.keepCopy(name, content, 0)
}

// keepCopy keeps text that begins after a line of a file that is not on disk, and gives the path of the copy.
func (s *Script) keepCopy(name, text string, after int) string {
	file := s.run.copyPath(name)
	s.copies[file] = map[int]string{}
	for i, line := range strings.Split(normal(text), "\n") {
		s.copies[file][after+i+1] = line
	}
	return file
}

// loadMap gives a script's source map, and the URL to which its sources are relative.
func (r *Run) loadMap(info Info, source string, fetch Fetch) (data []byte, base *url.URL, err error) {
	if base, err = url.Parse(info.URL); err != nil {
		base = &url.URL{Path: "/" + nameOf(info.URL)}
	}
	if strings.HasPrefix(info.MapURL, "data:") {
		data, err = readDataURL(info.MapURL)
		return data, base, err
	}
	relative, err := url.Parse(info.MapURL)
	if err != nil {
		return nil, nil, errors.New("its URL is not valid")
	}
	base = base.ResolveReference(relative)
	if data, err = fetchMap(base, fetch); err == nil || errors.Is(err, errHugeMap) {
		return data, base, err
	}
	// A server may keep to itself the map that the build has put beside the script.
	if script := r.project.find(nameOf(info.URL), source); script != "" {
		if file, openErr := os.Open(filepath.Join(filepath.Dir(script), path.Base(base.Path))); openErr == nil {
			defer func() { _ = file.Close() }()
			data, err = readMap(file)
		}
	}
	return data, base, err
}

func fetchMap(address *url.URL, fetch Fetch) ([]byte, error) {
	if address.Scheme != "http" && address.Scheme != "https" {
		return nil, errors.New("it is neither beside the script nor at an http or https URL")
	}
	response, err := fetch(address.String())
	if err != nil {
		if withURL := (*url.Error)(nil); errors.As(err, &withURL) { // The URL may hold a token.
			err = withURL.Err
		}
		return nil, fetchError{fmt.Errorf("%s could not be fetched: %w", address.Path, err)}
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server answered %s with status %d", address.Path, response.StatusCode)
	} else if response.ContentLength > maxMapSize {
		return nil, errHugeMap
	}
	data, err := readMap(response.Body)
	if err != nil && !errors.Is(err, errHugeMap) {
		err = fetchError{fmt.Errorf("%s could not be fetched: %w", address.Path, err)}
	}
	return data, err
}

// Add sums one of V8's counts of the script into the run.
func (s *Script) Add(functions []Function) {
	r := s.run
	r.mu.Lock()
	defer r.mu.Unlock()
	if !s.seen && s.mayBeHandler && slices.ContainsFunc(functions, isHandler) {
		s.points, s.copies = nil, nil // A handler is compiled only when it runs, so it could never count as missed.
	}
	counts := make([]int64, len(s.points))
	for _, part := range s.ranges(functions) {
		for i := s.firstPoint(part.Start); i < len(counts) && s.points[i].offset < part.End; i++ {
			counts[i] = part.Count
		}
	}
	for i, p := range s.points {
		if counts[i] > 0 || !s.seen {
			r.part.Profile.Add(p.file, Lines{p.line: counts[i]})
		}
	}
	r.part.addCopies(s.copies)
	s.seen, s.copies = true, nil
}

// isHandler reports a function that Chrome has wrapped around a whole script.
func isHandler(f Function) bool {
	return strings.HasPrefix(f.Name, "on") && len(f.Ranges) > 0 && f.Ranges[0].Start <= 0
}

func (s *Script) firstPoint(offset int) int {
	i, _ := slices.BinarySearchFunc(s.points, offset, func(p point, offset int) int { return p.offset - offset })
	return i
}

// ranges lists the ranges of a count, each before those within it.
func (s *Script) ranges(functions []Function) (all []Range) {
	listed := map[Range]bool{}
	for _, f := range functions {
		if len(f.Ranges) == 0 {
			continue
		}
		whole := Range{Start: f.Ranges[0].Start, End: f.Ranges[0].End}
		listed[whole], s.functions[whole] = true, true
		if first := s.firstPoint(whole.Start); !f.HasBlocks && f.Ranges[0].Count > 0 && s.firstPoint(whole.End) > first+1 {
			s.run.warnLocked("Chrome counted only the calls of some functions in %s, so only their first lines count as covered. See Limits in docs/coverage.md", s.name)
			all = append(all, whole, Range{whole.Start, s.points[first].offset + 1, f.Ranges[0].Count})
			continue
		}
		all = append(all, f.Ranges...)
	}
	// V8 leaves out a function that was not called if the one around it was not, although that may have gone on after an await.
	for whole := range s.functions {
		if !listed[whole] {
			all = append(all, whole)
		}
	}
	slices.SortStableFunc(all, func(a, b Range) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	return all
}
