package upload

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Source is a Path or a File.
type Source interface {
	addTo(*batch) error
}

// Path names a file or a folder on this machine's disk.
type Path string

// File is a file in memory.
type File struct {
	Name, Type string
	Content    []byte
}

// item is a file or a folder as the page code receives it.
type item struct {
	// Path has slashes, and begins with the name of what was chosen.
	Path     string `json:"path"`
	Folder   bool   `json:"folder,omitempty"`
	Type     string `json:"type,omitempty"`
	Modified int64  `json:"lastModified,omitempty"`
	Content  []byte `json:"base64,omitempty"`
	// Staged marks a file that Chrome has read from disk itself.
	Staged bool `json:"staged,omitempty"`

	onDisk string
}

// batch is everything that one call uploads.
type batch struct {
	items []item
	// roots are the absolute paths of the Path sources.
	roots                  []string
	diskBytes, memoryBytes int64
	hasFolder, hasMemory   bool
}

func scan(sources []Source) (*batch, error) {
	b := &batch{items: []item{}}
	for _, source := range sources {
		if err := source.addTo(b); err != nil {
			return nil, err
		}
	}
	return b, nil
}

func (f File) addTo(b *batch) error {
	if f.Name == "." || !fs.ValidPath(f.Name) {
		return fmt.Errorf(`cannot upload a File with the Name %q: it must be like "a.txt", or "folder/a.txt"`, f.Name)
	}
	if strings.ContainsFunc(f.Type, func(r rune) bool { return r < ' ' || r > '~' }) {
		return fmt.Errorf("cannot upload %q: its Type %q is not printable ASCII", f.Name, f.Type)
	}
	b.items = append(b.items, item{Path: f.Name, Type: f.Type, Content: f.Content, Modified: time.Now().UnixMilli()})
	b.memoryBytes += int64(len(f.Content))
	b.hasMemory = true
	return nil
}

func (p Path) addTo(b *batch) error {
	absolute, err := filepath.Abs(string(p))
	if p == "" {
		err = errors.New("the path is empty")
	}
	if err == nil {
		b.roots = append(b.roots, absolute)
		err = b.walk(absolute, filepath.Base(absolute), nil)
	}
	if err != nil {
		return fmt.Errorf("cannot upload %q: %w", string(p), err)
	}
	return nil
}

// walk adds a file, or a folder and all that it holds. It follows links.
func (b *batch) walk(onDisk, path string, parents []fs.FileInfo) error {
	info, err := os.Stat(onDisk)
	switch {
	case err != nil:
		return err
	case info.Mode().IsRegular():
		b.items = append(b.items, item{Path: path, Modified: info.ModTime().UnixMilli(), onDisk: onDisk})
		b.diskBytes += info.Size()
		return nil
	case !info.IsDir():
		return fmt.Errorf("%s is not a regular file", path)
	case slices.ContainsFunc(parents, func(parent fs.FileInfo) bool { return os.SameFile(parent, info) }):
		return fmt.Errorf("%s is a link to a folder that holds it", path)
	}
	b.items, b.hasFolder = append(b.items, item{Path: path, Folder: true}), true
	entries, err := os.ReadDir(onDisk)
	for i := 0; i < len(entries) && err == nil; i++ {
		err = b.walk(filepath.Join(onDisk, entries[i].Name()), path+"/"+entries[i].Name(), append(parents, info))
	}
	return err
}

// names gives the items without their content, which is enough for the page to check them.
func (b *batch) names() []item {
	names := make([]item, len(b.items))
	for i, it := range b.items {
		names[i] = item{Path: it.Path, Folder: it.Folder}
	}
	return names
}
