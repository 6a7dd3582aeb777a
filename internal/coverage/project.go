package coverage

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// ProjectRoot gives the repository that holds dir, or else the module, or else dir.
func ProjectRoot(dir string) string {
	if root, found := above(dir, ".git"); found {
		return root
	}
	root, _ := above(dir, "go.mod")
	return root
}

// above gives the nearest folder from dir upwards that has an entry of this name, or else dir.
func above(dir, name string) (string, bool) {
	for at := dir; ; at = filepath.Dir(at) {
		if _, err := os.Stat(filepath.Join(at, name)); err == nil {
			return at, true
		} else if at == filepath.Dir(at) {
			return dir, false
		}
	}
}

// project finds on disk the files that a page has loaded.
type project struct {
	// files lists the project, once.
	files func() []projectFile
	// pages gives the text of the files that may be HTML, by path.
	pages func() map[string]string
}

type projectFile struct {
	path string
	size int64
}

const (
	// maxEntries bounds the listing of a project.
	maxEntries = 200_000
	// maxPageSize is the size of the largest file that is searched for inline scripts.
	maxPageSize = 4 << 20
)

var pageExtensions = []string{".html", ".htm", ".xhtml", ".tmpl", ".tpl", ".gohtml", ".gotmpl", ".templ", ".svg"}

// newProject leaves out node_modules, hidden folders and the copies that a run has made.
func newProject(root string) *project {
	p := &project{}
	p.files = sync.OnceValue(func() (files []projectFile) {
		entries := 0
		_ = filepath.WalkDir(root, func(file string, entry fs.DirEntry, err error) error {
			switch entries++; {
			case entries > maxEntries:
				return filepath.SkipAll
			case err != nil || file == root:
			case entry.IsDir() && (entry.Name() == "node_modules" || entry.Name() == CopiesDir || entry.Name()[0] == '.'):
				return filepath.SkipDir
			case entry.Type().IsRegular() && !strings.ContainsAny(file, "\r\n"):
				if info, err := entry.Info(); err == nil {
					files = append(files, projectFile{file, info.Size()})
				}
			}
			return nil
		})
		return files
	})
	p.pages = sync.OnceValue(func() map[string]string {
		pages := map[string]string{}
		for _, f := range p.files() {
			if f.size <= maxPageSize && slices.Contains(pageExtensions, filepath.Ext(f.path)) {
				pages[f.path] = readText(f.path)
			}
		}
		return pages
	})
	return p
}

// normal drops what a checkout, an editor or a parser may change in a text without moving its lines.
func normal(text string) string {
	return strings.ReplaceAll(strings.TrimPrefix(text, "\uFEFF"), "\r\n", "\n")
}

// readText gives "" for what is not a readable file of a likely size.
func readText(file string) string {
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() || info.Size() > maxMapSize {
		return ""
	}
	data, _ := os.ReadFile(file)
	return normal(string(data))
}

// outline is a text's ASCII, which is the same in whichever encoding the browser has read it.
func outline(text string) string {
	return strings.Map(func(c rune) rune {
		if c > '~' {
			return -1
		}
		return c
	}, normal(text))
}

// likeness counts the elements with which both paths end.
func likeness(file, name string) (n int) {
	a, b := strings.Split(filepath.ToSlash(file), "/"), strings.Split(name, "/")
	for n < len(a) && n < len(b) && a[len(a)-1-n] == b[len(b)-1-n] {
		n++
	}
	return n
}

// find gives the file with this content whose path is most like name, or "". With no content to go by,
// one path must be more like it than all others.
func (p *project) find(name, content string) (found string) {
	base, want, best, tied := path.Base(name), outline(content), -1, false
	for _, f := range p.files() {
		// A server may add a fingerprint to a name.
		renamed := content != "" && f.size == int64(len(content)) && filepath.Ext(f.path) == path.Ext(name)
		if filepath.Base(f.path) != base && !renamed {
			continue
		}
		if score := likeness(f.path, name); score >= best && (content == "" || outline(readText(f.path)) == want) {
			if tied = score == best; !tied {
				found, best = f.path, score
			}
		}
	}
	if content == "" && tied {
		return ""
	}
	for _, whole := range []string{filepath.FromSlash(name), filepath.FromSlash("/" + name)} {
		if found == "" && want != "" && filepath.IsAbs(whole) && outline(readText(whole)) == want {
			found = whole
		}
	}
	return found
}

// findInline gives the page or template that holds a script element with this text, and the line, from 0, on
// which the text begins there. If no one file is the most likely, it gives "" and the line in the document.
func (p *project) findInline(name, script string, line int) (found string, foundLine int) {
	script = ">" + normal(script) + "</"
	best, tied := -1, false
	for file, page := range p.pages() {
		for from, row := 0, 0; ; {
			i := strings.Index(page[from:], script)
			if i < 0 {
				break
			}
			row, from = row+strings.Count(page[from:from+i], "\n"), from+i+1
			score := 2 * max(likeness(file, name), likeness(file, name+".html"), likeness(file, name+"/index.html")-1)
			if row == line {
				score++
			}
			if score >= best {
				found, foundLine, best, tied = file, row, score, score == best
			}
		}
	}
	if found == "" || tied {
		return "", line
	}
	return found, foundLine
}
