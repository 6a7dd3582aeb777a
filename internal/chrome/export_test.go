//go:build linux

package chrome

// For the specs, which are outside the package.
var (
	NewRecipe         = newLaunchConfig
	InstallHint       = installHint
	Platforms         = platforms
	DisabledFeatures  = disabledFeatures
	StandardLocations = &standardLocations
	StallAfter        = &stallAfter
)

func (i *Instance) Home() string     { return string(i.dir) }
func (i *Instance) Shortcut() string { return i.dir.tempLink() }

func (i *Instance) Control() (address, secret string) { return i.ticket.Owner, i.ticket.Secret }
