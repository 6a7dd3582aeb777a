// Package pagescript holds the JavaScript that Biloba runs in pages and workers. The sources are
// the ES modules in js/. go generate bundles them into generated/, which is committed, so that
// building Biloba needs no bundler.
//
// There are three kinds of script. The core runs in every document and defines window._biloba. An
// on-demand module is too seldom needed for that: it is sent with each command that uses it, as
// the argument of _biloba.load, and shares the core's state. The clock, identity, notifications
// and worker scripts need no core, and so also run in workers.
package pagescript

//go:generate go run -C bundler .

import (
	_ "embed" // For go:embed.
	"encoding/json"
	"strings"
)

var (
	//go:embed generated/core.js
	core string
	//go:embed generated/outline.js
	outline string
	//go:embed generated/diagnose.js
	diagnose string
	//go:embed generated/inspect.js
	inspect string
	//go:embed generated/each.js
	each string
	//go:embed generated/visual.js
	visual string
	//go:embed generated/snapshot.js
	snapshot string
	//go:embed generated/watch.js
	watch string
	//go:embed generated/shake.js
	shake string
	//go:embed generated/offline.js
	offline string
	//go:embed generated/gestures.js
	gestures string
	//go:embed generated/paste.js
	paste string
	//go:embed generated/notifications.js
	notifications string
	//go:embed generated/upload.js
	upload string
	//go:embed generated/clock.js
	clock string
	//go:embed generated/identity.js
	identity string
	//go:embed generated/worker.js
	worker string
)

// sourceURL names a script in stack traces, which is how Biloba tells its own frames from the page's.
const sourceURL = "\n//# sourceURL=biloba.js"

// Core returns the script that defines window._biloba in a document.
func Core() string { return code(core) + sourceURL }

// Outline returns the on-demand module that writes the accessibility outline.
func Outline() string { return code(outline) }

// Diagnose returns the on-demand module that gives hints on why an element is missing, hidden or disabled.
func Diagnose() string { return code(diagnose) }

// Inspect returns the on-demand module that reads descriptions, styles, layout and whether a field can be edited.
func Inspect() string { return code(inspect) }

// Each returns the on-demand module that runs other reads on every match of a selector.
func Each() string { return code(each) }

// Visual returns the on-demand module that prepares a page for a screenshot.
func Visual() string { return code(visual) }

// Snapshot returns the on-demand module that copies a document for the trace.
func Snapshot() string { return code(snapshot) }

// Watch returns the on-demand module that reports each text that a selector's matches show.
func Watch() string { return code(watch) }

// Shake returns the on-demand module that delays the page's timers.
func Shake() string { return code(shake) }

// Offline returns the on-demand module that overrides navigator.onLine.
func Offline() string { return code(offline) }

// Gestures returns the on-demand module that drags by a distance, selects text, and follows the pointer into frames.
func Gestures() string { return code(gestures) }

// Paste returns the on-demand module that reads and pastes the tab's clipboard.
func Paste() string { return code(paste) }

// Notifications returns a script that makes the permission for notifications read as granted.
func Notifications() string { return "(" + code(notifications) + ").grantNotifications()" + sourceURL }

// Upload returns the on-demand module that gives files to inputs, drop zones and pickers.
func Upload() string { return code(upload) }

// Clock returns a script that loads the fake clock and evaluates to call, an expression such as
// useClock({now:1,realNow:2,running:false}).runFor(5).
func Clock(call string) string {
	return "(({useClock})=>" + call + ")(" + code(clock) + ")" + sourceURL
}

// Identity returns a script that runs call, which is useLanguage() or useUserAgent("…"). These
// fill the gaps in Chrome's emulation of the locale and the user agent.
func Identity(call string) string {
	return "(({useLanguage,useUserAgent})=>{" + call + "})(" + code(identity) + ")" + sourceURL
}

// Worker returns a script for the start of a dedicated worker. It evaluates to a function that stops the worker.
func Worker() string { return "(" + code(worker) + ").watchWorker()" + sourceURL }

// Standalone returns a script that loads an on-demand module and runs one command, given as JSON.
// It is for the start of each new document, where it must run after the core.
func Standalone(module, commandJSON string) string {
	quoted, _ := json.Marshal(commandJSON) // A string always marshals.
	return "'use strict';_biloba.load(" + module + ");_biloba.run(" + string(quoted) + ")" + sourceURL
}

// code drops a bundle's first line, which marks it as generated. The rest is one expression. Its
// line ends may be CRLF, which JavaScript reads as it does LF.
func code(bundle string) string {
	_, expression, _ := strings.Cut(bundle, "\n")
	return expression
}
