package chrome

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A watchdog kills Chrome's process tree. It is a job object, so Windows does the same if this process dies.
type watchdog struct{ job windows.Handle }

func newWatchdog(runDir) (*watchdog, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, fmt.Errorf("could not make a job object for Chrome: %w", err)
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	if _, err := windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits))); err != nil {
		_ = windows.CloseHandle(job)
		return nil, fmt.Errorf("could not set up a job object for Chrome: %w", err)
	}
	return &watchdog{job}, nil
}

// start runs cmd in the job and in a process group of its own, which a console's ^C does not reach.
func (w *watchdog) start(cmd *exec.Cmd) error {
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.CreationFlags |= windows.CREATE_NEW_PROCESS_GROUP
	if err := cmd.Start(); err != nil {
		return err
	}
	process, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(cmd.Process.Pid))
	if err == nil {
		err = windows.AssignProcessToJobObject(w.job, process)
		_ = windows.CloseHandle(process)
	}
	if err != nil {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		return fmt.Errorf("could not add it to a job object: %w", err)
	}
	return nil
}

func (w *watchdog) kill(*exec.Cmd) { _ = windows.TerminateJobObject(w.job, 1) }

func (w *watchdog) stop() { _ = windows.CloseHandle(w.job) }

// isPrivate relies on the access list of the temporary folder, which is in the user's profile.
func isPrivate(fs.FileInfo) bool { return true }

// lockExclusive waits for the lock on f. Closing f releases it.
func lockExclusive(f *os.File) error {
	return windows.LockFileEx(windows.Handle(f.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK, 0, 1, 0, &windows.Overlapped{})
}

// tryLock reports false if somebody else's lock on f is in the way.
func tryLock(f *os.File, exclusive bool) bool {
	var how uint32 = windows.LOCKFILE_FAIL_IMMEDIATELY
	if exclusive {
		how |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	return !errors.Is(windows.LockFileEx(windows.Handle(f.Fd()), how, 0, 1, 0, &windows.Overlapped{}), windows.ERROR_LOCK_VIOLATION)
}

// cancelWithChildren does nothing: no browser is asked for its version on Windows.
func cancelWithChildren(*exec.Cmd) {}
