package pagescript

import _ "embed"

//go:embed generated/coverage.js
var coverage string

// Coverage returns a script that runs call, such as pauseAtStart(). Its functions pause a document or a
// worker when V8's counts must be taken.
func Coverage(call string) string { return "(" + code(coverage) + ")." + call + sourceURL }
