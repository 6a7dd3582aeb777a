package main_test

import (
	"archive/zip"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/chrome"
)

var _ = Describe("biloba doctor", func() {
	doctor := func(env ...string) outcome { return execute("", env, binary, "doctor") }

	It("says which Chrome is used and why, and starts it", func() {
		Expect(doctor("BILOBA_TRACE=All")).To(And(exits(0, "BILOBA_TRACE=All", ""),
			HaveField("Stdout", MatchRegexp(`(?s)Chrome is .+ \(from .+\).*/\d+\.[\d.]+ started.*No problems`))))
	})

	It("names the fix for a browser that is missing or cannot start", func() {
		Expect(doctor("BILOBA_CHROME=/no/such/chrome")).To(exits(1, "Point BILOBA_CHROME at a browser", ""))
		if runtime.GOOS == "windows" {
			Skip("the broken browser is a shell script")
		}
		broken := put(GinkgoT().TempDir(), "chrome", "#!/bin/sh\necho 'error while loading shared libraries: libnss3.so' >&2\nexit 127\n")
		Expect(doctor("BILOBA_CHROME=" + broken)).To(exits(1, "A system library is missing", ""))
	})

	It("warns of a browser that cannot start, and checks the next", func() {
		if runtime.GOOS == "windows" {
			Skip("the broken browser is a shell script")
		}
		dir := GinkgoT().TempDir()
		broken := put(dir, "chrome-headless-shell", "#!/bin/sh\necho 'No usable sandbox!' >&2\nexit 1\n")
		Expect(doctor("BILOBA_CHROME=", "PATH="+dir+":"+os.Getenv("PATH"))).To(And(exits(0, broken+" (from PATH): it ended", ""),
			HaveField("Stdout", MatchRegexp(`(?s)warning +Biloba uses .*BILOBA_NO_SANDBOX.* started and answered`))))
	})

	It("reports every bad variable at once, and a mistyped name", func() {
		bad := []string{"BILOBA_TRACE", "BILOBA_SHARD", "BILOBA_SHAKE", "BILOBA_NO_DOWNLOAD", "BILOBA_COMMAND_TIMEOUT", "BILOBA_CHROME_MIRROR"}
		env := []string{"BILOBA_TRACES=all", "BILOBA_ARTIFACTS_DIR=main.go/x"}
		for _, name := range bad {
			env = append(env, name+"=7/5")
		}
		result := doctor(env...)
		Expect(result).To(And(exits(1, "Problems found: 7", ""), exits(1, "Did you mean BILOBA_TRACE?", "")))
		for _, name := range bad {
			Expect(result.Stdout).To(ContainSubstring("PROBLEM  " + name))
		}
	})

	It("takes the values that the library takes, and lists them otherwise", func() {
		result := doctor("BILOBA_CHROME=/no/such/chrome", "BILOBA_INLINE_IMAGES=off", "BILOBA_TRACE=some")
		Expect(result.Stdout).To(And(
			MatchRegexp(`ok +BILOBA_INLINE_IMAGES=off`), ContainSubstring(`BILOBA_TRACE="some" is not one of failures, all and off`),
		))
	})

	It("knows every documented variable", func() {
		env := []string{"BILOBA_CHROME_URL=x"}
		for _, name := range regexp.MustCompile(`BILOBA_[A-Z_]+`).FindAllString(contentOf("../../docs/configuration.md"), -1) {
			env = append(env, name+"=x")
		}
		Expect(doctor(env...).Stdout).To(And(ContainSubstring("BILOBA_TRACE"), Not(ContainSubstring("does not read"))))
	})

	It("asks a remote browser for its version, and never prints a token", func() {
		instance, err := chrome.Start(nil, GinkgoWriter)
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(instance.Stop)
		live := instance.Endpoint().URL
		host := strings.Split(live, "/")[2]
		refusing := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			http.Error(w, "denied "+r.URL.String(), http.StatusUnauthorized)
		}))
		DeferCleanup(refusing.Close)
		other := refusing.Listener.Addr().String()
		for address, code := range map[string]int{
			live: 0, "http://" + host + "?token=s3cret": 0,
			"ws://me:s3cret@" + other + "/s3cret?token=s3cret": 1, "http://" + other + "/?token=s3cret": 1, "s3cret": 1,
		} {
			result := doctor("BILOBA_CHROME=/no/such/chrome", "BILOBA_CHROME_URL="+address)
			Expect(result).To(exits(code, "remote browser", ""), address)
			Expect(result.Stdout + result.Stderr).NotTo(ContainSubstring("s3cret"))
		}
	})
})

var _ = Describe("biloba install", func() {
	var env []string
	var downloads atomic.Int32
	BeforeEach(func() {
		downloads.Store(0)
		mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			name, isArchive := strings.CutSuffix(path.Base(r.URL.Path), ".zip")
			if !isArchive {
				_, _ = io.WriteString(w, "140.0.1.2")
				return
			}
			downloads.Add(1)
			archive := zip.NewWriter(w)
			for _, program := range []string{"chrome-headless-shell", "chrome-headless-shell.exe"} {
				header := &zip.FileHeader{Name: name + "/" + program}
				header.SetMode(0o755)
				file, _ := archive.CreateHeader(header)
				_, _ = io.WriteString(file, "#!/bin/sh\n")
			}
			_ = archive.Close()
		}))
		DeferCleanup(mirror.Close)
		home := GinkgoT().TempDir()
		env = []string{"BILOBA_CHROME_MIRROR=" + mirror.URL, "HOME=" + home, "XDG_CACHE_HOME=" + home, "LocalAppData=" + home, "BILOBA_CHROME=" + binary}
	})

	It("downloads once, and says if another browser wins", func() {
		first := execute("", env, binary, "install")
		if strings.Contains(first.Stderr, "no Chrome for Testing build") {
			Skip(first.Stderr)
		}
		Expect(first).To(exits(0, "140.0.1.2", "downloading"))
		Expect(execute("", env, binary, "install")).To(exits(0, "Suites still use "+binary, ""))
		Expect(downloads.Load()).To(BeEquivalentTo(1))
	})

	It("downloads nothing when told not to", func() {
		Expect(execute("", env, binary, "install", "--if-missing")).To(exits(0, "Nothing to do", ""))
		Expect(execute("", append(env, "BILOBA_NO_DOWNLOAD=1"), binary, "install")).To(exits(1, "", "BILOBA_NO_DOWNLOAD forbids"))
		Expect(downloads.Load()).To(BeZero())
	})
})
