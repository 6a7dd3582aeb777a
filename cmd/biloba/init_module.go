package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"
)

const bilobaModule = "github.com/onsi/biloba"

// enclosingModule returns the folder and the content of the nearest go.mod in or above dir.
func enclosingModule(dir string) (root string, goMod []byte, err error) {
	for root = dir; ; root = filepath.Dir(root) {
		if goMod, err = os.ReadFile(filepath.Join(root, "go.mod")); err == nil {
			return root, goMod, nil
		}
		if root == filepath.Dir(root) {
			return "", nil, fmt.Errorf("%s is not inside a Go module: run \"go mod init <module path>\" first", dir)
		}
	}
}

// providesBiloba reports whether a go.mod replaces Biloba's module, or is that module's own.
func providesBiloba(goMod []byte) bool {
	file := parseKnownLines(goMod, modfile.Parse)
	return isBiloba(file) || replaceBiloba(file.Replace)
}

func isBiloba(file *modfile.File) bool {
	return file.Module != nil && file.Module.Mod.Path == bilobaModule
}

func replaceBiloba(replacements []*modfile.Replace) bool {
	return slices.ContainsFunc(replacements, func(r *modfile.Replace) bool { return r.Old.Path == bilobaModule })
}

func requiresBiloba(goMod []byte) bool {
	return slices.ContainsFunc(parseKnownLines(goMod, modfile.Parse).Require, func(r *modfile.Require) bool { return r.Mod.Path == bilobaModule })
}

// parseKnownLines parses a go.mod or go.work without the lines that modfile rejects, such as a directive of a later
// Go. modfile.ParseLax would skip those, but it skips replace directives too. The result is empty if
// leaving out lines does not help.
func parseKnownLines[File any](content []byte, parse func(string, []byte, modfile.VersionFixer) (*File, error)) *File {
	anyVersion := func(_, version string) (string, error) { return version, nil } // The go command accepts a branch name.
	lines := bytes.Split(content, []byte("\n"))
	for {
		file, err := parse("", bytes.Join(lines, []byte("\n")), anyVersion)
		if err == nil {
			return file
		}
		var problems modfile.ErrorList
		if !errors.As(err, &problems) {
			return new(File)
		}
		n := problems[0].Pos.Line - 1
		if n < 0 || n >= len(lines) || len(lines[n]) == 0 {
			return new(File)
		}
		lines[n] = nil
	}
}
