package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// reportFiles expands the patterns among the arguments, which not every shell does. A file that
// several patterns match is listed once.
func reportFiles(args []string) (paths []string, err error) {
	for _, arg := range args {
		if !isPattern(arg) {
			paths = append(paths, arg)
			continue
		}
		matches, err := expand(arg, false)
		if err != nil {
			return nil, err
		}
		if len(matches) == 0 {
			return nil, fmt.Errorf("no file matches %s", arg)
		}
		for _, match := range matches {
			if !slices.ContainsFunc(paths, func(path string) bool { return filepath.Clean(path) == match }) {
				paths = append(paths, match)
			}
		}
	}
	return paths, nil
}

// isPattern reports whether arg has a wildcard, and is not simply the name of a file.
func isPattern(arg string) bool {
	_, err := os.Stat(arg)
	return err != nil && strings.ContainsAny(arg, "*?[{")
}

// expand gives, in order, the folders or else the files that a name or a pattern stands for.
func expand(arg string, folders bool) (matches []string, err error) {
	matches = []string{arg}
	if isPattern(arg) {
		var options []doublestar.GlobOption
		if strings.Contains(arg, "**") { // A link could lead in a circle.
			options = append(options, doublestar.WithNoFollow())
		}
		if matches, err = doublestar.FilepathGlob(arg, options...); err != nil {
			return nil, fmt.Errorf("%s: %w", arg, err)
		}
	}
	slices.Sort(matches)
	return slices.DeleteFunc(matches, func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || info.IsDir() != folders
	}), nil
}
