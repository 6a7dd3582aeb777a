//go:build unix

package hunt

import (
	"os/exec"
	"syscall"
)

// interruptible sends the command one SIGINT when its context ends. The command gets its own process
// group, so that the terminal's ^C does not reach it too: on a second signal Ginkgo skips its clean-up.
func interruptible(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }
}
