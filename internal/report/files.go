package report

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// File is an artifact that one of Biloba's report entries names.
type File struct {
	Kind    string // "screenshot", "outline" or "trace"
	Title   string
	Problem string // why there is no file

	recorded, found, suffix, mediaType string
}

var fileKinds = []File{
	{Kind: "screenshot", Title: "Screenshot", suffix: ".png", mediaType: "image/png"},
	{Kind: "outline", Title: "Outline", suffix: ".outline.txt", mediaType: "text/plain"},
	{Kind: "trace", Title: "Trace", suffix: ".html", mediaType: "text/html"},
}

// fileOf gives nil for an entry that is not one of Biloba's artifacts.
func fileOf(entry ginkgoEntry) *File {
	for _, file := range fileKinds {
		rest, ok := strings.CutPrefix(entry.Name, "Biloba "+file.Kind)
		if !ok || rest != "" && !strings.HasPrefix(rest, " of ") {
			continue
		}
		file.Title += printable(rest)
		file.recorded = entry.Value.Representation
		if reason, none := strings.CutPrefix(file.recorded, "none: "); none {
			file.Problem = "not saved: " + printable(reason)
		}
		return &file
	}
	return nil
}

// copyInto copies the file into dir. The copy is named by a hash of its content, so no text of a report gets into a file name.
func (f *File) copyInto(dir, ending string) (name string, err error) {
	content, err := os.ReadFile(f.found)
	if err != nil {
		return "", err
	}
	name = digest(content) + ending + filepath.Ext(f.suffix)
	return name, os.WriteFile(filepath.Join(dir, name), content, 0o644)
}

// searchDepth bounds the walk, as a report may lie at the top of a large tree.
const searchDepth = 8

// finder finds artifacts that may have moved since the run, by the last two elements of their paths: the
// spec's folder and the file.
type finder struct {
	roots   []string
	indexes map[string]map[string][]string
}

func (f *finder) locate(file *File, s *Spec) error {
	if !strings.HasSuffix(file.recorded, file.suffix) {
		return fmt.Errorf("not read: %s is not a %s file", file.recorded, file.suffix)
	}
	found, err := f.search(file.recorded, s)
	if err != nil {
		return err
	}
	opened, err := os.Open(found)
	if err != nil {
		return err
	}
	file.found = found
	return opened.Close()
}

func (f *finder) search(recorded string, s *Spec) (string, error) {
	// A later run may have reused the recorded path, so the file there comes
	// first only if it was written while the spec ran. A path on a network share
	// (//host/…) is not looked at.
	var here fs.FileInfo
	if !strings.HasPrefix(slashed(recorded), "//") {
		here, _ = os.Lstat(recorded)
	}
	exists := here != nil && here.Mode().IsRegular()
	if exists && here.ModTime().Sub(s.Start.Add(s.Duration/2)).Abs() <= s.Duration/2+time.Second {
		return recorded, nil
	}
	problem := fmt.Errorf("missing: %s is not there, next to the report or under --artifacts", recorded)
	for _, root := range append(slices.Clone(f.roots), filepath.Dir(s.source)) {
		switch best := closest(slashed(recorded), f.index(root)[tail(slashed(recorded), 2)]); {
		case len(best) == 1:
			return best[0], nil
		case len(best) > 1:
			problem = fmt.Errorf("ambiguous: %s could be %s; keep each report next to its own artifacts", recorded, strings.Join(best, " or "))
		}
	}
	if exists {
		return recorded, nil
	}
	return "", problem
}

// closest keeps the candidates whose paths end most like the recorded one.
func closest(recorded string, candidates []string) (best []string) {
	most := 0
	for _, c := range candidates {
		if n := commonTail(recorded, filepath.ToSlash(c)); n > most {
			best, most = []string{c}, n
		} else if n == most {
			best = append(best, c)
		}
	}
	return best
}

// index maps the last two path elements of each possible artifact below root to its full paths. It opens
// no file and follows no link inside root.
func (f *finder) index(root string) map[string][]string {
	if index, ok := f.indexes[root]; ok {
		return index
	}
	index := map[string][]string{}
	f.indexes[root] = index
	root, err := filepath.Abs(root)
	if err != nil {
		return index
	}
	_ = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil: // An unreadable folder hides only its own files.
		case entry.IsDir() && (entry.Name() == "node_modules" || entry.Name() == ".git" || strings.Count(name, "/") >= searchDepth):
			return fs.SkipDir
		case entry.Type().IsRegular() && slices.ContainsFunc(fileKinds, func(k File) bool { return strings.HasSuffix(name, k.suffix) }):
			full := filepath.Join(root, filepath.FromSlash(name))
			key := tail(filepath.ToSlash(full), 2)
			index[key] = append(index[key], full)
		}
		return nil
	})
	return index
}
