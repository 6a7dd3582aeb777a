package pagescript

import _ "embed" // For go:embed.

//go:embed generated/locate.js
var locate string

// Locate returns the on-demand module that lists what a page offers, and writes a locator for each element.
func Locate() string { return code(locate) }
