//go:build linux

package chrome

// The specs are outside the package, where its Describe does not clash with Ginkgo's.
var (
	NewRecipe         = newRecipe
	InstallHint       = installHint
	Platforms         = platforms
	DisabledFeatures  = disabledFeatures
	StandardLocations = &standardLocations
	StallAfter        = &stallAfter
)

func (i *Instance) Home() string     { return string(i.home) }
func (i *Instance) Shortcut() string { return i.home.shortcut() }

func (i *Instance) Control() (address, secret string) { return i.ticket.Owner, i.ticket.Secret }
