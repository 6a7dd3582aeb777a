package chrome

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/env"
)

// Chrome for Testing keeps its version files and its archives on two hosts. A mirror serves both.
const (
	defaultVersions = "https://googlechromelabs.github.io/chrome-for-testing"
	defaultArchives = "https://storage.googleapis.com/chrome-for-testing-public"
)

var platforms = map[string]string{
	"linux/amd64": "linux64", "linux/arm64": "linux-arm64",
	"darwin/amd64": "mac-x64", "darwin/arm64": "mac-arm64",
	"windows/amd64": "win64", "windows/arm64": "win64", "windows/386": "win32",
}

var versionFormat = regexp.MustCompile(`^\d+(\.\d+){1,3}$`)

// Fetch puts the current stable headless shell of Chrome for Testing in the user's cache, unless it is there.
// It reads BILOBA_CHROME_MIRROR and BILOBA_NO_DOWNLOAD, and writes lines to progress, which may be nil.
// Processes that call it at once share one download, and a failed one leaves nothing that Find would use.
func Fetch(ctx context.Context, progress io.Writer) (Binary, error) {
	if progress == nil {
		progress = io.Discard
	}
	versions, archives, err := sources()
	if err != nil {
		return Binary{}, err
	}
	platform, ok := platforms[runtime.GOOS+"/"+runtime.GOARCH]
	if !ok {
		return Binary{}, fmt.Errorf("there is no Chrome for Testing build for %s/%s", runtime.GOOS, runtime.GOARCH)
	}
	cache, err := cacheDir()
	if err == nil {
		err = os.MkdirAll(cache, 0o755)
	}
	if err != nil {
		return Binary{}, fmt.Errorf("there is no cache folder to put Chrome in: %w", err)
	}
	version, err := stableVersion(ctx, versions)
	if err != nil {
		return Binary{}, err
	}
	lock, err := lockCache(ctx, cache, progress)
	if err != nil {
		return Binary{}, err
	}
	defer func() { _ = lock.Close() }()

	name := "chrome-headless-shell-" + platform
	program := filepath.Join(name, "chrome-headless-shell"+exe(runtime.GOOS))
	binary := Binary{Path: filepath.Join(cache, version, program), Shell: true, Source: "Biloba's cache"}
	if _, err := executable(binary.Path); err == nil {
		return binary, nil
	}
	source := fmt.Sprintf("%s/%s/%s/%s.zip", archives, version, platform, name)
	_, _ = fmt.Fprintf(progress, "Biloba is downloading the Chrome headless shell %s from %s\n", version, redact(source))
	if err := install(ctx, source, filepath.Join(cache, version), program, progress); err != nil {
		return Binary{}, err
	}
	_, _ = fmt.Fprintf(progress, "Installed %s\n", binary.Path)
	return binary, nil
}

func sources() (versions, archives string, err error) {
	forbidden, err := env.Bool("BILOBA_NO_DOWNLOAD")
	if err != nil {
		return "", "", err
	}
	if forbidden {
		return "", "", errors.New("BILOBA_NO_DOWNLOAD forbids fetching Chrome")
	}
	mirror := env.Get("BILOBA_CHROME_MIRROR")
	if mirror == "" {
		return defaultVersions, defaultArchives, nil
	}
	if u, err := url.Parse(mirror); err != nil || u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return "", "", fmt.Errorf("BILOBA_CHROME_MIRROR=%q is not an http or https URL", redact(mirror))
	}
	mirror = strings.TrimRight(mirror, "/")
	return mirror, mirror, nil
}

// stableVersion reads either of the two files in which Chrome for Testing names its stable version.
func stableVersion(ctx context.Context, base string) (string, error) {
	var body cappedBuffer
	source := base + "/LATEST_RELEASE_STABLE"
	err := download(ctx, source, &body, io.Discard)
	version := strings.TrimSpace(string(body))
	if errors.As(err, new(statusError)) {
		var known struct {
			Channels struct{ Stable struct{ Version string } }
		}
		source, body = base+"/last-known-good-versions.json", nil
		if second := download(ctx, source, &body, io.Discard); second != nil {
			return "", errors.Join(err, second)
		}
		_ = json.Unmarshal(body, &known) // a broken file leaves the version empty, which is reported below
		version, err = known.Channels.Stable.Version, nil
	}
	if err == nil && !versionFormat.MatchString(version) {
		err = fmt.Errorf("%s does not name a version: %.60q", redact(source), string(body))
	}
	return version, err
}

func lockCache(ctx context.Context, cache string, progress io.Writer) (*os.File, error) {
	lock, err := os.OpenFile(filepath.Join(cache, ".lock"), os.O_CREATE|os.O_RDWR, 0o644)
	if err != nil {
		return nil, err
	}
	for first := true; !tryLock(lock, true); first = false {
		if first {
			_, _ = fmt.Fprintln(progress, "Biloba is waiting for another process to download Chrome")
		}
		select {
		case <-time.After(50 * time.Millisecond):
		case <-ctx.Done():
			_ = lock.Close()
			return nil, fmt.Errorf("gave up waiting for another process to download Chrome: %w", context.Cause(ctx))
		}
	}
	return lock, nil
}

// install downloads and unpacks an archive beside dir, then renames the result to dir. The caller holds the
// cache's lock, so a partial download that is already there is a dead process's, and is removed.
func install(ctx context.Context, source, dir, program string, progress io.Writer) error {
	work := filepath.Join(filepath.Dir(dir), ".partial")
	unpacked := filepath.Join(work, "unpacked")
	if err := errors.Join(os.RemoveAll(work), os.MkdirAll(unpacked, 0o755)); err != nil {
		return err
	}
	defer removeAll(work)
	archive, err := os.Create(filepath.Join(work, "archive.zip"))
	if err != nil {
		return err
	}
	if err := errors.Join(download(ctx, source, archive, progress), archive.Close()); err != nil {
		return err
	}
	if err := unzip(archive.Name(), unpacked); err != nil {
		return fmt.Errorf("could not unpack %s: %w", redact(source), err)
	}
	if info, err := os.Stat(filepath.Join(unpacked, program)); err != nil || !info.Mode().IsRegular() {
		return fmt.Errorf("%s does not contain %s", redact(source), filepath.ToSlash(program))
	}
	if err := errors.Join(os.Chmod(filepath.Join(unpacked, program), 0o755), os.RemoveAll(dir)); err != nil {
		return err
	}
	return os.Rename(unpacked, dir)
}
