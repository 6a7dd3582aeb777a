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

// A home is the private folder in TMPDIR that holds all of one Instance's files. Its owner holds a lock in it,
// which the system drops however the owner ends: that tells a live run from a dead one.
type home string

var homeName = regexp.MustCompile(`^biloba-[a-z2-7]{12}\.run$`)

const (
	lockFile = "lock"
	// Chrome puts a socket some 50 bytes below its TMPDIR, and a socket's path holds at most 103.
	longestTemp = 50
)

func newHome() (home, *os.File, error) {
	dir, err := filepath.Abs(filepath.Join(os.TempDir(), "biloba-"+strings.ToLower(rand.Text()[:12])+".run"))
	if err == nil {
		err = os.Mkdir(dir, 0o700)
	}
	if err != nil {
		return "", nil, fmt.Errorf("could not make a temporary folder for Chrome (check TMPDIR): %w", err)
	}
	h := home(dir)
	lock, err := h.furnish()
	if err != nil {
		h.remove()
		return "", nil, fmt.Errorf("could not prepare a temporary folder for Chrome (check TMPDIR): %w", err)
	}
	return h, lock, nil
}

func (h home) furnish() (*os.File, error) {
	lock, err := os.OpenFile(h.path(lockFile), os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	// The scratch folder comes second, so a home that has one and no lock holder is abandoned.
	if err = lockExclusive(lock); err == nil {
		err = os.Mkdir(h.scratch(), 0o700)
	}
	if err != nil {
		_ = lock.Close()
		return nil, err
	}
	return lock, nil
}

func (h home) path(name string) string { return filepath.Join(string(h), name) }

func (h home) scratch() string { return h.path("scratch") }

// shortcut is where a link to Chrome's temporary folder goes when the real path is too long.
func (h home) shortcut() string { return "/tmp/" + filepath.Base(string(h)) + ".link" }

// temp makes the folder for Chrome's own temporary files, and returns a path to it that leaves room for a socket.
func (h home) temp() (string, error) {
	dir := h.path("tmp")
	if err := os.MkdirAll(dir, 0o700); err != nil || len(dir) <= longestTemp || runtime.GOOS == "windows" {
		return dir, err
	}
	_ = os.Symlink(dir, h.shortcut())
	if target, _ := os.Readlink(h.shortcut()); target == dir {
		return h.shortcut(), nil
	}
	return dir, nil // the headless shell needs no socket, and a full browser says what is wrong
}

// owned reports whether the process that made h still holds it.
func (h home) owned() bool {
	lock, err := os.Open(h.path(lockFile))
	if err != nil {
		return !os.IsNotExist(err)
	}
	defer func() { _ = lock.Close() }()
	return !tryLock(lock, false)
}

func (h home) abandoned() bool {
	if _, err := os.Stat(h.scratch()); err != nil {
		// Being made this instant, or else half removed.
		if info, err := os.Stat(string(h)); err != nil || time.Since(info.ModTime()) < time.Minute {
			return false
		}
	}
	return !h.owned()
}

func (h home) remove() {
	if target, _ := os.Readlink(h.shortcut()); target == h.path("tmp") {
		_ = os.Remove(h.shortcut())
	}
	removeAll(string(h))
}

// removeAll tries for a moment: a process that was just killed can still finish a write, or hold a file on Windows.
func removeAll(dir string) {
	for deadline := time.Now().Add(2 * time.Second); os.RemoveAll(dir) != nil && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
}

// homes lists the homes that belong to this user and that nobody else can enter.
func homes() []home {
	root, _ := filepath.Abs(os.TempDir())
	entries, _ := os.ReadDir(root)
	var found []home
	for _, entry := range entries {
		if !entry.IsDir() || !homeName.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil && isPrivate(info) {
			found = append(found, home(filepath.Join(root, entry.Name())))
		}
	}
	return found
}

// sweep removes what dead runs left behind.
func sweep() {
	for _, h := range homes() {
		if h.abandoned() {
			h.remove()
		}
	}
}
