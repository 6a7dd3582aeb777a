package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// output is the result of one run of esbuild. Paths are slash-separated, from the repository's root.
type output struct {
	code    string
	exports []string
	// inputs has the files that are in the bundle, and external those that it imports and leaves out.
	inputs   map[string]bool
	external []string
}

// oldestChrome is chrome.OldestVersion, which this module cannot import. A spec there compares them.
const oldestChrome = "131"

// build bundles a module that is given as text, and whose imports are relative to root.
func build(root, entry string, format api.Format, plugins ...api.Plugin) (output, error) {
	return buildWith(root, api.BuildOptions{Stdin: &api.StdinOptions{Contents: entry, ResolveDir: root}, Format: format, Plugins: plugins})
}

// buildWith runs esbuild with the options that all bundles share. A warning counts as an error.
func buildWith(root string, options api.BuildOptions) (output, error) {
	options.AbsWorkingDir = root
	options.Bundle = true
	options.Plugins = append(options.Plugins, provideWindowed(root))
	options.Engines = []api.Engine{{Name: api.EngineChrome, Version: oldestChrome}}
	options.Metafile = true
	options.TsconfigRaw = "{}" // tsconfig.json is for type checking, and must not affect the bundles.
	// Every document parses the core, so comments and white space go. Names stay, for stack traces.
	options.MinifyWhitespace = true
	options.LineLimit = 160
	result := api.Build(options)
	if len(result.Errors)+len(result.Warnings) > 0 {
		messages := api.FormatMessages(append(result.Errors, result.Warnings...), api.FormatMessagesOptions{Kind: api.ErrorMessage})
		return output{}, errors.New(strings.TrimSpace(strings.Join(messages, "")))
	}

	var metafile struct {
		Inputs  map[string]struct{}
		Outputs map[string]struct {
			Exports []string
			Imports []struct{ Path string }
		}
	}
	if err := json.Unmarshal([]byte(result.Metafile), &metafile); err != nil {
		return output{}, err
	}
	out := output{code: string(result.OutputFiles[0].Contents), inputs: map[string]bool{}}
	for file := range metafile.Inputs {
		if file != "<stdin>" {
			out.inputs[file] = true
		}
	}
	for _, only := range metafile.Outputs {
		out.exports = only.Exports
		for _, imported := range only.Imports {
			out.external = append(out.external, imported.Path)
		}
	}
	return out, nil
}

var constantExport = regexp.MustCompile(`(?m)^export (?:const|class|function|async function) ([\w$]+)[ (]`)

// constantExports returns the names that a file exports with const, function or class. ESLint
// forbids assigning to the last two. The file is read as esbuild reprints it, where no line of a
// comment or a string can pass for a declaration.
func constantExports(file string) (map[string]bool, error) {
	source, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	reprinted := api.Transform(string(source), api.TransformOptions{
		Supported: map[string]bool{"template-literal": false}, LegalComments: api.LegalCommentsNone,
	})
	names := map[string]bool{}
	for _, match := range constantExport.FindAllSubmatch(reprinted.Code, -1) {
		names[string(match[1])] = true
	}
	return names, nil
}

// provideCoreExports makes source the content of the module "biloba:core-exports".
func provideCoreExports(root, source string) api.Plugin {
	return api.Plugin{Name: "core-exports", Setup: func(b api.PluginBuild) {
		b.OnResolve(api.OnResolveOptions{Filter: "^biloba:core-exports$"}, func(api.OnResolveArgs) (api.OnResolveResult, error) {
			return api.OnResolveResult{Namespace: "biloba", Path: "core-exports"}, nil
		})
		b.OnLoad(api.OnLoadOptions{Namespace: "biloba", Filter: ".*"}, func(api.OnLoadArgs) (api.OnLoadResult, error) {
			return api.OnLoadResult{Contents: &source, ResolveDir: root}, nil
		})
	}}
}

// leaveOut keeps files out of a bundle, which then refers to each by its path from root. It lets
// esbuild resolve each import, so that no spelling of a path can bundle a second copy of a file.
func leaveOut(root string, files map[string]bool) api.Plugin {
	type nested struct{} // Marks the plugin's own calls of Resolve, which come back through it.
	return api.Plugin{Name: "leave-out", Setup: func(b api.PluginBuild) {
		b.OnResolve(api.OnResolveOptions{Filter: ".*"}, func(args api.OnResolveArgs) (api.OnResolveResult, error) {
			if args.PluginData == (nested{}) {
				return api.OnResolveResult{}, nil
			}
			resolved := b.Resolve(args.Path, api.ResolveOptions{ResolveDir: args.ResolveDir, Kind: args.Kind, PluginData: nested{}})
			if len(resolved.Errors) > 0 {
				return api.OnResolveResult{Errors: resolved.Errors}, nil
			}
			file, err := filepath.Rel(root, resolved.Path)
			if file = filepath.ToSlash(file); err != nil || !files[file] {
				return api.OnResolveResult{}, err
			}
			return api.OnResolveResult{Path: file, External: true}, nil
		})
	}}
}
