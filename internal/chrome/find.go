package chrome

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/onsi/biloba/internal/env"
)

// A Binary is a browser on this machine.
type Binary struct {
	Path   string
	Shell  bool     // a headless shell, which cannot show a window
	Source string   // why this one: "BILOBA_CHROME", "PATH", "Playwright's cache", ...
	Tried  []string // the places that were looked at first
}

// A NotFoundError says that the search found no suitable browser.
type NotFoundError struct {
	Headed bool // only a full browser would do
	Tried  []string
	tooOld Binary // the first browser that was passed over for its age, if any
}

// Error lists the places that were tried and how to install a browser.
func (e *NotFoundError) Error() string {
	what := "found no Chrome"
	if e.Headed {
		what = "a visible window needs a full Chrome, Chromium or Edge, and none was found"
	}
	if e.tooOld.Path != "" {
		what += " that is new enough"
	}
	return fmt.Sprintf("%s. Tried:\n%s\n%s", what, indent(e.Tried), installHint(runtime.GOOS, e.Headed))
}

// Find chooses a browser: execPath if it is not empty, then BILOBA_CHROME, a headless shell, a full browser.
// It passes over one that is too old, unless that was named, and with headed over every headless shell.
// Finding none gives a *NotFoundError; a named browser that does not exist gives another error.
// The search leaves out the browsers in except.
func Find(execPath string, headed bool, except ...Binary) (Binary, error) {
	var tried []string
	for _, named := range []struct{ source, path string }{{"chromedp.ExecPath", execPath}, {"BILOBA_CHROME", env.Get("BILOBA_CHROME")}} {
		if named.path == "" {
			continue
		}
		path, err := executable(named.path)
		if err != nil {
			return Binary{}, fmt.Errorf("%s names %q, which cannot be run: %w\n%s", named.source, named.path, err, installHint(runtime.GOOS, headed))
		}
		if shell := isShell(path); !shell || !headed {
			return Binary{Path: path, Shell: shell, Source: named.source, Tried: tried}, nil
		}
		tried = append(tried, fmt.Sprintf("%s (%s): a headless shell has no window", path, named.source))
	}
	locations := fullBrowsers(runtime.GOOS)
	if !headed {
		locations = append(headlessShells(runtime.GOOS), locations...)
	}
	var tooOld Binary
	for _, p := range locations {
		for _, candidate := range p.candidates() {
			path, err := executable(candidate)
			if err != nil || headed && isShell(path) || isAmong(path, except) {
				continue
			}
			found := Binary{Path: path, Shell: isShell(path), Source: p.source, Tried: tried}
			if err = checkInstalledVersion(path); err == nil {
				return found, nil
			}
			tried = append(tried, fmt.Sprintf("%s (%s): %v", path, p.source, err))
			if tooOld.Path == "" {
				tooOld = found
			}
		}
		tried = append(tried, p.String())
	}
	return Binary{}, &NotFoundError{Headed: headed, Tried: tried, tooOld: tooOld}
}

