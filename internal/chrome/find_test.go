//go:build linux

package chrome_test

import (
	"os"
	"path/filepath"

	"github.com/onsi/biloba/internal/chrome"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Find", func() {
	It("knows where macOS and Windows keep browsers", func() {
		setenv("ProgramFiles(x86)", `D:\Programs`)
		Expect((*chrome.StandardLocations)("darwin")).To(ContainElement("/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"))
		Expect((*chrome.StandardLocations)("windows")).To(ContainElement(`D:\Programs\Microsoft\Edge\Application\msedge.exe`))
		Expect(chrome.InstallHint("darwin", false)).To(ContainSubstring("brew install"))
		Expect(chrome.InstallHint("windows", false)).To(ContainSubstring("winget install"))
	})

	Context("on a machine with no browser", func() {
		BeforeEach(bareMachine)

		It("prefers shells to full browsers, and higher version numbers to lower", func() {
			ranked := []string{
				script("bin/chrome-headless-shell", ""),
				script("bin/chromium-headless-shell", ""),
				script("bin/headless-shell", ""),
				script(".cache/biloba/chrome-headless-shell/140.0.10.1/chrome-headless-shell-linux64/chrome-headless-shell", ""),
				script(".cache/biloba/chrome-headless-shell/140.0.9.1/chrome-headless-shell-linux64/chrome-headless-shell", ""),
				script(".cache/ms-playwright/chromium_headless_shell-1200/chrome-headless-shell-linux64/chrome-headless-shell", ""),
				script(".cache/ms-playwright/chromium_headless_shell-999/chrome-linux/headless_shell", ""),
				script(".cache/puppeteer/chrome-headless-shell/linux-131.0.1.2/chrome-headless-shell-linux64/chrome-headless-shell", ""),
				script(".cache/puppeteer/chrome-headless-shell/linux-99.0.1.2/chrome-headless-shell-linux64/chrome-headless-shell", ""),
				script("bin/google-chrome", ""),
				script("bin/chromium", ""),
				script("bin/microsoft-edge", ""),
				script("opt/chrome", ""),
				script(".cache/ms-playwright/chromium-1200/chrome-linux64/chrome", ""),
				script(".cache/puppeteer/chrome/linux-131.0.1.2/chrome-linux64/chrome", ""),
			}
			for n, path := range ranked {
				Expect(chrome.Find("", false)).To(And(HaveField("Path", path), HaveField("Shell", n < 9)))
				Expect(os.Chmod(path, 0o644)).To(Succeed())
			}
		})

		It("follows the variables that move the caches, whatever characters they hold", func() {
			setenv("PUPPETEER_CACHE_DIR", filepath.Join(files, "a[b]"))
			path := script("a[b]/chrome-headless-shell/linux-1.0/x/chrome-headless-shell", "")
			Expect(chrome.Find("", false)).To(HaveField("Path", path))
			setenv("PLAYWRIGHT_BROWSERS_PATH", filepath.Join(files, "c*"))
			path = script("c*/chromium_headless_shell-1/x/headless_shell", "")
			Expect(chrome.Find("", false)).To(And(HaveField("Path", path), HaveField("Source", "Playwright's cache"), HaveField("Tried", HaveLen(2))))
		})

		It("puts ExecPath before BILOBA_CHROME, and both before the search", func() {
			script("bin/headless-shell", "")
			named, given := script("bin/named", ""), script("given", "")
			setenv("BILOBA_CHROME", "named")
			Expect(chrome.Find("", false)).To(Equal(chrome.Binary{Path: named, Source: "BILOBA_CHROME"}))
			Expect(chrome.Find(given, false)).To(Equal(chrome.Binary{Path: given, Source: "chromedp.ExecPath"}))
		})

		It("does not fall back from a named browser that is missing", func() {
			script("bin/headless-shell", "")
			setenv("BILOBA_CHROME", "/no/such/chrome")
			Expect(chrome.Find("", false)).Error().To(MatchError(HavePrefix(`BILOBA_CHROME names "/no/such/chrome", which cannot be run: `)))
		})

		It("passes over a named shell, even a linked one, when it needs a window", func() {
			link := filepath.Join(files, "browser")
			Expect(os.Symlink(script("bin/headless-shell", ""), link)).To(Succeed())
			setenv("BILOBA_CHROME", link)
			Expect(chrome.Find("", true)).Error().To(MatchError(And(
				HavePrefix("a visible window needs a full Chrome, Chromium or Edge, and none was found"),
				ContainSubstring(link+" (BILOBA_CHROME): a headless shell has no window"),
				ContainSubstring("apt-get install chromium "),
			)))
			full := script("bin/chromium", "")
			Expect(chrome.Find("", true)).To(HaveField("Path", full))
		})

		It("lists what it tried, and how to install a browser", func() {
			Expect(chrome.Start(nil, nil)).Error().To(MatchError(And(
				HavePrefix("found no Chrome. Tried:\n  chrome-headless-shell, chromium-headless-shell, headless-shell, headless_shell (PATH)\n"),
				ContainSubstring(files+"/.cache/ms-playwright/chromium_headless_shell-* (Playwright's cache)"),
				ContainSubstring("sudo apt-get install chromium-headless-shell"),
				HaveSuffix("BILOBA_NO_DOWNLOAD forbids fetching one"),
			)))
		})
	})
})
