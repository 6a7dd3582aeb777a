//go:build linux

package chrome_test

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/onsi/biloba/internal/chrome"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("A browser's version", func() {
	const tooOld = "version 130 is too old: Biloba needs Chrome 131 or later"
	// versioned writes a browser that only prints its version, and notes each run in a file beside it.
	versioned := func(name string, major int) string {
		return script(name, fmt.Sprintf(`echo "$1" >> "$0.runs"; echo "Chromium %d.0.6723.58 built on Debian 12.7"`, major))
	}

	It("is judged by its first number, if it has one", func() {
		Expect(chrome.CheckVersion("HeadlessChrome/130.0.6723.58")).To(MatchError(tooOld))
		Expect(chrome.CheckVersion("Edg/99.0.1150.30")).To(MatchError(HavePrefix("version 99 ")))
		for _, product := range []string{"Chrome/131.0.6778.0", "Chrome/1000.0.0.0", "my agent 1.0", ""} {
			Expect(chrome.CheckVersion(product)).To(Succeed())
		}
	})

	It("has the same lower limit in the bundler, the browser that CI runs, and the docs", func() {
		for file, format := range map[string]string{
			"internal/pagescript/bundler/esbuild.go": `oldestChrome = "%d"`, "package.json": `"@sparticuz/chromium": "%d.`,
			"docs/chrome.md": "Chrome %d or later",
		} {
			Expect(os.ReadFile("../../"+file)).To(ContainSubstring(format, chrome.OldestVersion), file)
		}
	})

	It("is read from names where the browser cannot be asked", func() {
		script("Application/130.0.6723.58/chrome.dll", "")
		script("Application/131.0.6778.85/chrome.dll", "")
		Expect(chrome.VersionBeside(script("Application/chrome.exe", ""))).To(Equal("131.0.6778.85"))
		script("chrome-win/120.0.6099.28.manifest", "")
		Expect(chrome.VersionBeside(script("chrome-win/chrome.exe", ""))).To(Equal("120.0.6099.28"))
		Expect(chrome.VersionBeside(script("win64-125.0.6422.60/shell/shell.exe", ""))).To(Equal("125.0.6422.60"))
		Expect(chrome.VersionBeside(script("a/b/chrome.exe", ""))).To(BeEmpty())
	})

	Context("in the search", func() {
		BeforeEach(bareMachine)

		It("passes over a browser that is too old, and says so", func() {
			old, full := versioned("bin/headless-shell", 130), versioned("bin/chromium", 131)
			Expect(chrome.Find("", false)).To(And(HaveField("Path", full), HaveField("Tried", ContainElement(old+" (PATH): "+tooOld))))
		})

		It("is asked for once, and again when the program has changed", func() {
			path := versioned("bin/chromium", 131)
			for range 3 {
				Expect(chrome.Find("", false)).To(HaveField("Path", path))
			}
			Expect(os.ReadFile(path + ".runs")).To(BeEquivalentTo("--version\n"))
			versioned("bin/chromium", 99)
			Expect(chrome.Find("", false)).Error().To(MatchError(ContainSubstring("version 99 is too old")))
		})

		It("does not keep a named browser from being used", func() {
			path := versioned("old", 130)
			Expect(chrome.Find(path, false)).To(HaveField("Path", path))
			Expect(path + ".runs").NotTo(BeAnExistingFile())
		})

		It("falls back on an old browser if no other can be had", func() {
			path := versioned("bin/headless-shell", 130)
			versioned("bin/chromium", 120)
			Expect(chrome.Start(nil, nil)).Error().To(MatchError(And(ContainSubstring("could not start "+path), ContainSubstring(tooOld))))
		})

		It("needs no cache", func() {
			setenv("XDG_CACHE_HOME", filepath.Join(script("file", ""), "cache"))
			path := versioned("bin/chromium", 131)
			Expect(chrome.Find("", false)).To(HaveField("Path", path))
		})
	})
})
