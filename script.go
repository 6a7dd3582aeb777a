package biloba

import (
	"embed"
	"regexp"
	"strings"
	"sync"
)

//go:embed js/*.js
var scriptFiles embed.FS

// coreScripts make up _biloba, in the order in which their top-level statements must run.
var coreScripts = []string{"builtins", "signals", "leave", "outcome", "select", "refine", "text", "state", "aria_state", "roles", "names", "aria_content", "properties", "forms", "focus", "pointer", "drag", "aim", "settled", "storage", "biloba"}

var scriptPadding = regexp.MustCompile(`(?m)^\s*(//.*|/\*\*.*\*/|/\*\*|\* .*|\*/?)?\n|^[ \t]+`)

// scriptSource joins files of js/, without the comment lines and indentation that each new
// document would otherwise have to hash and parse.
func scriptSource(names ...string) string {
	var source strings.Builder
	for _, name := range names {
		file, err := scriptFiles.ReadFile("js/" + name + ".js")
		if err != nil {
			panic(err)
		}
		source.WriteString(scriptPadding.ReplaceAllString(strings.ReplaceAll(string(file), "\r\n", "\n"), ""))
	}
	return source.String()
}

var pageScript = sync.OnceValue(func() string {
	return "(()=>{'use strict';if(Object.hasOwn(window,'_biloba'))return;\n" + scriptSource(coreScripts...) + "})()\n//# sourceURL=biloba.js"
})
