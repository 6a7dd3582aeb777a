package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
)

// workspace is a go.work. A nil one has no modules.
type workspace struct {
	path string
	file *modfile.WorkFile
}

// enclosingWorkspace finds the go.work that the go command would use in dir, or nil.
func enclosingWorkspace(dir string) (*workspace, error) {
	path := os.Getenv("GOWORK")
	if path == "off" {
		return nil, nil
	}
	for ; path == "" || path == "auto"; dir = filepath.Dir(dir) {
		if info, err := os.Stat(filepath.Join(dir, "go.work")); err == nil && !info.IsDir() {
			path = filepath.Join(dir, "go.work")
		} else if dir == filepath.Dir(dir) {
			return nil, nil
		}
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("the workspace cannot be read: %w", err)
	}
	return &workspace{path, parseKnownLines(content, modfile.ParseWork)}, nil
}

// modules lists the folders of the workspace's modules.
func (w *workspace) modules() (dirs []string) {
	if w == nil {
		return nil
	}
	for _, use := range w.file.Use {
		dir := filepath.FromSlash(use.Path)
		if !filepath.IsAbs(dir) {
			dir = filepath.Join(filepath.Dir(w.path), dir)
		}
		dirs = append(dirs, dir)
	}
	return dirs
}

func (w *workspace) uses(root string) bool {
	wanted, err := os.Stat(root)
	return err == nil && slices.ContainsFunc(w.modules(), func(dir string) bool {
		info, err := os.Stat(dir)
		return err == nil && os.SameFile(info, wanted)
	})
}

func (w *workspace) anyModule(is func(*modfile.File) bool) bool {
	return slices.ContainsFunc(w.modules(), func(dir string) bool {
		goMod, err := os.ReadFile(filepath.Join(dir, "go.mod"))
		return err == nil && is(parseKnownLines(goMod, modfile.Parse))
	})
}

// usesBiloba reports whether Biloba is one of the workspace's modules.
func (w *workspace) usesBiloba() bool { return w.anyModule(isBiloba) }

// replacesBiloba reports whether the workspace replaces Biloba. A replacement in one module holds for all.
func (w *workspace) replacesBiloba() bool {
	return w != nil && replaceBiloba(w.file.Replace) || w.anyModule(func(file *modfile.File) bool { return replaceBiloba(file.Replace) })
}

// explainNoModule adds what the workspace offers to the error that dir is in no module.
func (w *workspace) explainNoModule(dir string, err error) error {
	if len(w.modules()) == 0 {
		return err
	}
	return fmt.Errorf("%s is in no module of the workspace %s. Name a folder inside one of these:\n  %s\nOr run \"go mod init <module path>\" and \"go work use .\" there first",
		dir, w.path, strings.Join(w.modules(), "\n  "))
}
