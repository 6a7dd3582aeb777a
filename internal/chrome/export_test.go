//go:build linux

package chrome

// For the specs, which are outside the package.
var (
	NewLaunchConfig   = newLaunchConfig
	InstallHint       = installHint
	Platforms         = platforms
	DisabledFeatures  = disabledFeatures
	StandardLocations = &standardLocations
	VersionBeside     = versionBeside
	StallAfter        = &stallAfter
)

func (i *Instance) RunDir() string   { return string(i.dir) }
func (i *Instance) TempLink() string { return i.dir.tempLink() }

func (i *Instance) Control() (address, secret string) { return i.ticket.Owner, i.ticket.Secret }
