package main

import (
	"regexp"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// windowGlobal matches the globals that differ from one window to another.
var windowGlobal = regexp.MustCompile(`\b(document|location|frameElement|visualViewport|devicePixelRatio|customElements|inner(Width|Height)|scroll[XY]|` +
	`get(ComputedStyle|Selection)|matchMedia|(add|remove)EventListener|((HTML|SVG|MathML)\w*)?Element|Node|Text|Document|DocumentFragment|ShadowRoot)\b`)

// provideWindowed resolves "biloba:in-window/FILE". Its default export is a function that runs a copy of
// that file and its imports on another window's globals, and gives the file's exports. That is how the
// trace viewer runs page code on a snapshot, which can run no script itself.
func provideWindowed(root string) api.Plugin {
	const prefix = "biloba:in-window/"
	return api.Plugin{Name: "in-window", Setup: func(plugin api.PluginBuild) {
		plugin.OnResolve(api.OnResolveOptions{Filter: "^" + prefix}, func(args api.OnResolveArgs) (api.OnResolveResult, error) {
			return api.OnResolveResult{Path: strings.TrimPrefix(args.Path, prefix), Namespace: "in-window"}, nil
		})
		plugin.OnLoad(api.OnLoadOptions{Filter: ".", Namespace: "in-window"}, func(args api.OnLoadArgs) (api.OnLoadResult, error) {
			code, err := bundleStandalone(root, args.Path, nil)
			globals := slices.Compact(slices.Sorted(slices.Values(windowGlobal.FindAllString(code, -1))))
			module := "export default window => { const {" + strings.Join(globals, ",") + "} = window; return " + code + " }"
			return api.OnLoadResult{Contents: &module}, err
		})
	}}
}
