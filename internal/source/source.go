// Package source reads the files that a stack names, also in a binary that was built with -trimpath.
package source

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
)

// startDir is where go test has started the binary: the folder of its package. A spec may leave it.
var startDir, _ = os.Getwd()

// Lines gives the lines of a source file, or nil if it cannot be found.
func Lines(file string) []string {
	executable, _ := os.Executable()
	for _, dir := range []string{startDir, filepath.Dir(executable)} {
		for _, path := range places(file, dir) {
			if content, err := os.ReadFile(path); err == nil {
				return strings.Split(string(content), "\n")
			}
		}
	}
	return nil
}

// places lists where a file may be, as seen from a folder. With -trimpath its name begins with its
// module's path, and for a dependency with "path@version".
func places(file, dir string) (paths []string) {
	if file == "" {
		return nil
	} else if filepath.IsAbs(file) {
		return []string{file}
	} else if strings.HasPrefix(file, "./") { // The file was named on go test's command line.
		return []string{filepath.Join(dir, file)}
	}
	path, rest, versioned := strings.Cut(file, "@")
	version, inModule, _ := strings.Cut(rest, "/")
	if versioned {
		file = path + "/" + inModule
	}
	under := func(modulePath, root string) {
		if rest, found := strings.CutPrefix(file, modulePath+"/"); found && (!versioned || modulePath == path) {
			paths = append(paths, filepath.Join(root, rest))
		}
	}
	for previous := ""; dir != previous; previous, dir = dir, filepath.Dir(dir) {
		for _, m := range modulesAt(dir) {
			under(m.path, m.dir)
		}
		if versioned {
			paths = append(paths, filepath.Join(dir, "vendor", file))
		}
	}
	if escaped, err := module.EscapePath(path); versioned && err == nil {
		home, _ := os.UserHomeDir()
		goPath, _, _ := strings.Cut(cmp.Or(os.Getenv("GOPATH"), filepath.Join(home, "go")), string(filepath.ListSeparator))
		cache := cmp.Or(os.Getenv("GOMODCACHE"), filepath.Join(goPath, "pkg", "mod"))
		paths = append(paths, filepath.Join(cache, escaped+"@"+version, inModule))
	}
	return paths
}

type localModule struct{ path, dir string }

// modulesAt lists the modules that a folder's go.mod and go.work place on this machine.
func modulesAt(dir string) (modules []localModule) {
	resolve := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(dir, path)
	}
	var replaced []*modfile.Replace
	if content, err := os.ReadFile(resolve("go.mod")); err == nil {
		modules = append(modules, localModule{modfile.ModulePath(content), dir})
		if parsed, err := modfile.Parse("go.mod", content, nil); err == nil {
			replaced = parsed.Replace
		}
	}
	if content, err := os.ReadFile(resolve("go.work")); err == nil {
		if parsed, err := modfile.ParseWork("go.work", content, nil); err == nil {
			replaced = append(parsed.Replace, replaced...)
			for _, use := range parsed.Use {
				content, _ := os.ReadFile(filepath.Join(resolve(use.Path), "go.mod"))
				modules = append(modules, localModule{modfile.ModulePath(content), resolve(use.Path)})
			}
		}
	}
	for _, r := range replaced {
		if r.New.Version == "" {
			modules = append(modules, localModule{r.Old.Path, resolve(r.New.Path)})
		}
	}
	return modules
}
