//go:build unix

package hunt

import (
	"os/exec"
	"syscall"
)

// interruptible makes the end of a command's context reach it as one ^C. It gets a process group of
// its own, because Ginkgo would skip its clean-up if the terminal sent it a second.
func interruptible(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }
}
