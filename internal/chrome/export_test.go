//go:build linux

package chrome

// The specs are outside the package, where its Describe does not clash with Ginkgo's.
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
