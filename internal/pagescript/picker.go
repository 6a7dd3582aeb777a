package pagescript

import _ "embed"

//go:embed generated/picker.js
var picker string

// Picker returns the on-demand module with which a person picks elements in a paused window.
func Picker() string { return code(picker) }
