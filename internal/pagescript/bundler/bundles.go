package main

import (
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// sources names the entry modules, by their slash-separated paths from the repository's root.
type sources struct {
	// start exports the function start, which is given the core as a function to call.
	start      string
	core       string
	onDemand   []string
	standalone []string
	// isolated scripts run in a world without the core, and get their own copy of what they import from it.
	isolated []string
	viewer   string
}

// bundleAll returns the content of each generated file, by its path. Each is one expression.
func bundleAll(root string, s sources) (map[string]string, error) {
	bundles := map[string]string{}
	add := func(folder, name, code string) { bundles[path.Join(folder, name)] = header + code + "\n" }

	// The core's files decide how the on-demand modules are bundled, and their imports decide what
	// the core exports. So the core is built twice, first only to list its files.
	draft, err := build(root, importing(s.core), api.FormatESModule, provideCoreExports(root, "export function coreExports() {}"))
	if err != nil {
		return nil, err
	}
	var shared []string
	for _, entry := range s.onDemand {
		code, imported, err := bundleOnDemand(root, entry, draft.inputs)
		if err != nil {
			return nil, err
		}
		add(pageOutput, path.Base(entry), code)
		shared = append(shared, imported...)
	}
	core, err := bundleCore(root, s, shared)
	if err != nil {
		return nil, err
	}
	add(pageOutput, "core.js", core)

	for _, entry := range s.standalone {
		code, err := bundleStandalone(root, entry, draft.inputs)
		if err != nil {
			return nil, err
		}
		add(pageOutput, path.Base(entry), code)
	}

	for _, entry := range s.isolated {
		code, err := bundleStandalone(root, entry, nil)
		if err != nil {
			return nil, err
		}
		add(pageOutput, path.Base(entry), code)
	}

	viewer, err := build(root, importing(s.viewer), api.FormatESModule)
	if err != nil {
		return nil, err
	}
	add(viewerOutput, "viewer.js", "(()=>{'use strict';"+viewer.code+"})()")
	return bundles, nil
}

// bundleCore returns the script that defines _biloba. The on-demand modules can import from the shared files.
func bundleCore(root string, s sources, shared []string) (string, error) {
	exports, err := coreExportsModule(root, shared)
	if err != nil {
		return "", err
	}
	core, err := build(root, importing(s.core), api.FormatESModule, provideCoreExports(root, exports))
	if err != nil {
		return "", err
	}
	start, err := bundleStandalone(root, s.start, core.inputs)
	return "(()=>{'use strict';" + start + ".start(()=>{\n" + core.code + "})})()", err
}

// coreExportsModule writes the module "biloba:core-exports". An export that can change is a getter,
// so that an on-demand module sees its present value. The others are plain properties, which are
// faster. The object is made on first use, since most documents never load such a module.
func coreExportsModule(root string, files []string) (string, error) {
	var imports, object strings.Builder
	for i, file := range slices.Compact(slices.Sorted(slices.Values(files))) {
		names, err := exportsOf(root, file)
		if err != nil {
			return "", err
		}
		constants, err := constantExports(filepath.Join(root, file))
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&imports, "import * as file%d from %q;\n", i, "./"+file)
		fmt.Fprintf(&object, "%q: {", file)
		for _, name := range names {
			switch {
			case name == "default":
				return "", fmt.Errorf("%s has a default export, which an on-demand module cannot import: give it a name", file)
			case constants[name]:
				fmt.Fprintf(&object, "%s: file%d.%[1]s,", name, i)
			default:
				fmt.Fprintf(&object, "get %s() { return file%d.%[1]s; },", name, i)
			}
		}
		object.WriteString("},\n")
	}
	return imports.String() + "let byFile; export function coreExports() { return byFile ??= {" + object.String() + "}; }", nil
}

// bundleOnDemand returns a function for _biloba.load, and the files of the core that it imports.
//
// Those files are left out of the bundle. In CommonJS output esbuild turns each use of a name
// from them into a property of require(file), and the function supplies that require.
func bundleOnDemand(root, entry string, coreFiles map[string]bool) (code string, imported []string, err error) {
	// esbuild does not check the names imported from a file that is left out, so check with a full build.
	if _, err := build(root, importing(entry), api.FormatESModule); err != nil {
		return "", nil, err
	}
	module, err := build(root, importing(entry), api.FormatCommonJS, leaveOut(root, coreFiles))
	return "coreExports=>{'use strict';const require=file=>coreExports[file];\n" + module.code + "}", module.external, err
}

// bundleStandalone returns an expression whose value is an object with the entry's exports. It does
// not ask for strict mode, so that assigning to a built-in that the page has frozen does not throw.
func bundleStandalone(root, entry string, coreFiles map[string]bool) (string, error) {
	names, err := exportsOf(root, entry)
	if err != nil {
		return "", err
	}
	list := "{" + strings.Join(names, ",") + "}"
	script, err := build(root, fmt.Sprintf("import %s from %q; entryExports = %[1]s;", list, "./"+entry), api.FormatESModule)
	if err != nil {
		return "", err
	}
	for _, file := range slices.Sorted(maps.Keys(script.inputs)) {
		if coreFiles[file] {
			return "", fmt.Errorf("%s must work without the core, but imports %s", entry, file)
		}
	}
	return "(()=>{let entryExports;" + script.code + "return entryExports})()", nil
}

// importing returns a module that runs a file and drops its exports.
func importing(file string) string { return fmt.Sprintf("import %q;", "./"+file) }

// exportsOf lists the names that a file exports.
func exportsOf(root, file string) ([]string, error) {
	module, err := buildWith(root, api.BuildOptions{EntryPoints: []string{"./" + file}, Format: api.FormatESModule})
	return module.exports, err
}
