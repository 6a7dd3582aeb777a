package evidence

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/trace"
)

// folder holds the files of one attempt at one spec. It is made when the first file is saved.
type folder struct {
	mu  sync.Mutex
	dir string
	// images are the saved pictures, which the trace shows too.
	images []trace.Image
}

func (f *folder) reset() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.dir, f.images = "", nil
}

func (f *folder) savedImages() []trace.Image {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.images)
}

// folderName is the name of the spec, fit for a folder.
func (r *Recorder) folderName() string { return text.FileName(r.Secrets.Name(r.t.Name())) }

// saveFile writes a file into the spec's folder and gives its path. The name is used as it is, so
// text from a user or a page must have been through text.FileName.
func (r *Recorder) saveFile(name string, content []byte) (string, error) {
	f := &r.folder
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.dir == "" {
		dir, err := newFolder(r.options.Dir, r.folderName())
		if err != nil {
			return "", err
		}
		f.dir = dir
	}
	path := filepath.Join(f.dir, name)
	return path, os.WriteFile(path, content, 0o644)
}

// SaveImage writes a PNG into the spec's folder, under a name that must be safe for a file, and gives
// its path. The trace shows it too, in place of any earlier picture with the same title.
func (r *Recorder) SaveImage(name, title string, png []byte) (string, error) {
	f := &r.folder
	f.mu.Lock()
	f.images = append(lists.Filter(f.images, func(old trace.Image) bool { return old.Title != title }), trace.Image{Title: title, PNG: png})
	f.mu.Unlock()
	return r.saveFile(name, png)
}

// newFolder makes a folder that no other attempt, process or run has, by adding a number to its
// name if need be.
func newFolder(parent, name string) (string, error) {
	if err := os.MkdirAll(parent, 0o755); err != nil {
		return "", err
	}
	base := filepath.Join(parent, name)
	for n, dir := 1, base; ; dir = fmt.Sprintf("%s-%d", base, n) {
		if err := os.Mkdir(dir, 0o755); !errors.Is(err, fs.ErrExist) {
			return dir, err
		}
		n++
	}
}
