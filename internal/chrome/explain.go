package chrome

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A launchError says why one browser did not start.
type launchError struct {
	binary Binary
	cause  error
	output []string
	first  bool // no other browser was launched before it
}

func (e *launchError) Unwrap() error { return e.cause }

// Error has the binary's path and output, and what to do about it.
func (e *launchError) Error() string {
	var b strings.Builder
	fmt.Fprintf(&b, "could not start %s\n", e.headline())
	if e.first && len(e.binary.Tried) > 0 {
		fmt.Fprintf(&b, "Tried before it:\n%s\n", indent(e.binary.Tried))
	}
	if len(e.output) > 0 {
		fmt.Fprintf(&b, "Chrome's output:\n%s\n", indent(e.output))
	}
	return strings.TrimSuffix(b.String()+e.advice(), "\n")
}

func (e *launchError) headline() string {
	return fmt.Sprintf("%s (from %s): %v", e.binary.Path, e.binary.Source, e.cause)
}

// summary is a few lines, for when another browser has started instead.
func (e *launchError) summary() []string {
	lines := []string{e.headline()}
	if len(e.output) > 0 {
		telling := slices.IndexFunc(e.output, func(line string) bool { return advice(line) != "" || strings.Contains(line, "FATAL") })
		if telling < 0 {
			telling = len(e.output) - 1
		}
		lines = append(lines, "  "+e.output[telling])
	}
	if fix := e.advice(); fix != "" {
		lines = append(lines, "  "+strings.TrimSpace(fix))
	}
	return lines
}

func (e *launchError) advice() string {
	return advice(strings.Join(e.output, "\n") + "\n" + e.cause.Error())
}

// missingLibrary matches the complaints of the loaders of glibc, musl and macOS.
var missingLibrary = regexp.MustCompile(`(?:error while loading shared libraries:|Error loading shared library|Library not loaded:) ([\w./@+-]+)`)

// advice returns the fix for a known problem that shows in Chrome's output, or "".
func advice(output string) string {
	has := func(texts ...string) bool {
		for _, text := range texts {
			if strings.Contains(output, text) {
				return true
			}
		}
		return false
	}
	switch library := missingLibrary.FindStringSubmatch(output); {
	case has("No usable sandbox", "--no-sandbox", "SUID sandbox", "Failed to move to new namespace"):
		return "Chrome cannot use its sandbox on this system. If you trust the pages under test, opt out: set BILOBA_NO_SANDBOX=true, or pass chromedp.NoSandbox to SpinUpChrome.\n"
	case has("Missing X server", "cannot open display", "Failed to connect to Wayland"):
		return "A visible window needs a display: set DISPLAY or WAYLAND_DISPLAY, run under xvfb-run, or stay headless (unset BILOBA_INTERACTIVE).\n"
	case library != nil:
		return "A system library is missing: " + library[1] + ". Your distribution's Chromium package brings all that Chrome needs.\n"
	case has("exit status 0xc0000135"):
		return "A system library is missing: Windows could not find a DLL.\n"
	case has("Error relocating", "symbol lookup error", "version `GLIBC"):
		return "This browser is built for other versions of the system's libraries. Use your distribution's Chromium.\n"
	case has("Exec format error", "bad CPU type", "Bad CPU type"):
		return "This browser is built for another architecture.\n"
	case has("required file not found"):
		return "The loader of the program that this script runs is missing. Use your distribution's Chromium.\n"
	case has("SingletonLock", "existing browser session"):
		return "Another Chrome is using this profile: close it, or choose another chromedp.UserDataDir.\n"
	}
	return ""
}

func installHint(goos string, headed bool) string {
	command := "sudo apt-get install chromium-headless-shell (Debian), or npx playwright install --with-deps --only-shell chromium"
	switch {
	case goos == "darwin":
		command = "brew install --cask google-chrome"
	case goos == "windows":
		command = "winget install Google.Chrome"
	case headed:
		command = "sudo apt-get install chromium (Debian), or npx playwright install --with-deps chromium"
	}
	return "To install a browser: " + command + "\nTo use one that you have, set BILOBA_CHROME to its path."
}

// indent joins and indents lines, and replaces the control characters that a terminal would obey.
func indent(lines []string) string {
	return "  " + strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, strings.Join(lines, "\n  "))
}
