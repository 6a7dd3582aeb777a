package pagescript

import _ "embed" // For go:embed.

//go:embed generated/databases.js
var databases string

// Databases returns the on-demand module that saves and restores IndexedDB.
func Databases() string { return code(databases) }
