package pixels

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/onsi/biloba/internal/text"
)

// Baseline is the file of an expected picture. Reads and writes stay inside its folder, even through symbolic links.
type Baseline struct{ folder, file string }

const maxNamePart = 200

var windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)`)

// NewBaseline gives this platform's baseline of that name. A "/" in the name makes a sub-folder.
func NewBaseline(folder, name string) (Baseline, error) {
	bare := strings.TrimSuffix(name, ".png")
	if err := checkName(bare); err != nil {
		return Baseline{}, fmt.Errorf("the name %q is invalid: %w", text.Clip(name, 80), err)
	}
	folder, err := filepath.Abs(folder)
	return Baseline{folder, filepath.Join(runtime.GOOS, filepath.FromSlash(bare)+".png")}, err
}

// checkName applies the file name rules of every platform, since the repository may be checked out on any.
func checkName(name string) error {
	if name == "" {
		return errors.New("it is empty")
	}
	if !utf8.ValidString(name) {
		return errors.New("it is not UTF-8")
	}
	for _, r := range name {
		if strings.ContainsRune(`<>:"\|?*`, r) || !unicode.IsPrint(r) {
			return fmt.Errorf("not every system allows %q in a file name", r)
		}
	}
	for i, part := range strings.Split(name, "/") {
		switch {
		case part == ".." || (i == 0 && part == ""):
			return errors.New("it would leave the folder of baselines")
		case part == "":
			return errors.New("a part of it is empty")
		case len(part) > maxNamePart:
			return fmt.Errorf("a part of it is longer than %d bytes", maxNamePart)
		case strings.HasSuffix(part, ".") || part != strings.TrimSpace(part):
			return errors.New("not every system allows a file name to end with a dot, or to begin or end with a space")
		case windowsDevice.MatchString(part):
			return fmt.Errorf("%q is a device on Windows", part)
		}
	}
	return nil
}

// Unused lists the files of this platform's baselines in folder, apart from those at the used paths.
func Unused(folder string, used []string) (unused []string, err error) {
	var files []fs.FileInfo // Compared as files, since a file system may ignore case.
	for _, path := range used {
		if file, err := os.Stat(path); err == nil {
			files = append(files, file)
		}
	}
	folder = filepath.Join(folder, runtime.GOOS)
	err = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.HasSuffix(name, ".png") {
			return err
		}
		path := filepath.Join(folder, filepath.FromSlash(name))
		if file, err := os.Stat(path); err != nil || !slices.ContainsFunc(files, func(other fs.FileInfo) bool { return os.SameFile(file, other) }) {
			unused = append(unused, path)
		}
		return nil
	})
	return unused, err
}

// Path is the file's absolute path.
func (b Baseline) Path() string { return filepath.Join(b.folder, b.file) }

// Read gives the file's content, or an error that is fs.ErrNotExist.
func (b Baseline) Read() ([]byte, error) {
	root, err := os.OpenRoot(b.folder)
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }()
	return root.ReadFile(b.file)
}

// Write replaces the file in one step: a reader sees all of the old content or all of the new.
func (b Baseline) Write(content []byte) error {
	if err := os.MkdirAll(b.folder, 0o755); err != nil {
		return err
	}
	root, err := os.OpenRoot(b.folder)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	if err := root.MkdirAll(filepath.Dir(b.file), 0o755); err != nil {
		return err
	}
	draft := filepath.Join(filepath.Dir(b.file), "."+rand.Text()+".tmp")
	if err = root.WriteFile(draft, content, 0o644); err == nil {
		err = root.Rename(draft, b.file)
	}
	if err != nil {
		_ = root.Remove(draft)
	}
	return err
}
