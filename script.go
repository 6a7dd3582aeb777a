package biloba

import (
	"context"
	"embed"
	"encoding/json"
	"regexp"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/engine"
)

//go:embed js/*.js
var scriptFiles embed.FS

// coreScripts make up _biloba, in the order in which their top-level statements must run.
var coreScripts = []string{"builtins", "signals", "connectivity", "leave", "outcome", "select", "refine", "text", "state", "aria_state", "roles", "names", "aria_content", "properties", "forms", "focus", "pointer", "drag", "aim", "settled", "storage", "biloba"}

var scriptPadding = regexp.MustCompile(`(?m)^\s*(//.*|/\*\*.*\*/|/\*\*|\* .*|\*/?)?\n|^[ \t]+`)

// scriptSource joins files of js/, without the comment lines and indentation that each new
// document would otherwise have to hash and parse.
func scriptSource(names ...string) string {
	var source strings.Builder
	for _, name := range names {
		source.WriteString(scriptPadding.ReplaceAllString(readScript(name), ""))
	}
	return source.String()
}

func readScript(name string) string {
	file, err := scriptFiles.ReadFile("js/" + name + ".js")
	if err != nil {
		panic(err)
	}
	return strings.ReplaceAll(string(file), "\r\n", "\n")
}

var topLevelName = regexp.MustCompile(`(?m)^(?:async function|function|const|class) (\w+)`)

// kitNames lists what the core scripts define, for the modules that are sent later.
var kitNames = sync.OnceValue(func() string {
	var names []string
	for _, name := range coreScripts {
		for _, match := range topLevelName.FindAllStringSubmatch(readScript(name), -1) {
			names = append(names, match[1])
		}
	}
	return strings.Join(names, ",")
})

var pageScript = sync.OnceValue(func() string {
	return "(()=>{'use strict';" + scriptSource("start") + "start(()=>{\n" + scriptSource(coreScripts...) +
		"install(()=>({" + kitNames() + "}))})})()\n//# sourceURL=biloba.js"
})

// module gives the source of files of js/ that are too seldom needed to be in every document. It
// goes with each command that needs it. The files see the functions and constants of the core
// scripts, but not their variables, and add their operations to reads or actions.
func module(names ...string) func() string {
	return sync.OnceValue(func() string {
		return "({" + kitNames() + "})=>{{\n" + scriptSource(names...) + "}}"
	})
}

// standingCommand is a script that runs one read of a module, for the start of each new document.
func standingCommand(module string, command engine.Command) (string, error) {
	encoded, err := json.Marshal(command)
	return "'use strict';_biloba.load(" + module + ");_biloba.run(" + jsonQuote(string(encoded)) + ")\n//# sourceURL=biloba.js", err
}

// runEverywhere runs one read of a module in the tab's present documents, and in those to come.
func runEverywhere(ctx context.Context, p *engine.Page, key, module string, command engine.Command) error {
	script, err := standingCommand(module, command)
	if err == nil {
		err = p.AddScript(ctx, engine.Script{Key: key, Source: script})
	}
	if err == nil {
		err = p.Broadcast(ctx, script, false)
	}
	return err
}
