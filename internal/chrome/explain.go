package chrome

import (
	"fmt"
	"runtime"
	"strings"
	"unicode"
)

// launchError builds the error for a failed launch. It has the binary's path and output, and what to do about it.
func launchError(cfg launchConfig, cause error, output []string) error {
	var b strings.Builder
	if len(cfg.Binary.Tried) > 0 {
		fmt.Fprintf(&b, "Tried before it:\n%s\n", indent(cfg.Binary.Tried))
	}
	if len(output) > 0 {
		fmt.Fprintf(&b, "Chrome's output:\n%s\n", indent(output))
	}
	b.WriteString(advice(strings.Join(output, "\n")))
	b.WriteString(installHint(runtime.GOOS, cfg.Headed))
	return fmt.Errorf("could not start %s (from %s): %w\n%s", cfg.Binary.Path, cfg.Binary.Source, cause, b.String())
}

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
	switch {
	case has("No usable sandbox", "--no-sandbox", "SUID sandbox", "Failed to move to new namespace"):
		return "Chrome cannot use its sandbox on this system. If you trust the pages under test, opt out: pass chromedp.NoSandbox to SpinUpChrome.\n"
	case has("Missing X server", "cannot open display", "Failed to connect to Wayland"):
		return "A visible window needs a display: set DISPLAY or WAYLAND_DISPLAY, run under xvfb-run, or stay headless (unset BILOBA_INTERACTIVE).\n"
	case has("error while loading shared libraries"):
		return "A system library is missing. Your distribution's Chromium package brings all that Chrome needs.\n"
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
