//go:build unix

package chrome

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"syscall"
)

// watchdogScript reads the id of Chrome's current process group from each line of its input. The input ends
// when this process does, and the script then kills the last group and removes the run's folder.
const watchdogScript = `trap '' HUP INT TERM
while read -r line; do group=$line; done
[ -z "$group" ] || kill -s KILL -- "-$group"
[ ! -L "$LINK" ] || rm -f -- "$LINK"
rm -rf -- "$FOLDER"
sleep 1
rm -rf -- "$FOLDER"`

// A watchdog kills Chrome's process tree, and does so by itself if this process dies. It is a shell that waits
// on a pipe and needs nothing from Chrome, so it also works on a Chrome that is frozen, still starting, or
// run by a wrapper script.
type watchdog struct {
	shell *exec.Cmd
	pipe  io.WriteCloser
}

func newWatchdog(d runDir) (*watchdog, error) {
	shell := exec.Command("/bin/sh", "-c", watchdogScript, "biloba-guard")
	shell.Dir = "/"
	shell.Env = []string{"PATH=/usr/bin:/bin:" + os.Getenv("PATH"), "FOLDER=" + string(d), "LINK=" + d.tempLink()}
	shell.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	pipe, err := shell.StdinPipe()
	if err == nil {
		err = shell.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("could not start the shell that cleans up after Chrome: %w", err)
	}
	return &watchdog{shell, pipe}, nil
}

// start runs cmd in a process group of its own, which a terminal's ^C does not reach.
func (w *watchdog) start(cmd *exec.Cmd) error {
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.Setpgid, cmd.SysProcAttr.Pgid = !cmd.SysProcAttr.Setsid, 0
	if err := cmd.Start(); err != nil {
		return err
	}
	_, _ = fmt.Fprintln(w.pipe, cmd.Process.Pid)
	return nil
}

// kill ends cmd's process group. An empty line makes the script forget the group's id, which the system may reuse.
func (w *watchdog) kill(cmd *exec.Cmd) {
	_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
	_, _ = fmt.Fprintln(w.pipe)
}

// stop ends the shell without running its clean-up.
func (w *watchdog) stop() {
	_ = w.shell.Process.Kill()
	_ = w.shell.Wait()
}

// cancelWithChildren makes the end of cmd's context kill its children too.
func cancelWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

func isPrivate(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid() && info.Mode().Perm()&0o077 == 0
}

// lockExclusive waits for the lock on f. Closing f releases it.
func lockExclusive(f *os.File) error {
	for {
		if err := syscall.Flock(int(f.Fd()), syscall.LOCK_EX); !errors.Is(err, syscall.EINTR) {
			return err
		}
	}
}

// tryLock reports false if somebody else's lock on f is in the way.
func tryLock(f *os.File, exclusive bool) bool {
	how := syscall.LOCK_SH
	if exclusive {
		how = syscall.LOCK_EX
	}
	return !errors.Is(syscall.Flock(int(f.Fd()), how|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
