//go:build linux

package chrome_test

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/onsi/biloba/internal/chrome"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"
)

type options = []chromedp.ExecAllocatorOption

var _ = Describe("options", func() {
	args := func(opts ...chromedp.ExecAllocatorOption) []string {
		GinkgoHelper()
		r, err := chrome.NewLaunchConfig(opts)
		Expect(err).NotTo(HaveOccurred())
		return r.Args
	}
	disabled := func(opts ...chromedp.ExecAllocatorOption) []string {
		GinkgoHelper()
		var flag string
		Expect(args(opts...)).To(ContainElement(HavePrefix("--disable-features="), &flag))
		return strings.Split(strings.TrimPrefix(flag, "--disable-features="), ",")
	}

	It("keeps site isolation on, and the sandbox too except as root", func() {
		Expect(args()).To(ContainElement("--site-per-process"))
		Expect(args()).NotTo(ContainElement(MatchRegexp(`(?i)isolat|[=,]siteperprocess|single-process|web-security`)))
		if os.Geteuid() == 0 {
			Expect(args()).To(ContainElement("--no-sandbox"))
		} else {
			Expect(args()).NotTo(ContainElement("--no-sandbox"))
		}
	})

	It("lets the user's flags win", func() {
		Expect(args(chromedp.Flag("disable-gpu", false), chromedp.Flag("disable-popup-blocking", false), chromedp.Flag("no-sandbox", false), chromedp.Flag("password-store", "gnome"))).To(And(
			ContainElement("--password-store=gnome"),
			Not(ContainElement(BeElementOf("--disable-gpu", "--disable-popup-blocking", "--no-sandbox", "--password-store=basic"))),
		))
	})

	It("merges features", func() {
		Expect(disabled(chromedp.Flag("disable-features", "Mine,Translate"))).To(ConsistOf(append([]string{"Mine"}, chrome.DisabledFeatures...)))
		Expect(disabled(chromedp.Flag("enable-features", "BackForwardCache:size/2, RenderDocument<Trial"))).To(And(
			ContainElement("PaintHolding"), Not(ContainElement(BeElementOf("BackForwardCache", "RenderDocument"))),
		))
		Expect(args(chromedp.Flag("disable-features", false))).NotTo(ContainElement(HavePrefix("--disable-features")))
	})

	It("runs the network service in the browser's process on Linux, unless the user objects", func() {
		inProcess := ContainElement(MatchRegexp(`^--enable-features=NetworkServiceInProcess2(,Mine)?$`))
		if runtime.GOOS == "linux" {
			Expect(args()).To(inProcess)
			Expect(args(chromedp.Flag("enable-features", "Mine"))).To(ContainElement("--enable-features=NetworkServiceInProcess2,Mine"))
		}
		Expect(args(chromedp.Flag("disable-features", "NetworkServiceInProcess2"))).NotTo(inProcess)
		Expect(args(chromedp.Flag("enable-features", false))).NotTo(inProcess)
	})

	DescribeTable("asks for a window", func(interactive string, opts ...chromedp.ExecAllocatorOption) {
		setenv("BILOBA_INTERACTIVE", interactive)
		Expect(chrome.NewLaunchConfig(opts)).To(And(HaveField("Headed", true), HaveField("Args", Not(ContainElement(BeElementOf("--headless", "--disable-gpu"))))))
	},
		Entry("with the flag", "", chromedp.Flag("headless", false)),
		Entry("with VisibleWindow", "", chromedp.VisibleWindow),
		Entry("with BILOBA_INTERACTIVE, whatever the code says", "YES", chromedp.Flag("headless", true)),
	)

	DescribeTable("refuses", func(option chromedp.ExecAllocatorOption, message string) {
		Expect(chrome.Start(options{option}, nil)).Error().To(MatchError(message))
	},
		Entry("nil", nil, "option 1 for Chrome is nil"),
		Entry("a number", chromedp.Flag("v", 1), `chromedp.Flag("v", 1): the value must be a string or a bool, not int`),
		Entry("an empty window", chromedp.WindowSize(0, 5), `the window size "0,5" is not a positive width and height, such as 1024,768`),
	)
})

