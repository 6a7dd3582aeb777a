package pagescript

import (
	_ "embed" // For go:embed.
	"encoding/json"
)

//go:embed generated/recorder.js
var recorder string

// Recorder returns the script of "biloba record", for an isolated world of each new document.
// testID is the attribute that ByTestID reads.
func Recorder(testID string) string {
	quoted, _ := json.Marshal(testID) // A string always marshals.
	return "(" + code(recorder) + ").start(" + string(quoted) + ")" + sourceURL
}
