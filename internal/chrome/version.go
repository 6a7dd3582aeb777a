package chrome

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"time"
)

// OldestVersion is the major version of the oldest Chrome that Biloba supports.
const OldestVersion = 131

// versionDeadline bounds the wait for a browser to print its version.
const versionDeadline = 3 * time.Second

var versionNumber = regexp.MustCompile(`\b(\d+)\.\d+\.\d+\.\d+\b`)

// majorVersion reads a text such as "HeadlessChrome/131.0.6778.85". It gives 0 if that has no version.
func majorVersion(text string) (major int) {
	if match := versionNumber.FindStringSubmatch(text); match != nil {
		major, _ = strconv.Atoi(match[1])
	}
	return major
}

// CheckVersion gives an error if product, a browser's name for itself, has a version before OldestVersion.
func CheckVersion(product string) error {
	if major := majorVersion(product); major != 0 && major < OldestVersion {
		return fmt.Errorf("version %d is too old: Biloba needs Chrome %d or later", major, OldestVersion)
	}
	return nil
}

// checkInstalledVersion is CheckVersion for a program. One whose version cannot be learnt passes. An empty
// file in the cache stands for each program that is new enough, so that it is asked only once.
func checkInstalledVersion(path string) error {
	if runtime.GOOS == "windows" { // There, --version opens a window.
		return CheckVersion(versionBeside(path))
	}
	marker := versionMarker(path)
	if _, err := os.Stat(marker); err == nil {
		return nil
	}
	product := askVersion(path)
	if marker != "" && majorVersion(product) >= OldestVersion && os.MkdirAll(filepath.Dir(marker), 0o755) == nil {
		_ = os.WriteFile(marker, nil, 0o600)
	}
	return CheckVersion(product)
}

// versionMarker names a file in the cache, or gives "". The name changes when the program does.
func versionMarker(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	key := sha256.Sum256(fmt.Appendln(nil, path, info.Size(), info.ModTime().UnixNano(), OldestVersion))
	return joinTo(os.UserCacheDir, fmt.Sprintf("biloba/supported/%.12x", key))
}

func askVersion(path string) string {
	ctx, cancel := context.WithTimeout(context.Background(), versionDeadline)
	defer cancel()
	cmd := exec.CommandContext(ctx, path, "--version")
	cmd.WaitDelay = 100 * time.Millisecond // A wrapper's child may hold the output open.
	cancelWithChildren(cmd)
	output, _ := cmd.Output()
	return string(output)
}

// versionBeside reads a program's version from names. Installers put a folder or a manifest of that name
// beside it, and leave the old one during an update. Caches have the version in the folder above its own.
func versionBeside(path string) (version string) {
	dir := filepath.Dir(path)
	version = versionNumber.FindString(filepath.Base(filepath.Dir(dir)))
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if majorVersion(entry.Name()) > majorVersion(version) {
			version = versionNumber.FindString(entry.Name())
		}
	}
	return version
}
