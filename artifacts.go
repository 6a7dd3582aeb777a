package biloba

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/trace"
)

// artifacts is the folder of one attempt at one spec. It is made when the first file is saved.
type artifacts struct {
	mu     sync.Mutex
	dir    string
	images []trace.Image
}

func (a *artifacts) reset() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.dir, a.images = "", nil
}

// saveArtifact writes a file into the spec's folder and gives its path. The name must be safe.
func (c *client) saveArtifact(name string, content []byte) (string, error) {
	a := &c.artifacts
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.dir == "" {
		dir, err := newFolder(c.config.artifactsDir, text.FileName(c.t.Name()))
		if err != nil {
			return "", err
		}
		a.dir = dir
	}
	path := filepath.Join(a.dir, name)
	return path, os.WriteFile(path, content, 0o644)
}

// saveImage is saveArtifact for a PNG that the trace shows too, in place of any with the same title.
func (c *client) saveImage(name, title string, png []byte) (string, error) {
	a := &c.artifacts
	a.mu.Lock()
	a.images = append(keep(a.images, func(old trace.Image) bool { return old.Title != title }), trace.Image{Title: title, PNG: png})
	a.mu.Unlock()
	return c.saveArtifact(name, png)
}

// newFolder makes a folder that no other attempt, process or run has.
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