var _ = Describe("Start", func() {
	DescribeTable("runs a page and leaves nothing, even in a long TMPDIR", func(full bool) {
		temp = filepath.Join(temp, strings.Repeat("long 'name ", 12))
		Expect(os.Mkdir(temp, 0o700)).To(Succeed())
		setenv("TMPDIR", temp)
		i := mustStart(chromedp.ExecPath(browser(full)))
		e := i.Endpoint()
		Expect(e).To(And(HaveField("Width", 1024), HaveField("Height", 768), HaveField("Headed", false), HaveField("Dir", And(BeADirectory(), HavePrefix(temp)))))
		Expect(evaluate(e, `!!document.createElement("canvas").getContext("webgl")`)).To(BeTrue())
		Expect(evaluate(e, `matchMedia("(hover: hover) and (pointer: fine)").matches`)).To(BeTrue())
		group := groupOf(e)

		i.Stop()
		i.Stop()
		Eventually(members, 3*time.Second).WithArguments(group).Should(BeEmpty())
		Expect(leftovers()).To(BeEmpty())
		Expect(os.Lstat(i.TempLink())).Error().To(MatchError(os.ErrNotExist))
	},
		Entry("with the preferred browser", false),
		Entry("with a full browser", true),
	)

	It("opens a window with a full browser", func() {
		xvfb, err := gexec.Start(exec.Command("Xvfb", "-displayfd", "1", "-nolisten", "tcp"), nil, GinkgoWriter)
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(func() { Eventually(xvfb.Terminate()).Should(gexec.Exit()) })
		setenv("DISPLAY", fmt.Sprint(":", reportOf[int](xvfb)))
		setenv("BILOBA_CHROME", browser(false))
		setenv("BILOBA_INTERACTIVE", "true")
		e := mustStart().Endpoint()
		Expect(e.Headed).To(BeTrue())
		Expect(evaluate(e, "navigator.userAgent")).NotTo(ContainSubstring("Headless"))
	})

	It("passes on the environment, the command's changes and the output", func() {
		setenv("INHERITED", "a")
		wrapper := script("wrapper", fmt.Sprintf(`echo "saw $INHERITED,$OPTION,$MODIFIED,$TMPDIR"; %q "$@"`, browser(false)))
		output := gbytes.NewBuffer()
		opts := options{chromedp.ExecPath(wrapper), chromedp.Env("OPTION=b"), chromedp.CombinedOutput(output), chromedp.UserAgent("agent"),
			chromedp.ModifyCmdFunc(func(cmd *exec.Cmd) { cmd.Env = append(cmd.Env, "MODIFIED=c", "PATH="+os.Getenv("PATH")) })}
		Expect(evaluate(mustStart(opts...).Endpoint(), "navigator.userAgent")).To(Equal("agent"))
		Expect(output).To(gbytes.Say(`(?s)saw a,b,c,\S*biloba-.*DevTools listening`))
		mustStart(append(opts, chromedp.NoInheritEnv)...)
		Expect(output).To(gbytes.Say("saw ,b,c,"))
	})

	It("keeps the user's profile", func() {
		profile := filepath.Join(files, "profile")
		for range 2 {
			mustStart(chromedp.UserDataDir(profile), chromedp.ExecPath(browser(true))).Stop()
			Expect(os.ReadDir(profile)).NotTo(BeEmpty())
		}
		Expect(leftovers()).To(BeEmpty())
	})

	It("lets a page open a popup without a gesture", func() {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = fmt.Fprint(w, `<!doctype html><script>document.title = String(open("about:blank") !== null)</script>`)
		}))
		DeferCleanup(server.Close)
		tab := openTab(mustStart(chromedp.ExecPath(browser(true))).Endpoint())
		Expect(chromedp.Do(tab, chromedp.Navigate(server.URL))).To(Succeed())
		Expect(chromedp.Run(tab, chromedp.Title())).To(Equal("true"))
	})

	Describe("when it fails", func() {
		AfterEach(func() { Expect(leftovers()).To(BeEmpty()) })

		It("shows the binary, the two ends of its output, and how to install another", func() {
			path := script("broken", `printf 'first \033[2J\n' >&2; seq 1000; printf last; exit 3`)
			setenv("BILOBA_CHROME", path)
			Expect(chrome.Start(nil, nil)).Error().To(MatchError(And(
				HavePrefix("could not start "+path+" (from BILOBA_CHROME): it ended before it was ready (exit status 3)\nChrome's output:\n  first \uFFFD[2J\n"),
				ContainSubstring("  19\n  ...\n  983\n"),
				ContainSubstring("  last\nTo install a browser: sudo apt-get install chromium-headless-shell"),
			)))
		})

		It("says how to opt out of the sandbox", func() {
			path := script("chrome", `echo "FATAL: No usable sandbox!" >&2; exit 1`)
			Expect(chrome.Start(options{chromedp.ExecPath(path)}, nil)).Error().To(MatchError(ContainSubstring("pass chromedp.NoSandbox to SpinUpChrome")))
		})

		It("says that a window needs a display", func() {
			setenv("DISPLAY", "")
			setenv("WAYLAND_DISPLAY", "")
			Expect(chrome.Start(options{chromedp.VisibleWindow, chromedp.Flag("ozone-platform", "x11")}, nil)).Error().To(MatchError(ContainSubstring("A visible window needs a display")))
		})

		It("says that the port is taken", func() {
			four, err := net.Listen("tcp", "127.0.0.1:0")
			Expect(err).NotTo(HaveOccurred())
			DeferCleanup(four.Close)
			port := strconv.Itoa(four.Addr().(*net.TCPAddr).Port)
			if six, err := net.Listen("tcp", "[::1]:"+port); err == nil { // Chrome's second choice
				DeferCleanup(six.Close)
			}
			Expect(chrome.Start(options{chromedp.Flag("remote-debugging-port", port)}, nil)).Error().To(MatchError(ContainSubstring("could not listen on the debugging port " + port)))
		})

		It("kills a browser that never gets ready", func() {
			var cmd *exec.Cmd
			opts := options{chromedp.ExecPath(script("silent", "sleep 600")), chromedp.WSURLReadTimeout(100 * time.Millisecond), chromedp.ModifyCmdFunc(func(c *exec.Cmd) { cmd = c })}
			Expect(chrome.Start(opts, nil)).Error().To(MatchError(ContainSubstring("it was not ready after 100ms")))
			Eventually(members, 3*time.Second).WithArguments(cmd.Process.Pid).Should(BeEmpty())
		})

		It("blames a TMPDIR that does not exist", func() {
			setenv("TMPDIR", filepath.Join(temp, "missing"))
			Expect(chrome.Start(nil, nil)).Error().To(MatchError(ContainSubstring("(check TMPDIR)")))
		})
	})
})
