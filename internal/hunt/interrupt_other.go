//go:build !unix

package hunt

import "os/exec"

// interruptible leaves the command to be killed, which ends its Chrome too.
func interruptible(*exec.Cmd) {}
