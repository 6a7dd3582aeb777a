package chrome

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// A runDir is the private folder in TMPDIR that holds all of one Instance's files. The process that made it
// holds a file lock in it. The system releases the lock however that process ends, so an unlocked folder
// belongs to a dead run.
type runDir string

var runDirName = regexp.MustCompile(`^biloba-[a-z2-7]{12}\.run$`)

const (
	lockFile = "lock"
	// Chrome puts a socket some 50 bytes below its TMPDIR, and a socket's path holds at most 103.
	maxTempPathLen = 50
)

func newRunDir() (runDir, *os.File, error) {
	dir, err := filepath.Abs(filepath.Join(os.TempDir(), "biloba-"+strings.ToLower(rand.Text()[:12])+".run"))
	if err == nil {
		err = os.Mkdir(dir, 0o700)
	}
	if err != nil {
		return "", nil, fmt.Errorf("could not make a temporary folder for Chrome (check TMPDIR): %w", err)
	}
	d := runDir(dir)
	lock, err := d.lockAndInit()
	if err != nil {
		d.remove()
		return "", nil, fmt.Errorf("could not prepare a temporary folder for Chrome (check TMPDIR): %w", err)
	}
	return d, lock, nil
}

func (d runDir) lockAndInit() (*os.File, error) {
	lock, err := os.OpenFile(d.path(lockFile), os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	// The scratch folder is made after the lock is taken. So if it exists and the lock is free, the owner
	// has died, and is not merely about to take the lock.
	if err = lockExclusive(lock); err == nil {
		err = os.Mkdir(d.scratch(), 0o700)
	}
	if err != nil {
		_ = lock.Close()
		return nil, err
	}
	return lock, nil
}

func (d runDir) path(name string) string { return filepath.Join(string(d), name) }

func (d runDir) scratch() string { return d.path("scratch") }

// tempLink is where a link to Chrome's temporary folder goes when the real path is too long.
func (d runDir) tempLink() string { return "/tmp/" + filepath.Base(string(d)) + ".link" }

// temp makes the folder for Chrome's own temporary files, and returns a path to it that leaves room for a socket.
func (d runDir) temp() (string, error) {
	dir := d.path("tmp")
	if err := os.MkdirAll(dir, 0o700); err != nil || len(dir) <= maxTempPathLen || runtime.GOOS == "windows" {
		return dir, err
	}
	_ = os.Symlink(dir, d.tempLink())
	if target, _ := os.Readlink(d.tempLink()); target == dir {
		return d.tempLink(), nil
	}
	return dir, nil // the headless shell needs no socket, and a full browser says what is wrong
}

// ownerAlive reports whether the process that made d still holds its lock.
func (d runDir) ownerAlive() bool {
	lock, err := os.Open(d.path(lockFile))
	if err != nil {
		return !os.IsNotExist(err)
	}
	defer func() { _ = lock.Close() }()
	return !tryLock(lock, false)
}

// abandoned reports whether d belongs to a dead run, and can be removed.
func (d runDir) abandoned() bool {
	if _, err := os.Stat(d.scratch()); err != nil {
		// Without a scratch folder, d is either being made right now or was half removed. Its age tells which.
		if info, err := os.Stat(string(d)); err != nil || time.Since(info.ModTime()) < time.Minute {
			return false
		}
	}
	return !d.ownerAlive()
}

func (d runDir) remove() {
	if target, _ := os.Readlink(d.tempLink()); target == d.path("tmp") {
		_ = os.Remove(d.tempLink())
	}
	removeAll(string(d))
}

// removeAll removes dir, retrying for up to two seconds: a process that was just killed can still finish a
// write, or hold a file open on Windows.
func removeAll(dir string) {
	for deadline := time.Now().Add(2 * time.Second); os.RemoveAll(dir) != nil && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
}

// runDirs lists the run folders that belong to this user and that nobody else can enter.
func runDirs() []runDir {
	root, _ := filepath.Abs(os.TempDir())
	entries, _ := os.ReadDir(root)
	var found []runDir
	for _, entry := range entries {
		if !entry.IsDir() || !runDirName.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil && isPrivate(info) {
			found = append(found, runDir(filepath.Join(root, entry.Name())))
		}
	}
	return found
}

// removeAbandoned removes the folders of dead runs.
func removeAbandoned() {
	for _, d := range runDirs() {
		if d.abandoned() {
			d.remove()
		}
	}
}