func executable(name string) (string, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

var shellName = regexp.MustCompile(`(?i)headless[-_]shell`)

func isShell(path string) bool {
	target, _ := filepath.EvalSymlinks(path)
	return shellName.MatchString(filepath.Base(path)) || shellName.MatchString(filepath.Base(target))
}

// A searchLocation is somewhere to look for a browser. Without versions, names are programs or paths. With
// versions, it is a cache: versions is a glob for the folders in root, and names are globs inside each.
type searchLocation struct {
	source   string
	root     string
	versions string
	names    []string
}

func (p searchLocation) String() string {
	if p.versions != "" {
		return fmt.Sprintf("%s (%s)", filepath.Join(p.root, p.versions), p.source)
	}
	return fmt.Sprintf("%s (%s)", strings.Join(p.names, ", "), p.source)
}

// candidates lists the programs to try, with a cache's newest version first.
func (p searchLocation) candidates() []string {
	if p.versions == "" {
		return p.names
	}
	if p.root == "" {
		return nil
	}
	root := os.DirFS(p.root)
	versions, _ := fs.Glob(root, p.versions)
	slices.SortFunc(versions, func(a, b string) int { return slices.Compare(versionOf(b), versionOf(a)) })
	var paths []string
	for _, version := range versions {
		for _, name := range p.names {
			matches, _ := fs.Glob(root, version+"/"+name)
			for _, match := range matches {
				paths = append(paths, filepath.Join(p.root, match))
			}
		}
	}
	return paths
}

// versionOf reads the numbers at the end of a name such as "mac_arm-131.0.6778.85".
func versionOf(folder string) []int {
	var numbers []int
	for part := range strings.SplitSeq(folder[strings.LastIndexAny(folder, "-/")+1:], ".") {
		n, _ := strconv.Atoi(part)
		numbers = append(numbers, n)
	}
	return numbers
}

func headlessShells(goos string) []searchLocation {
	inCache := []string{"*/chrome-headless-shell" + exe(goos), "*/headless_shell" + exe(goos)}
	own, _ := cacheDir()
	return []searchLocation{
		{source: "PATH", names: []string{"chrome-headless-shell", "chromium-headless-shell", "headless-shell", "headless_shell"}},
		{source: "Biloba's cache", root: own, versions: "[0-9]*", names: inCache},
		{source: "Playwright's cache", root: playwrightCache(), versions: "chromium_headless_shell-*", names: inCache},
		{source: "Puppeteer's cache", root: puppeteerCache(), versions: "chrome-headless-shell/*", names: inCache},
	}
}

func fullBrowsers(goos string) []searchLocation {
	onPath := []string{"google-chrome", "google-chrome-stable", "chromium", "chromium-browser", "chrome", "microsoft-edge", "microsoft-edge-stable", "msedge"}
	inCache := []string{"*/chrome" + exe(goos)}
	if goos == "darwin" {
		inCache = []string{"*/*.app/Contents/MacOS/*"}
	}
	return []searchLocation{
		{source: "PATH", names: onPath},
		{source: "standard location", names: standardLocations(goos)},
		{source: "Playwright's cache", root: playwrightCache(), versions: "chromium-*", names: inCache},
		{source: "Puppeteer's cache", root: puppeteerCache(), versions: "chrome/*", names: inCache},
	}
}

// standardLocations lists where installers put a full browser. Tests replace it to hide the machine's own.
var standardLocations = func(goos string) (paths []string) {
	switch goos {
	case "darwin":
		home, _ := os.UserHomeDir()
		for _, app := range []string{"Google Chrome", "Chromium", "Microsoft Edge"} {
			path := "/Applications/" + app + ".app/Contents/MacOS/" + app
			paths = append(paths, path, home+path)
		}
	case "windows":
		for _, program := range []string{`Google\Chrome\Application\chrome.exe`, `Chromium\Application\chrome.exe`, `Microsoft\Edge\Application\msedge.exe`} {
			for _, variable := range []string{"ProgramFiles", "ProgramFiles(x86)", "LocalAppData"} {
				if root := os.Getenv(variable); root != "" {
					paths = append(paths, root+`\`+program)
				}
			}
		}
	default:
		paths = []string{"/opt/google/chrome/chrome", "/opt/microsoft/msedge/msedge", "/snap/bin/chromium"}
	}
	return paths
}

func playwrightCache() string {
	// Playwright reads "0" as "inside node_modules".
	if dir := os.Getenv("PLAYWRIGHT_BROWSERS_PATH"); dir != "" && dir != "0" {
		return dir
	}
	return joinTo(os.UserCacheDir, "ms-playwright")
}

func puppeteerCache() string {
	return cmp.Or(os.Getenv("PUPPETEER_CACHE_DIR"), joinTo(os.UserHomeDir, ".cache/puppeteer"))
}

func joinTo(root func() (string, error), name string) string {
	dir, err := root()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, name)
}

func cacheDir() (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, "biloba", "chrome-headless-shell"), nil
}

func exe(goos string) string {
	if goos == "windows" {
		return ".exe"
	}
	return ""
}
