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

// guardScript reads the id of Chrome's current process group from each line. Its input ends when the owner does.
const guardScript = `trap '' HUP INT TERM
while read -r line; do group=$line; done
[ -z "$group" ] || kill -s KILL -- "-$group"
[ ! -L "$LINK" ] || rm -f -- "$LINK"
rm -rf -- "$FOLDER"
sleep 1
rm -rf -- "$FOLDER"`

// A guard kills Chrome's process tree, and does so by itself if this process dies. It is a shell that waits
// on a pipe, so it also works where Chrome cannot help: frozen, still starting, or behind a wrapper script.
type guard struct {
	shell *exec.Cmd
	pipe  io.WriteCloser
}

func newGuard(h home) (*guard, error) {
	shell := exec.Command("/bin/sh", "-c", guardScript, "biloba-guard")
	shell.Dir = "/"
	shell.Env = []string{"PATH=/usr/bin:/bin:" + os.Getenv("PATH"), "FOLDER=" + string(h), "LINK=" + h.shortcut()}
	shell.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	pipe, err := shell.StdinPipe()
	if err == nil {
		err = shell.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("could not start the shell that cleans up after Chrome: %w", err)
	}
	return &guard{shell, pipe}, nil
}

// start runs cmd in a process group of its own, which a terminal's ^C does not reach.
func (g *guard) start(cmd *exec.Cmd) error {
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.Setpgid, cmd.SysProcAttr.Pgid = !cmd.SysProcAttr.Setsid, 0
	if err := cmd.Start(); err != nil {
		return err
	}
	_, _ = fmt.Fprintln(g.pipe, cmd.Process.Pid)
	return nil
}

// kill ends the tree that start began, and forgets its id, which the system may now reuse.
func (g *guard) kill(cmd *exec.Cmd) {
	_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
	_, _ = fmt.Fprintln(g.pipe)
}

func (g *guard) dismiss() {
	_ = g.shell.Process.Kill()
	_ = g.shell.Wait()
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
